//! Whether one move is legal, without generating the others.

use super::Position;
use crate::{Bitboard, CastlingSide, Color, Move, Role, Square, attacks, moves::Kind};

impl Position {
    /// Whether a move, which may have come from another position, is legal in this one. It
    /// generates no moves, so it suits a move from a hash table.
    pub fn is_legal(&self, mv: Move) -> bool {
        let (us, role, from, to) = (self.turn(), mv.role(), mv.from(), mv.to());
        if let Some(side) = mv.castling_side() {
            return self.castling_move(side) == Some(mv);
        }
        if self.build_move(role, from, to, mv.promotion()) != Some(mv) {
            return false;
        }
        if mv.is_en_passant() {
            return self.en_passant_capturers(us, to).contains(from);
        }
        self.in_line(us, role, to).contains(from)
            && (attacks::between(from, to) & self.occupied()).is_empty()
            && self.keeps_king_safe(us, role, from, to)
    }

    /// Whether a move from this position takes a piece.
    #[inline]
    pub fn is_capture(&self, mv: Move) -> bool {
        mv.is_en_passant() || self.by_color(!self.turn()).contains(mv.to())
    }

    /// The squares among `candidates` from which a `role` can legally go to `to`. Castling does
    /// not count.
    pub(crate) fn legal_origins(&self, role: Role, candidates: Bitboard, to: Square) -> Bitboard {
        if role == Role::Pawn && self.en_passant() == Some(to) {
            return self.en_passant_capturers(self.turn(), to) & candidates;
        }
        let mut origins = Bitboard::EMPTY;
        for from in self.unblocked(self.in_line(self.turn(), role, to) & candidates, to) {
            if self.keeps_king_safe(self.turn(), role, from, to) {
                origins |= from;
            }
        }
        origins
    }

    /// The move of a piece that [`legal_origins`](Position::legal_origins) found. Returns `None`
    /// if `promotion` is missing, not needed, or not a piece that a pawn can become.
    #[inline(always)]
    pub(crate) fn build_move(
        &self,
        role: Role,
        from: Square,
        to: Square,
        promotion: Option<Role>,
    ) -> Option<Move> {
        let kind = match promotion {
            None if role != Role::Pawn => Kind::plain(role),
            _ if role == Role::Pawn && Bitboard::BACK_RANKS.contains(to) => {
                Kind::promoting_to(promotion?)?
            }
            Some(_) => return None,
            None if self.en_passant() == Some(to) => Kind::EnPassant,
            None if from as u8 ^ to as u8 == 16 => Kind::DoubleStep,
            None => Kind::Pawn,
        };
        Some(Move::new(kind, from, to))
    }

    /// Castling to one wing, if it is legal.
    #[inline]
    pub(crate) fn castling_move(&self, side: CastlingSide) -> Option<Move> {
        let (us, occupied) = (self.turn(), self.occupied());
        let king = self.king(us);
        let mut rooks = (self.castling & self.by_color(us)).into_iter();
        let rook = rooks.find(|&rook| CastlingSide::of(king, rook) == side)?;
        let path = attacks::castling_path(us, king, rook);
        if (attacks::castling_squares(us, king, rook) & occupied).any() {
            return None;
        }
        for square in path | king {
            // The rook is left out, since in Chess960 it may block an attack on the destination.
            if self.attackers(square, !us, occupied ^ rook).any() {
                return None;
            }
        }
        Some(Move::new(Kind::Castle, king, rook))
    }

    /// The pawns of `us` that can legally capture en passant on `passed`. `self` is a copy, so
    /// that the caller's position can stay in registers.
    #[cold]
    #[inline(never)]
    pub(crate) fn en_passant_capturers(self, us: Color, passed: Square) -> Bitboard {
        let victim = passed.offset(-us.forward());
        let mut capturers = attacks::pawn(!us, passed) & self.pawns & self.by_color(us);
        for from in capturers {
            let occupied = self.occupied() ^ from ^ victim | passed;
            if !self.is_safe(us, self.king(us), self.by_color(!us) ^ victim, occupied) {
                capturers ^= from;
            }
        }
        capturers
    }
}
