//! Sending games to the server, as many in each request as are ready and fit.

use std::{
    fmt::Write as _,
    io::{self, Write},
    sync::mpsc::Receiver,
};

use anyhow::{Context, Result, ensure};
use gm_proto::{
    GameId,
    bulk::{Answer, Imported, ImportedGame, MAX_GAMES, import_request},
    frame::MAX_BODY_LEN,
};
use service::Console;
use tracing::error;

use crate::{cli::ImportFlags, client::remote::Remote};

/// The rest of a request is for its other fields.
const MAX_TEXT_LEN: usize = MAX_BODY_LEN - 256;

/// A game, and the line of the file on which it begins.
pub(super) struct Entry {
    pub(super) line: u64,
    pub(super) pgn: String,
}

#[derive(Default)]
pub(super) struct Uploaded {
    pub(super) games: usize,
    pub(super) faults: usize,
    pub(super) last: Option<GameId>,
}

pub(super) struct Upload<'a> {
    remote: Remote<'a>,
    flags: &'a ImportFlags,
    console: &'a Console,
    /// The next request's games, and the length that they have in it.
    batch: Vec<Entry>,
    batch_len: usize,
    uploaded: Uploaded,
}

impl<'a> Upload<'a> {
    pub(super) fn new(
        remote: Remote<'a>,
        flags: &'a ImportFlags,
        console: &'a Console,
    ) -> Upload<'a> {
        Upload {
            remote,
            flags,
            console,
            batch: Vec::new(),
            batch_len: 0,
            uploaded: Uploaded::default(),
        }
    }

    /// The upload waits for no further game before it sends, so games from a slow pipe are stored at once.
    pub(super) fn send_all(mut self, entries: Receiver<Entry>) -> Result<Uploaded> {
        while let Ok(first) = entries.recv() {
            self.add(first)?;
            for entry in entries.try_iter() {
                self.add(entry)?;
            }
            self.send()?;
        }
        Ok(self.uploaded)
    }

    fn add(&mut self, entry: Entry) -> Result<()> {
        let len = len_in_request(&entry.pgn);
        if len > MAX_TEXT_LEN {
            self.report(entry.line, "the game does not fit in a request, which has at most 1 MiB");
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
        let (lines, pgns): (Vec<_>, Vec<_>) =
            self.batch.drain(..).map(|entry| (entry.line, entry.pgn)).unzip();
        self.batch_len = 0;
        let Some(first_line) = lines.first() else { return Ok(()) };
        let imported = self.ask(&pgns).with_context(|| {
            format!("stopped at line {first_line} of {}", self.flags.file.display())
        })?;
        let mut listing = String::new();
        for (line, game) in lines.into_iter().zip(imported.games) {
            match game {
                ImportedGame::Stored { game_id, cut, .. } => {
                    writeln!(listing, "line {line} is game {game_id}")?;
                    self.uploaded.games += 1;
                    self.uploaded.last = Some(game_id);
                    if let Some(fault) = cut {
                        self.report(line, &format!("{fault}; the game is cut there"));
                    }
                }
                // The server's line number is one of the request's text, not of the file.
                ImportedGame::Refused { error } => {
                    self.report(line, &error.replacen("line 1: ", "", 1))
                }
            }
        }
        Ok(self.console.above_status(|| io::stdout().write_all(listing.as_bytes()))?)
    }

    fn ask(&self, pgns: &[String]) -> Result<Imported> {
        let request = import_request(self.flags.players.into(), pgns, self.flags.keep_cut);
        let imported = Imported::parse(&self.remote.exchange(&request)?)?;
        ensure!(imported.games.len() == pgns.len(), "the reply is about other games");
        Ok(imported)
    }

    fn report(&mut self, line: u64, fault: &str) {
        error!("{}: line {line}: {fault}", self.flags.file.display());
        self.uploaded.faults += 1;
    }
}

/// The length as a JSON string, with its quotes and a comma.
fn len_in_request(text: &str) -> usize {
    let count = |is_counted: fn(&u8) -> bool| text.bytes().filter(is_counted).count();
    let short_escapes = count(|byte| matches!(byte, b'"' | b'\\' | b'\n'));
    let long_escapes = count(|&byte| byte < 0x20 && byte != b'\n');
    text.len() + short_escapes + 5 * long_escapes + 3
}
