#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]

mod cli;
mod client;
mod server;

use std::process::ExitCode;

use cli::{Cli, Command};

fn main() -> ExitCode {
    service::run(async |cli: Cli, _| match &cli.command {
        None => server::run(&cli.server, None).await,
        Some(Command::Server { log }) => server::run(&cli.server, Some(log)).await,
        Some(Command::Client(command)) => {
            client::run(cli.connect.as_deref().unwrap_or(&cli.server.listen.to_string()), command)
        }
    })
}
