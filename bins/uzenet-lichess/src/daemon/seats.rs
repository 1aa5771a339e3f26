//! Reads and writes the file that says which user plays which game.

use std::{
    collections::BTreeMap,
    fs, io,
    path::{Path, PathBuf},
};

use lch_session::{
    Seat,
    files::{format_seats, parse_seats},
};
use lch_wire::UserId;
use tokio::task::{JoinSet, spawn_blocking};
use tracing::warn;

type Seats = BTreeMap<UserId, Seat>;

pub(super) struct SeatsFile {
    path: PathBuf,
    is_outdated: bool,
    /// The write in progress, on another thread. There is at most one.
    running_write: JoinSet<()>,
}

impl SeatsFile {
    pub(super) fn new(path: PathBuf) -> SeatsFile {
        SeatsFile { path, is_outdated: false, running_write: JoinSet::new() }
    }

    /// Reads the file on another thread.
    pub(super) async fn load(&self) -> Seats {
        let path = self.path.clone();
        spawn_blocking(move || read(&path)).await.unwrap_or_default()
    }

    pub(super) fn mark_outdated(&mut self) {
        self.is_outdated = true;
    }

    /// Starts a write if one is needed and none is running. Changes during a write share the next.
    pub(super) fn write_if_outdated(&mut self, seats: &Seats) {
        if self.is_outdated && self.running_write.is_empty() {
            self.is_outdated = false;
            let path = self.path.clone();
            let seats = seats.clone();
            self.running_write.spawn_blocking(move || write(&path, &seats));
        }
    }

    /// Waits until the running write ends, or for ever if there is none.
    pub(super) async fn write_ended(&mut self) {
        if self.running_write.join_next().await.is_none() {
            std::future::pending().await
        }
    }

    /// Writes any change that has not been written yet.
    pub(super) async fn close(mut self, seats: &Seats) {
        self.running_write.join_next().await;
        if self.is_outdated {
            write(&self.path, seats);
        }
    }
}

/// A broken file only prevents the resuming of games, so it is copied aside and ignored.
fn read(path: &Path) -> Seats {
    let cause = match fs::read(path) {
        Ok(bytes) => match parse_seats(&bytes) {
            Ok(seats) => return seats,
            Err(cause) => cause.to_string(),
        },
        Err(cause) if cause.kind() == io::ErrorKind::NotFound => return Seats::new(),
        Err(cause) => cause.to_string(),
    };
    match fs::copy(path, path.with_added_extension("corrupt")) {
        Ok(_) => warn!("ignoring {}: {cause}; kept as .corrupt", path.display()),
        Err(_) => warn!("ignoring {}: {cause}", path.display()),
    }
    Seats::new()
}

fn write(path: &Path, seats: &Seats) {
    if let Err(cause) = service::replace_file(path, format_seats(seats).as_bytes()) {
        warn!("cannot write {}, so a restart may not resume games: {cause}", path.display());
    }
}
