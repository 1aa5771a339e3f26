//! The binary, on real SQLite and PostgreSQL.
#![cfg(test)]

mod commands;
mod faults;
mod input;
mod original_log;
mod installation;
mod store;
