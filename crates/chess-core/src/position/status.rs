//! Check, mate and draws that the position alone decides.

use core::fmt;

use super::Position;
use crate::{Bitboard, Color, attacks};

/// How a game ended. It displays as in PGN: `1-0`, `0-1` or `1/2-1/2`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Outcome {
    /// This side won.
    Win(Color),
    /// Nobody won.
    Draw,
}

impl fmt::Display for Outcome {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Outcome::Win(winner) => winner.pick("1-0", "0-1"),
            Outcome::Draw => "1/2-1/2",
        })
    }
}

impl Position {
    /// Whether the side to move is in check.
    #[inline]
    pub fn is_check(&self) -> bool {
        let (us, occupied) = (self.turn(), self.occupied());
        let (king, theirs) = (self.king(us), self.by_color(!us));
        let mut is_check = (self.pawns_and_knights_attacking(us, king) & theirs).any();
        // Few sliders are in line with the king, so this is faster than `checkers`.
        for slider in self.sliders_in_line(king) & theirs {
            is_check |= (attacks::between(king, slider) & occupied).is_empty();
        }
        is_check
    }

    /// Whether the side to move is mated.
    pub fn is_checkmate(&self) -> bool {
        self.is_check() && self.count_legal_moves() == 0
    }

    /// Whether the side to move has no move and is not in check.
    pub fn is_stalemate(&self) -> bool {
        !self.is_check() && self.count_legal_moves() == 0
    }

    /// Whether neither side can ever mate: beside the kings there is at most one knight, or there
    /// are only bishops, all on squares of one colour.
    pub fn is_insufficient_material(&self) -> bool {
        if (self.pawns | self.straight).any() {
            return false;
        }
        if self.knights.any() {
            return !(self.knights | self.diagonal).more_than_one();
        }
        (self.diagonal & Bitboard::DARK).is_empty() || (self.diagonal & !Bitboard::DARK).is_empty()
    }

    /// Whether each side has made fifty moves without a capture or pawn move, and the last of them
    /// did not mate.
    pub fn is_fifty_moves(&self) -> bool {
        self.halfmoves() >= 100 && !self.is_checkmate()
    }

    /// The result by checkmate, stalemate or insufficient material. Draws that a player has to
    /// claim do not count.
    pub fn outcome(&self) -> Option<Outcome> {
        if self.count_legal_moves() == 0 {
            return Some(if self.is_check() { Outcome::Win(!self.turn()) } else { Outcome::Draw });
        }
        self.is_insufficient_material().then_some(Outcome::Draw)
    }
}
