//! Changes that are stored together.

use std::collections::{BTreeMap, BTreeSet};

use crate::{
    Change, Game, GameId, Levels, Logged, Record, Refusal, RefusalKind, Reply,
    bulk::{Imported, ImportedGame},
};

/// Applies changes to the games that one transaction has locked.
///
/// Call [`apply`](Batch::apply) for each change. Then store [`changed`](Batch::changed) and
/// [`changed_next_id`](Batch::changed_next_id), and only then send the replies. Each change sees
/// the changes before it, and a refused change has no effect.
#[derive(Debug)]
pub struct Batch {
    /// A damaged game is kept as its error, so that it fails only the changes that need it.
    games: BTreeMap<GameId, Result<Game, Refusal>>,
    changed: BTreeSet<GameId>,
    /// `None` in a batch that makes no games.
    ids: Option<UsedIds>,
}

/// The batch has used the ids from `first` up to, but not including, `next`.
#[derive(Clone, Copy, Debug)]
struct UsedIds {
    first: GameId,
    next: GameId,
}

impl Batch {
    /// Makes a batch whose first new game gets `next_id`. `stored` must have every existing game
    /// that a change needs; see [`Change::game`].
    pub fn new(next_id: GameId, stored: impl IntoIterator<Item = (GameId, Record)>) -> Batch {
        let ids = UsedIds { first: next_id, next: next_id };
        Batch { ids: Some(ids), ..Batch::without_new_games(stored) }
    }

    /// Makes a batch that needs no next id, because it only changes `stored` games. It refuses a
    /// change for which [`Change::makes_game`] is true.
    pub fn without_new_games(stored: impl IntoIterator<Item = (GameId, Record)>) -> Batch {
        let games = stored.into_iter().map(|(id, record)| (id, Game::restore(record))).collect();
        Batch { games, changed: BTreeSet::new(), ids: None }
    }

    /// Says which sides of a stored game the computer plays. Call it before any change.
    pub fn set_levels(&mut self, id: GameId, levels: Levels) {
        if let Ok(game) = self.game(id) {
            game.levels = levels;
        }
    }

    /// Plays the move that a worker has chosen for the computer, in UCI notation.
    pub fn play_for_computer(&mut self, id: GameId, text: &str) -> Result<(), Refusal> {
        self.game(id)?.play_for_computer(text)?;
        self.changed.insert(id);
        Ok(())
    }

    /// Applies a change, or refuses it. Send the reply only after the batch has been stored.
    pub fn apply(&mut self, change: &Change) -> Result<Reply, Refusal> {
        if let Change::Import(games) = change {
            return Ok(Reply::of(&self.import(games)?));
        }
        let id = self.make_change(change)?;
        let game = self.game(id)?;
        if change.makes_game() {
            Ok(Reply::new_game(id, game))
        } else {
            Ok(Reply::changed_game(game))
        }
    }

    /// Applies a record of the original server's log. If the record made a game there but is
    /// refused here, its id is still used up, so that later games keep their ids.
    pub fn replay(&mut self, logged: Logged) -> Result<(), Refusal> {
        let result = logged.change.and_then(|change| self.make_change(&change));
        if result.is_err() && logged.has_made_game {
            self.take_id()?;
        }
        result?;
        Ok(())
    }

    /// The games to store, in the order of their ids.
    pub fn changed(&self) -> impl Iterator<Item = (GameId, &Record)> {
        self.changed_games().map(|(id, game)| (id, game.record()))
    }

    /// Like [`changed`](Batch::changed), for a store that also keeps levels and imported PGN.
    pub fn changed_games(&self) -> impl Iterator<Item = (GameId, &Game)> {
        self.changed.iter().filter_map(|&id| Some((id, self.games.get(&id)?.as_ref().ok()?)))
    }

    /// The id for the next new game, if the batch has used any ids. Store it with the games.
    pub fn changed_next_id(&self) -> Option<GameId> {
        let UsedIds { first, next } = self.ids?;
        if next == first { None } else { Some(next) }
    }

    /// The games from this id on are new. It is `None` in a batch that makes no games.
    pub fn first_new_id(&self) -> Option<GameId> {
        self.ids.map(|ids| ids.first)
    }

    /// The id for the next new game. A batch from [`without_new_games`](Batch::without_new_games)
    /// does not know it, and returns [`GameId::FIRST`].
    pub fn next_id(&self) -> GameId {
        self.ids.map_or(GameId::FIRST, |ids| ids.next)
    }

    /// Returns the id of the game that was made or changed.
    fn make_change(&mut self, change: &Change) -> Result<GameId, Refusal> {
        let id = match *change {
            Change::Create(ref game) => self.add(Game::clone(game))?,
            Change::Import(_) => {
                return Err(RefusalKind::UnknownKind.because("it makes many games"));
            }
            Change::Move { game, player, ref text } => {
                self.game(game)?.play(player, text)?;
                game
            }
            Change::End { game, player, termination } => {
                self.game(game)?.end(player, termination)?;
                game
            }
            Change::Fork { game, ply, white, black } => {
                let source = self.game(game)?;
                let mut fork = source.at_ply(ply.unwrap_or(source.record.plies))?;
                // A side that is given to a player is no longer the computer's.
                fork.levels.white = source.levels.white.filter(|_| white.is_none());
                fork.levels.black = source.levels.black.filter(|_| black.is_none());
                let players = &mut fork.record.players;
                players.white = white.unwrap_or(players.white);
                players.black = black.unwrap_or(players.black);
                self.add(fork)?
            }
        };
        self.changed.insert(id);
        Ok(id)
    }

    fn import(&mut self, games: &[Result<Game, Refusal>]) -> Result<Imported, Refusal> {
        let mut imported = Imported::default();
        for game in games {
            imported.games.push(match game {
                Ok(game) => {
                    let game_id = self.add(game.clone())?;
                    self.changed.insert(game_id);
                    ImportedGame::stored(game_id, game, None)
                }
                Err(refusal) => ImportedGame::Refused { error: refusal.to_string() },
            });
        }
        Ok(imported)
    }

    fn game(&mut self, id: GameId) -> Result<&mut Game, Refusal> {
        match self.games.get_mut(&id) {
            Some(Ok(game)) => Ok(game),
            Some(Err(damage)) => Err(damage.clone()),
            None => Err(Refusal::no_game(id)),
        }
    }

    fn add(&mut self, game: Game) -> Result<GameId, Refusal> {
        let id = self.take_id()?;
        self.games.insert(id, Ok(game));
        Ok(id)
    }

    fn take_id(&mut self) -> Result<GameId, Refusal> {
        let Some(ids) = &mut self.ids else {
            return Err(RefusalKind::Storage.because("this batch cannot make a game"));
        };
        let id = ids.next;
        ids.next = GameId(id.0.saturating_add(1));
        Ok(id)
    }
}
