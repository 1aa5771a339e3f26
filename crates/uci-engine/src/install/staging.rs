//! The folder in which an engine is prepared, beside the place that it will take.

use std::{
    fs::{self, File, TryLockError},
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
        let lock = File::create(parent.join(".lock")).map_err(&unwritable)?;
        // A file system without locks is no reason to refuse.
        while let Err(TryLockError::WouldBlock) = lock.try_lock() {
            tokio::time::sleep(LOCK_POLL_INTERVAL).await;
        }
        let folder = parent.join(".partial");
        // An install that was killed has left its files.
        match fs::remove_dir_all(&folder) {
            Err(cause) if cause.kind() != io::ErrorKind::NotFound => return Err(unwritable(cause)),
            _ => fs::create_dir(&folder).map_err(&unwritable)?,
        }
        Ok(Staging { folder, _lock: lock })
    }

    pub(super) fn file(&self, name: &str) -> PathBuf {
        self.folder.join(name)
    }
}

impl Drop for Staging {
    fn drop(&mut self) {
        // The next install tries again.
        let _ = fs::remove_dir_all(&self.folder);
    }
}
