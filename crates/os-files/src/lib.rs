#![doc = include_str!("../README.md")]

mod folders;
#[cfg_attr(unix, path = "unix.rs")]
#[cfg_attr(windows, path = "windows/mod.rs")]
mod system;

use std::{
    fs::{self, File},
    io::{self, Seek, SeekFrom},
    path::{Path, PathBuf},
    process,
    time::SystemTime,
};

pub use folders::UserFolder;
use system::retrying;
use tempfile::NamedTempFile;

/// The extension of a program that has been moved aside.
const OLD_PROGRAM: &str = "old-program";

/// A file that only its owner can read, and that gets its name once it is whole. Otherwise it is
/// deleted when dropped.
#[derive(Debug)]
pub struct NewFile(NamedTempFile);

impl NewFile {
    /// An empty file in the folder where it will stay.
    pub fn create_in(folder: &Path) -> io::Result<NewFile> {
        tempfile::Builder::new().make_in(folder, system::create_private).map(NewFile)
    }

    /// The file, open for writing.
    pub fn file(&mut self) -> &mut File {
        self.0.as_file_mut()
    }

    /// Its temporary path.
    pub fn path(&self) -> &Path {
        self.0.path()
    }

    /// Takes the place of `path`, in one step.
    pub fn replace(self, path: &Path) -> io::Result<()> {
        let mut temporary = self.0.into_temp_path();
        rename(&temporary, path)?;
        temporary.disable_cleanup(true);
        Ok(())
    }

    /// The same, but fails with [`io::ErrorKind::AlreadyExists`] if there is such a file.
    pub fn add_as(self, path: &Path) -> io::Result<()> {
        let mut temporary = Some(self.0.into_temp_path());
        retrying(|| {
            let added = temporary.take().ok_or(io::ErrorKind::NotFound)?.persist_noclobber(path);
            added.map_err(|failure| {
                temporary = Some(failure.path);
                failure.error
            })
        })
    }
}

/// Renames a file, in the place of any other.
pub fn rename(from: &Path, to: &Path) -> io::Result<()> {
    retrying(|| fs::rename(from, to))
}

/// Deletes a file, and returns whether there was one.
pub fn remove(path: &Path) -> io::Result<bool> {
    match retrying(|| fs::remove_file(path)) {
        Err(cause) if cause.kind() == io::ErrorKind::NotFound => Ok(false),
        outcome => outcome.map(|()| true),
    }
}

/// Deletes a folder with all that is in it, if there is one.
pub fn remove_folder(path: &Path) -> io::Result<()> {
    match retrying(|| fs::remove_dir_all(path)) {
        Err(cause) if cause.kind() == io::ErrorKind::NotFound => Ok(()),
        outcome => outcome,
    }
}

/// As [`rename`], where `to` may be running.
pub fn replace_program(from: &Path, to: &Path) -> io::Result<()> {
    remove_old_programs(to);
    match rename(from, to) {
        Err(cause) if system::is_in_use(&cause) && to.is_file() => {
            let aside = move_aside(to)?;
            rename(from, to).inspect_err(|_| _ = rename(&aside, to))
        }
        outcome => outcome,
    }
}

/// As [`remove`], for a program that may be running.
pub fn remove_program(path: &Path) -> io::Result<bool> {
    remove_old_programs(path);
    match remove(path) {
        Err(cause) if system::is_in_use(&cause) => move_aside(path).map(|_| true),
        outcome => outcome,
    }
}

fn move_aside(program: &Path) -> io::Result<PathBuf> {
    let now = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default().as_millis();
    let aside = program.with_extension(format!("{}-{now}.{OLD_PROGRAM}", process::id()));
    rename(program, &aside).map(|()| aside)
}

/// One that is still running stays until the next time.
fn remove_old_programs(beside: &Path) {
    let Some(Ok(entries)) = beside.parent().map(fs::read_dir) else { return };
    for path in entries.flatten().map(|entry| entry.path()) {
        if path.extension().is_some_and(|extension| extension == OLD_PROGRAM) {
            let _ = fs::remove_file(path);
        }
    }
}

/// Opens or creates a file for writing, and keeps its contents.
pub fn open_for_writing(path: &Path) -> io::Result<File> {
    retrying(|| keeping_contents().open(path))
}

/// Opens or creates a file to write on from its first `len` bytes.
pub fn open_cut_to(path: &Path, len: u64) -> io::Result<File> {
    let mut file = open_for_writing(path)?;
    file.set_len(len)?;
    file.seek(SeekFrom::Start(len))?;
    Ok(file)
}

/// As [`open_for_writing`]. While the file is open, this fails for any other caller with
/// [`io::ErrorKind::WouldBlock`]. Reading stays possible.
pub fn open_as_only_writer(path: &Path) -> io::Result<File> {
    system::open_as_only_writer(keeping_contents(), path)
}

/// Waits until no other process is between reading this file and replacing it, and keeps them
/// waiting for as long as the result lives. It is `None` where the file system has no locks.
pub fn lock_for_replacing(path: &Path) -> Option<File> {
    system::open_lock_for(path).ok().filter(|lock| lock.lock().is_ok())
}

fn keeping_contents() -> fs::OpenOptions {
    let mut options = File::options();
    options.write(true).create(true).truncate(false);
    options
}

/// Sets a file's time of change to now.
pub fn touch(path: &Path) -> io::Result<()> {
    File::options().write(true).open(path)?.set_modified(SystemTime::now())
}

/// Takes all rights to a regular file from other users. Returns `None` if they had none.
pub fn make_private(path: &Path) -> Option<io::Result<()>> {
    (path.is_file() && system::is_shared(path)).then(|| system::make_private(path))
}

/// Whether `path` is there, and is not a regular file.
pub fn is_pipe_or_device(path: &Path) -> bool {
    system::is_device_name(path) || fs::metadata(path).is_ok_and(|file| !file.is_file())
}

/// The same for all spellings of a path that this system's usual disks take for one.
pub fn comparable(path: &Path) -> PathBuf {
    match path.to_str() {
        Some(text) if cfg!(any(windows, target_os = "macos")) => text.to_lowercase().into(),
        _ => path.into(),
    }
}
