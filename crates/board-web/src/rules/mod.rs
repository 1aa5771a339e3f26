//! The chess that a live board asks its server for, so that the page has no rules of its own.
//!
//! A server reads a [`Request`] from JSON, and writes the [`Answer`] as JSON. `web/data.d.ts`
//! describes the fields of both.
//!
//! ```
//! use board_web::rules::Request;
//!
//! let json = r#"{"kind": "study", "variant": "chess", "text": "1. e4", "added": []}"#;
//! let answer = serde_json::to_value(serde_json::from_str::<Request>(json)?.answer()?)?;
//! assert_eq!(answer["tree"]["mainLine"]["moves"][0]["uci"], "e2e4");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod added;
mod place;
mod study;
pub(crate) mod text;

use chess_core::{FenError, pgn};
use place::{EngineLine, Options, Place};
use serde::{Deserialize, Serialize};
use study::{Study, Work};

/// The longest text of a game. A server should allow a request four times this size.
pub const MAX_TEXT_BYTES: usize = 64 << 10;

/// What a page asks about. The field `kind` says which of these it is.
///
/// | `kind` | has | and gets |
/// | --- | --- | --- |
/// | `study` | a text, and the moves that were added on the board | the tree of all moves, and its PGN |
/// | `options` | a position | its legal moves, and the commands for an engine |
/// | `lines` | a position, and an engine's output for it | the lines in that output |
#[derive(Clone, Debug, Deserialize)]
pub struct Request(Question);

#[derive(Clone, Debug, Deserialize)]
#[serde(tag = "kind", rename_all = "lowercase")]
enum Question {
    Study(Work),
    Options(Place),
    Lines {
        #[serde(flatten)]
        place: Place,
        output: Vec<String>,
    },
}

/// The answer to a [`Request`].
#[derive(Clone, Debug, Serialize)]
pub struct Answer(Reply);

#[derive(Clone, Debug, Serialize)]
#[serde(untagged)]
enum Reply {
    Study(Box<Study>),
    Options(Options),
    Lines(Vec<EngineLine>),
}

/// Why a [`Request`] has no answer. It displays in words for the user.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// No variant has that name.
    #[error("unknown variant")]
    UnknownVariant,
    /// The text is longer than [`MAX_TEXT_BYTES`].
    #[error("the text is over {} KiB; paste one game", MAX_TEXT_BYTES >> 10)]
    TooLong,
    /// Nothing in the text is a game or a position.
    #[error("the text has no position, and no move that is legal in this variant")]
    NothingFound,
    /// The text is the address of a game.
    #[error("this page cannot open a link; paste the game's PGN")]
    Link,
    /// A position cannot be read.
    #[error("bad FEN: {0}")]
    Fen(#[from] FenError),
    /// A move on the way to a position is not legal.
    #[error("{0:?} is not a legal move")]
    IllegalMove(String),
    /// Nothing of the game can be read, because of this fault.
    #[error("{}", .0.kind)]
    Fault(Box<pgn::Error>),
}

impl Request {
    /// The time grows in step with the request, and can reach ten microseconds a byte. So a server
    /// should call this off its serving thread.
    pub fn answer(&self) -> Result<Answer, Error> {
        Ok(Answer(match &self.0 {
            Question::Study(work) => Reply::Study(Box::new(work.study()?)),
            Question::Options(place) => Reply::Options(place.options()?),
            Question::Lines { place, output } => Reply::Lines(place.lines(output)?),
        }))
    }
}
