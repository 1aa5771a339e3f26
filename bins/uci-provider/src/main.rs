#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]

mod cli;
mod hub;
mod lichess;
mod machine;
mod metrics;
mod secret;
mod web;

use std::process::ExitCode;

use cli::{Cli, Command};

fn main() -> ExitCode {
    service::run(async |cli: Cli, _| match &cli.command {
        None => web::serve(&cli).await,
        Some(Command::Engine(command)) => machine::manage_engines(command, &cli.engine).await,
        Some(Command::Link) => web::print_link(&cli).await,
        Some(Command::Lichess(broker)) => match &broker.chore {
            None => lichess::provide(broker, &cli).await,
            Some(chore) => lichess::manage(chore, &cli.account).await,
        },
        Some(Command::Chore(chore)) => lichess::manage(chore, &cli.account).await,
    })
}
