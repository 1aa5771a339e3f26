//! Downloading an engine, checking it, and putting it where [`KnownEngine::choose`] finds it.
//!
//! ```no_run
//! use uci_engine::{KnownEngine, install::{EngineFolder, Release, Source}};
//!
//! # async fn example() -> Result<(), Box<dyn std::error::Error>> {
//! let release = Release::pinned(KnownEngine::Stockfish).ok_or("none for this system")?;
//! let package = release.package(&Source::github());
//! let installed = EngineFolder::of_user()?.install(&package, |_| {}).await?;
//! println!("{} is in {}", installed.profile.name, installed.path.display());
//! # Ok(())
//! # }
//! ```

mod checksum;
mod error;
mod fetch;
mod release;
mod source;
mod staging;
mod unpack;

use std::{
    env::consts::EXE_SUFFIX,
    io,
    path::{Path, PathBuf},
    time::Duration,
};

pub use checksum::{InvalidSha256, Sha256};
pub use error::InstallError;
pub use fetch::Progress;
pub use release::Release;
pub use source::{InvalidSource, Source};
use staging::Staging;
use uci_filter::EngineProfile;

use crate::{Engine, EngineConfig, Error, KnownEngine, Program, folders};

/// A file that holds an engine: a zip file, or a tar archive or the bare program, perhaps gzipped.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Package {
    /// The engine in it.
    pub engine: KnownEngine,
    /// Where it is.
    pub source: Source,
    /// The hash that it must have.
    pub sha256: Sha256,
    /// How long the engine may take to answer a command while it is tested.
    pub timeout: Duration,
}

impl Package {
    /// A package with a timeout of ten seconds.
    pub fn new(engine: KnownEngine, source: Source, sha256: Sha256) -> Package {
        Package { engine, source, sha256, timeout: crate::engine::DEFAULT_TIMEOUT }
    }
}

/// An engine that has been put in place.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Installed {
    /// The program.
    pub path: PathBuf,
    /// What it says that it is.
    pub profile: EngineProfile,
    /// Its speed in a short test search.
    pub nodes_per_second: Option<u64>,
}

/// The folder that holds downloaded engines: for each, the program and its licence.
#[derive(Clone, Debug)]
pub struct EngineFolder(PathBuf);

impl EngineFolder {
    /// `rookery/engines` in `XDG_DATA_HOME`, or else in the system's folder for a user's data.
    pub fn of_user() -> Result<EngineFolder, InstallError> {
        folders::downloads().map(EngineFolder).ok_or(InstallError::NoHome)
    }

    /// Any other folder, in which [`KnownEngine::choose`] does not look.
    pub fn at(folder: impl Into<PathBuf>) -> EngineFolder {
        EngineFolder(folder.into())
    }

    /// Fetches a package, checks its hash, unpacks the program and its licence, and tries the
    /// program with a short search. Only then does it replace an earlier one, in a single step. So
    /// an error, a dropped future or a crash leaves the earlier engine as it was.
    pub async fn install(
        &self,
        package: &Package,
        report: impl FnMut(Progress),
    ) -> Result<Installed, InstallError> {
        let staging = Staging::open(&self.0).await?;
        let download = staging.file("download");
        let found = fetch::fetch(&package.source, &download, report).await?;
        if found != package.sha256 {
            return Err(InstallError::WrongHash { expected: package.sha256, found });
        }

        let engine = package.engine;
        let files = unpack::Files {
            program: staging.file(&program_name(engine)),
            licence: staging.file("licence"),
        };
        let unpacking = tokio::task::spawn_blocking({
            let files = files.clone();
            move || unpack::unpack(&download, engine, &files)
        });
        unpacking.await.map_err(|cause| InstallError::Damaged(cause.into()))??;

        let (profile, nodes_per_second) =
            try_engine(&files.program, package.timeout).await.map_err(InstallError::DoesNotRun)?;
        if !profile.name.starts_with(&engine.to_string()) {
            return Err(InstallError::OtherEngine { wanted: engine, name: profile.name });
        }

        let (path, licence) = (self.program(engine), self.licence(engine));
        os_files::replace_program(&files.program, &path).map_err(InstallError::writing(&path))?;
        let replaced = match os_files::rename(&files.licence, &licence) {
            // A bare program has no licence file, and the old file may not apply to it.
            Err(cause) if cause.kind() == io::ErrorKind::NotFound => {
                os_files::remove(&licence).map(drop)
            }
            renamed => renamed,
        };
        replaced.map_err(InstallError::writing(&licence))?;
        Ok(Installed { path, profile, nodes_per_second })
    }

    /// Undoes an install. Returns the program that it has removed, if there was one.
    pub fn remove(&self, engine: KnownEngine) -> Result<Option<PathBuf>, InstallError> {
        let (path, licence) = (self.program(engine), self.licence(engine));
        let was_there = os_files::remove_program(&path).map_err(InstallError::writing(&path))?;
        os_files::remove(&licence).map_err(InstallError::writing(&licence))?;
        Ok(was_there.then_some(path))
    }

    /// The folder itself, which may not exist yet.
    pub fn path(&self) -> &Path {
        &self.0
    }

    fn program(&self, engine: KnownEngine) -> PathBuf {
        self.0.join(program_name(engine))
    }

    fn licence(&self, engine: KnownEngine) -> PathBuf {
        self.0.join(format!("{}-licence.txt", engine.file_name()))
    }
}

fn program_name(engine: KnownEngine) -> String {
    format!("{}{EXE_SUFFIX}", engine.file_name())
}

async fn try_engine(path: &Path, timeout: Duration) -> Result<(EngineProfile, Option<u64>), Error> {
    let config = EngineConfig::new(Program::path(path)).with_timeout(timeout);
    let mut engine = start_new_file(&config).await?;
    let (profile, speed) = (engine.profile().clone(), engine.measure_speed().await);
    engine.stop().await;
    Ok((profile, speed?))
}

/// A process that another thread has just forked can still hold the new file open for writing.
async fn start_new_file(config: &EngineConfig) -> Result<Engine, Error> {
    for _ in 0..100 {
        match Engine::start(config).await {
            Err(Error::Spawn { cause, .. })
                if cause.kind() == io::ErrorKind::ExecutableFileBusy =>
            {
                tokio::time::sleep(Duration::from_millis(20)).await;
            }
            started => return started,
        }
    }
    Engine::start(config).await
}
