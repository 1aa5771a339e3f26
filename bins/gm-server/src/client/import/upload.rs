//! Sending games to the server, as many in each request as are ready and fit.

use std::{
    io::{self, Write},
    num::NonZeroU32,
    sync::{
        atomic::{AtomicBool, Ordering},
        mpsc::{Receiver, RecvTimeoutError},
    },
    time::Duration,
};

use anyhow::{Context, Result, anyhow, ensure};
use gm_proto::{
    GameId,
    bulk::{
        Answer, Earlier, FileId, Imported, ImportedGame, MAX_GAMES, import_request, merge_request,
    },
    frame::MAX_BODY_LEN,
};
use service::Console;
use tracing::{error, warn};

use super::sources::{Entry, Origin};
use crate::{
    cli::ImportFlags,
    client::{remote::Remote, selection::count_of_games},
};

/// The rest of a request is for its other fields.
const MAX_TEXT_LEN: usize = MAX_BODY_LEN - 256;
/// How soon Ctrl-C is noticed while no game comes.
const STOP_INTERVAL: Duration = Duration::from_millis(50);

pub(super) struct Upload<'a> {
    remote: Remote<'a>,
    flags: &'a ImportFlags,
    console: &'a Console,
    origin: &'a Origin,
    is_one_of_several: bool,
    file_id: FileId,
    /// The next request's games, and the length that they have in it.
    batch: Vec<Entry>,
    batch_len: usize,
    added: u64,
    replaced: u64,
    unchanged: u64,
    /// Of the added games, with the first of them and the game that it repeats.
    duplicates: Option<(u64, [GameId; 2])>,
    pub(super) faults: usize,
    pub(super) last: Option<GameId>,
}

