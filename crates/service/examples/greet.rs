//! A program with one flag of its own.

use std::{error::Error, process::ExitCode};

use service::{CommandLine, Status};

/// Greets somebody, in the log.
#[derive(clap::Parser)]
#[command(name = "greet", version)]
struct Flags {
    /// Whom to greet
    #[arg(long, default_value = "world")]
    name: String,
}

impl CommandLine for Flags {
    const EXAMPLES: &[&str] = &["greet --name you", "GREET_NAME=you greet"];
}

fn main() -> ExitCode {
    service::run(async |flags: Flags, _| {
        tracing::info!("hello, {}", flags.name);
        Ok::<_, Box<dyn Error>>(Status::Success)
    })
}
