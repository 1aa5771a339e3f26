#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]

mod app;
mod backup;
mod cli;
mod client;
mod database;
mod keys;
mod server;

use std::process::ExitCode;

use cli::{Cli, Command};

fn main() -> ExitCode {
    service::run(async |cli: Cli, console| match cli.command {
        None => server::run(&cli.server, None).await,
        Some(Command::Server { log }) => server::run(&cli.server, Some(&log)).await,
        Some(Command::App(flags)) => app::run(&cli.server, *flags).await,
        Some(Command::Key(command)) => keys::run(&cli.server, &command).await,
        Some(Command::CoachLink { web_url }) => {
            app::club::print_new_link(&cli.server, web_url).await
        }
        Some(Command::Backup { file, replace }) => backup::run(&cli.server, &file, replace).await,
        Some(Command::Client(command)) => {
            let address = cli.connect.unwrap_or(cli.server.listen.to_string());
            client::run(address, *command, console).await
        }
    })
}
