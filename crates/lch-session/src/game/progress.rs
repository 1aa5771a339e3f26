//! How far a game has come, and how the latest state has changed that.

use chess_core::Color;

use super::board::StateSource;

/// Lichess allows offers and claims only once both sides have moved.
pub(super) const FIRST_MOVES_PLIES: usize = 2;

/// The number of plies before and after a state.
#[derive(Clone, Copy, Debug)]
pub(super) struct Progress {
    pub(super) plies_before: usize,
    pub(super) plies: usize,
    pub(super) source: StateSource,
}

impl Progress {
    pub(super) fn has_move_by(self, side: Color) -> bool {
        (self.plies_before..self.plies).any(|ply| ply % 2 == side.pick(0, 1))
    }

    pub(super) fn is_takeback(self) -> bool {
        self.plies < self.plies_before
    }
}
