//! FEN, X-FEN and Shredder-FEN.

mod read;
mod write;

use crate::PositionError;

/// Why a text is not a FEN, or not that of a legal position.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum FenError {
    /// The first field is malformed.
    #[error("the board is not 8 ranks of 8 squares, written with PNBRQK, pnbrqk and digits")]
    Board,
    /// The second field is malformed.
    #[error("the side to move is neither w nor b")]
    Turn,
    /// The third field is malformed.
    #[error("the castling field is not -, letters of KQkq or the rooks' files")]
    Castling,
    /// The fourth field is malformed.
    #[error("the en passant field is neither - nor a square")]
    EnPassant,
    /// The fifth or sixth field is malformed.
    #[error("a move counter is not a number from 0 to 65535")]
    Counter,
    /// A field of crazyhouse or three-check is malformed.
    #[error("the pocket or the count of checks is malformed")]
    VariantField,
    /// There are too many fields.
    #[error("there is text after the move number")]
    TrailingText,
    /// The text is a FEN, but its position breaks the rules.
    #[error(transparent)]
    Position(#[from] PositionError),
}
