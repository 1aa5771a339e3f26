#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]

mod cli;
mod daemon;
mod play;
mod socket;

use std::process::ExitCode;

use cli::{Cli, Command};

fn main() -> ExitCode {
    service::run(async |cli: Cli, _| match &cli.command {
        None => daemon::run(&cli.tunnel, &cli.daemon).await,
        Some(Command::Play(flags)) => play::run(&cli.tunnel, flags).await,
    })
}
