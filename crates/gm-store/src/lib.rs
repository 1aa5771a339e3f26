#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]

mod analysis;
mod backup;
mod bulk_reader;
mod clock;
mod connection;
mod database;
mod error;
mod health;
mod inbox;
mod indexing;
mod keys;
mod migration;
mod original_log;
mod postgres;
mod random;
mod reader;
pub mod records;
mod session;
mod sqlite;
mod statements;
mod store;
mod tables;
mod timeouts;
mod writer;

pub use backup::IfExists;
pub use database::Database;
pub use error::{BackupError, DatabaseError, ImportError, InvalidDatabase, OpenError};
pub use health::{Event, TryOutcome};
pub use keys::{InvalidKeyName, KeyEntry, KeyName, Keys};
pub use store::{Access, Driver, Store};
