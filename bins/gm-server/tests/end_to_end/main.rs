//! The binary, on real SQLite and PostgreSQL.
#![cfg(test)]

mod commands;
mod exports;
mod faults;
mod input;
mod installation;
mod locks;
mod original_log;
mod pooler;
mod queue;
mod releases;
mod store;
mod tls;
