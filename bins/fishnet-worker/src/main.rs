#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]

mod cli;
mod config;
mod configure;
mod engines;
mod http;
mod run;
mod stats;
mod status;
mod systemd;

use std::{
    io::{self, IsTerminal, Write},
    process::ExitCode,
};

use anyhow::Result;
use cli::{Cli, Command, Options};
use config::Settings;
use engines::VariantStart;
use game_analysis::cli::AnalyseCommand;
use service::{Console, Status};

const LICENSE: &str = "\
fishnet-worker is part of Rookery, and is not the official fishnet client.

It is free software under the GNU General Public License, version 3 or (at your option) any later
version, and comes with no warranty. The full text is at https://www.gnu.org/licenses/gpl-3.0.html.
Stockfish and Fairy-Stockfish are separate programs under the same licence.
";

fn main() -> ExitCode {
    service::run(execute)
}

async fn execute(cli: Cli, console: &Console) -> Result<Status> {
    let Cli { command, options, files } = cli;
    let settings = || Settings::load(&options, &files);
    match command {
        Some(Command::Run) => run::run(settings()?, console).await,
        Some(Command::Analyse(command)) => analyse(&command, &options, console).await,
        Some(Command::Configure) => {
            configure::dialog(&options).await?;
            configure::offer_engine(&settings()?).await
        }
        Some(Command::Engine(command)) => {
            let engines = settings()?.engines;
            command
                .run(&engines.downloads, &engines::choice::roles(&engines), engines.timeout)
                .await
        }
        Some(Command::Status) => status::show(&settings()?).await,
        Some(Command::Systemd) => print(&systemd::unit(systemd::Scope::System, &settings()?)?),
        Some(Command::SystemdUser) => print(&systemd::unit(systemd::Scope::User, &settings()?)?),
        Some(Command::License) => print(LICENSE),
        None => {
            if files.is_empty() && options.is_unconfigured() && io::stdin().is_terminal() {
                configure::dialog(&options).await?;
            }
            run::run(settings()?, console).await
        }
    }
}

async fn analyse(command: &AnalyseCommand, options: &Options, console: &Console) -> Result<Status> {
    let settings = Settings::load_for_analysis(options)?.engines;
    let mut offer = engines::choice::offer_for_analysis(&settings);
    offer.may_ask = !command.reads_standard_input();
    command
        .run(console, async || engines::start(&settings, &offer, VariantStart::OnDemand).await)
        .await
}

fn print(text: &str) -> Result<Status> {
    io::stdout().write_all(text.as_bytes())?;
    Ok(Status::Success)
}
