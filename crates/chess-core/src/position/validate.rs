//! From an unchecked setup to a position.

use core::hint::select_unpredictable;

use super::Position;
use crate::{Bitboard, Color, Piece, Rank, Role, Setup, ZobristKey, attacks, zobrist::Row};

/// Why a [`Setup`] is not a position that can be played from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum PositionError {
    /// A side lacks its king.
    #[error("a side has no king")]
    MissingKing,
    /// A side has more kings than the rules allow.
    #[error("a side has too many kings")]
    TooManyKings,
    /// A pawn is where none can stay.
    #[error("a pawn stands on the first or last rank")]
    PawnOnBackRank,
    /// The side to move could take the king.
    #[error("the side that is not to move is in check")]
    OppositeCheck,
    /// The board contradicts a castling right.
    #[error("a castling right lacks its king or rook")]
    CastlingRights,
    /// The board contradicts the en passant square.
    #[error("no pawn can just have passed the en passant square")]
    EnPassant,
    /// Only for variants; chess has [`Position::has_impossible_check`].
    #[error("no move can have given this check")]
    ImpossibleCheck,
    /// Any other fault in a variant.
    #[error("the board breaks the variant's rules")]
    VariantRules,
    /// The `variants` feature is off.
    #[error("this variant needs the `variants` feature of chess-core")]
    VariantNotCompiled,
}

impl Setup {
    /// Checks the setup.
    ///
    /// Material and checks that no game could produce are allowed, since the rules still say what
    /// the legal moves are. See [`Position::has_impossible_material`] and
    /// [`Position::has_impossible_check`].
    pub fn to_position(&self) -> Result<Position, PositionError> {
        let mut key = ZobristKey(0);
        for (color, role) in
            Color::ALL.into_iter().flat_map(|color| Role::ALL.map(|role| (color, role)))
        {
            for square in self.board.by_piece(Piece { color, role }) {
                key ^= Row::of(color, role).key(square);
            }
        }
        self.validate(key)
    }

    /// `key` is that of the pieces alone.
    #[inline(always)]
    pub(crate) fn validate(&self, mut key: ZobristKey) -> Result<Position, PositionError> {
        key ^= select_unpredictable(
            self.turn == Color::White,
            ZobristKey(0),
            ZobristKey::BLACK_TO_MOVE,
        );
        key ^= ZobristKey::castling(self.castling);
        let board = &self.board;
        let king = |color| {
            let kings = board.by_piece(Piece { color, role: Role::King });
            if kings.more_than_one() {
                return Err(PositionError::TooManyKings);
            }
            kings.first().ok_or(PositionError::MissingKing)
        };
        let mut position = Position {
            colors: board.colors,
            pawns: board.by_role(Role::Pawn),
            knights: board.by_role(Role::Knight),
            diagonal: board.by_role(Role::Bishop) | board.by_role(Role::Queen),
            straight: board.by_role(Role::Rook) | board.by_role(Role::Queen),
            castling: self.castling,
            key,
            kings: [king(Color::White)?, king(Color::Black)?],
            en_passant: None,
            turn: self.turn,
            halfmoves: self.halfmoves,
            fullmoves: self.fullmoves.max(1),
        };
        if (position.pawns & Bitboard::BACK_RANKS).any() {
            return Err(PositionError::PawnOnBackRank);
        }
        if position.attackers(position.king(!self.turn), self.turn, position.occupied()).any() {
            return Err(PositionError::OppositeCheck);
        }
        if self.castling.any() && self.possible_castling() != self.castling {
            return Err(PositionError::CastlingRights);
        }
        if let Some(square) = self.en_passant {
            if !self.en_passant_is_possible() {
                return Err(PositionError::EnPassant);
            }
            position.offer_en_passant(self.turn, square);
        }
        Ok(position)
    }

    /// Drops the castling rights and the en passant square that the board contradicts.
    #[must_use]
    pub fn without_impossible_rights(self) -> Setup {
        let en_passant = self.en_passant.filter(|_| self.en_passant_is_possible());
        Setup { castling: self.possible_castling(), en_passant, ..self }
    }

    /// Of the rights claimed, at most one on each side of a king on its first rank.
    #[inline]
    fn possible_castling(&self) -> Bitboard {
        let mut possible = Bitboard::EMPTY;
        for color in Color::ALL {
            let at_home = self.board.by_color(color) & Bitboard::rank_of(color, Rank::First);
            let Some(king) = (at_home & self.board.by_role(Role::King)).first() else { continue };
            let rooks = at_home & self.board.by_role(Role::Rook) & self.castling;
            if let Some(rook) = rooks.first().filter(|&rook| rook < king) {
                possible |= rook;
            }
            if let Some(rook) = rooks.last().filter(|&rook| rook > king) {
                possible |= rook;
            }
        }
        possible
    }

    fn en_passant_is_possible(&self) -> bool {
        self.en_passant.is_none_or(|passed| {
            let forward = self.turn.forward();
            let pawns = self.board.by_piece(Piece { color: !self.turn, role: Role::Pawn });
            passed.rank() == Rank::Sixth.relative_to(self.turn)
                && pawns.contains(passed.offset(-forward))
                && self.board.piece_at(passed).is_none()
                && self.board.piece_at(passed.offset(forward)).is_none()
        })
    }
}

impl Position {
    /// Whether a side has more pieces than promotions can explain. Stockfish may crash on these.
    pub fn has_impossible_material(&self) -> bool {
        Color::ALL.into_iter().any(|color| {
            let beyond = |usual: u32, squares: Bitboard| {
                (squares & self.by_color(color)).count().saturating_sub(usual)
            };
            let bishops = self.by_role(Role::Bishop);
            let once_pawns = beyond(0, self.pawns)
                + beyond(2, self.knights)
                + beyond(1, bishops & Bitboard::DARK)
                + beyond(1, bishops & !Bitboard::DARK)
                + beyond(2, self.by_role(Role::Rook))
                + beyond(1, self.by_role(Role::Queen));
            once_pawns > 8
        })
    }

    /// Whether the king is in a check that no last move explains. Engines assume that one does.
    pub fn has_impossible_check(&self) -> bool {
        let (king, checkers) = (self.king(self.turn), self.checkers());
        let (Some(first), Some(last)) = (checkers.first(), checkers.last()) else { return false };
        let sliders = self.diagonal | self.straight;
        if let Some(passed) = self.en_passant {
            // The double step gave the check itself, or uncovered it.
            let forward = self.turn.forward();
            return first != last
                || first != passed.offset(-forward)
                    && !attacks::between(king, first).contains(passed.offset(forward));
        }
        first != last
            && (checkers.count() > 2
                || (checkers & sliders).is_empty()
                || attacks::between(first, last).contains(king))
    }
}
