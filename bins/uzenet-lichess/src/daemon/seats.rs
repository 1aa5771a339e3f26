//! The file that says who plays which game.

use std::{collections::BTreeMap, fs, io, path::Path};

use chess_core::Color;
use lch_session::Seat;
use lch_wire::UserId;
use lichess_proto::Id;
use serde::Deserialize;
use serde_json::json;

type Seats = BTreeMap<UserId, Seat>;

#[derive(Deserialize)]
struct File {
    seats: Vec<Entry>,
}

#[derive(Deserialize)]
struct Entry {
    user: u16,
    game: Id,
    white: bool,
}

/// A file that cannot be read is kept aside, and costs only the resuming of games.
pub(super) fn load(path: &Path) -> Seats {
    let file = fs::read(path).and_then(|bytes| Ok(serde_json::from_slice::<File>(&bytes)?));
    let entries = file.map(|file| file.seats).unwrap_or_else(|cause| {
        if cause.kind() != io::ErrorKind::NotFound {
            let is_kept = fs::copy(path, path.with_added_extension("corrupt")).is_ok();
            tracing::warn!(
                "ignoring {}: {cause}{}",
                path.display(),
                if is_kept { "; kept as .corrupt" } else { "" }
            );
        }
        Vec::new()
    });
    let side = |white| if white { Color::White } else { Color::Black };
    entries
        .into_iter()
        .map(|entry| (UserId(entry.user), Seat::new(entry.game, side(entry.white))))
        .collect()
}

pub(super) fn save(path: &Path, seats: &Seats) {
    let entry = |(user, seat): (&UserId, &Seat)| json!({ "user": user.0, "game": seat.game.as_str(), "white": seat.side == Color::White });
    let file = json!({ "seats": seats.iter().map(entry).collect::<Vec<_>>() });
    if let Err(cause) = service::replace_file(path, format!("{file}\n").as_bytes()) {
        tracing::warn!(
            "cannot write {}, so a restart may not resume games: {cause}",
            path.display()
        );
    }
}
