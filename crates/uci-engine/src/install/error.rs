//! Why an engine was not installed.

use std::{
    io,
    path::{Path, PathBuf},
};

use uci_filter::Text;

use super::{Sha256, fetch::MAX_PACKAGE_BYTES, unpack::MAX_UNPACKED_BYTES};
use crate::{Error, KnownEngine};

/// Why an engine was not installed or removed.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum InstallError {
    /// There is no folder to put it in.
    #[error("neither XDG_DATA_HOME nor HOME is set")]
    NoHome,
    /// The package could not be read, for this reason.
    #[error("{}", Text::lossy(.0))]
    Unavailable(String),
    /// The connection was lost during the download.
    #[error("the download was cut off after {received} bytes: {}", Text::lossy(cause))]
    Cut {
        /// The bytes that came.
        received: u64,
        /// What happened then.
        cause: String,
    },
    /// The package is larger than any engine's.
    #[error("the file is larger than {} MiB", MAX_PACKAGE_BYTES >> 20)]
    TooLarge,
    /// The package is not the one that was meant.
    #[error("the file has the SHA-256 {found}, but {expected} was expected")]
    WrongHash {
        /// The hash that it should have.
        expected: Sha256,
        /// The hash that it has.
        found: Sha256,
    },
    /// The download is a kind of file that is not unpacked here, such as a 7z archive.
    #[error(
        "the file is neither a tar archive nor a program, plain or gzipped, nor a zip file; if it is another kind of archive, unpack it first"
    )]
    UnknownFormat,
    /// The archive cannot be read to its end.
    #[error("the archive is damaged: {}", Text::lossy(&.0.to_string()))]
    Damaged(io::Error),
    /// The archive holds more than any engine needs.
    #[error("the archive unpacks to more than {} MiB", MAX_UNPACKED_BYTES >> 20)]
    UnpacksTooLarge,
    /// This path, or the link that it names, points outside the archive.
    #[error("the archive has a path that leaves it: {0:?}")]
    PathOutsideArchive(PathBuf),
    /// No program in the archive is named after the engine.
    #[error("the archive has no program whose name starts with {}", .0.file_name())]
    NoProgram(KnownEngine),
    /// The archive has these two programs, and either may be meant.
    #[error("the archive has more than one program, {0:?} and {1:?}; unpack it, and install one")]
    SeveralPrograms(PathBuf, PathBuf),
    /// A file could not be written or removed, as on a full disk.
    #[error("cannot write {}: {cause}", path.display())]
    Write {
        /// The file or folder.
        path: PathBuf,
        /// The system's reason.
        cause: io::Error,
    },
    /// The program has failed its test search.
    #[error("the program does not run as a UCI engine on this system: {0}")]
    DoesNotRun(Error),
    /// The program is another engine.
    #[error("the program is {name}, not {wanted}")]
    OtherEngine {
        /// What was to be installed.
        wanted: KnownEngine,
        /// Its `id name`.
        name: Text,
    },
}

impl InstallError {
    pub(super) fn writing(path: &Path) -> impl Fn(io::Error) -> InstallError {
        move |cause| InstallError::Write { path: path.into(), cause }
    }
}
