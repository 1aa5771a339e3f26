#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]
#![cfg_attr(docsrs, feature(doc_cfg))]

mod analyser;
#[cfg(feature = "cli")]
pub mod cli;
mod openings;
mod pending_game;
mod pool;
mod segment;
mod wanted;

pub use analyser::{AnalysedGame, Analyser, Event, Failure};
use chess_core::pgn::Reader;
pub use chess_core::{
    self, Color,
    pgn::{self, Game},
};
pub use fishnet_proto::{
    Engines,
    scheduler::{Order, SlotId},
};
pub use game_report::Format;
pub use game_review::{self, Candidate, ExercisesFor, Report, SecondLook};
pub use pool::{FinishedSearch, Pool, PoolConfig, SearchError, VariantEngine};
pub use uci_engine::{self, Engine, KnownEngine, ObeyedLimits, Program, StartError};
pub use uci_filter::{Go, Goal, SearchRequest, SearchResult, Setting, Unplayable};
pub use wanted::take_second_look;

/// Reads every game of a PGN text, or returns its first error. For text that people have typed, or
/// for a file too large for memory, use the readers in [`chess_core::pgn`].
pub fn read_pgn(text: &str) -> Result<Vec<Game>, pgn::Error> {
    let mut reader = Reader::new();
    reader.feed(text);
    reader.finish();
    std::iter::from_fn(|| reader.next_game()).collect()
}
