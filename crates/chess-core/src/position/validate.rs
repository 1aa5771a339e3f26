//! From an unchecked setup to a position.

use core::hint::select_unpredictable;

use super::{Position, State};
use crate::{Bitboard, Color, Piece, Rank, Role, Setup, ZobristKey, attacks, zobrist::KeyRow};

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
    /// A pawn stands on the first or last rank.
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
    /// No move can have given the check. Only variants refuse this; for chess, see
    /// [`Position::has_impossible_check`].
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
    /// Checks the setup against the rules, and returns its position or its first fault.
    ///
    /// Material and checks that no game could produce are allowed, since the rules still say what
    /// the legal moves are. See [`Position::has_impossible_material`] and
    /// [`Position::has_impossible_check`].
    pub fn to_position(&self) -> Result<Position, PositionError> {
        let mut key = ZobristKey(0);
        for color in Color::ALL {
            for role in Role::ALL {
                for square in self.board.by_piece(Piece { color, role }) {
                    key ^= KeyRow::of(color, role).key(square);
                }
            }
        }
        self.validate(key)
    }

    /// As `to_position`, for a caller that already has the `key` of the pieces on the board.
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
            state: State::new(
                [king(Color::White)?, king(Color::Black)?],
                self.turn,
                self.halfmoves,
                self.fullmoves.max(1),
            ),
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
            position.set_en_passant_if_legal(self.turn, square);
        }
        Ok(position)
    }

    /// Drops the castling rights and the en passant square that the board contradicts.
    #[must_use]
    pub fn without_impossible_rights(self) -> Setup {
        let en_passant = self.en_passant.filter(|_| self.en_passant_is_possible());
        Setup { castling: self.possible_castling(), en_passant, ..self }
    }

    /// The castling rights that the board allows: at most one rook on each side of a king that
    /// stands on its first rank.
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
        let Some(passed) = self.en_passant else { return true };
        let forward = self.turn.forward();
        let pawns = self.board.by_piece(Piece { color: !self.turn, role: Role::Pawn });
        passed.rank() == Rank::Sixth.relative_to(self.turn)
            && pawns.contains(passed.offset(-forward))
            && self.board.piece_at(passed).is_none()
            && self.board.piece_at(passed.offset(forward)).is_none()
    }
}

impl Position {
    /// Whether a side has more pieces than promotions can explain. Stockfish may crash on such a
    /// position.
    pub fn has_impossible_material(&self) -> bool {
        Color::ALL.into_iter().any(|color| {
            let surplus = |usual: u32, squares: Bitboard| {
                (squares & self.by_color(color)).count().saturating_sub(usual)
            };
            let bishops = self.by_role(Role::Bishop);
            let pawns_and_promoted = surplus(0, self.pawns)
                + surplus(2, self.knights)
                + surplus(1, bishops & Bitboard::DARK)
                + surplus(1, bishops & !Bitboard::DARK)
                + surplus(2, self.by_role(Role::Rook))
                + surplus(1, self.by_role(Role::Queen));
            pawns_and_promoted > 8
        })
    }

    /// Whether the king is in a check that no move can have given. Engines assume that this never
    /// happens.
    pub fn has_impossible_check(&self) -> bool {
        let (king, checkers) = (self.king(self.turn()), self.checkers());
        let (Some(first), Some(last)) = (checkers.first(), checkers.last()) else { return false };
        let is_single_check = first == last;
        if let Some(passed) = self.en_passant() {
            // The last move was a double step, so it must have given or discovered the check.
            let forward = self.turn().forward();
            let is_by_the_pawn = first == passed.offset(-forward);
            let is_discovered = attacks::between(king, first).contains(passed.offset(forward));
            return !(is_single_check && (is_by_the_pawn || is_discovered));
        }
        if is_single_check {
            return false;
        }
        let has_slider = (checkers & (self.diagonal | self.straight)).any();
        let is_from_opposite_sides = attacks::between(first, last).contains(king);
        checkers.count() > 2 || !has_slider || is_from_opposite_sides
    }
}
