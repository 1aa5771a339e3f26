#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]

pub mod board;
mod eval;
mod format;
mod json;
mod judgement;
mod pgn;
mod report;
mod summary;
mod text;

pub use eval::Eval;
pub use format::{Format, UnknownExtension};
pub use judgement::Judgement;
pub use report::{Candidate, Report};
pub use summary::Summary;
