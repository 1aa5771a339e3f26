//! What an engine asks before it makes a move: pins, checks and exchanges.

use core::hint::select_unpredictable;

use super::Position;
use crate::{Bitboard, Color, Move, Role, Square, attacks};

/// From the pawn to the queen, in hundredths of a pawn.
const USUAL_VALUES: [i16; 5] = [100, 300, 300, 500, 900];

impl Position {
    /// The pieces of `color` that alone stand between their king and an attacker.
    ///
    /// ```
    /// use chess_core::{Color, Position, Square};
    ///
    /// let position: Position = "4k3/8/2n5/1B6/8/8/8/4K3 b - -".parse()?;
    /// assert_eq!(position.pinned(Color::Black), Square::C6.into());
    /// # Ok::<(), chess_core::FenError>(())
    /// ```
    #[doc(alias = "pins", alias = "blockers")]
    #[inline]
    pub fn pinned(&self, color: Color) -> Bitboard {
        let (king, mut pinned) = (self.king(color), Bitboard::EMPTY);
        for slider in self.sliders_in_line(king) & self.by_color(!color) {
            let blockers = attacks::between(king, slider) & self.occupied();
            pinned |= blockers.only_if(!blockers.more_than_one());
        }
        pinned & self.by_color(color)
    }

    /// The piece that a move from this position takes.
    #[inline]
    pub fn captured(&self, mv: Move) -> Option<Role> {
        let on_target = select_unpredictable(
            self.by_color(!self.turn()).contains(mv.to()),
            Some(self.role_on(mv.to())),
            None,
        );
        if mv.is_en_passant() { Some(Role::Pawn) } else { on_target }
    }

    /// Whether a move from this position gives check.
    #[inline]
    pub fn gives_check(&self, mv: Move) -> bool {
        if mv.is_en_passant() || mv.castling_side().is_some() {
            return self.after(mv).is_check();
        }
        let (us, to) = (self.turn(), mv.to());
        let (king, occupied) = (self.king(!us), self.occupied() ^ mv.from() | to);
        let reach = match mv.promotion().unwrap_or(mv.role()) {
            Role::Pawn => attacks::pawn(!us, king),
            role => attacks::origins(us, role, king),
        };
        let others = self.sliders_in_line(king) & self.by_color(us) & occupied;
        let mut in_line = (others | reach & to).into_iter();
        in_line.any(|piece| (attacks::between(king, piece) & occupied).is_empty())
    }

    /// The material that a move wins, if both sides go on capturing on its square with their
    /// cheapest piece for as long as it pays. A pawn is 100, a knight or bishop 300, a rook 500 and
    /// a queen 900. As in most engines, pins and later promotions are ignored.
    ///
    /// ```
    /// use chess_core::{Position, San};
    ///
    /// let position: Position = "4k3/8/2p5/3p4/8/2N5/8/3RK3 w - -".parse()?;
    /// let knight_takes = "Nxd5".parse::<San>()?.to_move(&position)?;
    /// assert_eq!(position.static_exchange(knight_takes), 100 - 300 + 100);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    #[doc(alias = "see")]
    #[inline]
    pub fn static_exchange(&self, mv: Move) -> i32 {
        self.static_exchange_with(mv, &USUAL_VALUES)
    }

    /// As [`static_exchange`](Position::static_exchange), with your own values from the pawn to the
    /// queen.
    pub fn static_exchange_with(&self, mv: Move, values: &[i16; 5]) -> i32 {
        if mv.castling_side().is_some() {
            return 0;
        }
        let value = |role: Role| i32::from(values.get(role as usize).copied().unwrap_or(0));
        let (us, to) = (self.turn(), mv.to());
        let mut on_square = mv.promotion().unwrap_or(mv.role());
        let mut balance = self.captured(mv).map_or(0, value) + value(on_square) - value(mv.role());
        let mut occupied = self.occupied() ^ mv.from();
        if mv.is_en_passant() {
            occupied ^= to.offset(-us.forward());
        }
        let in_line = self.sliders_in_line(to);
        let steppers = (attacks::pawn(!us, to) & self.by_color(us)
            | attacks::pawn(us, to) & self.by_color(!us))
            & self.pawns
            | attacks::knight(to) & self.knights
            | attacks::king(to) & self.by_role(Role::King);
        let attackers = |side: Color, occupied: Bitboard| {
            let pieces = self.by_color(side) & occupied;
            let mut found = steppers & pieces;
            for slider in in_line & pieces {
                let is_clear = (attacks::between(to, slider) & occupied).is_empty();
                found |= Bitboard::from(slider).only_if(is_clear);
            }
            found
        };

        // Each side can stop when it is its turn, and so be sure of the balance at that point.
        let (mut at_least, mut at_most, mut side) = (i32::MIN, i32::MAX, !us);
        loop {
            if side == us {
                at_least = at_least.max(balance.min(at_most));
            } else {
                at_most = at_most.min(balance.max(at_least));
            }
            let next = self.cheapest(attackers(side, occupied)).filter(|_| at_least < at_most);
            let Some((role, piece)) = next else { break };
            occupied ^= piece;
            if role == Role::King && attackers(!side, occupied).any() {
                break;
            }
            balance += if side == us { value(on_square) } else { -value(on_square) };
            (on_square, side) = (role, !side);
        }
        if side == us { at_least } else { at_most }
    }

    /// The role and the square of the least valuable of `pieces`.
    #[inline(always)]
    fn cheapest(&self, pieces: Bitboard) -> Option<(Role, Square)> {
        pieces.first()?;
        Role::ALL.into_iter().find_map(|role| Some((role, (pieces & self.by_role(role)).first()?)))
    }
}
