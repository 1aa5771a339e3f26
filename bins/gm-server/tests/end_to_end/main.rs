//! The binary, on real SQLite and PostgreSQL.
#![cfg(test)]

mod app;
mod backups;
mod commands;
mod exports;
mod faults;
mod input;
mod installation;
mod locks;
mod merges;
mod original_log;
mod people;
mod pooler;
mod queue;
mod releases;
mod store;
mod tls;
