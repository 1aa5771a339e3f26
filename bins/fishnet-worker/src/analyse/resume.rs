//! How far a run has come, kept beside its output until it is complete.

use std::{
    fs::{self, File},
    io,
    path::{Path, PathBuf},
    time::{Duration, Instant},
};

use anyhow::{Context, Result, bail};
use chess_core::pgn::Game;
use flate2::Crc;
use game_report::Format;
use serde::{Deserialize, Serialize};
use service::Misconfigured;

use crate::cli::AnalyseJob;

/// The most work that a crash can cost, beside the games in hand.
const SAVE_INTERVAL: Duration = Duration::from_secs(1);

#[derive(Default, Serialize, Deserialize)]
struct Place {
    /// The flags that must stay the same.
    flags: String,
    games: u64,
    /// The CRC-32 of those games, as they were read.
    checksum: u32,
    output_len: u64,
    /// Those among the games that could not be analysed.
    failures: u64,
    /// Absent in version 1, whose `games` leave out those with a fault.
    #[serde(default)]
    is_tolerant: bool,
}

pub(super) struct Bookmark {
    path: PathBuf,
    place: Place,
    /// The games that this run has read again or written, and their checksum.
    seen: (u64, Crc),
    saved_at: Option<Instant>,
}

impl Bookmark {
    pub(super) fn path_for(output: &Path) -> PathBuf {
        output.with_added_extension("resume")
    }

    pub(super) fn open(output: &Path, job: &AnalyseJob, format: Format) -> Result<Bookmark> {
        let (path, name, flags) =
            (Bookmark::path_for(output), output.display(), describe(job, format));
        let refusal =
            |problem: String| Misconfigured(format!("{problem}; to start afresh, delete {name}"));
        let earlier: Option<Place> = match (fs::metadata(output), service::read_small_file(&path)) {
            (Err(_), _) => None,
            (Ok(_), Err(cause)) if cause.kind() == io::ErrorKind::NotFound => None,
            (Ok(_), text) => Some(
                serde_json::from_str(&text?)
                    .with_context(|| format!("{} is damaged", path.display()))?,
            ),
        };
        let output_len = fs::metadata(output).map_or(0, |file| file.len());
        let place = match earlier {
            Some(Place { games: 0, .. }) => Place { flags, is_tolerant: true, ..Place::default() },
            Some(_) if !job.resume => {
                bail!(refusal(format!("{name} is unfinished, and --resume goes on with it")))
            }
            Some(place) if place.flags != flags => {
                bail!(refusal(format!("{name} was begun with {}", place.flags)))
            }
            Some(place) if place.output_len > output_len => {
                bail!(refusal(format!("{name} has been shortened")))
            }
            Some(place) => place,
            None if job.resume && output_len > 0 => {
                bail!(refusal(format!("{name} is not unfinished, so there is nothing to resume")))
            }
            None => Place { flags, is_tolerant: true, ..Place::default() },
        };
        Ok(Bookmark { path, place, seen: (0, Crc::new()), saved_at: None })
    }

    pub(super) fn is_of_strict_run(&self) -> bool {
        !self.place.is_tolerant
    }

    pub(super) fn output_len(&self) -> u64 {
        self.place.output_len
    }

    pub(super) fn failures(&mut self) -> &mut u64 {
        &mut self.place.failures
    }

    /// Whether the next game of the input is in the output already.
    pub(super) fn is_ahead(&self) -> bool {
        self.seen.0 < self.place.games
    }

    /// Takes such a game, or `None` if the input has ended.
    pub(super) fn skip(&mut self, game: Option<&Game>) -> Result<()> {
        game.into_iter().for_each(|game| self.see(game));
        if game.is_none() || !self.is_ahead() && self.seen.1.sum() != self.place.checksum {
            bail!(Misconfigured(format!(
                "cannot resume: the input does not begin with the {} games that are done",
                self.place.games
            )));
        }
        Ok(())
    }

    /// Notes that a game's report of `len` bytes has been written.
    pub(super) fn advance(&mut self, game: &Game, len: usize, output: &File) -> io::Result<()> {
        self.see(game);
        (self.place.games, self.place.checksum) = (self.seen.0, self.seen.1.sum());
        self.place.output_len += len as u64;
        let is_due =
            self.place.games == 1 || self.saved_at.is_none_or(|at| at.elapsed() >= SAVE_INTERVAL);
        if is_due { self.save(output) } else { Ok(()) }
    }

    /// The output is synced first, so that this never promises more than is there.
    pub(super) fn save(&mut self, output: &File) -> io::Result<()> {
        self.saved_at = Some(Instant::now());
        output.sync_data()?;
        service::replace_file(&self.path, &serde_json::to_vec(&self.place)?)
    }

    pub(super) fn remove(self) -> io::Result<()> {
        fs::remove_file(self.path).or_else(|cause| {
            if cause.kind() == io::ErrorKind::NotFound { Ok(()) } else { Err(cause) }
        })
    }

    fn see(&mut self, game: &Game) {
        self.seen.0 += 1;
        self.seen.1.update(game.to_string().as_bytes());
    }
}

fn describe(job: &AnalyseJob, format: Format) -> String {
    let limits = job.limits();
    let nodes = limits.nodes.map_or(String::new(), |nodes| format!(" --nodes {nodes}"));
    let depth = limits.depth.map_or(String::new(), |depth| format!(" --depth {depth}"));
    let time =
        limits.movetime.map_or(String::new(), |time| format!(" --movetime {}ms", time.as_millis()));
    let encoding = job.pgn.encoding.map_or(String::new(), |name| format!(" --encoding {name}"));
    let letters =
        job.pgn.piece_letters.map_or(String::new(), |name| format!(" --piece-letters {name}"));
    format!("--format {format:?}{nodes}{depth}{time} --multipv {}{encoding}{letters}", job.multipv)
        .to_lowercase()
}
