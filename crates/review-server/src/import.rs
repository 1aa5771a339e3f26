//! Storing the games of a file, each only once.

use std::{cmp::Reverse, collections::BTreeMap, io, num::NonZeroU32};

use chess_core::{Color, pgn::Reading};
use game_review::Name;
use game_sites::Selection;
use gm_proto::{
    Game, PlayerId, Players,
    bulk::{Earlier, FileId, Imported, ImportedGame, Order},
    facts::Key,
};
use serde::Serialize;
use service::PgnFile;
use tokio::{sync::mpsc, task::spawn_blocking};

use crate::{
    App,
    problem::{Result, cause_of, sentence},
};

/// Those of `gm-server import`.
const PLAYERS: Players = Players { white: PlayerId(1), black: PlayerId(2) };
pub(crate) const BATCH_GAMES: usize = 250;
const MAX_FILE_GAMES: usize = 20_000;
const MAX_GAME_BYTES: usize = 1 << 20;
const LISTED_FAULTS: usize = 10;

/// What has become of the games of one source or several.
#[derive(Debug, Default, Serialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Totals {
    pub(crate) added: usize,
    replaced: usize,
    unchanged: usize,
    /// The first of all `fault_count`, as sentences.
    pub(crate) faults: Vec<String>,
    pub(crate) fault_count: usize,
    /// Each with the number of its games.
    #[serde(skip)]
    names: BTreeMap<Key, (Name, usize)>,
}

impl Totals {
    pub(crate) fn games(&self) -> usize {
        self.added + self.replaced + self.unchanged
    }

    pub(crate) fn games_of(&self, name: Key) -> usize {
        self.names.get(&name).map_or(0, |&(_, games)| games)
    }

    /// The most frequent first.
    pub(crate) fn names(&self) -> Vec<&(Name, usize)> {
        let mut names = Vec::from_iter(self.names.values());
        names.sort_by_key(|(name, games)| (Reverse(*games), name.key()));
        names
    }

    /// `None` if there are two, or none.
    pub(crate) fn name_in_every_game(&self) -> Option<String> {
        let mut names = self.names.values().filter(|(_, games)| *games >= self.games());
        names.next().filter(|_| names.next().is_none()).map(|(name, _)| name.to_string())
    }

    fn add_fault(&mut self, fault: String) {
        self.fault_count += 1;
        if self.faults.len() < LISTED_FAULTS {
            self.faults.push(fault);
        }
    }
}

/// A game, or a sentence that says why it is left out.
pub(crate) type Entry = std::result::Result<Game, String>;

pub(crate) fn entry_of(pgn: &str, place: &str) -> Entry {
    let left_out = |cause: &str| sentence(format_args!("{place} is left out: {cause}"));
    if pgn.len() > MAX_GAME_BYTES {
        return Err(left_out("it has more than 1 MiB"));
    }
    // The line number is one of this text, and not of the file.
    Game::from_pgn(PLAYERS, pgn)
        .map_err(|refusal| left_out(&cause_of(&refusal.to_string()).replacen("line 1: ", "", 1)))
}

impl App {
    /// Stores and queues the games that `selection` takes, and returns it for the next file. A
    /// fault leaves out only its own game.
    pub(crate) async fn import_file(
        &self,
        open: impl FnOnce() -> io::Result<PgnFile> + Send + 'static,
        mut selection: Selection,
        totals: &mut Totals,
    ) -> Result<Selection> {
        let (sender, mut entries) = mpsc::channel(BATCH_GAMES);
        let reading = spawn_blocking(move || {
            if let Err(cause) = open().and_then(|file| read_all(file, &mut selection, &sender)) {
                let _ =
                    sender.blocking_send(Err(sentence(format_args!("it cannot be read: {cause}"))));
            }
            selection
        });
        let (file, mut batch) =
            (FileId(NonZeroU32::MIN.saturating_add(fastrand::u32(..))), Vec::new());
        while let Some(entry) = entries.recv().await {
            batch.push(entry);
            if batch.len() == BATCH_GAMES {
                self.merge(std::mem::take(&mut batch), Some(file), totals).await?;
            }
        }
        self.merge(batch, Some(file), totals).await?;
        Ok(reading.await?)
    }

    pub(crate) async fn merge(
        &self,
        entries: Vec<Entry>,
        file: Option<FileId>,
        totals: &mut Totals,
    ) -> Result<()> {
        let (mut games, mut ids) = (Vec::new(), Vec::new());
        for entry in entries {
            match entry {
                Ok(game) => games.push(game),
                Err(fault) => totals.add_fault(fault),
            }
        }
        for facts in games.iter().filter_map(Game::facts) {
            for name in Color::ALL.into_iter().filter_map(|side| facts.name(side)) {
                totals.names.entry(Key::of_name(&name)).or_insert((name, 0)).1 += 1;
            }
        }
        let imported: Imported =
            self.order(Order::Merge(games.into_iter().map(Ok).collect(), file)).await?;
        for game in imported.games {
            let ImportedGame::Stored { game_id, earlier, .. } = game else { continue };
            ids.push(game_id);
            match earlier {
                None => totals.added += 1,
                Some(Earlier::Unchanged) => totals.unchanged += 1,
                Some(_) => totals.replaced += 1,
            }
        }
        self.queue(ids).await
    }
}

fn read_all(
    file: PgnFile,
    selection: &mut Selection,
    sender: &mpsc::Sender<Entry>,
) -> io::Result<()> {
    let mut count = 0;
    for reading in file {
        let Reading { game, faults, line, .. } = reading?;
        if selection.is_full() || sender.is_closed() {
            break;
        }
        if game.as_ref().is_some_and(|game| !selection.takes(game)) {
            continue;
        }
        count += 1;
        if count > MAX_FILE_GAMES {
            return Err(io::Error::other(format!(
                "only its first {MAX_FILE_GAMES} games are taken, so put those from line {line} on into another file"
            )));
        }
        let place = format!("the game in line {line}");
        let left_out =
            |fault| Err(sentence(format_args!("{place} is left out, because of {fault}")));
        // With only its first moves, a game would be judged by a result that it has not reached.
        let entry = match (game, faults.first()) {
            (Some(game), _) => match &game.cut {
                Some(fault) => left_out(fault.to_string()),
                None if is_noise(&game) => Err(sentence(format_args!("line {line} is not PGN"))),
                None => entry_of(&game.to_string(), &place),
            },
            (None, Some(fault)) => left_out(fault.to_string()),
            (None, None) => continue,
        };
        let _ = sender.blocking_send(entry);
    }
    Ok(())
}

/// Some bytes of a picture or a database look like a move or a tag, and the others become comments.
fn is_noise(game: &chess_core::pgn::Game) -> bool {
    let mut comments =
        game.mainline.nodes.iter().flat_map(|node| &node.comments).chain(&game.mainline.comments);
    game.tag("White").is_none()
        && comments.any(|comment| comment.contains(|c: char| c.is_control() && !c.is_whitespace()))
}
