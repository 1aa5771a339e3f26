//! The user's data folder, and the files in it that belong to one database.

use std::{
    env, fs,
    path::{self, Path, PathBuf},
};

use anyhow::{Context, Result};
use os_files::UserFolder;
use sha2::{Digest, Sha256};

/// It is made if it is missing. The engines that were downloaded are in it too.
pub(super) fn data_folder() -> Result<PathBuf> {
    // systemd sets this for a unit with `StateDirectory=`.
    let state = env::var_os("STATE_DIRECTORY").map(PathBuf::from).filter(|path| path.is_absolute());
    let folder = state
        .or_else(|| UserFolder::Data.of("rookery"))
        .context("there is no home folder; set XDG_DATA_HOME")?;
    fs::create_dir_all(&folder).with_context(|| format!("cannot make {}", folder.display()))?;
    Ok(folder)
}

/// Such as `app-0a1b2c3d4e5f6071.lock`. A URL's password cannot be read from it.
pub(super) fn file_for(database: &Path, prefix: &str, extension: &str) -> Result<PathBuf> {
    let text = database.to_string_lossy();
    let place = match text.split_once("://") {
        Some((_, url)) => {
            url.rsplit('@').next().and_then(|rest| rest.split('?').next()).unwrap_or(url).into()
        }
        None => os_files::comparable(&path::absolute(database)?),
    };
    let hash = Sha256::digest(place.as_os_str().as_encoded_bytes());
    let id = String::from_iter(hash.iter().take(8).map(|byte| format!("{byte:02x}")));
    Ok(data_folder()?.join(format!("{prefix}-{id}.{extension}")))
}

/// systemd names the device and the inode of its journal's stream. Children inherit the variable.
#[cfg(unix)]
pub(super) fn is_output_a_log() -> bool {
    use std::os::{fd::AsFd, unix::fs::MetadataExt};
    let output =
        std::io::stdout().as_fd().try_clone_to_owned().and_then(|fd| fs::File::from(fd).metadata());
    output.is_ok_and(|file| {
        env::var("JOURNAL_STREAM") == Ok(format!("{}:{}", file.dev(), file.ino()))
    })
}

#[cfg(not(unix))]
pub(super) fn is_output_a_log() -> bool {
    false
}
