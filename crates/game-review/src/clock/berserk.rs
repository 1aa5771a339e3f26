//! A player in an arena at Lichess may give up the increment, and usually half of the time.

use chess_core::{Color, pgn::Game};

use super::{Reading, control::Period};

/// The time is not halved if it is less than this many increments, as in 1+2.
const HALVED_FROM_INCREMENTS: f64 = 40.0;
/// In an arena, so many clocks that never rise show that there is no increment.
const CLOCKS_IN_AN_ARENA: usize = 4;
/// The same for a game that does not say what it is.
const CLOCKS_ELSEWHERE: usize = 10;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Berserk {
    No,
    Yes,
    Unknown,
}

impl Berserk {
    /// `readings` are those of `side`, from the first move on.
    pub(super) fn of(game: &Game, side: Color, period: Period, readings: &[Reading]) -> Berserk {
        let clocks = Vec::from_iter(readings.iter().map_while(|reading| reading.left));
        let Some(&first) = clocks.first().filter(|_| period.time > 0.0) else { return Berserk::No };
        let is_stated = game
            .tag(&format!("{side}Berserk"))
            .is_some_and(|value| value.trim().eq_ignore_ascii_case("true"));
        if is_stated || first == period.time / 2.0 {
            return Berserk::Yes;
        }
        let keeps_time =
            first == period.time && period.time < HALVED_FROM_INCREMENTS * period.increment;
        let never_rises = clocks.is_sorted_by(|earlier, later| earlier >= later);
        let event = game.tag("Event").unwrap_or_default().trim().to_lowercase();
        // Lichess names other games `Rated blitz game`, or after their swiss.
        if !keeps_time || !never_rises || event.ends_with(" game") || event.contains("swiss") {
            return Berserk::No;
        }
        let is_arena = event.contains("arena") || event.contains("lichess.org/tournament");
        match clocks.len() {
            CLOCKS_ELSEWHERE.. => Berserk::Yes,
            CLOCKS_IN_AN_ARENA.. if is_arena => Berserk::Yes,
            _ if is_arena => Berserk::Unknown,
            _ => Berserk::No,
        }
    }
}
