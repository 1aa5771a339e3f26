//! The `engine` command.

use std::{
    io::{self, Write},
    time::Duration,
};

use anyhow::{Result, bail};
use clap::{Args, Subcommand, ValueEnum};
use service::{Misconfigured, Signals, Status};

use super::{DownloadFlags, Role, download, list};
use crate::{
    KnownEngine, Program,
    install::{EngineFolder, Package, Release, Sha256, Source},
};

/// The arguments of `engine`.
#[derive(Debug, Args)]
#[command(about = None, long_about = None)]
pub struct EngineCommand {
    #[command(subcommand)]
    action: Action,
}

#[derive(Debug, Subcommand)]
enum Action {
    /// Download an engine, check it, and use it from now on
    #[command(alias = "update")]
    Install {
        /// Which engine
        #[arg(value_enum, ignore_case = true, default_value = "stockfish", value_name = "ENGINE")]
        which: Name,

        /// A tar or zip archive or a bare program, in place of the pinned release at GitHub
        #[arg(long, value_name = "URL|FILE")]
        from: Option<Source>,

        /// The SHA-256 that the file must have [default: that of the pinned release]
        #[arg(long, value_name = "HEX")]
        sha256: Option<Sha256>,
    },
    /// Show each engine found, its speed, and what it is used for
    List,
    /// Remove an engine that `engine install` has put in place
    #[command(alias = "uninstall")]
    Remove {
        /// Which engine
        #[arg(value_enum, ignore_case = true, default_value = "stockfish", value_name = "ENGINE")]
        which: Name,
    },
}

#[derive(Clone, Copy, Debug, ValueEnum)]
enum Name {
    Stockfish,
    FairyStockfish,
}

impl From<Name> for KnownEngine {
    fn from(name: Name) -> KnownEngine {
        match name {
            Name::Stockfish => KnownEngine::Stockfish,
            Name::FairyStockfish => KnownEngine::FairyStockfish,
        }
    }
}

impl EngineCommand {
    /// Runs the command. `roles` say what the program uses each engine for.
    pub async fn run(
        &self,
        flags: &DownloadFlags,
        roles: &[Role],
        timeout: Duration,
    ) -> Result<Status> {
        let working = async {
            match &self.action {
                Action::Install { which, from, sha256 } => {
                    let package = package((*which).into(), from.as_ref(), *sha256, flags)?;
                    install(package, timeout).await
                }
                Action::List => Ok(list::describe(roles, timeout).await),
                Action::Remove { which } => remove((*which).into()),
            }
        };
        let Some(text) = Signals::listen()?.unless_stopped(working).await else {
            return Ok(Status::Interrupted);
        };
        writeln!(io::stdout(), "{}", text?)?;
        Ok(Status::Success)
    }
}

fn package(
    engine: KnownEngine,
    from: Option<&Source>,
    sha256: Option<Sha256>,
    flags: &DownloadFlags,
) -> Result<Package> {
    if let (Some(from), Some(sha256)) = (from, sha256) {
        return Ok(Package::new(engine, from.clone(), sha256));
    }
    let Some(release) = Release::pinned(engine) else {
        bail!(Misconfigured(format!(
            "{engine} has no release for this system; give a file with --from and --sha256, or {}",
            engine.install_advice()
        )));
    };
    let mut package = flags.package(&release);
    package.sha256 = sha256.unwrap_or(package.sha256);
    if let Some(from) = from {
        tracing::info!("without --sha256, the file must be the pinned {release}");
        package.source = from.clone();
    }
    Ok(package)
}

async fn install(package: Package, timeout: Duration) -> Result<String> {
    let engine = package.engine;
    let installed = download::install(package, timeout).await?;
    if let Some(release) = Release::pinned(engine)
        && engine == KnownEngine::Stockfish
        && installed.profile.version() < Some(release.version())
    {
        tracing::warn!("{} is weaker than the pinned {release}", installed.profile.name);
    }
    let chosen = engine.choose(timeout).await?;
    let use_note = if chosen.program == Program::path(&installed.path) {
        "It is used from now on, unless a flag names another.".into()
    } else {
        format!("It is not used, because {} is newer.", chosen.program)
    };
    Ok(format!("Installed {}.\n{use_note}", download::describe(&installed)))
}

fn remove(engine: KnownEngine) -> Result<String> {
    let folder = EngineFolder::of_user()?;
    Ok(match folder.remove(engine)? {
        Some(path) => format!("Removed {}.", path.display()),
        None => format!("There is no {engine} in {}.", folder.path().display()),
    })
}
