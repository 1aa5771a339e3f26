//! What can go wrong with an engine.

use std::{fmt, io, time::Duration};

use uci_filter::{BadValue, SearchFault, Unplayable};

use crate::{KnownEngine, Program, process::MAX_LINE_BYTES};

/// An engine is missing or has failed. Except after `Unplayable`, it should be dropped.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The engine is in none of the usual folders.
    #[error("{0} is not installed; {advice}", advice = .0.install_advice())]
    NotInstalled(KnownEngine),
    /// The program cannot be started.
    #[error("cannot run {program}: {cause}")]
    Spawn {
        /// What was to be run.
        program: String,
        /// The system's reason.
        cause: io::Error,
    },
    /// The engine would not take one of the configured settings.
    #[error(transparent)]
    Setting(#[from] BadValue),
    /// The process has ended. The text has its exit status and its last error message.
    #[error("the engine ended ({0})")]
    Exited(String),
    /// The engine did not answer a command in time.
    #[error("the engine did not answer `{command}` within {patience:?}")]
    Silent {
        /// The command.
        command: &'static str,
        /// The timeout that has passed.
        patience: Duration,
    },
    /// The engine does not read its input, so commands could not be written in time.
    #[error("the engine has stopped reading its input")]
    Deaf,
    /// A search ran for this long, and was given up.
    #[error("the engine was still searching after {0:.0?}, far beyond its limit")]
    Overdue(Duration),
    /// The engine has printed a line that is too long to be UCI.
    #[error("the engine printed a line of more than {MAX_LINE_BYTES} bytes")]
    LineTooLong,
    /// Its answer to a search cannot be used.
    #[error("the engine is faulty: {0}")]
    Fault(#[from] SearchFault),
    /// The engine ignores every way to end a search.
    #[error("the engine obeys none of `go nodes`, `go movetime`, `go depth` and `stop`")]
    ObeysNoLimit,
    /// The search was not begun, since the engine cannot handle the position.
    #[error(transparent)]
    Unplayable(#[from] Unplayable),
}

impl Error {
    /// Whether the cause lies in how the engine was set up, so that trying again is pointless.
    pub fn is_permanent(&self) -> bool {
        use io::ErrorKind::{NotFound, PermissionDenied};
        match self {
            Error::Spawn { cause, .. } => matches!(cause.kind(), NotFound | PermissionDenied),
            _ => matches!(self, Error::NotInstalled(_) | Error::Setting(_) | Error::ObeysNoLimit),
        }
    }
}

/// An engine that does not start. Every program words this failure the same way, by displaying it.
#[derive(Debug)]
#[non_exhaustive]
pub struct StartError {
    /// What was to be run.
    pub program: Program,
    /// What went wrong.
    pub cause: Error,
}

impl StartError {
    /// Wraps the error of [`Engine::start`](crate::Engine::start).
    pub fn new(program: &Program, cause: Error) -> StartError {
        StartError { program: program.clone(), cause }
    }
}

impl fmt::Display for StartError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&describe_start_failure(&self.program, &self.cause))
    }
}

impl std::error::Error for StartError {}

pub(crate) fn describe_start_failure(program: &Program, cause: &Error) -> String {
    let cause: &dyn fmt::Display = match cause {
        // Its own message would name the program a second time.
        Error::Spawn { cause, .. } => cause,
        other => other,
    };
    format!("the engine {program} does not start: {cause}")
}
