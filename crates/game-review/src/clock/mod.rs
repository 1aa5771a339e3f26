//! The time that each move took, from `[%clk]` or `[%emt]`.

mod berserk;
mod control;
mod written;

use std::time::Duration;

use berserk::Berserk;
use chess_core::{Color, pgn::Game};
use control::{Period, TimeControl};
use written::{Pair, WrittenTime};

use crate::summary::two_decimals;

/// Clocks are rounded to this many seconds at most, unless they have only hours and minutes.
const ROUNDING: f64 = 1.0;
/// A clock that gains more seconds has begun a new period. Less is an increment, or a gift.
const LEAST_PERIOD: f64 = 300.0;

/// The clock at one move, in seconds.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct MoveTime {
    pub(crate) spent: Option<f64>,
    /// What the mover has after the move.
    pub(crate) left: Option<f64>,
    /// What the mover had before the move.
    pub(crate) before: Option<f64>,
    /// The same as a share of the time for a whole game.
    pub(crate) share_before: Option<f64>,
}

/// What the comments of one move say.
#[derive(Clone, Copy)]
struct Reading {
    /// The index of the move in the main line.
    ply: usize,
    move_number: u32,
    left: Option<f64>,
    /// Whether `left` is in whole minutes.
    is_coarse: bool,
}

/// The time that each side may expect for a game: that of the first period, and 40 increments. It is
/// `None` if the tag `TimeControl` is missing or cannot be read.
pub fn expected_time(game: &Game) -> Option<Duration> {
    Duration::try_from_secs_f64(control_of(game)?.0.expected_time()).ok()
}

/// One entry for each move of the main line.
pub(crate) fn move_times(game: &Game) -> Vec<MoveTime> {
    let nodes = &game.mainline.nodes;
    let mut times = vec![MoveTime::default(); nodes.len()];
    let (control, pair) = control_of(game).unzip();
    if control.as_ref().is_some_and(TimeControl::is_daily) {
        return times;
    }
    // Without a control, `1:27` may be for a game of any length.
    let is_unclear =
        pair.is_none() && first_clock(game).is_some_and(WrittenTime::may_be_hours_and_minutes);
    if !is_unclear {
        let pair = pair.unwrap_or(Pair::MinutesAndSeconds);
        let readings = Color::ALL.map(|side| readings_of(game, side, pair));
        let start = control.as_ref().and_then(|control| starting_time(control.first, &readings));
        let gains = Color::ALL.map(|side| {
            let clock = Clock::new(game, side, control.as_ref(), start, &readings[side as usize]);
            clock.run(&readings[side as usize], &mut times)
        });
        let is_increment_unknown = match control {
            None => gains != [0, 0],
            Some(_) => gains.iter().all(|&count| count >= 2),
        };
        if is_increment_unknown {
            for time in &mut times {
                (time.spent, time.share_before) = (None, None);
            }
        }
    }
    for (time, node) in times.iter_mut().zip(nodes) {
        let stated =
            WrittenTime::find(node, "emt").map(|time| time.seconds(Pair::MinutesAndSeconds));
        time.spent = stated.or(time.spent).map(two_decimals);
    }
    times
}

fn control_of(game: &Game) -> Option<(TimeControl, Pair)> {
    let site = game.tag("Site").unwrap_or_default().to_lowercase();
    // A broadcast has what its arbiter typed.
    let is_online =
        (site.contains("lichess.org") || site.contains("chess.com")) && !site.contains("broadcast");
    TimeControl::read(game.tag("TimeControl")?, first_clock(game), is_online)
}

fn first_clock(game: &Game) -> Option<WrittenTime> {
    game.mainline.nodes.iter().find_map(|node| WrittenTime::find(node, "clk"))
}

fn readings_of(game: &Game, side: Color, mut pair: Pair) -> Vec<Reading> {
    let first_ply = usize::from(side != game.start.turn());
    let first_number =
        u32::from(game.start.fullmoves()) + u32::from(first_ply == 1 && side == Color::White);
    let own_moves = game.mainline.nodes.iter().enumerate().skip(first_ply).step_by(2);
    let mut readings = Vec::new();
    for (move_number, (ply, node)) in (first_number..).zip(own_moves) {
        let written = WrittenTime::find(node, "clk");
        let has_two_parts = matches!(written, Some(WrittenTime::TwoParts(..)));
        // A clock that shows hours changes to minutes and seconds when time gets short.
        if has_two_parts && !written.is_some_and(WrittenTime::may_be_hours_and_minutes) {
            pair = Pair::MinutesAndSeconds;
        }
        let is_coarse = has_two_parts && pair == Pair::HoursAndMinutes;
        readings.push(Reading {
            ply,
            move_number,
            left: written.map(|time| time.seconds(pair)),
            is_coarse,
        });
    }
    readings
}

