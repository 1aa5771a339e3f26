//! The folders in which engines are looked for.

use std::{
    env,
    path::{self, Path, PathBuf},
};

use etcetera::{BaseStrategy, choose_base_strategy};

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

/// `PATH`, and then the usual places.
pub(crate) fn system() -> Vec<PathBuf> {
    let path = env::var_os("PATH").unwrap_or_default();
    let own = env::home_dir().map(|home| home.join(".local/bin"));
    env::split_paths(&path)
        .chain(own)
        .chain(USUAL_FOLDERS.map(PathBuf::from))
        .filter(|folder| !folder.as_os_str().is_empty())
        .collect()
}

/// Where downloaded engines are kept. The variable counts even if the user has no home folder.
pub(crate) fn downloads() -> Option<PathBuf> {
    let named = env::var_os("XDG_DATA_HOME").map(PathBuf::from).filter(|path| path.is_absolute());
    let data = named.or_else(|| Some(choose_base_strategy().ok()?.data_dir()))?;
    Some(data.join("rookery/engines"))
}

/// The executable of this name in `folder`, if there is one.
pub(crate) fn executable(folder: &Path, name: impl AsRef<Path>) -> Option<PathBuf> {
    which::which(path::absolute(folder.join(name)).ok()?).ok()
}
