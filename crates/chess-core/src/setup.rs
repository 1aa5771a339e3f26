//! Positions that have not been checked against the rules.

use crate::{Bitboard, Color, Piece, Role, Square};

/// Pieces on squares. Any arrangement is allowed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Board {
    pub(crate) colors: [Bitboard; 2],
    pub(crate) roles: [Bitboard; 6],
}

impl Board {
    /// The squares of one side's pieces.
    #[inline]
    pub fn by_color(&self, color: Color) -> Bitboard {
        self.colors[color as usize]
    }

    /// The squares of both sides' pieces of one role.
    #[inline]
    pub fn by_role(&self, role: Role) -> Bitboard {
        self.roles[role as usize]
    }

    /// The squares of one kind of piece.
    #[inline]
    pub fn by_piece(&self, piece: Piece) -> Bitboard {
        self.by_color(piece.color) & self.by_role(piece.role)
    }

    /// The piece on a square.
    pub fn piece_at(&self, square: Square) -> Option<Piece> {
        let color = Color::ALL.into_iter().find(|&color| self.by_color(color).contains(square))?;
        let role = Role::ALL.into_iter().find(|&role| self.by_role(role).contains(square))?;
        Some(Piece { color, role })
    }

    /// Puts a piece on a square, or clears the square.
    pub fn set(&mut self, square: Square, piece: Option<Piece>) {
        for squares in self.colors.iter_mut().chain(&mut self.roles) {
            *squares &= !Bitboard::from(square);
        }
        if let Some(piece) = piece {
            self.colors[piece.color as usize] |= square;
            self.roles[piece.role as usize] |= square;
        }
    }
}

/// What a FEN says, unchecked. It parses from FEN, X-FEN and Shredder-FEN, and displays as X-FEN.
///
/// ```
/// use chess_core::{PositionError, Setup};
///
/// let setup: Setup = "4k3/8/8/8/8/8/8/4K3 w KQ - 0 1".parse()?;
/// assert_eq!(setup.to_position(), Err(PositionError::CastlingRights));
///
/// let position = setup.without_impossible_rights().to_position()?;
/// assert_eq!(position.to_string(), "4k3/8/8/8/8/8/8/4K3 w - - 0 1");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Setup {
    /// The pieces.
    pub board: Board,
    /// The side to move.
    pub turn: Color,
    /// The squares of the rooks that may still castle.
    pub castling: Bitboard,
    /// The square that a pawn has just passed over.
    pub en_passant: Option<Square>,
    /// Plies since the last capture or pawn move.
    pub halfmoves: u16,
    /// The move number, from 1.
    pub fullmoves: u16,
}

impl Default for Setup {
    /// An empty board with White to move.
    fn default() -> Setup {
        Setup {
            board: Board::default(),
            turn: Color::White,
            castling: Bitboard::EMPTY,
            en_passant: None,
            halfmoves: 0,
            fullmoves: 1,
        }
    }
}
