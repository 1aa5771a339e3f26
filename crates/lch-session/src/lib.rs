#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]

mod chat;
mod console;
mod context;
mod event;
pub mod files;
mod game;
mod gateway;
mod limits;
mod lobby;
mod notation;
mod reconnecting_stream;
mod text_console;
mod tunnel;

pub use event::{Action, CallId, ConsoleId, Event, Notice};
pub use gateway::{Config, Gateway, Matchmaking, Seat};
pub use notation::{move_from_wire, move_to_wire};
pub use text_console::{BoardStyle, TextConsole};
pub use tunnel::{Incoming, Tunnel};
