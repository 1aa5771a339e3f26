#![doc = include_str!("../README.md")]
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
