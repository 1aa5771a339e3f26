//! `import`: one thread reads a source, while another sends its games.

mod sources;
mod upload;

use std::sync::{
    Arc,
    atomic::{AtomicBool, Ordering},
};

use anyhow::{Result, ensure};
use game_sites::Source;
use gm_proto::{
    Request,
    bulk::{Naming, Order, Person},
};
use service::{Console, Misconfigured, Signals, Status};
use sources::Origin;
use tokio::task::spawn_blocking;
use tracing::{error, info, warn};
use upload::Upload;

use super::{people, play, remote::Remote, selection::count_of_games};
use crate::cli::ImportFlags;

/// After Ctrl-C, the request in hand is still answered and printed. A second one ends that wait.
pub(super) async fn run(address: String, flags: ImportFlags, console: Console) -> Result<Status> {
    let (mut signals, is_stopped) = (Signals::listen()?, Arc::new(AtomicBool::new(false)));
    let stop = is_stopped.clone();
    let mut work =
        spawn_blocking(move || import_all(Remote(&address), &flags, &console, &is_stopped));
    if let Some(outcome) = signals.unless_stopped(&mut work).await {
        return outcome?;
    }
    stop.store(true, Ordering::Relaxed);
    signals.unless_stopped(work).await.unwrap_or_else(|| {
        warn!("interrupted; more games may be stored than were printed, and `import --merge` stores the rest");
        Ok(Ok(Status::Interrupted))
    })?
}

/// A game or a source that fails is reported, and the others are still stored.
fn import_all(
    remote: Remote<'_>,
    flags: &ImportFlags,
    console: &Console,
    is_stopped: &AtomicBool,
) -> Result<Status> {
    let (origins, mut status) = (origins(remote, flags)?, Status::Success);
    for origin in &origins {
        let (entries, reading) = origin.start(flags, console)?;
        let mut upload = Upload::new(remote, flags, console, origin, origins.len() > 1);
        upload.send_all(&entries, is_stopped)?;
        if is_stopped.load(Ordering::Relaxed) {
            let stored = count_of_games(upload.games());
            warn!(
                "interrupted after {stored} of {origin}; `import --merge` stores the rest, and none twice"
            );
            return Ok(Status::Interrupted);
        }
        console.set_status(String::new());
        upload.print_totals()?;
        match reading.recv()?.map(|faults| faults + upload.faults) {
            Ok(0) if upload.games() > 0 => {}
            Ok(0) if matches!(origin, Origin::Site(_)) => info!("{origin} has no such game"),
            Ok(0) => {
                error!("{origin} holds no game");
                status = Status::Failure;
            }
            Ok(_) => status = Status::Failure,
            Err(cause) => {
                error!("{cause:#}");
                status = Status::Failure;
            }
        }
        if let Origin::Site(source) = origin
            && source.player().is_some()
            && upload.games() > 0
        {
            let account = Naming::Join(vec![source.to_string().parse()?]);
            remote.ask_for::<Person>(Request::Order(Order::Name(account)))?;
        }
        if let Some(only) =
            upload.last.filter(|_| upload.games() == 1 && origins.len() == 1 && !flags.merge)
        {
            play::show(remote, only, None, false)?;
        }
    }
    Ok(status)
}

fn origins(remote: Remote<'_>, flags: &ImportFlags) -> Result<Vec<Origin>> {
    let mut origins = Vec::new();
    for argument in &flags.sources {
        let source = flags.sites.source_named(argument).transpose()?;
        origins.push(source.map_or(Origin::File(argument.clone()), Origin::Site));
    }
    if flags.accounts {
        let accounts = people::everybody(remote)?.into_iter().flat_map(|person| person.accounts);
        origins.extend(
            accounts
                .filter_map(|account| Source::parse(&account, "https://lichess.org")?.ok())
                .map(Origin::Site),
        );
        ensure!(
            !origins.is_empty(),
            "nobody has an account yet; give one with `people join NAME lichess:USER`"
        );
    }
    let has_files_only = origins.iter().all(|origin| matches!(origin, Origin::File(_)));
    ensure!(
        !has_files_only || flags.sites.describe_filter().is_empty(),
        Misconfigured(
            "--max, --since and --speed apply only to user names; a file is imported whole".into()
        )
    );
    Ok(origins)
}
