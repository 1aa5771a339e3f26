//! A time in a move's comments, such as `[%clk 0:02:59.9]`.

use chess_core::pgn::Node;

/// The greatest number in a time, which as seconds is a year.
const MAX_NUMBER: f64 = 365.0 * 86_400.0;
/// No clock shows more hours in the form `H:MM`.
const MAX_HOURS: f64 = 2.0;

/// What a time of two parts, such as `1:27`, means in a game.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Pair {
    MinutesAndSeconds,
    HoursAndMinutes,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum WrittenTime {
    Seconds(f64),
    TwoParts(f64, f64),
}

impl WrittenTime {
    /// `command` is `clk` or `emt`.
    pub(super) fn find(node: &Node, command: &str) -> Option<WrittenTime> {
        let parts: Option<Vec<_>> =
            node.command(command)?.splitn(3, ':').map(read_number).collect();
        match parts?[..] {
            [seconds] => Some(WrittenTime::Seconds(seconds)),
            [high, low] if low.fract() == 0.0 => Some(WrittenTime::TwoParts(high, low)),
            [minutes, seconds] => Some(WrittenTime::Seconds(60.0 * minutes + seconds)),
            [hours, minutes, seconds] => {
                Some(WrittenTime::Seconds(3600.0 * hours + 60.0 * minutes + seconds))
            }
            _ => None,
        }
    }

    pub(super) fn seconds(self, pair: Pair) -> f64 {
        match (self, pair) {
            (WrittenTime::Seconds(seconds), _) => seconds,
            (WrittenTime::TwoParts(minutes, seconds), Pair::MinutesAndSeconds) => {
                60.0 * minutes + seconds
            }
            (WrittenTime::TwoParts(hours, minutes), Pair::HoursAndMinutes) => {
                3600.0 * hours + 60.0 * minutes
            }
        }
    }

    pub(super) fn may_be_hours_and_minutes(self) -> bool {
        matches!(self, WrittenTime::TwoParts(high, _) if high <= MAX_HOURS)
    }
}

pub(super) fn read_number(text: &str) -> Option<f64> {
    text.trim().parse().ok().filter(|number| (0.0..MAX_NUMBER).contains(number))
}
