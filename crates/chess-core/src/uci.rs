//! Moves in UCI notation.

use core::{fmt, str::FromStr};

use crate::{Bitboard, CastlingSide, File, Move, Position, Role, Square};

/// How castling is written in UCI notation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum CastlingNotation {
    /// `e1g1`, as in standard chess. It is ambiguous unless king and rook start on their usual
    /// squares, so elsewhere the king takes the rook all the same.
    KingTwoSquares,
    /// `e1h1`, as in Chess960 and at Lichess.
    KingTakesRook,
}

impl CastlingNotation {
    pub(crate) fn write(self, king: Square, rook: Square) -> UciMove {
        let usual = king.file() == File::E && matches!(rook.file(), File::A | File::H);
        let to = match self {
            CastlingNotation::KingTwoSquares if usual => {
                CastlingSide::of(king, rook).destinations(king.rank()).0
            }
            _ => rook,
        };
        UciMove::Normal { from: king, to, promotion: None }
    }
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
        /// The square left.
        from: Square,
        /// The square reached.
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
        if position.origins(role, Bitboard::from(from), to).any() {
            return position.move_of(role, from, to, promotion);
        }
        position.castling_move(CastlingSide::of(from, to)).filter(|castle| {
            castle.to_uci(CastlingNotation::KingTakesRook) == self
                || castle.to_uci(CastlingNotation::KingTwoSquares) == self
        })
    }

    fn from_ascii(text: &[u8]) -> Option<UciMove> {
        let (squares, promotion) = match *text {
            [b'0', b'0', b'0', b'0'] => return Some(UciMove::Null),
            [role, b'@', file, rank] => {
                let role = Role::from_char(role.into())?;
                return Some(UciMove::Drop { role, to: Square::from_ascii(file, rank)? });
            }
            [a, b, c, d] => ([a, b, c, d], None),
            [a, b, c, d, role] | [a, b, c, d, b'=', role] => {
                ([a, b, c, d], Some(Role::from_char(role.into())?))
            }
            _ => return None,
        };
        let from = Square::from_ascii(squares[0], squares[1])?;
        Some(UciMove::Normal { from, to: Square::from_ascii(squares[2], squares[3])?, promotion })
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
