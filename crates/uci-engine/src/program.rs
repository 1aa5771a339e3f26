//! What to run.

use std::{
    ffi::{OsStr, OsString},
    fmt,
    path::{Path, PathBuf},
};

use tokio::process::Command;

use crate::{folders, machine::CpuPriority};

/// How to start an engine.
///
/// ```
/// let config = uci_engine::EngineConfig::new(uci_engine::Program::path("engines/lc0"));
/// assert_eq!(config.program.to_string(), "engines/lc0");
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Program {
    launch: Launch,
    folder: Option<PathBuf>,
    pub(crate) priority: CpuPriority,
}

#[derive(Clone, Debug, PartialEq, Eq)]
enum Launch {
    Executable(PathBuf),
    Shell(OsString),
}

impl Program {
    /// An executable. A bare name is looked for where
    /// [`KnownEngine::find`](crate::KnownEngine::find) looks, then in the current folder, and then
    /// among the downloaded engines.
    pub fn path(path: impl Into<PathBuf>) -> Program {
        let mut path = path.into();
        if path.components().count() == 1 {
            let mut places =
                folders::system().into_iter().chain([".".into()]).chain(folders::downloads());
            path = places.find_map(|folder| folders::executable(&folder, &path)).unwrap_or(path);
        }
        Program { launch: Launch::Executable(path), folder: None, priority: CpuPriority::Unchanged }
    }

    /// What a user has typed: a file, or a command if there is no such file and it looks like one.
    pub fn path_or_shell(text: &OsStr) -> Program {
        let is_command = text.to_string_lossy().contains([' ', '~', '$', '"', '\''])
            && !Path::new(text).exists();
        if is_command { Program::shell(text) } else { Program::path(text) }
    }

    /// A command line for the system's shell.
    pub fn shell(command: impl Into<OsString>) -> Program {
        Program {
            launch: Launch::Shell(command.into()),
            folder: None,
            priority: CpuPriority::Unchanged,
        }
    }

    /// Runs the engine in this folder.
    #[must_use]
    pub fn in_folder(self, folder: impl Into<PathBuf>) -> Program {
        Program { folder: Some(folder.into()), ..self }
    }

    /// Sets the priority of the engine alone. By default it is that of this process.
    #[must_use]
    pub fn with_priority(self, priority: CpuPriority) -> Program {
        Program { priority, ..self }
    }

    /// The path of the executable, or the command line for the shell.
    pub fn as_os_str(&self) -> &OsStr {
        match &self.launch {
            Launch::Executable(path) => path.as_os_str(),
            Launch::Shell(line) => line,
        }
    }

    /// The folder that [`in_folder`](Program::in_folder) has set.
    pub fn folder(&self) -> Option<&Path> {
        self.folder.as_deref()
    }

    pub(crate) fn is_folder(&self) -> bool {
        matches!(&self.launch, Launch::Executable(path) if path.is_dir())
    }

    pub(crate) fn command(&self) -> Command {
        let mut command = match &self.launch {
            Launch::Executable(path) => {
                let mut command = Command::new(std::path::absolute(path).unwrap_or(path.clone()));
                // Without this flag, GNU Chess starts a game in the terminal.
                if path.file_stem().is_some_and(|name| name.eq_ignore_ascii_case("gnuchess")) {
                    command.arg("--uci");
                }
                command
            }
            Launch::Shell(line) => crate::os::shell_command(line),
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
