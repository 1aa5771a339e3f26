#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]

pub mod arbiter;
mod command;
mod fen;
mod go;
mod info;
mod option;
mod output;
mod policy;
mod profile;
mod refusal;
mod search;
mod text;
mod version;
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
    Evaluation, Goal, Search, SearchFault, SearchRequest, SearchResult, SearchStep, Session,
    SkillLevel, Variation,
};
pub use text::Text;
pub use version::EngineVersion;
