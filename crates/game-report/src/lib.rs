#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]

pub mod board;
mod clock;
mod date;
mod division;
mod draws;
mod eval;
mod exercise;
mod forced_win;
mod format;
mod further_search;
mod json;
mod judgement;
mod material;
mod opening;
mod page;
mod pgn;
mod ply;
mod praise;
mod report;
pub mod review;
mod saved;
mod summary;
mod tags;
mod text;

pub use clock::expected_time;
pub use date::Date;
pub use eval::Eval;
pub use exercise::{ExercisesFor, SecondLook};
pub use format::{Format, UnknownExtension};
pub use further_search::FurtherSearch;
pub use judgement::Judgement;
pub use opening::Opening;
pub use page::PageVersion;
pub use report::{Candidate, Report};
pub use summary::Summary;
