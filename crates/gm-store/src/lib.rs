#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]

mod bulk_reader;
mod clock;
mod connection;
mod database;
mod error;
mod health;
mod inbox;
mod keys;
mod migration;
mod original_log;
mod postgres;
mod random;
mod reader;
mod session;
mod sqlite;
mod statements;
mod store;
mod tables;
mod timeouts;
mod writer;

pub use database::Database;
pub use error::{DatabaseError, ImportError, InvalidDatabase, OpenError};
pub use health::{Event, TryOutcome};
pub use keys::{InvalidKeyName, KeyEntry, KeyName, Keys};
pub use store::{Access, Driver, Store};
