//! The `.resume-games` file, which has what a resumed run needs of the games that are done.

use std::{
    fs::File,
    io::{self, BufRead, BufReader, Read, Write},
    path::{Path, PathBuf},
};

use game_review::Digest;
use serde::{Deserialize, Serialize};

/// A game from a site.
#[derive(Clone, Serialize, Deserialize)]
pub(super) struct SiteGame {
    pub(super) source: String,
    pub(super) id: String,
}

/// One line of the file. Users have these on disk, so fields may only be added.
#[derive(Serialize, Deserialize)]
pub(super) struct Entry {
    pub(super) site_game: Option<SiteGame>,
    /// The digest is absent once the games can lead to no summary.
    pub(super) digest: Option<Digest>,
}

pub(super) struct Journal {
    path: PathBuf,
    /// The file is opened for the first entry.
    file: Option<File>,
    /// The bytes that hold the entries of whole reports.
    len: u64,
}

impl Journal {
    pub(super) fn path_for(output: &Path) -> PathBuf {
        output.with_added_extension("resume-games")
    }

    pub(super) fn new(output: &Path, len: u64) -> Journal {
        Journal { path: Journal::path_for(output), file: None, len }
    }

    pub(super) fn len(&self) -> u64 {
        self.len
    }

    /// The entries of an earlier run, or `None` if the file is missing or damaged.
    pub(super) fn read(&self) -> Option<Vec<Entry>> {
        if self.len == 0 {
            return Some(Vec::new());
        }
        let file = File::open(&self.path)
            .ok()
            .filter(|file| file.metadata().is_ok_and(|file| file.len() >= self.len))?;
        BufReader::new(file.take(self.len))
            .lines()
            .map(|line| serde_json::from_str(&line.ok()?).ok())
            .collect()
    }

    pub(super) fn append(&mut self, entry: &Entry) -> io::Result<()> {
        if entry.site_game.is_none() && entry.digest.is_none() {
            return Ok(());
        }
        let file = match &mut self.file {
            Some(file) => file,
            None => self
                .file
                .insert(os_files::open_cut_to(&self.path, self.len).map_err(naming(&self.path))?),
        };
        let line = serde_json::to_string(entry)? + "\n";
        file.write_all(line.as_bytes())?;
        self.len += line.len() as u64;
        Ok(())
    }

    pub(super) fn sync(&self) -> io::Result<()> {
        self.file.as_ref().map_or(Ok(()), File::sync_data)
    }

    pub(super) fn remove(&self) -> io::Result<()> {
        os_files::remove(&self.path).map(drop).map_err(naming(&self.path))
    }
}

/// The caller's message names the report, but it is this file beside it that is at fault.
pub(super) fn naming(path: &Path) -> impl Fn(io::Error) -> io::Error {
    move |cause| io::Error::new(cause.kind(), format!("{}: {cause}", path.display()))
}
