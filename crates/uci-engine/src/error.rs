//! What can go wrong with an engine.

use std::{io, time::Duration};

use uci_filter::{BadValue, SearchFault, Unplayable};

use crate::{KnownEngine, process::MAX_LINE_BYTES};

/// An engine is missing or has failed. Except after `Unplayable`, it should be dropped.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs)]
pub enum Error {
    #[error("{0} is not installed; {advice}", advice = .0.install_advice())]
    NotInstalled(KnownEngine),
    #[error("cannot run {program}: {cause}")]
    Spawn { program: String, cause: io::Error },
    #[error(transparent)]
    Setting(#[from] BadValue),
    #[error("the engine ended ({0})")]
    Exited(String),
    #[error("the engine did not answer `{command}` within {patience:?}")]
    Silent { command: &'static str, patience: Duration },
    #[error("the engine has stopped reading its input")]
    Deaf,
    #[error("the engine was still searching after {0:.0?}, far beyond its limit")]
    Overdue(Duration),
    #[error("the engine printed a line of more than {MAX_LINE_BYTES} bytes")]
    LineTooLong,
    #[error("the engine is faulty: {0}")]
    Fault(#[from] SearchFault),
    #[error(transparent)]
    Unplayable(#[from] Unplayable),
}

impl Error {
    /// Whether the cause lies in how the engine was set up, so that trying again is pointless.
    pub fn is_permanent(&self) -> bool {
        use io::ErrorKind::{NotFound, PermissionDenied};
        match self {
            Error::Spawn { cause, .. } => matches!(cause.kind(), NotFound | PermissionDenied),
            _ => matches!(self, Error::NotInstalled(_) | Error::Setting(_)),
        }
    }
}
