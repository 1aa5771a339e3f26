//! The time that each move took, from `[%clk]` or `[%emt]`.

use chess_core::pgn::{Game, Node};

/// Lichess takes this many moves for the length of a game.
const USUAL_MOVES: f64 = 40.0;
const DAY: f64 = 86_400.0;

/// The clock at one move, in seconds.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct MoveTime {
    pub(crate) spent: Option<f64>,
    /// What the mover has after the move.
    pub(crate) left: Option<f64>,
    /// What the mover had before the move, as a share of the time for a whole game.
    pub(crate) share_before: Option<f64>,
}

#[derive(Clone, Copy)]
struct TimeControl {
    base: f64,
    increment: f64,
}

/// One side's clock, as the game goes on.
#[derive(Clone, Copy)]
struct Clock {
    control: Option<TimeControl>,
    last: Option<f64>,
    has_moved: bool,
}

/// One entry for each move of the main line.
pub(crate) fn move_times(game: &Game) -> Vec<MoveTime> {
    let nodes = &game.mainline.nodes;
    let stated = game.tag("TimeControl").unwrap_or_default().trim();
    let is_daily = stated.strip_prefix("1/").and_then(read_number).is_some_and(|time| time >= DAY);
    if is_daily {
        return vec![MoveTime::default(); nodes.len()];
    }
    let control = TimeControl::read(stated);
    let mut clocks = [Clock { control, last: control.map(|it| it.base), has_moved: false }; 2];
    nodes.iter().enumerate().map(|(ply, node)| clocks[ply % 2].press(node)).collect()
}

impl TimeControl {
    /// Reads `300`, `180+2`, or the first period of `40/5400+30:1800+30`.
    fn read(text: &str) -> Option<TimeControl> {
        let times = text.split(':').next()?.rsplit('/').next()?;
        let (base, increment) = times.split_once('+').unwrap_or((times, "0"));
        Some(TimeControl { base: read_number(base)?, increment: read_number(increment)? })
    }
}

impl Clock {
    fn press(&mut self, node: &Node) -> MoveTime {
        let left = read_command(node, "[%clk");
        let mut increment = self.control.map_or(0.0, |control| control.increment);
        if !self.has_moved
            && let Some(control) = &mut self.control
        {
            // At Lichess the first move is free. A player who goes berserk has half the time, and no increment.
            if left == Some(control.base / 2.0) && control.base > 0.0 {
                control.increment = 0.0;
            }
            if left == Some(control.base / 2.0) || left == Some(control.base) {
                (self.last, increment) = (left, 0.0);
            }
        }
        // The difference is negative if the player was given time.
        let difference =
            self.last.zip(left).map(|(before, after)| (before - after + increment).max(0.0));
        let spent =
            read_command(node, "[%emt").or(difference).map(|time| (time * 100.0).round() / 100.0);
        let whole = self.control.map(|control| control.base + USUAL_MOVES * control.increment);
        let before = self.last.filter(|_| left.is_some());
        let share_before =
            before.zip(whole.filter(|&whole| whole > 0.0)).map(|(time, whole)| time / whole);
        (self.last, self.has_moved) = (left, true);
        MoveTime { spent, left, share_before }
    }
}

/// Reads a time such as `[%clk 0:02:59.9]` in a move's comments.
fn read_command(node: &Node, opening: &str) -> Option<f64> {
    let (_, rest) = node.comments.iter().find_map(|comment| comment.split_once(opening))?;
    let parts: Vec<_> = rest.split_once(']')?.0.splitn(3, ':').collect();
    parts.into_iter().try_fold(0.0, |time, part| Some(60.0 * time + read_number(part)?))
}

fn read_number(text: &str) -> Option<f64> {
    text.trim().parse().ok().filter(|number| (0.0..365.0 * DAY).contains(number))
}

/// Such as `0.4 s`, `45 s` or `12 min 5 s`.
pub(crate) fn describe(seconds: f64) -> String {
    match seconds.round() as u64 {
        ..10 => format!("{} s", (seconds * 10.0).round() / 10.0),
        whole @ ..60 => format!("{whole} s"),
        whole => format!("{} min {} s", whole / 60, whole % 60),
    }
}
