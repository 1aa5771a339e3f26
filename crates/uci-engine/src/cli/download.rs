//! Installing an engine, with a progress bar and messages for the user.

use std::time::Duration;

use anyhow::{Result, anyhow};
use clap::Args;
use indicatif::{ProgressBar, ProgressStyle};

use super::{describe_speed, flag_advice};
use crate::{
    KnownEngine,
    install::{EngineFolder, InstallError, Installed, Package, Progress, Release, Sha256, Source},
};

const BAR_TEMPLATE: &str = "{bar:30} {decimal_bytes} of {decimal_total_bytes}, {eta} left";

/// The flags that say whether and from where a program downloads an engine.
#[derive(Clone, Debug, Default, Args)]
#[command(about = None, long_about = None, next_help_heading = "Engine downloads")]
pub struct DownloadFlags {
    /// At start, download the pinned Stockfish if the one here is missing or older
    #[arg(long, global = true)]
    pub auto_update: bool,

    /// Download from this site or folder, which has GitHub's paths
    #[arg(long, global = true, value_name = "URL")]
    engine_mirror: Option<Source>,

    /// The SHA-256 of the Stockfish download, in place of the pinned one
    #[arg(long, global = true, value_name = "HEX")]
    engine_sha256: Option<Sha256>,
}

impl DownloadFlags {
    /// The pinned release, with the mirror and the hash that the flags name.
    pub fn package(&self, release: &Release) -> Package {
        let mut package =
            release.package(&self.engine_mirror.clone().unwrap_or_else(Source::github));
        if let (KnownEngine::Stockfish, Some(sha256)) = (package.engine, self.engine_sha256) {
            package.sha256 = sha256;
        }
        package
    }
}

/// Installs for this user, with a progress bar on a terminal.
pub(super) async fn install(mut package: Package, timeout: Duration) -> Result<Installed> {
    package.timeout = timeout;
    let Package { engine, source, .. } = &package;
    let folder = EngineFolder::of_user()?;
    tracing::info!("fetching {source}");
    let bar = ProgressBar::no_length().with_style(ProgressStyle::with_template(BAR_TEMPLATE)?);
    let show = |progress: Progress| {
        bar.set_length(progress.total.unwrap_or(progress.received));
        bar.set_position(progress.received);
    };
    let installed = folder.install(&package, show).await;
    bar.finish_and_clear();
    installed.map_err(|cause| {
        let advice = match &cause {
            InstallError::DoesNotRun(failure) => flag_advice(failure),
            InstallError::WrongHash { .. } => {
                " (for another file than the pinned one, give its hash to `engine install --sha256`)"
            }
            _ => "",
        };
        anyhow!("cannot install {engine} from {source}: {cause}{advice}; nothing was changed")
    })
}

pub(super) fn describe(Installed { path, profile, nodes_per_second }: &Installed) -> String {
    format!("{} ({}) as {}", profile.name, describe_speed(*nodes_per_second), path.display())
}
