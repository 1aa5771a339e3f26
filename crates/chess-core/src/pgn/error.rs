//! What can be wrong with a game.

use alloc::string::String;

use super::{MAX_GAME_BYTES, MAX_GAME_MOVES, MAX_NESTING, MAX_TOKEN_BYTES, PieceLetters};
use crate::{FenError, ParseSanError, SanError};

/// A fault that keeps a game, or a part of it, from being read. The games after it are not
/// affected.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("line {line}: {kind}")]
#[non_exhaustive]
pub struct Error {
    /// The line of the fault, from 1.
    pub line: u64,
    /// The fault.
    pub kind: ErrorKind,
}

/// The fault in a game.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A word among the moves is not a move.
    #[error("move {number} {text:?}: {cause}")]
    NotAMove {
        /// The move number with its dots, such as `12...`.
        number: String,
        /// The start of the word.
        text: String,
        /// Why the word is not a move.
        cause: ParseSanError,
    },
    /// A move is illegal or ambiguous.
    #[error("{}move {number} {cause}", if *.in_variation { "in a variation, " } else { "" })]
    Move {
        /// The move number with its dots, such as `12...`.
        number: String,
        /// Why the text names no single legal move.
        cause: SanError,
        /// Whether the move is outside the main line.
        in_variation: bool,
    },
    /// The `FEN` tag gives no position.
    #[error("bad FEN tag: {0}")]
    Fen(FenError),
    /// The variant has no usual first position, and no `FEN` tag gives one.
    #[error("a game of {0} needs its first position in a FEN tag")]
    MissingFen(String),
    /// A FEN stands above the moves, outside any tag.
    #[error("a FEN above the moves must be in a tag, as [FEN \"...\"]")]
    BareFen,
    /// A game without tags begins at this move number, so its first moves are missing.
    #[error("the moves begin at number {0}, but there is no FEN tag")]
    LateStart(u32),
    /// The piece letters of two languages both give a legal game, but the moves differ.
    #[error("from move {number} on, the piece letters may be {one} or {other}")]
    AmbiguousLetters {
        /// The move number with its dots, such as `12...`.
        number: String,
        /// One language.
        one: PieceLetters,
        /// The other language.
        other: PieceLetters,
    },
    /// The `Variant` tag names no known variant. The field is the start of its value.
    #[error("unknown variant {0:?}")]
    Variant(String),
    /// The game needs the `variants` feature, which is off.
    #[error("the variant {} is not played here", .0.key())]
    UnsupportedVariant(crate::Variant),
    /// Moves and a result stand in a line of prose.
    #[error("a game follows other text on its line; begin the line with `1.`")]
    GameInProse,
    /// A line starts with `[` and is not a tag.
    #[error("a tag is not of the form [Name \"value\"]")]
    MalformedTag,
    /// A `{` has no `}`.
    #[error("a comment opened with {{ is never closed")]
    UnclosedComment,
    /// A `(` has no `)`.
    #[error("a variation opened with ( is never closed")]
    UnclosedVariation,
    /// A `)` has no `(`.
    #[error("a ) closes no variation")]
    UnopenedVariation,
    /// A `(` stands before the first move of its line.
    #[error("a variation comes before any move that it could replace")]
    VariationBeforeMove,
    /// Variations nest deeper than [`MAX_NESTING`].
    #[error("variations nest deeper than {MAX_NESTING}")]
    TooDeep,
    /// A comment, tag or word is longer than [`MAX_TOKEN_BYTES`].
    #[error("a comment, tag or word is longer than {} KiB", MAX_TOKEN_BYTES >> 10)]
    TokenTooLong,
    /// The game is longer than [`MAX_GAME_BYTES`].
    #[error("the game is longer than {} MiB", MAX_GAME_BYTES >> 20)]
    GameTooLong,
    /// A [`TolerantReader`](super::TolerantReader) has met more than [`MAX_GAME_MOVES`].
    #[error("the game has more than {MAX_GAME_MOVES} moves, with those of its variations")]
    TooManyMoves,
    /// A [`TolerantReader`](super::TolerantReader) would need far too long to tell the moves from
    /// the text around them.
    #[error("moves and other text are too much mixed to be read; put remarks in {{ }}")]
    TooHardToRead,
    /// A text that is parsed as one game has none.
    #[error("the text has no game")]
    NoGame,
    /// A text that is parsed as one game has more.
    #[error("a second game begins here")]
    SecondGame,
}
