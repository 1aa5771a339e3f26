//! The `.resume` file, which says how far a run has come.

use std::{
    fs, io,
    path::{Path, PathBuf},
    time::Duration,
};

use anyhow::{Context, Result, bail};
use chess_core::pgn::Game;
use flate2::Crc;
use game_report::{Format, PageVersion};
use serde::{Deserialize, Serialize};
use service::Misconfigured;

use super::{
    AnalyseCommand,
    journal::{Entry, Journal, naming},
    limits,
    sources::Sources,
};
use crate::AnalysedGame;

/// The contents of the file. Users have these on disk, so fields may only be added.
#[derive(Default, Serialize, Deserialize)]
struct Saved {
    /// The flags that must stay the same.
    flags: String,
    /// How many games of files are in the output. Those of sites are in the journal.
    games: u64,
    /// The CRC-32 of those games, as they were read.
    checksum: u32,
    output_len: u64,
    /// How many of those games lack some or all of their analysis.
    failures: u64,
    /// Absent in version 1, whose `games` leave out those with a fault.
    #[serde(default)]
    is_tolerant: bool,
    /// Absent in version 1, which has no journal.
    journal_len: Option<u64>,
    /// When the first run began, in seconds from 1970.
    #[serde(default)]
    begun: u64,
    /// The form of a page's data. Absent in versions 1 and 2, where it is that number.
    page_version: Option<u32>,
    /// Whether `--max`, `--since` and `--speed` apply to files, which in versions 1 and 2 they do not.
    #[serde(default)]
    filters_files: bool,
}

impl Saved {
    fn page_version(&self) -> Option<PageVersion> {
        match (self.page_version, self.journal_len) {
            (Some(number), _) => PageVersion::from_number(number),
            (None, Some(_)) => Some(PageVersion::V2),
            (None, None) => Some(PageVersion::V1),
        }
    }
}

pub(super) struct ResumePoint {
    path: PathBuf,
    saved: Saved,
    journal: Journal,
    page_version: PageVersion,
    /// Whether `--resume` has found an unfinished output.
    is_resumed: bool,
    /// How many games this run has skipped or written.
    games_seen: u64,
    checksum: Crc,
}

impl ResumePoint {
    pub(super) fn path_for(output: &Path) -> PathBuf {
        output.with_added_extension("resume")
    }

    /// The point of an earlier run, or else the beginning. It refuses whatever would lose that
    /// run's work, or mix it with another's.
    pub(super) fn open(
        output: &Path,
        command: &AnalyseCommand,
        sources: &Sources,
        format: Format,
        now: Duration,
    ) -> Result<ResumePoint> {
        let path = ResumePoint::path_for(output);
        let name = output.display();
        let flags = |filters_files| {
            describe_flags(command, format, filters_files || !sources.players().is_empty())
        };
        let refusal =
            |problem: String| Misconfigured(format!("{problem}; to start again, delete {name}"));
        let output_len = fs::metadata(output).map_or(0, |file| file.len());
        let earlier = if output_len > 0 { read(&path)? } else { None };
        let is_resumed = command.resume && earlier.is_some();
        let saved = match earlier {
            None if command.resume && output_len > 0 => {
                bail!(Misconfigured(format!(
                    "{name} is finished, so there is nothing to resume; without --resume it is replaced"
                )))
            }
            None | Some(Saved { output_len: 0, .. }) => {
                let (journal_len, begun) = (Some(0), now.as_secs());
                let page_version = Some(PageVersion::CURRENT.number());
                Saved {
                    flags: flags(true),
                    filters_files: true,
                    is_tolerant: true,
                    journal_len,
                    begun,
                    page_version,
                    ..Saved::default()
                }
            }
            Some(_) if !command.resume => {
                bail!(refusal(format!("{name} is unfinished, and --resume goes on with it")))
            }
            Some(saved) if saved.flags != flags(saved.filters_files) => {
                bail!(refusal(format!("{name} was begun with {}", saved.flags)))
            }
            Some(saved) if saved.output_len > output_len => {
                bail!(refusal(format!("{name} has been shortened")))
            }
            Some(saved) => saved,
        };
        let page_version = saved
            .page_version()
            .ok_or_else(|| refusal(format!("{name} was begun by a later release")))?;
        let journal = Journal::new(output, saved.journal_len.unwrap_or(0));
        Ok(ResumePoint {
            path,
            saved,
            journal,
            page_version,
            is_resumed,
            games_seen: 0,
            checksum: Crc::new(),
        })
    }

