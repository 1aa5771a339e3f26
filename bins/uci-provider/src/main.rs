#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]

mod browser;
mod cli;
mod engine_setup;
mod lichess;
mod metrics;
mod secret;
mod web;

use std::process::ExitCode;

use cli::{Cli, Command};

fn main() -> ExitCode {
    service::run(async |cli: Cli, _| match &cli.command {
        None => web::serve(&cli).await,
        Some(Command::Engine(command)) => engine_setup::manage_engines(command, &cli.engine).await,
        Some(Command::Link) => web::print_link(&cli).await,
        Some(Command::Lichess(broker)) => match &broker.command {
            None => lichess::provide(broker, &cli).await,
            Some(command) => lichess::manage(command, &cli.account).await,
        },
        Some(Command::Registration(command)) => lichess::manage(command, &cli.account).await,
    })
}
