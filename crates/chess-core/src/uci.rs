//! Moves in UCI notation.

use core::{fmt, str::FromStr};

use crate::{Bitboard, CastlingSide, File, Move, Position, Role, Square};

/// How castling is written in UCI notation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum CastlingNotation {
    /// `e1g1`, as in standard chess. That is ambiguous if the king or the rook starts on an
    /// unusual square, and such castling is still written as the king taking the rook.
    KingTwoSquares,
    /// `e1h1`, as in Chess960 and at Lichess.
    KingTakesRook,
}

impl CastlingNotation {
    pub(crate) fn write(self, king: Square, rook: Square) -> UciMove {
        let to = match self {
            CastlingNotation::KingTwoSquares if is_standard_castling(king, rook) => {
                let (king_to, _) = CastlingSide::of(king, rook).destinations(king.rank());
                king_to
            }
            _ => rook,
        };
        UciMove::Normal { from: king, to, promotion: None }
    }
}

/// Whether a king and a rook stand on the files that they have in standard chess.
pub(crate) fn is_standard_castling(king: Square, rook: Square) -> bool {
    king.file() == File::E && matches!(rook.file(), File::A | File::H)
}

/// A move in UCI notation, not yet checked against a position.
///
/// ```
/// use chess_core::{CastlingNotation, Position, UciMove};
///
/// let position: Position = "4k3/8/8/8/8/8/8/4K2R w K -".parse()?;
/// let castle = "e1g1".parse::<UciMove>()?.to_move(&position)?;
/// assert_eq!(castle.to_uci(CastlingNotation::KingTakesRook).to_string(), "e1h1");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum UciMove {
    /// `e2e4`, `e7e8q`. `e7e8=Q` is read too.
    Normal {
        /// The square that the piece leaves.
        from: Square,
        /// The square that the piece goes to.
        to: Square,
        /// What a pawn becomes.
        promotion: Option<Role>,
    },
    /// `N@f3`, in crazyhouse.
    Drop {
        /// The piece from the pocket.
        role: Role,
        /// Where it is put.
        to: Square,
    },
    /// `0000`.
    Null,
}

/// A text is not a move in UCI notation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("not a move in UCI notation, such as e2e4 or e7e8q")]
#[non_exhaustive]
pub struct ParseUciMoveError;

/// A [`UciMove`] is not legal in the position.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0} is not a legal move")]
#[non_exhaustive]
pub struct IllegalMove(pub UciMove);

impl UciMove {
    /// The legal move that this names. Castling is understood in both notations.
    pub fn to_move(self, position: &Position) -> Result<Move, IllegalMove> {
        self.find_in(position).ok_or(IllegalMove(self))
    }

    fn find_in(self, position: &Position) -> Option<Move> {
        let UciMove::Normal { from, to, promotion } = self else { return None };
        let role = position.piece_at(from)?.role;
        if position.legal_origins(role, Bitboard::from(from), to).any() {
            return position.build_move(role, from, to, promotion);
        }
        position.castling_move(CastlingSide::of(from, to)).filter(|castle| {
            castle.to_uci(CastlingNotation::KingTakesRook) == self
                || castle.to_uci(CastlingNotation::KingTwoSquares) == self
        })
    }

    fn from_ascii(text: &[u8]) -> Option<UciMove> {
        let normal = |from_file, from_rank, to_file, to_rank, promotion| {
            let from = Square::from_ascii(from_file, from_rank)?;
            let to = Square::from_ascii(to_file, to_rank)?;
            Some(UciMove::Normal { from, to, promotion })
        };
        match *text {
            [b'0', b'0', b'0', b'0'] => Some(UciMove::Null),
            [role, b'@', file, rank] => {
                let role = Role::from_char(role.into())?;
                Some(UciMove::Drop { role, to: Square::from_ascii(file, rank)? })
            }
            [a, b, c, d] => normal(a, b, c, d, None),
            [a, b, c, d, role] | [a, b, c, d, b'=', role] => {
                normal(a, b, c, d, Some(Role::from_char(role.into())?))
            }
            _ => None,
        }
    }
}

impl Move {
    /// The move in UCI notation.
    pub fn to_uci(self, castling: CastlingNotation) -> UciMove {
        match self.castling_side() {
            Some(_) => castling.write(self.from(), self.to()),
            None => {
                UciMove::Normal { from: self.from(), to: self.to(), promotion: self.promotion() }
            }
        }
    }
}

impl FromStr for UciMove {
    type Err = ParseUciMoveError;

    fn from_str(text: &str) -> Result<UciMove, ParseUciMoveError> {
        UciMove::from_ascii(text.as_bytes()).ok_or(ParseUciMoveError)
    }
}

impl fmt::Display for UciMove {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            UciMove::Normal { from, to, promotion: None } => write!(f, "{from}{to}"),
            UciMove::Normal { from, to, promotion: Some(role) } => {
                write!(f, "{from}{to}{}", role.char().to_ascii_lowercase())
            }
            UciMove::Drop { role, to } => write!(f, "{}@{to}", role.char()),
            UciMove::Null => f.write_str("0000"),
        }
    }
}
