//! The binary, on real SQLite and PostgreSQL.
#![cfg(test)]

mod commands;
mod faults;
mod input;
mod installation;
mod locks;
mod original_log;
mod pooler;
mod releases;
mod store;
mod tls;
