//! The folder in which an engine is prepared, next to its final path.

use std::{
    fs::{self, File},
    io,
    path::{Path, PathBuf},
    time::Duration,
};

use super::InstallError;

const LOCK_POLL_INTERVAL: Duration = Duration::from_millis(100);

/// Only one exists at a time, among all processes. Dropping it deletes what is left in it.
pub(super) struct Staging {
    folder: PathBuf,
    _lock: File,
}

impl Staging {
    /// Waits for any other install into `parent` to end.
    pub(super) async fn open(parent: &Path) -> Result<Staging, InstallError> {
        let unwritable = InstallError::writing(parent);
        fs::create_dir_all(parent).map_err(&unwritable)?;
        let lock = loop {
            match os_files::open_as_only_writer(&parent.join(".lock")) {
                Err(cause) if cause.kind() == io::ErrorKind::WouldBlock => {
                    tokio::time::sleep(LOCK_POLL_INTERVAL).await
                }
                lock => break lock.map_err(&unwritable)?,
            }
        };
        let folder = parent.join(".partial");
        // An install that was killed may have left its files here.
        os_files::remove_folder(&folder)
            .and_then(|()| fs::create_dir(&folder))
            .map_err(&unwritable)?;
        Ok(Staging { folder, _lock: lock })
    }

    pub(super) fn file(&self, name: &str) -> PathBuf {
        self.folder.join(name)
    }
}

impl Drop for Staging {
    fn drop(&mut self) {
        // The next install tries again.
        let _ = os_files::remove_folder(&self.folder);
    }
}
