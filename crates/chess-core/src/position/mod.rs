//! A legal position of standard chess or Chess960.

mod legality;
mod plain;
mod play;
mod state;
mod status;
mod tactics;
mod validate;

use core::fmt;

use state::State;
pub use status::Outcome;
pub use validate::PositionError;

use crate::{Bitboard, Board, Color, Piece, Role, Setup, Square, ZobristKey, attacks};

/// A legal position of standard chess or Chess960, small enough to copy for every move.
///
/// It parses from a FEN and displays as one. The default is the starting position.
///
/// ```
/// use chess_core::{Position, San};
///
/// let mut position = Position::default();
/// for text in ["f3", "e5", "g4", "Qh4#"] {
///     position.play(text.parse::<San>()?.to_move(&position)?);
/// }
/// assert!(position.is_checkmate());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
#[repr(C)]
pub struct Position {
    pub(crate) colors: [Bitboard; 2],
    pub(crate) pawns: Bitboard,
    pub(crate) knights: Bitboard,
    /// Bishops and queens.
    pub(crate) diagonal: Bitboard,
    /// Rooks and queens.
    pub(crate) straight: Bitboard,
    /// The rooks that may still castle.
    pub(crate) castling: Bitboard,
    key: ZobristKey,
    /// Its en passant square is set only where the capture is legal, so that equal positions have
    /// equal keys.
    state: State,
}

impl Position {
    /// The side to move.
    #[inline(always)]
    pub fn turn(&self) -> Color {
        self.state.turn()
    }

    /// The squares of the rooks that may still castle.
    #[inline]
    pub fn castling_rights(&self) -> Bitboard {
        self.castling
    }

    /// Where a pawn can legally capture en passant.
    #[inline(always)]
    pub fn en_passant(&self) -> Option<Square> {
        self.state.en_passant()
    }

    /// Plies since the last capture or pawn move.
    #[inline]
    pub fn halfmoves(&self) -> u16 {
        self.state.halfmoves()
    }

    /// The move number, from 1.
    #[inline]
    pub fn fullmoves(&self) -> u16 {
        self.state.fullmoves()
    }

    /// The Zobrist key, which every move keeps up to date.
    #[doc(alias = "hash", alias = "zobrist")]
    #[inline]
    pub fn key(&self) -> ZobristKey {
        self.key
    }

    /// Where a side's king stands.
    #[inline(always)]
    pub fn king(&self, color: Color) -> Square {
        self.state.king(color)
    }

    /// The squares of all pieces.
    #[inline(always)]
    pub fn occupied(&self) -> Bitboard {
        self.colors[0] | self.colors[1]
    }

    /// The squares of one side's pieces.
    #[inline(always)]
    pub fn by_color(&self, color: Color) -> Bitboard {
        self.colors[color as usize]
    }

    /// The squares of both sides' pieces of one role.
    #[inline(always)]
    pub fn by_role(&self, role: Role) -> Bitboard {
        match role {
            Role::Pawn => self.pawns,
            Role::Knight => self.knights,
            Role::Bishop => self.diagonal & !self.straight,
            Role::Rook => self.straight & !self.diagonal,
            Role::Queen => self.diagonal & self.straight,
            Role::King => Bitboard::from(self.king(Color::White)) | self.king(Color::Black),
        }
    }

    /// The piece on a square.
    #[inline]
    pub fn piece_at(&self, square: Square) -> Option<Piece> {
        let color = Color::ALL.into_iter().find(|&color| self.by_color(color).contains(square))?;
        Some(Piece { color, role: self.role_on(square) })
    }

    /// The role on a square that has a piece. The processor could not predict a branch here.
    #[inline(always)]
    fn role_on(&self, square: Square) -> Role {
        use Role::{Bishop, King, Knight, Pawn, Queen, Rook};
        let bit = |squares: Bitboard| usize::from(squares.contains(square));
        let sum = bit(self.pawns)
            + 2 * bit(self.knights)
            + 3 * bit(self.diagonal)
            + 4 * bit(self.straight);
        [King, Pawn, Knight, Bishop, Rook, King, King, Queen][sum % 8]
    }

    /// The squares of one kind of piece.
    #[inline(always)]
    pub fn by_piece(&self, piece: Piece) -> Bitboard {
        self.by_color(piece.color) & self.by_role(piece.role)
    }

    /// The pieces.
    pub fn board(&self) -> Board {
        Board { colors: self.colors, roles: Role::ALL.map(|role| self.by_role(role)) }
    }

    /// The position in a form that can be edited.
    pub fn to_setup(&self) -> Setup {
        Setup {
            board: self.board(),
            turn: self.turn(),
            castling: self.castling,
            en_passant: self.en_passant(),
            halfmoves: self.halfmoves(),
            fullmoves: self.fullmoves(),
        }
    }

    /// The pieces of `attacker` that attack `square`. Only the squares in `occupied` block sliders.
    #[doc(alias = "attacks_to", alias = "attackers_to")]
    #[inline(always)]
    pub fn attackers(&self, square: Square, attacker: Color, occupied: Bitboard) -> Bitboard {
        let both_sides = self.pawns_and_knights_attacking(!attacker, square)
            | attacks::bishop(square, occupied) & self.diagonal
            | attacks::rook(square, occupied) & self.straight
            | attacks::king(square) & self.king(attacker);
        both_sides & self.by_color(attacker)
    }

    /// Those of both sides that, if they were the opponent's, would attack our `square`.
    #[inline(always)]
    pub(crate) fn pawns_and_knights_attacking(&self, us: Color, square: Square) -> Bitboard {
        attacks::pawn(us, square) & self.pawns | attacks::knight(square) & self.knights
    }

    /// The sliders of both sides that would attack `square` on an empty board.
    #[inline(always)]
    pub(crate) fn sliders_in_line(&self, square: Square) -> Bitboard {
        attacks::rook_rays(square) & self.straight | attacks::bishop_rays(square) & self.diagonal
    }

    /// The pieces that give check.
    #[inline]
    pub fn checkers(&self) -> Bitboard {
        self.attackers(self.king(self.turn()), !self.turn(), self.occupied())
    }
}

impl Default for Position {
    #[inline]
    fn default() -> Position {
        Position {
            colors: [Bitboard(0xffff), Bitboard(0xffff << 48)],
            pawns: Bitboard(0x00ff_0000_0000_ff00),
            knights: Bitboard(0x4200_0000_0000_0042),
            diagonal: Bitboard(0x2c00_0000_0000_002c),
            straight: Bitboard(0x8900_0000_0000_0089),
            castling: Bitboard(0x8100_0000_0000_0081),
            key: ZobristKey::START,
            state: State::new([Square::E1, Square::E8], Color::White, 0, 1),
        }
    }
}

impl fmt::Debug for Position {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Position({self})")
    }
}
