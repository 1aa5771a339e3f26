//! `delete`.

use std::io::{self, Write};

use anyhow::Result;
use gm_proto::{
    Request,
    bulk::{Deleted, MAX_GAMES, Order, Selection},
};
use service::Status;
use tracing::error;

use super::{remote::Remote, selection::count_of_games};
use crate::cli::SelectionFlags;

/// Only the games that the question was about are deleted, whatever is imported meanwhile.
pub(super) fn run(remote: Remote<'_>, flags: &SelectionFlags, is_sure: bool) -> Result<Status> {
    let (mut ids, _) = flags.ids_and_names(remote)?;
    ids.sort_unstable();
    ids.dedup();
    if !flags.games.is_empty() {
        // The server refuses this if an id is mistyped.
        for ids in ids.chunks(MAX_GAMES) {
            remote.queue(Selection::Games(ids.into()))?;
        }
    }
    if ids.is_empty() {
        flags.filter.explain_emptiness();
    } else if !is_sure && !ask(ids.len())? {
        error!("nothing is deleted; answer y, or give --yes");
        return Ok(Status::Failure);
    }
    let mut deleted = 0;
    for ids in ids.chunks(MAX_GAMES) {
        deleted += remote.ask_for::<Deleted>(Request::Order(Order::Delete(ids.into())))?.deleted;
    }
    writeln!(io::stdout(), "deleted {}", count_of_games(deleted))?;
    Ok(Status::Success)
}

fn ask(games: usize) -> io::Result<bool> {
    write!(
        io::stderr(),
        "Delete {} for good, with any analysis? [y/N] ",
        count_of_games(games as u64)
    )?;
    let mut answer = String::new();
    if io::stdin().read_line(&mut answer)? == 0 {
        writeln!(io::stderr())?;
    }
    Ok(["y", "yes"].contains(&answer.trim().to_lowercase().as_str()))
}
