#![doc = include_str!("../README.md")]
#![cfg_attr(docsrs, feature(doc_cfg))]

#[cfg(feature = "client")]
pub mod client;
mod command_line;
mod connections;
mod console;
mod cpu_threads;
#[cfg(feature = "files")]
mod file;
#[cfg(feature = "file-limit")]
mod file_limit;
mod health;
mod lingering;
mod monitor;
mod os;
#[cfg(feature = "pgn")]
mod packed;
#[cfg(feature = "pgn")]
mod pgn_file;
mod program;
mod progress;
mod server;
mod signals;
#[cfg(feature = "sites")]
pub mod sites;
mod stderr;
mod values;

pub use command_line::CommandLine;
pub use console::Console;
pub use cpu_threads::CpuThreads;
#[cfg(feature = "files")]
pub use file::{
    first_repeated_file, keep_private, open_as_only_writer, read_small_file, replace_file,
};
#[cfg(feature = "file-limit")]
pub use file_limit::raise_file_limit;
pub use health::Dependency;
pub use monitor::{Counters, Monitor};
#[cfg(feature = "pgn")]
pub use pgn_file::{PgnFile, PgnFlags, read_games};
pub use program::{Misconfigured, Status, run};
pub use progress::{describe_time, progress_line};
pub use server::{BodyError, accept, is_loopback_host, read_body, serve_http, serve_http_within};
pub use signals::{Signal, Signals};
pub use values::{
    InvalidValue, parse_address, parse_count, parse_duration, parse_host_and_port, parse_timeout,
};

/// The release of Rookery that this crate is part of. A crate's own version stays within 0.1,
/// since cargo would take 0.2 for a break.
pub const RELEASE: &str = "0.3.0";
