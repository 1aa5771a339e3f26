//! Portable Game Notation, read as a stream and written again without loss.
//!
//! | to read | use |
//! | --- | --- |
//! | a file, or any other `Read` | `read`, with the feature of that name |
//! | one game in a string | `parse::<Game>()` |
//! | text that arrives in pieces | [`Reader`] |
//! | millions of games, or only those with certain tags | [`Reader::next_borrowed_if`], or `Games::with_tags` and `next_borrowed` on what `read` returns |
//! | what people type and paste, keeping what there is of a faulty game | [`TolerantReader`] |
//! | unchecked tokens | [`Tokenizer`] |
//!
//! A [`Game`] displays as PGN.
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

mod borrowed;
mod builder;
mod commands;
mod error;
mod game;
mod gap;
mod in_place;
mod pending;
mod quick;
mod reader;
mod scan;
mod search;
#[cfg(feature = "read")]
mod stream;
mod token;
mod tokenizer;
mod tolerant;
mod write;

pub use borrowed::{BorrowedGame, BorrowedMove, Tags};
pub use commands::Eval;
pub use error::{Error, ErrorKind};
pub use game::{Game, Line, Nag, Node};
pub use reader::Reader;
#[cfg(feature = "read")]
pub use stream::{Games, ReadError, read};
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