    pub(super) fn is_resumed(&self) -> bool {
        self.is_resumed
    }

    /// Whether the run began with the tolerant reader.
    pub(super) fn is_tolerant(&self) -> bool {
        self.saved.is_tolerant
    }

    pub(super) fn filters_files(&self) -> bool {
        self.saved.filters_files
    }

    pub(super) fn page_version(&self) -> PageVersion {
        self.page_version
    }

    /// When the first run began, from 1970.
    pub(super) fn begun(&self) -> Duration {
        Duration::from_secs(self.saved.begun)
    }

    /// `None` if what the earlier run has noted of its games is lost.
    pub(super) fn earlier_games(&self) -> Option<Vec<Entry>> {
        self.saved.journal_len.and_then(|_| self.journal.read())
    }

    /// The bytes of the output that hold whole reports.
    pub(super) fn output_len(&self) -> u64 {
        self.saved.output_len
    }

    pub(super) fn failures(&self) -> u64 {
        self.saved.failures
    }

    /// Whether the next game of the input is in the output already.
    pub(super) fn has_games_to_skip(&self) -> bool {
        self.games_seen < self.saved.games
    }

    /// Passes over such a game. After the last one, it checks that they were the same games.
    pub(super) fn skip(&mut self, game: &Game) -> Result<(), Misconfigured> {
        self.count(game);
        if !self.has_games_to_skip() && self.checksum.sum() != self.saved.checksum {
            return Err(self.changed_input());
        }
        Ok(())
    }

    pub(super) fn changed_input(&self) -> Misconfigured {
        Misconfigured(format!(
            "cannot resume: the input does not begin with the {} games that are done",
            self.saved.games
        ))
    }

    /// Moves the point past a game whose report has `len` bytes.
    pub(super) fn record_written(
        &mut self,
        game: &AnalysedGame,
        entry: &Entry,
        len: usize,
    ) -> io::Result<()> {
        self.journal.append(entry)?;
        self.saved.journal_len = self.saved.journal_len.map(|_| self.journal.len());
        if entry.site_game.is_none() {
            self.count(game.report.game());
            self.saved.games = self.games_seen;
            self.saved.checksum = self.checksum.sum();
        }
        self.saved.output_len += len as u64;
        if !game.failures.is_empty() {
            self.saved.failures += 1;
        }
        Ok(())
    }

    pub(super) fn save(&self) -> io::Result<()> {
        self.journal.sync()?;
        service::replace_file(&self.path, &serde_json::to_vec(&self.saved)?)
            .map_err(naming(&self.path))
    }

    pub(super) fn remove(&self) -> io::Result<()> {
        os_files::remove(&self.path).map_err(naming(&self.path))?;
        self.journal.remove()
    }

    fn count(&mut self, game: &Game) {
        self.games_seen += 1;
        self.checksum.update(game.to_string().as_bytes());
    }
}

fn read(path: &Path) -> Result<Option<Saved>> {
    let text = match service::read_small_file(path) {
        Err(cause) if cause.kind() == io::ErrorKind::NotFound => return Ok(None),
        text => text.with_context(|| format!("cannot read {}", path.display()))?,
    };
    let saved = serde_json::from_str(&text);
    Ok(Some(saved.with_context(|| format!("{} is damaged", path.display()))?))
}

/// This text is stored and compared, so it must not change for flags that were released.
fn describe_flags(command: &AnalyseCommand, format: Format, has_filter: bool) -> String {
    let limits = limits::requested(command);
    let flags = [
        Some(format!("--format {format:?}")),
        limits.nodes.map(|nodes| format!("--nodes {nodes}")),
        limits.depth.map(|depth| format!("--depth {depth}")),
        limits.movetime.map(|time| format!("--movetime {}ms", time.as_millis())),
        Some(format!("--multipv {}", command.multipv)),
        command.pgn.encoding.map(|name| format!("--encoding {name}")),
        command.pgn.piece_letters.map(|name| format!("--piece-letters {name}")),
    ];
    let mut flags: Vec<_> = flags.into_iter().flatten().collect();
    // These two decide what the journal has.
    flags.extend(command.player.iter().map(|name| format!("--player {name:?}")));
    flags.extend(command.exercises.as_ref().map(|_| "--exercises".into()));
    if has_filter {
        flags.extend(command.sites.describe_filter());
    }
    flags.join(" ").to_lowercase()
}
