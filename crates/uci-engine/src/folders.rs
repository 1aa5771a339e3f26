//! The folders in which engines are looked for.

use std::{
    env, fs,
    path::{self, Path, PathBuf},
};

use os_files::UserFolder;

/// Searched after `PATH`, which for root and for services often lacks them.
const USUAL_FOLDERS: [&str; 7] = [
    "/usr/local/bin",
    "/usr/local/games",
    "/usr/games",
    "/usr/bin",
    "/opt/homebrew/bin",
    "/home/linuxbrew/.linuxbrew/bin",
    "/snap/bin",
];

/// `PATH`, this program's own folder, and then the usual places.
pub(crate) fn system() -> Vec<PathBuf> {
    let path = env::var_os("PATH").unwrap_or_default();
    let personal = env::home_dir().map(|home| home.join(".local/bin"));
    let usual = personal.into_iter().chain(USUAL_FOLDERS.map(PathBuf::from));
    env::split_paths(&path)
        .chain(of_this_program())
        // On Windows, any user could make `C:\usr\bin`.
        .chain(usual.filter(|_| cfg!(unix)))
        .filter(|folder| !folder.as_os_str().is_empty())
        .collect()
}

fn of_this_program() -> Option<PathBuf> {
    Some(env::current_exe().ok()?.parent()?.into())
}

/// Where downloaded engines are kept.
pub(crate) fn downloads() -> Option<PathBuf> {
    Some(UserFolder::Data.of("rookery")?.join("engines"))
}

/// As [`executable`]. Beside this program, the name of a Windows release will do too, such as
/// `stockfish-windows-x86-64-avx2.exe`.
pub(crate) fn engine(folder: &Path, name: &str) -> Option<PathBuf> {
    let exact = executable(folder, name);
    if exact.is_some() || !cfg!(windows) || of_this_program().is_none_or(|own| own != folder) {
        return exact;
    }
    let files = fs::read_dir(folder).ok()?.flatten();
    let releases = files.filter(|file| {
        let found = file.file_name().to_string_lossy().to_lowercase();
        found.starts_with(name) && found.ends_with(".exe")
    });
    releases.map(|file| file.path()).max()
}

/// The executable of this name in `folder`, if there is one.
pub(crate) fn executable(folder: &Path, name: impl AsRef<Path>) -> Option<PathBuf> {
    which::which(path::absolute(folder.join(name)).ok()?).ok()
}
