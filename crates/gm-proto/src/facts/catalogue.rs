//! Finds each new game among the stored ones, and among those before it.

use std::collections::HashMap;

use super::{Facts, Key, likeness::Likeness};
use crate::GameId;

/// A game is compared with so many of the latest under each of its keys.
const MAX_COMPARED: usize = 16;

/// What a new game is to a stored one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Match {
    /// It is that game, and has nothing new.
    Copy(GameId),
    /// It is that game with the same moves, but with other tags, comments or result.
    OtherText(GameId),
    /// It is that game with other moves.
    OtherMoves(GameId),
}

/// The stored games that share a key with the games of one request.
#[derive(Debug, Default)]
pub struct Catalogue {
    /// Each with whether the file that is being imported has had it already.
    games: HashMap<GameId, (Facts, bool)>,
    by_key: HashMap<Key, Vec<GameId>>,
}

impl Catalogue {
    /// How many stored games to load for each key.
    pub const GAMES_PER_KEY: usize = MAX_COMPARED;

    /// Adds a game, or gives it other facts. One that `is_from_this_file` is not replaced, since a
    /// file does not correct itself.
    pub fn insert(&mut self, id: GameId, facts: Facts, is_from_this_file: bool) {
        let keys = facts.keys();
        if self
            .games
            .insert(id, (facts, is_from_this_file))
            .is_none_or(|(old, _)| old.text != keys.text)
        {
            for key in [keys.text, keys.moves, keys.occasion] {
                self.by_key.entry(key).or_default().push(id);
            }
        }
    }

    /// Notes that the file has had a copy of this game.
    pub fn claim(&mut self, id: GameId) {
        if let Some((_, is_from_this_file)) = self.games.get_mut(&id) {
            *is_from_this_file = true;
        }
    }

    /// The facts of a game.
    pub fn facts(&self, id: GameId) -> Option<&Facts> {
        self.games.get(&id).map(|(facts, _)| facts)
    }

    /// `None` for a new game.
    pub fn find(&self, new: &Facts) -> Option<Match> {
        let (keys, mut found) = (new.keys(), Vec::new());
        for key in [keys.text, keys.moves, keys.occasion] {
            for id in self.by_key.get(&key).into_iter().flatten().rev().take(MAX_COMPARED) {
                let Some((stored, is_from_this_file)) = self.games.get(id) else { continue };
                match (new.likeness(stored), is_from_this_file) {
                    (Some(Likeness::Identical), _) => return Some(Match::Copy(*id)),
                    (Some(likeness), false) => found.push((likeness, *id)),
                    (Some(_), true) if stored.own_address().is_some() => {
                        found.push((Likeness::Poorer, *id))
                    }
                    _ => {}
                }
            }
        }
        found.into_iter().min().map(|(likeness, id)| match likeness {
            Likeness::Identical | Likeness::Poorer => Match::Copy(id),
            Likeness::SameMoves => Match::OtherText(id),
            Likeness::OtherMoves => Match::OtherMoves(id),
        })
    }
}
