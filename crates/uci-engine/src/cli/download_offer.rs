//! Getting a current Stockfish when a program starts.

use std::{fs, path::PathBuf, time::Duration};

use anyhow::Result;
use service::Misconfigured;
use uci_filter::EngineProfile;

use super::{DownloadFlags, download, terminal};
use crate::{
    Error, Found, KnownEngine, Program, error::describe_start_failure, folders, install::Release,
};

const STOCKFISH: KnownEngine = KnownEngine::Stockfish;

/// Finds Stockfish when no flag names an engine, and offers to download a current one.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct DownloadOffer {
    /// The program's name, for the command in messages.
    pub program_name: &'static str,
    /// Whether and from where it downloads.
    pub flags: DownloadFlags,
    /// Whether a question may be asked on a terminal. By default it may.
    pub may_ask: bool,
    /// Whether the program can work with an engine at all. By default it can work with any.
    pub is_usable: fn(&EngineProfile) -> bool,
}

impl DownloadOffer {
    /// An offer that is made on a terminal, and otherwise only names the command.
    pub fn new(program_name: &'static str, flags: &DownloadFlags) -> DownloadOffer {
        DownloadOffer { program_name, flags: flags.clone(), may_ask: true, is_usable: |_| true }
    }

    /// The best Stockfish here. If it is missing or old, the pinned release is downloaded first,
    /// but only under `--auto-update` or if the user says yes.
    pub async fn stockfish(&self, timeout: Duration) -> Result<Program> {
        let found = STOCKFISH.choose(timeout).await.ok();
        let Some(release) = Release::pinned(STOCKFISH) else {
            let missing =
                || format!("{}, or name an engine with --engine", Error::NotInstalled(STOCKFISH));
            return Ok(found.ok_or_else(|| Misconfigured(missing()))?.program);
        };
        let Some(problem) = problem(found.as_ref(), &release) else {
            return self.program_or_advice(found, &release);
        };
        let profile = found.as_ref().and_then(|found| found.profile.as_ref().ok());
        let has_usable_engine = profile.is_some_and(self.is_usable);
        if self.flags.auto_update || self.is_accepted(&problem, &release, has_usable_engine).await {
            match download::install(self.flags.package(&release), timeout).await {
                Ok(installed) => {
                    tracing::info!("installed {}", download::describe(&installed));
                    return Ok(Program::path(installed.path));
                }
                Err(cause) if has_usable_engine => tracing::warn!("{cause}"),
                Err(cause) => return Err(cause),
            }
        } else if has_usable_engine {
            tracing::info!("{problem}; {}", self.advice(&release));
        }
        self.program_or_advice(found, &release)
    }

    fn program_or_advice(&self, found: Option<Found>, release: &Release) -> Result<Program> {
        let missing = || {
            let advice = self.advice(release);
            Misconfigured(format!(
                "Stockfish is not installed; {advice}, or name an engine with --engine"
            ))
        };
        Ok(found.ok_or_else(missing)?.program)
    }

    fn advice(&self, release: &Release) -> String {
        format!("`{} engine install` downloads {release}", self.program_name)
    }

    /// If the user declines, the question comes again only when there is no usable engine.
    async fn is_accepted(&self, problem: &str, release: &Release, has_usable_engine: bool) -> bool {
        let record = declined_file();
        let declined = record.as_ref().and_then(|path| fs::read_to_string(path).ok());
        if !self.may_ask || (has_usable_engine && declined == Some(release.to_string())) {
            return false;
        }
        let source = self.flags.package(release).source;
        let question =
            format!("{problem}. {release} has about 80 MB, and is at\n{source}\nDownload it now?");
        let answer = terminal::ask_yes_or_no(question).await;
        if let (Some(false), Some(path)) = (answer, record) {
            // If this fails, the only harm is that the question comes again.
            let _ = path.parent().map(fs::create_dir_all);
            let _ = fs::write(path, release.to_string());
        }
        answer == Some(true)
    }
}

/// Why the pinned release would be better, if it would.
fn problem(found: Option<&Found>, release: &Release) -> Option<String> {
    let Some(found) = found else { return Some("Stockfish is not installed".into()) };
    match &found.profile {
        Ok(profile) if profile.version() >= Some(release.version()) => None,
        Ok(profile) if profile.version().is_some() => Some(format!("{} is old", profile.name)),
        Ok(profile) => Some(format!("{} is not a full release of Stockfish", profile.name)),
        Err(cause) => Some(describe_start_failure(&found.program, cause)),
    }
}

fn declined_file() -> Option<PathBuf> {
    Some(folders::downloads()?.join(".declined"))
}
