//! `import`: a file's games, one request each.

use std::{
    io::{self, Write},
    path::Path,
};

use anyhow::{Context, Result, ensure};
use gm_proto::{Players, Refusal, ReplyError};
use service::Status;

use super::{print, remote::Remote};

/// A game that fails is reported, and the others are stored all the same.
pub(super) fn run(remote: Remote<'_>, path: &Path, players: Players) -> Result<Status> {
    let (name, unreadable) = (path.display(), || format!("cannot read {}", path.display()));
    let (mut stored, mut status, mut last) = (0, Status::Success, None);
    for read in service::read_games(path).with_context(unreadable)? {
        let (line, game) = read.with_context(unreadable)?;
        let made = match game {
            Ok(game) => match remote.create(players, &game.to_string()) {
                Err(refusal) if refusal.is::<Refusal>() || refusal.is::<ReplyError>() => {
                    Err(format!("line {line}: {refusal}"))
                }
                made => Ok(made?),
            },
            Err(cause) => Err(cause.to_string()),
        };
        match made {
            Ok(game) => {
                writeln!(io::stdout(), "line {line} is game {}", game.id)?;
                (stored, last) = (stored + 1, Some(game));
            }
            Err(cause) => {
                tracing::error!("{name}: {cause}");
                status = Status::Failure;
            }
        }
    }
    ensure!(stored > 0 || status == Status::Failure, "{name} holds no game");
    last.filter(|_| stored == 1).iter().try_for_each(print::board)?;
    Ok(status)
}
