//! Finding the usual engines, and choosing among several copies of one.

use std::{fmt, fs, path::PathBuf, time::Duration};

use uci_filter::{EngineProfile, EngineVersion};

use crate::{Error, Program, engine, error::describe_start_failure, folders};

/// An engine that can be found by its usual name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum KnownEngine {
    /// `stockfish`, for chess and Chess960.
    Stockfish,
    /// `fairy-stockfish`, for the variants.
    FairyStockfish,
}

/// A program that has been found, and what it says that it is.
#[derive(Debug)]
#[non_exhaustive]
pub struct Found {
    /// How to start it.
    pub program: Program,
    /// Its reply to `uci`, or why there is none.
    pub profile: Result<EngineProfile, Error>,
}

impl Found {
    /// Starts the program for as long as it takes to answer `uci`.
    pub async fn identify(program: Program, timeout: Duration) -> Found {
        let profile = engine::identify(&program, timeout).await;
        Found { program, profile }
    }

    pub(crate) fn version(&self) -> Option<EngineVersion> {
        self.profile.as_ref().ok()?.version()
    }
}

impl KnownEngine {
    /// Looks on `PATH`, beside this program, then in the usual places such as `/usr/games`. To take a downloaded engine
    /// into account, use [`choose`](KnownEngine::choose).
    pub fn find(self) -> Result<Program, Error> {
        self.find_in(&folders::system())
    }

    /// The downloaded engine, unless it does not start or the system has a newer one. Without a
    /// download it is the one that [`find`](KnownEngine::find) gives.
    pub async fn choose(self, timeout: Duration) -> Result<Found, Error> {
        let Some(downloaded) = self.downloaded() else {
            return Ok(Found::identify(self.find()?, timeout).await);
        };
        let mut best = Found::identify(Program::path(downloaded), timeout).await;
        for path in self.copies() {
            let program = Program::path(path);
            if program == best.program {
                continue;
            }
            let other = Found::identify(program, timeout).await;
            if let (Err(cause), Ok(_)) = (&best.profile, &other.profile) {
                let failure = describe_start_failure(&best.program, cause);
                tracing::warn!("{failure}; using another copy");
                best = other;
            } else if best.version().is_some() && other.version() > best.version() {
                best = other;
            }
        }
        Ok(best)
    }

    /// Every copy of the engine, once each even if several links lead to it. The downloaded one is first.
    pub(crate) fn copies(self) -> Vec<PathBuf> {
        let (mut copies, mut files) = (Vec::new(), Vec::new());
        for folder in folders::downloads().into_iter().chain(folders::system()) {
            let Some(path) = folders::engine(&folder, self.file_name()) else { continue };
            let file = fs::canonicalize(&path).unwrap_or_else(|_| path.clone());
            if !files.contains(&file) {
                files.push(file);
                copies.push(path);
            }
        }
        copies
    }

    fn downloaded(self) -> Option<PathBuf> {
        folders::executable(&folders::downloads()?, self.file_name())
    }

    fn find_in(self, folders: &[PathBuf]) -> Result<Program, Error> {
        let found = folders.iter().find_map(|folder| folders::engine(folder, self.file_name()));
        found.map(Program::path).ok_or(Error::NotInstalled(self))
    }

    /// The name of the executable, and of the package in Debian and Homebrew.
    pub(crate) fn file_name(self) -> &'static str {
        match self {
            KnownEngine::Stockfish => "stockfish",
            KnownEngine::FairyStockfish => "fairy-stockfish",
        }
    }

    pub(crate) fn install_advice(self) -> String {
        let package = self.file_name();
        if cfg!(windows) {
            format!("put {package}.exe into the folder of this program")
        } else if cfg!(target_os = "macos") {
            format!("install it with `brew install {package}`")
        } else {
            format!("on Debian or Ubuntu, install it with `sudo apt install {package}`")
        }
    }
}

impl fmt::Display for KnownEngine {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            KnownEngine::Stockfish => "Stockfish",
            KnownEngine::FairyStockfish => "Fairy-Stockfish",
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_missing_engine_gets_the_install_command() {
        let folder = tempfile::tempdir().unwrap();
        fs::write(folder.path().join("stockfish"), "not executable").unwrap();
        let error = KnownEngine::Stockfish.find_in(&[folder.path().into()]).unwrap_err();
        assert!(error.to_string().contains("install stockfish`"), "{error}");
    }
}