impl<'a> Upload<'a> {
    pub(super) fn new(
        remote: Remote<'a>,
        flags: &'a ImportFlags,
        console: &'a Console,
        origin: &'a Origin,
        is_one_of_several: bool,
    ) -> Upload<'a> {
        Upload {
            remote,
            flags,
            console,
            origin,
            is_one_of_several,
            file_id: FileId(NonZeroU32::MIN.saturating_add(fastrand::u32(..))),
            batch: Vec::new(),
            batch_len: 0,
            added: 0,
            replaced: 0,
            unchanged: 0,
            duplicates: None,
            faults: 0,
            last: None,
        }
    }

    /// Those that the store has.
    pub(super) fn games(&self) -> u64 {
        self.added + self.replaced + self.unchanged
    }

    /// The upload waits for no further game before it sends, so games from a slow pipe are stored at once.
    pub(super) fn send_all(
        &mut self,
        entries: &Receiver<Entry>,
        is_stopped: &AtomicBool,
    ) -> Result<()> {
        while !is_stopped.load(Ordering::Relaxed) {
            let wait = if self.batch.is_empty() { STOP_INTERVAL } else { Duration::ZERO };
            match entries.recv_timeout(wait) {
                Ok(entry) => self.add(entry)?,
                Err(RecvTimeoutError::Timeout) => self.send()?,
                Err(RecvTimeoutError::Disconnected) => return self.send(),
            }
        }
        Ok(())
    }

    pub(super) fn print_totals(&self) -> Result<()> {
        let Upload { origin, added, replaced, unchanged, .. } = self;
        if let Some((count, [new, old])) = self.duplicates {
            let games = count_of_games(count);
            warn!(
                "{origin}: {games} had been stored already, so game {new} is a duplicate of game {old}; --merge stores a game once"
            );
        }
        if self.flags.merge && self.games() > 0 {
            self.print(&format!(
                "{origin}: {added} added, {replaced} replaced, {unchanged} unchanged\n"
            ))?;
        }
        Ok(())
    }

    fn add(&mut self, entry: Entry) -> Result<()> {
        let len = len_in_request(&entry.pgn);
        if len > MAX_TEXT_LEN {
            self.report(
                &entry.place,
                "the game does not fit in a request, which has at most 1 MiB",
            );
            return Ok(());
        }
        if self.batch.len() == MAX_GAMES || self.batch_len + len > MAX_TEXT_LEN {
            self.send()?;
        }
        self.batch.push(entry);
        self.batch_len += len;
        Ok(())
    }

    fn send(&mut self) -> Result<()> {
        let (places, pgns): (Vec<_>, Vec<_>) =
            self.batch.drain(..).map(|entry| (entry.place, entry.pgn)).unzip();
        self.batch_len = 0;
        let Some(first) = places.first() else { return Ok(()) };
        let imported =
            self.ask(&pgns).with_context(|| format!("stopped at {first} of {}", self.origin))?;
        let prefix =
            if self.is_one_of_several { format!("{}: ", self.origin) } else { String::new() };
        let mut listing = String::new();
        for (place, game) in places.iter().zip(imported.games) {
            match game {
                ImportedGame::Stored { game_id, cut, earlier, .. } => {
                    let words = self.count(game_id, earlier);
                    listing.extend(words.map(|words| format!("{prefix}{place} {words}\n")));
                    if let Some(fault) = cut {
                        self.report(place, &format!("{fault}; the game is cut there"));
                    }
                }
                // The server's line number is one of the request's text, not of the file.
                ImportedGame::Refused { error } => {
                    self.report(place, &error.replacen("line 1: ", "", 1))
                }
            }
        }
        self.print(&listing)
    }

    /// Returns what to say of the game, unless nothing has changed.
    fn count(&mut self, id: GameId, earlier: Option<Earlier>) -> Option<String> {
        self.last = Some(id);
        let (count, words) = match earlier {
            Some(Earlier::Unchanged) => (&mut self.unchanged, None),
            Some(Earlier::TextReplaced) => {
                (&mut self.replaced, Some(format!("replaces game {id}, with the same moves")))
            }
            Some(Earlier::MovesReplaced) => (
                &mut self.replaced,
                Some(format!("replaces game {id}, whose new moves have no analysis yet")),
            ),
            _ => (&mut self.added, Some(format!("is game {id}"))),
        };
        *count += 1;
        if let Some(Earlier::DuplicateOf(old)) = earlier {
            self.duplicates.get_or_insert((0, [id, old])).0 += 1;
        }
        words
    }

    /// The error becomes text, since `service` hides a broken pipe, and the import is not whole.
    fn print(&self, text: &str) -> Result<()> {
        self.console.above_status(|| io::stdout().write_all(text.as_bytes())).map_err(|cause| {
            let (games, origin) = (count_of_games(self.games()), self.origin);
            anyhow!("stopped after {games} of {origin}, since nothing can be printed: {cause}; `import --merge` stores the rest")
        })
    }

    fn ask(&self, pgns: &[String]) -> Result<Imported> {
        let (players, keep_cut) = (self.flags.players.into(), self.flags.keep_cut);
        let request = if self.flags.merge {
            merge_request(players, pgns, keep_cut, self.file_id)
        } else {
            import_request(players, pgns, keep_cut)
        };
        let imported = Imported::parse(&self.remote.exchange(&request)?)?;
        ensure!(imported.games.len() == pgns.len(), "the reply is about other games");
        Ok(imported)
    }

    fn report(&mut self, place: &str, fault: &str) {
        error!("{}: {place}: {fault}", self.origin);
        self.faults += 1;
    }
}

/// The length as a JSON string, with its quotes and a comma.
fn len_in_request(text: &str) -> usize {
    let count = |is_counted: fn(&u8) -> bool| text.bytes().filter(is_counted).count();
    let short_escapes = count(|byte| matches!(byte, b'"' | b'\\' | b'\n'));
    let long_escapes = count(|&byte| byte < 0x20 && byte != b'\n');
    text.len() + short_escapes + 5 * long_escapes + 3
}
