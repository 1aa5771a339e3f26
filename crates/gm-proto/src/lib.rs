#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]

mod access_map;
mod batch;
pub mod bulk;
mod client;
mod computer;
mod export;
pub mod facts;
mod fields;
pub mod frame;
mod game;
mod import;
/// The name that [`bulk`] had in release 0.2.
pub mod many {
    pub use crate::bulk::*;
}
mod referee;
mod refusal;
mod reply;
mod request;
mod state;
mod termination;

pub use batch::Batch;
pub use client::{Page, ReplyError, Snapshot};
pub use computer::{Level, Levels};
pub use game::{Game, GameId, MAX_PLIES, PlayerId, Players, Record};
pub use refusal::{Refusal, RefusalKind};
pub use reply::{Reply, Summary};
pub use request::{Change, Listing, Logged, Request};
pub use termination::Termination;
