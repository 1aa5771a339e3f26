//! Whether one move is legal, without generating the others.

use core::hint::select_unpredictable;

use super::Position;
use crate::{Bitboard, CastlingSide, Color, Move, Rank, Role, Square, attacks, moves::Kind};

impl Position {
    /// Whether a move, which may have come from another position, is legal in this one.
    pub fn is_legal(&self, mv: Move) -> bool {
        mv.to_uci(crate::CastlingNotation::KingTakesRook).to_move(self) == Ok(mv)
    }

    /// Whether a move from this position takes a piece.
    pub fn is_capture(&self, mv: Move) -> bool {
        mv.is_en_passant() || self.by_color(!self.turn).contains(mv.to())
    }

    /// The squares among `candidates` from which a `role` can legally go to `to`. Castling does
    /// not count.
    pub(crate) fn legal_origins(&self, role: Role, candidates: Bitboard, to: Square) -> Bitboard {
        if role == Role::Pawn && self.en_passant == Some(to) {
            return self.en_passant_capturers(self.turn, to) & candidates;
        }
        let mut origins = Bitboard::EMPTY;
        for from in self.pseudo_legal_origins(role, to) & candidates {
            if self.keeps_king_safe(role, from, to) {
                origins |= from;
            }
        }
        origins
    }

    /// Our pieces of one role that could go to `to` if there were no checks and no en passant.
    #[inline(always)]
    pub(crate) fn pseudo_legal_origins(&self, role: Role, to: Square) -> Bitboard {
        let (ours, occupied) = (self.by_color(self.turn), self.occupied());
        let lines = match role {
            Role::Pawn => self.pawn_origins(to),
            Role::Knight => attacks::knight(to),
            Role::Bishop => attacks::bishop(to, occupied),
            Role::Rook => attacks::rook(to, occupied),
            Role::Queen => attacks::bishop(to, occupied) | attacks::rook(to, occupied),
            Role::King => attacks::king(to),
        };
        if ours.contains(to) { Bitboard::EMPTY } else { lines & self.by_role(role) & ours }
    }

    /// Whether our king is out of check after a pseudo-legal move.
    #[inline(always)]
    pub(crate) fn keeps_king_safe(&self, role: Role, from: Square, to: Square) -> bool {
        let occupied = self.occupied() ^ from | to;
        match role {
            Role::King => self.attackers(to, !self.turn, occupied).is_empty(),
            _ => !self.exposes_king(self.turn, occupied, to),
        }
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
            None if self.en_passant == Some(to) => Kind::EnPassant,
            None if from as u8 ^ to as u8 == 16 => Kind::DoubleStep,
            None => Kind::Pawn,
        };
        Some(Move::new(kind, from, to))
    }

    /// Castling to one wing, if it is legal.
    #[inline]
    pub(crate) fn castling_move(&self, side: CastlingSide) -> Option<Move> {
        let (us, occupied) = (self.turn, self.occupied());
        let king = self.king(us);
        let mut rooks = (self.castling & self.by_color(us)).into_iter();
        let rook = rooks.find(|&rook| CastlingSide::of(king, rook) == side)?;
        let path = attacks::castling_path(us, king, rook);
        if !attacks::castling_is_unblocked(us, king, rook, occupied) {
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
            if self.exposes_king(us, self.occupied() ^ from ^ victim | passed, victim) {
                capturers ^= from;
            }
        }
        capturers
    }

    /// Whether our king is attacked after a move of another piece. The move leaves pieces on
    /// `occupied`, and captures any piece on `taken`.
    #[inline(always)]
    fn exposes_king(&self, us: Color, occupied: Bitboard, taken: Square) -> bool {
        let king = self.king(us);
        let attackers = attacks::pawn(us, king) & self.pawns
            | attacks::knight(king) & self.knights
            | attacks::bishop(king, occupied) & self.diagonal
            | attacks::rook(king, occupied) & self.straight;
        (attackers & self.by_color(!us) & !Bitboard::from(taken)).any()
    }

    /// The squares from which a pawn of the side to move would reach `to`.
    #[inline(always)]
    fn pawn_origins(&self, to: Square) -> Bitboard {
        let us = self.turn;
        // Unlike a shift, a rotation needs no branch on the colour. The bits that wrap around land
        // on the first or last rank, where no pawn stands.
        let back = |squares: Bitboard| Bitboard(squares.0.rotate_left(us.pick(56, 8)));
        let single = back(to.into());
        let double = back(single & !self.occupied() & Bitboard::rank_of(us, Rank::Third));
        select_unpredictable(
            self.by_color(!us).contains(to),
            attacks::pawn(!us, to),
            single | double,
        )
    }
}
