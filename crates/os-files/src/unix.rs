//! On Unix, an open file is in nobody's way.

use std::{
    fs::{self, File, OpenOptions, Permissions, TryLockError},
    io,
    os::unix::fs::{OpenOptionsExt, PermissionsExt},
    path::Path,
};

const OWNER_ONLY: u32 = 0o600;

pub(crate) fn retrying<T>(mut operation: impl FnMut() -> io::Result<T>) -> io::Result<T> {
    operation()
}

pub(crate) fn is_in_use(_: &io::Error) -> bool {
    false
}

pub(crate) fn is_device_name(_: &Path) -> bool {
    false
}

pub(crate) fn open_as_only_writer(options: OpenOptions, path: &Path) -> io::Result<File> {
    let file = options.open(path)?;
    match file.try_lock() {
        Err(TryLockError::WouldBlock) => Err(io::ErrorKind::WouldBlock.into()),
        // Some network file systems have no locks.
        Ok(()) | Err(TryLockError::Error(_)) => Ok(file),
    }
}

/// The file itself is replaced, so the lock is on its folder.
pub(crate) fn open_lock_for(path: &Path) -> io::Result<File> {
    File::open(std::path::absolute(path)?.parent().ok_or(io::ErrorKind::InvalidInput)?)
}

pub(crate) fn create_private(path: &Path) -> io::Result<File> {
    File::options().write(true).create_new(true).mode(OWNER_ONLY).open(path)
}

pub(crate) fn is_shared(path: &Path) -> bool {
    fs::metadata(path).is_ok_and(|file| file.permissions().mode() & 0o077 != 0)
}

pub(crate) fn make_private(path: &Path) -> io::Result<()> {
    fs::set_permissions(path, Permissions::from_mode(OWNER_ONLY))
}
