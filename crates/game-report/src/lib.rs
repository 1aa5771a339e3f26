#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]

pub mod board;
mod format;
mod json;
mod page;
mod pgn;
pub mod review;
mod text;

pub use format::{Format, UnknownExtension};
#[doc(inline)]
pub use game_review::{Candidate, Eval, FurtherSearch, Judgement, Opening, Report, Summary};
pub use page::{PageVersion, stored_game};
