//! Reading a file or a site in the background.

use std::{
    fmt,
    path::{Path, PathBuf},
    sync::mpsc::{Receiver, SyncSender, channel, sync_channel},
    thread,
    time::{Duration, Instant, UNIX_EPOCH},
};

use anyhow::{Context, Result};
use chess_core::pgn::Reading;
use game_sites::{Item, Source};
use service::{Console, PgnFlags, sites::Fetch};
use tracing::{error, info, warn};

use crate::{cli::ImportFlags, client::selection::count_of_games};

/// So many games can be read while the server stores those before them.
const GAMES_READ_AHEAD: usize = 512;
const PROGRESS_INTERVAL: Duration = Duration::from_millis(100);

pub(super) enum Origin {
    File(PathBuf),
    Site(Source),
}

pub(super) struct Entry {
    /// Such as `line 12`, or the game's address.
    pub(super) place: String,
    pub(super) pgn: String,
}

/// The number of faults in a source, or why it could not be read to its end.
type Outcome = Result<usize>;

impl fmt::Display for Origin {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Origin::File(path) => path.display().fmt(f),
            Origin::Site(source) => source.fmt(f),
        }
    }
}

impl Origin {
    /// Nobody has to wait for the outcome, since standard input may never end.
    pub(super) fn start(
        &self,
        flags: &ImportFlags,
        console: &Console,
    ) -> Result<(Receiver<Entry>, Receiver<Outcome>)> {
        let (finish, outcome) = channel();
        let entries = match self {
            Origin::File(path) => {
                let (sender, entries) = sync_channel(GAMES_READ_AHEAD);
                let reader = FileReader {
                    path: path.clone(),
                    pgn: flags.pgn,
                    keep_cut: flags.keep_cut,
                    console: console.clone(),
                };
                thread::spawn(move || {
                    let faults = reader.read_all(&sender);
                    finish.send(
                        faults.with_context(|| format!("cannot read {}", reader.path.display())),
                    )
                });
                entries
            }
            Origin::Site(source) => {
                let filter = flags.sites.filter(UNIX_EPOCH.elapsed()?);
                let fetch = Fetch::new(source, filter, &flags.sites, "gm-server import")?;
                let (source, (sender, entries)) = (source.clone(), channel());
                tokio::spawn(async move {
                    // If nobody reads, the import is ending.
                    let faults = download(fetch, &source, |entry| _ = sender.send(entry)).await;
                    finish.send(faults.with_context(|| source.to_string()))
                });
                entries
            }
        };
        Ok((entries, outcome))
    }
}

async fn download(fetch: Fetch, source: &Source, mut send: impl FnMut(Entry)) -> Outcome {
    let (mut faults, mut variants) = (0, 0);
    let take = |item| match item {
        Item::Game { game, .. } if game.start.as_chess().is_none() => variants += 1,
        Item::Game { id, game, .. } => {
            send(Entry { place: saved_text::printable_line(&id), pgn: game.to_string() })
        }
        Item::LeftOut(sentence) => warn!("{source}: {sentence}"),
        Item::Missing(sentence) => {
            error!("{source}: {sentence}");
            faults += 1;
        }
        _ => {}
    };
    fetch.run(take).await?;
    if variants > 0 {
        warn!(
            "{source}: left out {} of variants, since only chess and Chess960 are stored",
            count_of_games(variants)
        );
    }
    Ok(faults)
}

struct FileReader {
    path: PathBuf,
    pgn: PgnFlags,
    keep_cut: bool,
    console: Console,
}

impl FileReader {
    /// It ends early if the upload has ended.
    fn read_all(&self, sender: &SyncSender<Entry>) -> Outcome {
        let mut file = self.pgn.open(&self.path)?;
        let (started, mut last_shown) = (Instant::now(), Instant::now());
        let (mut games, mut faults) = (0, 0);
        while let Some(reading) = file.next().transpose()? {
            if let Some(notice) = file.take_notice() {
                info!("{} {notice}", self.path.display());
            }
            report_problems(&reading, &self.path, self.keep_cut);
            faults += reading.faults.len();
            let Some(game) = reading.game.filter(|game| game.cut.is_none() || self.keep_cut) else {
                continue;
            };
            if sender
                .send(Entry { place: format!("line {}", reading.line), pgn: game.to_string() })
                .is_err()
            {
                break;
            }
            games += 1;
            if last_shown.elapsed() >= PROGRESS_INTERVAL {
                self.console.set_status(progress_line(file.share_read(), games, started.elapsed()));
                last_shown = Instant::now();
            }
        }
        Ok(faults)
    }
}

fn progress_line(share: Option<f64>, games: u64, elapsed: Duration) -> String {
    let detail = format!("games {games}");
    let Some(share) = share else { return detail };
    let seconds_left = elapsed.as_secs_f64() * (1.0 - share) / share;
    service::progress_line(share, detail, Duration::try_from_secs_f64(seconds_left).ok())
}

fn report_problems(reading: &Reading, path: &Path, keep_cut: bool) {
    let name = path.display();
    for warning in &reading.warnings {
        warn!("{name}: {warning}");
    }
    for fault in &reading.faults {
        let is_cut = reading.game.as_ref().is_some_and(|game| game.cut.as_deref() == Some(fault));
        let consequence = match (is_cut, keep_cut) {
            (true, true) => "; the game is cut there",
            (true, false) => "; --keep-cut would store the moves before it",
            (false, _) => "",
        };
        error!("{name}: {fault}{}{consequence}", PgnFlags::advice(fault));
    }
}
