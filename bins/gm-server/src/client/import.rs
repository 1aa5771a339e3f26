//! `import`: a file's games, one request each.

use std::io::{self, Write};

use anyhow::{Context, Result, ensure};
use chess_core::pgn::Reading;
use gm_proto::{Refusal, ReplyError};
use service::{PgnFlags, Status};
use tracing::{error, info, warn};

use super::{print, remote::Remote};
use crate::cli::ImportFlags;

/// A game that fails is reported, and the others are still stored.
pub(super) fn run(remote: Remote<'_>, flags: &ImportFlags) -> Result<Status> {
    let name = flags.file.display();
    let unreadable = || format!("cannot read {name}");
    let (mut stored, mut status, mut last) = (0, Status::Success, None);
    let mut file = flags.pgn.open(&flags.file).with_context(unreadable)?;
    while let Some(reading) = file.next() {
        let reading = reading.with_context(unreadable)?;
        if let Some(notice) = file.take_notice() {
            info!("{name} {notice}");
        }
        report_problems(&reading, flags);
        if !reading.faults.is_empty() {
            status = Status::Failure;
        }
        let Some(game) = reading.game.filter(|game| game.cut.is_none() || flags.keep_cut) else {
            continue;
        };
        match remote.create(flags.players.into(), &game.to_string()) {
            Ok(game) => {
                writeln!(io::stdout(), "line {} is game {}", reading.line, game.id)?;
                stored += 1;
                last = Some(game);
            }
            Err(refusal) if refusal.is::<Refusal>() || refusal.is::<ReplyError>() => {
                error!("{name}: line {}: {refusal}", reading.line);
                status = Status::Failure;
            }
            Err(failure) => return Err(failure),
        }
    }
    ensure!(stored > 0 || status == Status::Failure, "{name} holds no game");
    if let Some(only) = last.filter(|_| stored == 1) {
        print::board(&only)?;
    }
    Ok(status)
}

fn report_problems(reading: &Reading, flags: &ImportFlags) {
    let name = flags.file.display();
    for warning in &reading.warnings {
        warn!("{name}: {warning}");
    }
    for fault in &reading.faults {
        let is_cut = reading.game.as_ref().is_some_and(|game| game.cut.as_deref() == Some(fault));
        let consequence = match (is_cut, flags.keep_cut) {
            (true, true) => "; the game is cut there",
            (true, false) => "; --keep-cut would store the moves before it",
            (false, _) => "",
        };
        error!("{name}: {fault}{}{consequence}", PgnFlags::advice(fault));
    }
}
