//! What programs write into comments, such as `[%clk 0:02:59]`.

use core::time::Duration;

use super::Node;

/// An engine's value of a position, for White.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Eval {
    /// Hundredths of a pawn.
    Centipawns(i32),
    /// Moves until mate, negative if Black mates.
    Mate(i32),
}

impl Node {
    /// The text of the first `[%name text]` in the comments after the move.
    pub fn command(&self, name: &str) -> Option<&str> {
        self.comments.iter().find_map(|comment| find(comment, name))
    }

    /// The time left after the move, from `[%clk H:MM:SS]`. A time of two parts gives `None`, since
    /// some programs mean hours and minutes by it, and others minutes and seconds.
    ///
    /// ```
    /// use std::time::Duration;
    /// use chess_core::pgn::{Eval, Game};
    ///
    /// let game: Game = "1. e4 { [%eval 0.17] [%clk 0:02:59.9] }".parse()?;
    /// assert_eq!(game.mainline.nodes[0].clock(), Some(Duration::from_millis(179_900)));
    /// assert_eq!(game.mainline.nodes[0].eval(), Some(Eval::Centipawns(17)));
    /// # Ok::<(), chess_core::pgn::Error>(())
    /// ```
    pub fn clock(&self) -> Option<Duration> {
        clock(self.command("clk")?)
    }

    /// The value after the move, from `[%eval 0.17]` or `[%eval #-3]`.
    pub fn eval(&self) -> Option<Eval> {
        eval(self.command("eval")?)
    }
}

pub(super) fn find<'a>(comment: &'a str, name: &str) -> Option<&'a str> {
    let mut rests = comment.match_indices('%').filter(|&(at, _)| comment[..at].ends_with('['));
    let rest = rests.find_map(|(at, _)| {
        let rest = comment[at + 1..].strip_prefix(name)?;
        (!rest.starts_with(char::is_alphabetic)).then_some(rest)
    })?;
    Some(rest.split_once(']')?.0.trim())
}

pub(super) fn clock(text: &str) -> Option<Duration> {
    let (hours, rest) = text.split_once(':')?;
    let (minutes, seconds) = rest.split_once(':')?;
    let minutes = 60 * u64::from(digits(hours)?) + u64::from(digits(minutes)?);
    Some(Duration::from_millis(60_000 * minutes + thousandths(seconds)?))
}

pub(super) fn eval(text: &str) -> Option<Eval> {
    // The depth may follow a comma.
    let value = text.split(',').next()?;
    if let Some(moves) = value.strip_prefix('#') {
        return moves.parse().ok().map(Eval::Mate);
    }
    let size = thousandths(value.strip_prefix(['+', '-']).unwrap_or(value))?;
    let centipawns = i32::try_from((size + 5) / 10).ok()?;
    Some(Eval::Centipawns(if value.starts_with('-') { -centipawns } else { centipawns }))
}

fn digits(text: &str) -> Option<u32> {
    text.parse().ok().filter(|_| !text.starts_with('+'))
}

/// Reads a number such as `59` or `0.175`. Further digits are dropped.
fn thousandths(text: &str) -> Option<u64> {
    let (whole, fraction) = text.split_once('.').unwrap_or((text, ""));
    let mut value = 1000 * u64::from(digits(whole)?);
    let mut unit = 100;
    for digit in fraction.chars() {
        value += unit * u64::from(digit.to_digit(10)?);
        unit /= 10;
    }
    Some(value)
}