/// `None` unless the game has its first moves. Clocks on a board may begin with one increment.
fn starting_time(period: Period, readings: &[Vec<Reading>; 2]) -> Option<f64> {
    let mut first_moves = readings
        .iter()
        .filter_map(|side| side.first())
        .filter(|first| first.move_number == 1)
        .peekable();
    first_moves.peek()?;
    let with_increment = period.time + period.increment;
    let begins_with_increment = first_moves.filter_map(|first| first.left).any(|left| {
        left > with_increment
            && left <= with_increment + period.increment
            && period.time >= LEAST_PERIOD
    });
    Some(if begins_with_increment { with_increment } else { period.time })
}

/// One side's clock, as the game goes on.
struct Clock<'a> {
    control: Option<&'a TimeControl>,
    berserk: Berserk,
    left: Option<f64>,
    /// The time of a new period that the clock has not shown yet.
    owed: f64,
}

impl<'a> Clock<'a> {
    fn new(
        game: &Game,
        side: Color,
        control: Option<&'a TimeControl>,
        start: Option<f64>,
        readings: &[Reading],
    ) -> Clock<'a> {
        let start = start.filter(|_| readings.first().is_some_and(|first| first.move_number == 1));
        let berserk = match control {
            Some(control) if start.is_some() => Berserk::of(game, side, control.first, readings),
            _ => Berserk::No,
        };
        Clock { control, berserk, left: start, owed: 0.0 }
    }

    /// Fills in this side's `times`. Returns how often the clock has gained a little time that the
    /// control does not explain.
    fn run(mut self, readings: &[Reading], times: &mut [MoveTime]) -> usize {
        let mut gains = 0;
        for (index, reading) in readings.iter().enumerate() {
            let (period, added) = self.at_move(reading.move_number);
            self.owed += added;
            // At Lichess the clock starts only after the first move.
            let is_free = reading.move_number == 1
                && !reading.is_coarse
                && (reading.left == self.left || self.berserk == Berserk::Yes);
            let before = if is_free { reading.left } else { self.left };
            self.left = reading.left;
            let time = &mut times[reading.ply];
            time.left = reading.left;
            let (Some(before), Some(after)) = (before, reading.left) else { continue };
            time.before = Some(before);
            time.share_before = self.expected_time().map(|whole| before / whole);

            let mut spent = before - after + if is_free { 0.0 } else { period.increment };
            let is_due = added > 0.0 && after >= added && !self.is_added_later(&readings[index..]);
            if is_due || spent < -ROUNDING {
                spent += std::mem::take(&mut self.owed);
            }
            let rounding = if self.control.is_some() { ROUNDING } else { 0.0 };
            if spent < -rounding {
                gains += usize::from(spent > -LEAST_PERIOD && !reading.is_coarse);
                continue;
            }
            // Under a delay or a minute, the clock shows nothing of the time.
            let is_hidden = spent <= 0.0 && (period.delay > 0.0 || reading.is_coarse);
            if !is_hidden && (is_free || self.berserk != Berserk::Unknown) {
                time.spent = Some(spent.max(0.0) + period.delay);
            }
        }
        gains
    }

    fn at_move(&self, number: u32) -> (Period, f64) {
        let Some(control) = self.control else { return (Period::default(), 0.0) };
        let (mut period, added) = control.at_move(number);
        if self.berserk == Berserk::Yes {
            period.increment = 0.0;
        }
        (period, added)
    }

    fn expected_time(&self) -> Option<f64> {
        let control = self.control?;
        let whole =
            if self.berserk == Berserk::Yes { control.first.time } else { control.expected_time() };
        (whole > 0.0).then_some(whole)
    }

    /// Some clocks add a period's time only at a later move, or once the earlier time has run out.
    /// `readings` begin with the period's last move.
    fn is_added_later(&self, readings: &[Reading]) -> bool {
        let pairs = readings
            .array_windows()
            .take_while(|[_, next]| self.at_move(next.move_number).1 == 0.0);
        let mut rises = pairs.filter_map(|[last, next]| Some(next.left? - last.left?));
        rises.any(|rise| rise > self.owed / 2.0)
    }
}
