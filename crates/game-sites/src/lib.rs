#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]

mod chess_com;
mod download;
mod error;
mod failure;
mod filter;
mod lichess;
mod selection;
mod source;
mod tries;

pub use download::{Download, Item, Next, Request};
pub use error::Error;
pub use failure::Failure;
pub use filter::Filter;
#[doc(inline)]
pub use game_review::{Speed, UnknownSpeed};
pub use selection::Selection;
pub use source::{BadSource, Site, Source};
