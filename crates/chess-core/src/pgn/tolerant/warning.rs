//! What is doubtful in a game that could be read.

use alloc::string::String;

use super::PieceLetters;
use crate::Outcome;

/// A place where the text is ambiguous or contradicts itself.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("line {line}: {kind}")]
#[non_exhaustive]
pub struct Warning {
    /// The line of the doubtful text, from 1.
    pub line: u64,
    /// What is doubtful.
    pub kind: WarningKind,
}

/// What is doubtful. The message also says what the reader has decided.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum WarningKind {
    /// The result is not the one that the last position has.
    #[error("the result is given as {stated}, but the game ends on the board as {on_board}")]
    ResultAgainstBoard {
        /// The result that is kept.
        stated: Outcome,
        /// The result by the rules.
        on_board: Outcome,
    },
    /// The `Result` tag is not the result after the moves.
    #[error("the Result tag says {tag}, but the moves end with {after_moves}, which is taken")]
    ResultAgainstTag {
        /// The result in the tag.
        tag: Outcome,
        /// The result that is kept.
        after_moves: Outcome,
    },
    /// A tag that decides how the game is read has two values.
    #[error("there are two different {0} tags; the first is taken")]
    RepeatedTag(String),
    /// The tags say that the game has an unusual first position, but give no FEN.
    #[error("the tags call for a FEN, and there is none; the game is played from the usual start")]
    AssumedStart,
    /// A move has another number than its place in the game.
    #[error("move {expected} is numbered {found}; a move may be missing")]
    MoveNumber {
        /// The number that the move should have, with its dots, such as `12...`.
        expected: String,
        /// The number as it is written.
        found: String,
    },
    /// A last `0-0` has been played as castling.
    #[error("the last 0-0 is taken as castling, but may be a double forfeit")]
    CastlingOrForfeit,
    /// This text may be a move of the game, but has been kept as a comment.
    #[error("{0:?} is taken as a remark, but may be a move of the game")]
    TakenAsRemark(String),
    /// This text may be part of a remark, but has been played as a move.
    #[error("{0:?} is taken as a move of the game, but may be part of a remark")]
    TakenAsMove(String),
    /// A `)` that closes nothing has been skipped.
    #[error("a ) closes no variation")]
    StrayParenthesis,
    /// The game is read with another language's letters. All the letters that it uses exist in
    /// English too, but in English one of the moves is illegal.
    #[error("the piece letters are taken as {0}, but the game may be English with a mistake")]
    OtherLetters(PieceLetters),
}
