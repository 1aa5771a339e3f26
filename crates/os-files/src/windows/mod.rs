//! On Windows, whoever has a file open decides what others may do with it.

mod rights;

use std::{
    fs::{File, OpenOptions},
    io,
    os::windows::fs::OpenOptionsExt,
    path::{self, Component, Path, Prefix},
    thread,
    time::Duration,
};

pub(crate) use rights::{is_shared, make_private};
use windows_sys::Win32::{
    Foundation::{ERROR_ACCESS_DENIED, ERROR_SHARING_VIOLATION, WIN32_ERROR},
    Storage::FileSystem::{FILE_SHARE_DELETE, FILE_SHARE_READ},
};

const RETRIES: u32 = 40;
const RETRY_INTERVAL: Duration = Duration::from_millis(50);

pub(crate) fn retrying<T>(mut operation: impl FnMut() -> io::Result<T>) -> io::Result<T> {
    for _ in 0..RETRIES {
        match operation() {
            Err(cause) if is_in_use(&cause) => thread::sleep(RETRY_INTERVAL),
            outcome => return outcome,
        }
    }
    operation()
}

/// Access is also denied to a running program, and to a file that is still open after its deletion.
pub(crate) fn is_in_use(error: &io::Error) -> bool {
    is(error, ERROR_SHARING_VIOLATION) || is(error, ERROR_ACCESS_DENIED)
}

fn is(error: &io::Error, code: WIN32_ERROR) -> bool {
    error.raw_os_error() == Some(code.cast_signed())
}

pub(crate) fn is_device_name(path: &Path) -> bool {
    let Ok(path) = path::absolute(path) else { return false };
    matches!(path.components().next(), Some(Component::Prefix(start)) if matches!(start.kind(), Prefix::DeviceNS(_)))
}

pub(crate) fn open_as_only_writer(mut options: OpenOptions, path: &Path) -> io::Result<File> {
    match options.share_mode(FILE_SHARE_READ | FILE_SHARE_DELETE).open(path) {
        Err(cause) if is(&cause, ERROR_SHARING_VIOLATION) => Err(io::ErrorKind::WouldBlock.into()),
        outcome => outcome,
    }
}

/// A folder cannot be locked.
pub(crate) fn open_lock_for(path: &Path) -> io::Result<File> {
    crate::open_for_writing(&path.with_added_extension("lock"))
}

pub(crate) fn create_private(path: &Path) -> io::Result<File> {
    // Whoever opened it before its rights are set could go on reading, so it is not shared until then.
    let unshared = File::options().write(true).create_new(true).share_mode(0).open(path)?;
    // A memory stick has no rights to set.
    let _ = make_private(path);
    drop(unshared);
    crate::open_for_writing(path)
}
