#![doc = include_str!("../README.md")]
#![cfg_attr(docsrs, feature(doc_cfg))]

pub mod blocking;
#[cfg(feature = "cli")]
pub mod cli;
mod engine;
mod error;
mod folders;
#[cfg(feature = "install")]
pub mod install;
mod known;
pub mod machine;
mod obeyed;
mod os;
mod probe;
mod process;
mod program;
mod running;
#[cfg(feature = "share")]
pub mod shared;
mod syzygy;

pub use chess_core;
pub use engine::{Engine, EngineConfig};
pub use error::{Error, StartError};
pub use known::{Found, KnownEngine};
pub use obeyed::ObeyedLimits;
pub use program::Program;
pub use running::{RunningSearch, StopHandle};
pub use syzygy::{InvalidTablebases, Tablebases};
pub use uci_filter::{
    self, EngineProfile, Evaluation, Go, Goal, Score, SearchRequest, SearchResult, Setting,
    Variation,
};
