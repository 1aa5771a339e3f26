//! Portable Game Notation, read as a stream and written again without loss.
//!
//! [`Reader`] takes text in pieces of any size and returns checked [`Game`]s, which display as
//! PGN. It is built on [`Tokenizer`], which returns unchecked tokens and allocates nothing per
//! game.
//! [`TolerantReader`] also reads what people type and paste, and keeps what it can of a faulty
//! game.
//!
//! ```
//! use chess_core::pgn::Reader;
//!
//! let mut reader = Reader::new();
//! reader.feed("1. e4 {best by test} (1. d4) 1... e");
//! reader.feed("5! *");
//! reader.finish();
//!
//! let game = reader.next_game().ok_or("no game")??;
//! assert_eq!(game.to_string(), "1. e4 { best by test } (1. d4) 1... e5 $1 *\n");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod builder;
mod error;
mod game;
mod gap;
mod quick;
mod reader;
mod scan;
mod search;
mod token;
mod tokenizer;
mod tolerant;
mod write;

pub use error::{Error, ErrorKind};
pub use game::{Game, Line, Nag, Node};
pub use reader::Reader;
pub use token::{Tag, Token};
pub use tokenizer::Tokenizer;
pub use tolerant::{PieceLetters, Reading, TolerantReader, UnknownLetters, Warning, WarningKind};

/// The most bytes in one comment, tag or word.
pub const MAX_TOKEN_BYTES: usize = 256 << 10;
/// The most bytes of text in one game.
pub const MAX_GAME_BYTES: usize = 4 << 20;
/// The most moves that a [`TolerantReader`] reads in one game, with those of its variations.
pub const MAX_GAME_MOVES: usize = 100_000;
/// The deepest that variations may nest.
pub const MAX_NESTING: usize = 100;
