//! Folders of Syzygy tablebases.

use std::{
    env, fs, io,
    path::{self, Path, PathBuf},
    str::FromStr,
};

use uci_filter::Setting;

/// Folders that hold Syzygy tables. They are written as in `PATH`, and checked when parsed, since
/// an engine silently ignores a wrong folder.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Tablebases(String);

/// Why a text names no [`Tablebases`].
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum InvalidTablebases {
    /// A folder is missing or cannot be read.
    #[error("cannot read {}: {cause}", folder.display())]
    Unreadable {
        /// The folder.
        folder: PathBuf,
        /// The system's reason.
        cause: io::Error,
    },
    /// Engines need the `.rtbw` files, and do not look in subfolders.
    #[error("there is no .rtbw file in it; name the folders that hold the files themselves")]
    NoTables,
    /// The path would not reach the engine as it is.
    #[error("an engine cannot be given this path; use one of plain characters and single spaces")]
    UnsupportedPath,
}

impl Tablebases {
    /// The option that makes an engine use them.
    pub fn setting(&self) -> Setting {
        Setting::new("SyzygyPath", &self.0)
    }
}

impl FromStr for Tablebases {
    type Err = InvalidTablebases;

    fn from_str(text: &str) -> Result<Tablebases, InvalidTablebases> {
        let (mut folders, mut has_tables) = (Vec::new(), false);
        for folder in env::split_paths(text.trim()).filter(|folder| !folder.as_os_str().is_empty())
        {
            let unreadable =
                |cause| InvalidTablebases::Unreadable { folder: folder.clone(), cause };
            has_tables |= holds_tables(&folder).map_err(unreadable)?;
            // The engine may run in another folder.
            folders.push(path::absolute(&folder).map_err(unreadable)?);
        }
        if !has_tables {
            return Err(InvalidTablebases::NoTables);
        }
        match env::join_paths(folders).map(|joined| joined.into_string()) {
            Ok(Ok(joined)) if !joined.contains(char::is_control) && !joined.contains("  ") => {
                Ok(Tablebases(joined))
            }
            _ => Err(InvalidTablebases::UnsupportedPath),
        }
    }
}

fn holds_tables(folder: &Path) -> io::Result<bool> {
    for entry in fs::read_dir(folder)? {
        if entry?.path().extension().is_some_and(|kind| kind == "rtbw") {
            return Ok(true);
        }
    }
    Ok(false)
}
