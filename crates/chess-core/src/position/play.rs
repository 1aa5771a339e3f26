//! Making a move, in four steps: `pass_turn`, `pick_up`, `capture` and `put_down`.
//!
//! Callers pass the kind of move as a constant, so the compiler removes most of each step. The
//! steps are separate so that the generator can share the first two between many moves.

use core::hint::cold_path;

use super::Position;
use crate::{
    Bitboard, CastlingSide, Color, Move, PositionError, Rank, Role, Square, ZobristKey, attacks,
    moves::Kind, zobrist::KeyRow,
};

impl Position {
    /// Makes a move that came from this position.
    ///
    /// A move from another position leaves a meaningless board, but does not panic. If the move
    /// may be from elsewhere, call [`is_legal`](Position::is_legal) first.
    #[inline]
    pub fn play(&mut self, mv: Move) {
        self.make_any(self.turn(), mv);
    }

    /// The position after a move that came from this position.
    #[inline(always)]
    #[must_use]
    pub fn after(mut self, mv: Move) -> Position {
        // With the side as a constant, no field is reached by an index, so all stay in registers.
        // A copy from memory that was just written in small parts would stall the processor.
        match self.turn() {
            Color::White => self.make_any(Color::White, mv),
            Color::Black => self.make_any(Color::Black, mv),
        }
        self
    }

    /// The position after a null move. It is an error if the side to move is in check.
    #[doc(alias = "null_move", alias = "swap_turn")]
    #[inline]
    pub fn after_null_move(mut self) -> Result<Position, PositionError> {
        if self.is_check() {
            return Err(PositionError::OppositeCheck);
        }
        self.pass_turn(self.turn());
        Ok(self)
    }

    #[inline(always)]
    fn make_any(&mut self, us: Color, mv: Move) {
        let (from, to) = (mv.from(), mv.to());
        match mv.kind() {
            Kind::Pawn => self.make_for(us, Kind::Pawn, from, to),
            Kind::Knight => self.make_for(us, Kind::Knight, from, to),
            Kind::Bishop => self.make_for(us, Kind::Bishop, from, to),
            Kind::Rook => self.make_for(us, Kind::Rook, from, to),
            Kind::Queen => self.make_for(us, Kind::Queen, from, to),
            Kind::King => self.make_for(us, Kind::King, from, to),
            Kind::DoubleStep => self.make_for(us, Kind::DoubleStep, from, to),
            Kind::Castle => self.make_for(us, Kind::Castle, from, to),
            rare => self.make_for(us, rare, from, to),
        }
    }

    #[inline(always)]
    fn make_for(&mut self, us: Color, kind: Kind, from: Square, to: Square) {
        self.pass_turn(us);
        self.pick_up(us, kind.role(), from);
        if self.by_color(!us).contains(to) {
            self.capture(!us, to);
        }
        self.put_down(us, kind, from, to);
    }

    /// Step 1 gives the turn to the opponent. It is the same for all moves of a position.
    #[inline(always)]
    pub(crate) fn pass_turn(&mut self, us: Color) {
        if let Some(passed) = self.en_passant() {
            self.key ^= ZobristKey::en_passant(passed);
        }
        self.key ^= ZobristKey::BLACK_TO_MOVE;
        self.state.pass_turn(us);
    }

    /// Step 2 takes the moving piece off its square. It is the same for all moves of that piece.
    #[inline(always)]
    pub(crate) fn pick_up(&mut self, us: Color, role: Role, from: Square) {
        self.toggle(us, role, from);
        match role {
            Role::Pawn => self.state.reset_halfmoves(),
            Role::Rook => self.revoke_castling(from.into()),
            Role::King => self.revoke_castling(Bitboard::rank_of(us, Rank::First)),
            _ => {}
        }
    }

    /// Step 3 captures the piece on `square`.
    #[inline(always)]
    pub(crate) fn capture(&mut self, victim: Color, square: Square) {
        self.clear(victim, square);
        self.state.reset_halfmoves();
        self.revoke_castling(square.into());
    }

    /// Removes the piece on `square`, if there is one. The processor cannot predict its role, so
    /// nothing here branches on the role.
    #[inline(always)]
    pub(super) fn clear(&mut self, victim: Color, square: Square) {
        let bit = |squares: Bitboard| u8::from(squares.contains(square));
        // `KeyRow` explains these numbers.
        let role = bit(self.pawns)
            + 2 * bit(self.knights)
            + 3 * bit(self.diagonal)
            + 4 * bit(self.straight);
        self.key ^= KeyRow(KeyRow::empty(victim).0 + role).key(square);
        let others = !Bitboard::from(square);
        self.colors[victim as usize] &= others;
        self.pawns &= others;
        self.knights &= others;
        self.diagonal &= others;
        self.straight &= others;
    }

    /// Step 4 puts the moving piece on its new square, and completes castling or en passant.
    #[inline(always)]
    pub(crate) fn put_down(&mut self, us: Color, kind: Kind, from: Square, mut to: Square) {
        let behind = to.offset(-us.forward());
        if kind == Kind::Castle {
            let (king_to, rook_to) =
                CastlingSide::of(from, to).destinations(Rank::First.relative_to(us));
            self.toggle(us, Role::Rook, to);
            self.toggle(us, Role::Rook, rook_to);
            to = king_to;
        } else if kind == Kind::EnPassant {
            self.toggle(!us, Role::Pawn, behind);
        }
        self.toggle(us, kind.promotion().unwrap_or(kind.role()), to);
        if kind == Kind::DoubleStep
            && (attacks::pawn(us, behind) & self.pawns & self.by_color(!us)).any()
        {
            cold_path();
            self.set_en_passant_if_legal(!us, behind);
        }
    }

    /// Records the en passant square if `us`, who is to move, can capture there.
    #[inline(always)]
    pub(super) fn set_en_passant_if_legal(&mut self, us: Color, passed: Square) {
        if self.en_passant_capturers(us, passed).any() {
            self.state.set_en_passant(passed);
            self.key ^= ZobristKey::en_passant(passed);
        }
    }

    /// Puts a piece on an empty square or takes it off. A king stands where it was last toggled.
    #[inline(always)]
    fn toggle(&mut self, color: Color, role: Role, square: Square) {
        self.colors[color as usize] ^= square;
        self.key ^= KeyRow::of(color, role).key(square);
        match role {
            Role::Pawn => self.pawns ^= square,
            Role::Knight => self.knights ^= square,
            Role::Bishop => self.diagonal ^= square,
            Role::Rook => self.straight ^= square,
            Role::Queen => {
                self.diagonal ^= square;
                self.straight ^= square;
            }
            Role::King => self.state.set_king(color, square),
        }
    }

    #[inline(always)]
    pub(super) fn revoke_castling(&mut self, squares: Bitboard) {
        let lost = self.castling & squares;
        if lost.any() {
            cold_path();
            self.castling ^= lost;
            self.key ^= ZobristKey::castling(lost);
        }
    }
}
