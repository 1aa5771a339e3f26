//! The gm protocol, without IO. A [`Request`] is read from a frame's body. A [`Batch`] referees
//! those that change something, and says which games to store before its [`Reply`]s are sent.
//!
//! ```
//! use gm_proto::{Batch, GameId, Request};
//!
//! let mut batch = Batch::new(GameId(0), []);
//! for body in [
//!     r#"{"kind": "new_game", "player_white": 1, "player_black": 2}"#,
//!     r#"{"kind": "move", "game_id": 0, "player": 1, "move": "e2e4"}"#,
//! ] {
//!     if let Request::Change(change) = Request::parse(body.as_bytes())? {
//!         assert!(batch.apply(&change)?.json().ends_with(br#""error":null}"#));
//!     }
//! }
//! assert_eq!(batch.changed().next().unwrap().1.movetext, "1.e4");
//! # Ok::<(), gm_proto::Refusal>(())
//! ```

#![forbid(unsafe_code)]

mod access;
mod batch;
mod client;
mod fields;
pub mod frame;
mod game;
mod import;
mod referee;
mod refusal;
mod reply;
mod request;
mod state;
mod termination;

pub use batch::Batch;
pub use client::{ReplyError, Snapshot};
pub use game::{Game, GameId, MAX_PLIES, PlayerId, Players, Record};
pub use refusal::{Refusal, RefusalKind};
pub use reply::{Reply, Summary};
pub use request::{Change, Listing, Logged, Request};

pub use termination::Termination;
