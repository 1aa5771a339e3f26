//! Small files: read however they were saved, and written so that a crash never leaves half a file.

use std::{
    fs::{self, File},
    io::{self, Read, Write},
    path::{self, Path, PathBuf},
};

use os_files::{NewFile, comparable};
use same_file::is_same_file;

/// Real configuration, key and state files have a few hundred bytes.
const MAX_FILE_BYTES: u64 = 1 << 20;
/// Linux follows no longer chain of links either.
const MAX_LINKS: usize = 40;

/// Reads a text file of up to 1 MiB, however it was saved.
pub fn read_small_file(path: &Path) -> io::Result<String> {
    let mut bytes = Vec::new();
    File::open(path)?.take(MAX_FILE_BYTES + 1).read_to_end(&mut bytes)?;
    if bytes.len() as u64 > MAX_FILE_BYTES {
        return Err(io::Error::new(io::ErrorKind::FileTooLarge, "the file is larger than 1 MiB"));
    }
    Ok(saved_text::decode(&bytes))
}

/// Replaces the contents of `path`, following a symbolic link. The file is readable by its owner
/// alone, but on Unix one that exists keeps its permissions.
pub fn replace_file(path: &Path, contents: &[u8]) -> io::Result<()> {
    if os_files::is_pipe_or_device(path) {
        // A device such as /dev/null must not be renamed over.
        return fs::write(path, contents);
    }
    let path = fs::canonicalize(path).or_else(|_| path::absolute(path))?;
    let replace = || {
        let mut new = NewFile::create_in(path.parent().ok_or(io::ErrorKind::InvalidInput)?)?;
        if let Ok(existing) = fs::metadata(&path) {
            new.file().set_permissions(existing.permissions())?;
        }
        new.file().write_all(contents)?;
        new.file().sync_all()?;
        new.replace(&path)
    };
    use io::ErrorKind::{PermissionDenied, ReadOnlyFilesystem, ResourceBusy};
    match replace() {
        // A file mounted into a container can be written but not replaced.
        Err(error)
            if matches!(error.kind(), PermissionDenied | ReadOnlyFilesystem | ResourceBusy) =>
        {
            fs::write(&path, contents)
        }
        outcome => outcome,
    }
}

/// Opens or creates a file for writing, and keeps its contents. While it is open, this fails for any
/// other caller with [`io::ErrorKind::WouldBlock`]. Reading stays possible.
pub fn open_as_only_writer(path: &Path) -> io::Result<File> {
    os_files::open_as_only_writer(path)
}

/// Makes a file with a secret readable only by its owner, and warns if others could read it.
pub fn keep_private(path: &Path) {
    match os_files::make_private(path) {
        Some(Ok(())) => tracing::warn!("others could read {}; now they cannot", path.display()),
        Some(Err(cause)) => tracing::warn!("others can read {}: {cause}", path.display()),
        None => {}
    }
}

/// The first of `paths` that leads to the same file as one before it, through any kind of link.
/// The files need not exist yet.
pub fn first_repeated_file<'a>(paths: impl IntoIterator<Item = &'a Path>) -> Option<&'a Path> {
    let mut seen: Vec<PathBuf> = Vec::new();
    for path in paths {
        let place = destination(path);
        // Opening a pipe would wait for its other end.
        let is_hard_link = |other: &PathBuf| {
            place.is_file() && other.is_file() && is_same_file(&place, other).unwrap_or(false)
        };
        if seen.iter().any(|other| comparable(other) == comparable(&place) || is_hard_link(other)) {
            return Some(path);
        }
        seen.push(place);
    }
    None
}

/// Where writing to `path` would put a file. Unlike `canonicalize`, it also follows a link to a
/// file that is still missing.
fn destination(path: &Path) -> PathBuf {
    let mut place = path::absolute(path).unwrap_or_else(|_| path.into());
    for _ in 0..MAX_LINKS {
        let Ok(target) = fs::read_link(&place) else { break };
        place = place.with_file_name(target);
    }
    match (place.parent().map(fs::canonicalize), place.file_name()) {
        (Some(Ok(folder)), Some(name)) => folder.join(name),
        _ => place,
    }
}

#[cfg(all(test, unix))]
mod tests {
    use std::os::unix::fs::{MetadataExt, symlink};

    use super::*;

    #[test]
    fn a_link_stays_a_link_and_its_target_is_swapped_whole() {
        let folder = tempfile::tempdir().unwrap();
        let (target, link) = (folder.path().join("target"), folder.path().join("link"));
        replace_file(&target, b"old").unwrap();
        symlink(&target, &link).unwrap();
        let before = fs::metadata(&target).unwrap();
        assert_eq!(before.mode() & 0o777, 0o600);

        replace_file(&link, b"new").unwrap();
        assert!(link.is_symlink());
        assert_eq!(fs::read(&target).unwrap(), b"new");
        assert_ne!(fs::metadata(&target).unwrap().ino(), before.ino());
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 2);
    }

    #[test]
    fn a_file_is_recognised_behind_any_link_whether_or_not_it_exists() {
        let folder = tempfile::tempdir().unwrap();
        let at = |name: &str| folder.path().join(name);
        let is_repeated = |name| first_repeated_file([&*at("file"), &*at(name)]).is_some();
        symlink("file", at("link")).unwrap();
        symlink(".", at("here")).unwrap();
        symlink("loop", at("loop")).unwrap();
        let names = ["file", "link", "here/file", "here/link", "other", "loop"];
        assert_eq!(names.map(is_repeated), [true, true, true, true, false, false]);

        fs::write(at("file"), "").unwrap();
        fs::write(at("other"), "").unwrap();
        assert_eq!(names.map(is_repeated), [true, true, true, true, false, false]);
        fs::hard_link(at("file"), at("hard")).unwrap();
        assert!(is_repeated("hard"));
    }
}
