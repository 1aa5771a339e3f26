//! The binary, on real SQLite and PostgreSQL.
#![cfg(test)]

mod commands;
mod faults;
mod input;
mod installation;
mod original_log;
mod releases;
mod store;
