//! The Universal Chess Interface as types, with no IO. A [`Command`] goes to an engine and an
//! [`Output`] comes back; both parse from a line and display as one.
//!
//! ```
//! use uci_filter::{Command, Output, Score};
//!
//! let go: Command = "go  nodes 1000".parse()?;
//! assert_eq!(go.to_string(), "go nodes 1000");
//!
//! let Output::Info(info) = Output::parse("info depth 9 score cp 31 pv g1f3") else { panic!() };
//! assert_eq!(info.score, Some(Score::Centipawns(31)));
//! # Ok::<(), uci_filter::ParseCommandError>(())
//! ```
//!
//! Above these, a [`Session`] turns a [`SearchRequest`] into commands that are safe for one
//! particular engine, and a [`Search`] turns the reply into a result whose every move is legal.
//! To lend an engine to strangers, put an [`arbiter::Arbiter`] with a [`Policy`] in front of it.

#![forbid(unsafe_code)]

pub mod arbiter;
mod command;
mod go;
mod info;
mod option;
mod output;
mod policy;
mod profile;
mod refusal;
mod search;
mod text;
mod words;

pub use command::{Command, ParseCommandError};
pub use go::Go;
pub use info::{Bound, Info, Score};
pub use option::{BadValue, OptionKind, OptionSpec, Setting};
pub use output::Output;
pub use policy::{Limits, Policy};
pub use profile::{EngineProfile, Unplayable};
use refusal::Refusal;
pub use search::{
    Evaluation, Goal, Search, SearchFault, SearchRequest, SearchResult, Session, SkillLevel,
    Variation,
};
pub use text::Text;
