#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]

mod connection;
mod database;
mod error;
mod health;
mod migration;
mod original_log;
mod postgres;
mod queries;
mod queue;
mod reader;
mod session;
mod sqlite;
mod store;
mod timeouts;
mod writer;

pub use database::Database;
pub use error::{DatabaseError, ImportError, InvalidDatabase, OpenError};
pub use health::Event;
pub use store::{Driver, Store};
