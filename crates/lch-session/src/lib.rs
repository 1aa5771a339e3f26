//! The rules of a Uzebox's Lichess gateway, without IO. A [`Gateway`] is told the time and each
//! [`Event`], from a console or from Lichess, and answers with [`Action`]s.
//!
//! ```
//! use std::time::Instant;
//!
//! use lch_session::{Action, Config, Event, Gateway};
//! use lch_wire::{ConsoleMessage, GatewayMessage};
//!
//! let mut gateway = Gateway::new(Instant::now(), Config::default());
//! let console = gateway.connect();
//! gateway.handle(Instant::now(), Event::Message(console, ConsoleMessage::Ping(7).encode()));
//! assert!(matches!(gateway.poll_action(), Some(Action::Send(_, GatewayMessage::Pong(7)))));
//! ```

#![forbid(unsafe_code)]

mod chat;
mod console;
mod context;
mod ending;
mod event;
mod game;
mod gateway;
mod lasting;
mod lobby;
mod mirror;
mod notation;
mod offers;
mod throttle;
mod tunnel;

pub use event::{Action, CallId, ConsoleId, Event, Notice};
pub use gateway::{Config, Gateway, Matchmaking, Seat};
pub use notation::{move_from_wire, move_to_wire};
pub use tunnel::{Incoming, Tunnel};
