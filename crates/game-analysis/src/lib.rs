#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]

mod analyser;
#[cfg(feature = "cli")]
pub mod cli;
mod openings;
mod pending_game;
mod pool;
mod segment;
mod wanted;

pub use analyser::{AnalysedGame, Analyser, Event, Failure};
use chess_core::pgn::{self, Game, Reader};
pub use game_report::Format;
pub use game_review::{ExercisesFor, Report};
pub use pool::{FinishedSearch, Pool, PoolConfig, SearchError, VariantEngine};
pub use uci_engine::KnownEngine;
pub use uci_filter::Go;
pub use wanted::take_second_look;

/// Reads every game of a PGN text, or returns its first error. For text that people have typed, or
/// for a file too large for memory, use the readers in [`chess_core::pgn`].
pub fn read_pgn(text: &str) -> Result<Vec<Game>, pgn::Error> {
    let mut reader = Reader::new();
    reader.feed(text);
    reader.finish();
    std::iter::from_fn(|| reader.next_game()).collect()
}
