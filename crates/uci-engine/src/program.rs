//! What to run, and where the usual engines are installed.

use std::{
    env,
    ffi::OsString,
    fmt,
    path::{Path, PathBuf},
};

use tokio::process::Command;

use crate::Error;

/// Searched after `PATH`, which for root and for services often lacks them.
const USUAL_FOLDERS: [&str; 7] = [
    "/usr/local/bin",
    "/usr/local/games",
    "/usr/games",
    "/usr/bin",
    "/opt/homebrew/bin",
    "/home/linuxbrew/.linuxbrew/bin",
    "/snap/bin",
];

/// An engine that can be found by its usual name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum KnownEngine {
    /// `stockfish`, for chess and Chess960.
    Stockfish,
    /// `fairy-stockfish`, for the variants.
    FairyStockfish,
}

impl KnownEngine {
    /// Looks on `PATH`, then in the usual places such as `/usr/games`.
    pub fn find(self) -> Result<Program, Error> {
        self.find_in(search_path())
    }

    fn find_in(self, folders: Vec<PathBuf>) -> Result<Program, Error> {
        locate(self.package().as_ref(), folders).map(Program::path).ok_or(Error::NotInstalled(self))
    }

    /// The name of the executable, and of the package in Debian and Homebrew.
    fn package(self) -> &'static str {
        match self {
            KnownEngine::Stockfish => "stockfish",
            KnownEngine::FairyStockfish => "fairy-stockfish",
        }
    }

    pub(crate) fn install_advice(self) -> String {
        let package = self.package();
        if cfg!(target_os = "macos") {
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

/// How to start an engine.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Program {
    launch: Launch,
    folder: Option<PathBuf>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
enum Launch {
    Executable(PathBuf),
    Shell(OsString),
}

impl Program {
    /// An executable. A bare name is looked for where [`KnownEngine::find`] looks, and then in
    /// the current folder.
    pub fn path(path: impl Into<PathBuf>) -> Program {
        let mut path = path.into();
        if path.components().count() == 1 {
            let folders = search_path().into_iter().chain([PathBuf::from(".")]).collect();
            path = locate(&path, folders).unwrap_or(path);
        }
        Program { launch: Launch::Executable(path), folder: None }
    }

    /// A command line for the system's shell.
    pub fn shell(command: impl Into<OsString>) -> Program {
        Program { launch: Launch::Shell(command.into()), folder: None }
    }

    /// Runs the engine in this folder.
    #[must_use]
    pub fn in_folder(self, folder: impl Into<PathBuf>) -> Program {
        Program { folder: Some(folder.into()), ..self }
    }

    pub(crate) fn command(&self) -> Command {
        let mut command = match &self.launch {
            Launch::Executable(path) => {
                Command::new(std::path::absolute(path).unwrap_or(path.clone()))
            }
            Launch::Shell(line) => {
                let (shell, flag) = if cfg!(windows) { ("cmd", "/C") } else { ("/bin/sh", "-c") };
                let mut command = Command::new(shell);
                command.arg(flag).arg(line);
                command
            }
        };
        if let Some(folder) = &self.folder {
            command.current_dir(folder);
        }
        command
    }
}

impl fmt::Display for Program {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.launch {
            Launch::Executable(path) => path.display().fmt(f),
            Launch::Shell(line) => write!(f, "`{}`", line.display()),
        }
    }
}

fn search_path() -> Vec<PathBuf> {
    let path = env::var_os("PATH").unwrap_or_default();
    let own = env::home_dir().map(|home| home.join(".local/bin"));
    env::split_paths(&path)
        .chain(own)
        .chain(USUAL_FOLDERS.map(PathBuf::from))
        .filter(|folder| !folder.as_os_str().is_empty())
        .collect()
}

fn locate(name: &Path, folders: Vec<PathBuf>) -> Option<PathBuf> {
    folders
        .into_iter()
        .find_map(|folder| which::which(std::path::absolute(folder.join(name)).ok()?).ok())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_missing_engine_gets_the_install_command() {
        let folder = tempfile::tempdir().unwrap();
        std::fs::write(folder.path().join("stockfish"), "not executable").unwrap();
        let error = KnownEngine::Stockfish.find_in(vec![folder.path().into()]).unwrap_err();
        assert!(error.to_string().contains("install stockfish`"), "{error}");
    }
}
