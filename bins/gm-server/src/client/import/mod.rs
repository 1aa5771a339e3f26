//! `import`: one thread reads the file, while another sends its games.

mod upload;

use std::{
    sync::mpsc::{SyncSender, sync_channel},
    thread,
    time::{Duration, Instant},
};

use anyhow::{Context, Result, anyhow, ensure};
use chess_core::pgn::Reading;
use service::{Console, PgnFile, PgnFlags, Status};
use tracing::{error, info, warn};
use upload::{Entry, Upload};

use super::{play, remote::Remote};
use crate::cli::ImportFlags;

/// So many games can be read while the server stores those before them.
const GAMES_READ_AHEAD: usize = 512;
const PROGRESS_INTERVAL: Duration = Duration::from_millis(100);

/// A game that fails is reported, and the others are still stored.
pub(super) fn run(remote: Remote<'_>, flags: &ImportFlags, console: &Console) -> Result<Status> {
    let name = flags.file.display();
    let unreadable = || format!("cannot read {name}");
    let file = flags.pgn.open(&flags.file).with_context(unreadable)?;
    let (sender, entries) = sync_channel(GAMES_READ_AHEAD);
    let (read, uploaded) = thread::scope(|scope| {
        let uploading = scope.spawn(|| Upload::new(remote, flags, console).send_all(entries));
        (read_all(file, sender, flags, console), uploading.join())
    });
    let uploaded = uploaded.map_err(|_| anyhow!("the upload has stopped"))??;
    let faults = read.with_context(unreadable)? + uploaded.faults;
    ensure!(uploaded.games + faults > 0, "{name} holds no game");
    if let Some(only) = uploaded.last.filter(|_| uploaded.games == 1) {
        console.set_status(String::new());
        play::show(remote, only, None, false)?;
    }
    Ok(if faults == 0 { Status::Success } else { Status::Failure })
}

/// Returns the number of faults. It ends early if the upload has failed.
fn read_all(
    mut file: PgnFile,
    sender: SyncSender<Entry>,
    flags: &ImportFlags,
    console: &Console,
) -> Result<usize> {
    let (started, mut last_shown) = (Instant::now(), Instant::now());
    let (mut games, mut faults) = (0, 0);
    while let Some(reading) = file.next().transpose()? {
        if let Some(notice) = file.take_notice() {
            info!("{} {notice}", flags.file.display());
        }
        report_problems(&reading, flags);
        faults += reading.faults.len();
        let Some(game) = reading.game.filter(|game| game.cut.is_none() || flags.keep_cut) else {
            continue;
        };
        if sender.send(Entry { line: reading.line, pgn: game.to_string() }).is_err() {
            break;
        }
        games += 1;
        if last_shown.elapsed() >= PROGRESS_INTERVAL {
            console.set_status(progress_line(file.share_read(), games, started.elapsed()));
            last_shown = Instant::now();
        }
    }
    Ok(faults)
}

fn progress_line(share: Option<f64>, games: u64, elapsed: Duration) -> String {
    let detail = format!("games {games}");
    let Some(share) = share else { return detail };
    let seconds_left = elapsed.as_secs_f64() * (1.0 - share) / share;
    service::progress_line(share, detail, Duration::try_from_secs_f64(seconds_left).ok())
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
