//! Standard algebraic notation.

mod parse;
mod play;
#[cfg(feature = "alloc")]
mod respell;

use core::{
    fmt::{self, Write},
    hint::select_unpredictable,
};

pub use parse::ParseSanError;

use crate::{Bitboard, CastlingSide, File, Move, Position, Rank, Role, Square, UciMove};

/// A move in algebraic notation, not yet checked against a position.
///
/// It parses from SAN and from what people type instead: `0-0`, `e8Q`, `Nf3!?`, `♘f3`, `Ng1-f3`,
/// `g1f3`, a capture without its `x`. Check marks are kept but never checked.
///
/// ```
/// use chess_core::{Position, San};
///
/// let position = Position::default();
/// let mv = "Ng1-f3!?".parse::<San>()?.to_move(&position)?;
/// assert_eq!(San::from_move(&position, mv).to_string(), "Nf3");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
// The alignment makes a `San` move as one machine word. The processor stalls if a value is stored
// and then loaded in parts of different sizes.
#[repr(align(8))]
pub struct San {
    pub(crate) form: Form,
    pub(crate) mark: Option<Mark>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Form {
    /// A pawn move with both `file` and `rank` is in coordinates, and may mean any piece.
    Normal {
        role: Role,
        file: Option<File>,
        rank: Option<Rank>,
        capture: bool,
        to: Square,
        promotion: Option<Role>,
    },
    Castle(CastlingSide),
    Drop {
        role: Role,
        to: Square,
    },
    Null,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Mark {
    Check,
    Mate,
}

impl Mark {
    /// The mark of the move that has led to this position.
    #[inline(always)]
    fn of(after: &Position) -> Option<Mark> {
        if after.has_safe_king() {
            return None;
        }
        Some(if after.count_legal_moves() == 0 { Mark::Mate } else { Mark::Check })
    }
}

/// Why a [`San`] names no move in a position.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum SanError {
    /// No legal move fits.
    #[error("{0} is not a legal move")]
    Illegal(San),
    /// The pawn can go there, but the text does not say what it becomes.
    #[error("{0} needs a piece to promote to, as in {0}=Q")]
    MissingPromotion(San),
    /// Several moves fit. The fields are the given move, and two of the moves that it could mean.
    #[error("{0} is ambiguous: {1} or {2}")]
    Ambiguous(San, San, San),
}

impl San {
    /// The null move, `--`.
    pub const NULL: San = San { form: Form::Null, mark: None };

    /// Whether this is a null move, which [`to_move`](San::to_move) refuses.
    #[inline]
    pub fn is_null(self) -> bool {
        matches!(self.form, Form::Null)
    }

    /// The shortest spelling of a move from this position, with its check or mate mark.
    pub fn from_move(position: &Position, mv: Move) -> San {
        San::from_made_move(position, mv, &position.after(mv))
    }

    /// As [`from_move`](San::from_move), for a caller that has the position `after` the move.
    pub(crate) fn from_made_move(position: &Position, mv: Move, after: &Position) -> San {
        let mark = Mark::of(after);
        if let Some(side) = mv.castling_side() {
            return San { form: Form::Castle(side), mark };
        }
        let (role, from, to, capture) = (mv.role(), mv.from(), mv.to(), position.is_capture(mv));
        let (needs_file, needs_rank) = if role == Role::Pawn {
            (capture, false)
        } else {
            let others = position.legal_origins(role, !Bitboard::from(from), to);
            let shares_file = (others & from.file()).any();
            // The file is preferred. The rank is needed only if the file is not enough.
            (others.any() && (!shares_file || (others & from.rank()).any()), shares_file)
        };
        let (file, rank) = (needs_file.then(|| from.file()), needs_rank.then(|| from.rank()));
        let promotion = mv.promotion();
        San { form: Form::Normal { role, file, rank, capture, to, promotion }, mark }
    }

    /// The one legal move that this names. It is an error if no move fits, or more than one.
    pub fn to_move(self, position: &Position) -> Result<Move, SanError> {
        if let Some(coordinates) = self.coordinates() {
            return coordinates.to_move(position).map_err(|_| SanError::Illegal(self));
        }
        match self.form {
            Form::Normal { role, file, rank, to, promotion, .. } => {
                let named =
                    named_files(role, file, to) & rank.map_or(Bitboard::FULL, Bitboard::from);
                let origins = position.legal_origins(role, named, to);
                if let Some(from) = origins.first()
                    && !origins.more_than_one()
                    && let Some(mv) = position.build_move(role, from, to, promotion)
                {
                    return Ok(mv);
                }
                Err(self.error(position, origins))
            }
            Form::Castle(side) => position.castling_move(side).ok_or(SanError::Illegal(self)),
            Form::Drop { .. } | Form::Null => Err(SanError::Illegal(self)),
        }
    }

    /// The UCI move that this is, if it names two squares and no piece.
    pub(crate) fn coordinates(self) -> Option<UciMove> {
        let Form::Normal { role: Role::Pawn, file, rank, to, promotion, .. } = self.form else {
            return None;
        };
        Some(UciMove::Normal { from: Square::new(file?, rank?), to, promotion })
    }

    /// Why this names no single move, given the `origins` of the pieces that fit it.
    #[cold]
    fn error(self, position: &Position, origins: Bitboard) -> SanError {
        let Form::Normal { role, to, promotion, .. } = self.form else {
            return SanError::Illegal(self);
        };
        let moves =
            origins.into_iter().flat_map(|from| position.build_move(role, from, to, promotion));
        let mut spellings = moves.map(|mv| San::from_move(position, mv));
        match (spellings.next(), spellings.next()) {
            (Some(one), Some(other)) => SanError::Ambiguous(self, one, other),
            _ if origins.any() && promotion.is_none() => {
                SanError::MissingPromotion(San { mark: None, ..self })
            }
            _ => SanError::Illegal(self),
        }
    }
}

/// The files on which the moving piece may stand. A pawn move that names none stays on its file.
#[inline(always)]
fn named_files(role: Role, file: Option<File>, to: Square) -> Bitboard {
    let unnamed = select_unpredictable(role == Role::Pawn, to.file().into(), Bitboard::FULL);
    select_unpredictable(file.is_some(), file.unwrap_or(File::A).into(), unnamed)
}

impl fmt::Display for San {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.form {
            Form::Normal { role, file, rank, capture, to, promotion } => {
                if role != Role::Pawn {
                    f.write_char(role.char())?;
                }
                if let Some(file) = file {
                    f.write_char(file.char())?;
                }
                if let Some(rank) = rank {
                    f.write_char(rank.char())?;
                }
                if capture {
                    f.write_char('x')?;
                }
                write!(f, "{to}")?;
                if let Some(role) = promotion {
                    write!(f, "={}", role.char())?;
                }
            }
            Form::Castle(CastlingSide::King) => f.write_str("O-O")?,
            Form::Castle(CastlingSide::Queen) => f.write_str("O-O-O")?,
            Form::Drop { role, to } => write!(f, "{}@{to}", role.char())?,
            Form::Null => f.write_str("--")?,
        }
        match self.mark {
            Some(Mark::Check) => f.write_char('+'),
            Some(Mark::Mate) => f.write_char('#'),
            None => Ok(()),
        }
    }
}
