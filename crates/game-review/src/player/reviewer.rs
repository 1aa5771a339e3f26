//! Finding the player, and keeping what is theirs.

use std::{collections::BTreeMap, fmt};

use chess_core::Variant;

use super::{
    Digest, Name, Review,
    own_games::Player,
    worst_exercises::{WorstExercises, worst_of},
};

/// More would be the names of other people.
const MAX_NEAR_MISSES: usize = 10;
/// A Lichess study has at most so many chapters.
pub const MAX_EXERCISES: usize = 64;

/// Collects one player's games, from the [`Digest`] of each report. Without a name it follows whoever is in every game, and its memory
/// stops growing once nobody is.
#[derive(Clone, Debug)]
pub struct Reviewer {
    is_named: bool,
    players: Vec<Player>,
    games_seen: usize,
    first_players: Vec<String>,
    near_misses: Vec<NearMiss>,
    variant: Option<Variant>,
    everybodys_exercises: BTreeMap<Variant, WorstExercises>,
}

/// A name that is not the player's, but is much like it. It displays as a sentence.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct NearMiss {
    /// The name in the games.
    pub name: Name,
    /// The player's name that it is like.
    pub player: Name,
    /// The number of the first game that has it, and not the player.
    pub first_game: usize,
}

impl fmt::Display for NearMiss {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [name, player] = [&self.name, &self.player].map(Name::to_string);
        let number = self.first_game;
        write!(f, "{name:?}, first in game {number}, is taken for another person than {player:?}")
    }
}

/// Why there is no [`Review`].
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum NoPlayer {
    /// No game has the name that was given.
    #[error("no game has a player called {name:?}; {}", hint(similar_name, first_players))]
    #[non_exhaustive]
    Absent {
        /// That name.
        name: String,
        /// The names in the first game.
        first_players: Vec<String>,
        /// The first name in any game that is much like that one.
        similar_name: Option<String>,
    },
    /// No name was given, and none is in every game.
    #[error("nobody plays in every game")]
    NobodyInEveryGame,
    /// No name was given, and these two are in every game.
    #[error("both {0:?} and {1:?} play in every game")]
    Both(String, String),
    /// The player has no game of the variant that was asked for.
    #[error("{0:?} has no game of the variant {1}")]
    NotInVariant(String, Variant),
}

impl NoPlayer {
    /// Whether there would be a review if a player were named.
    pub fn needs_name(&self) -> bool {
        matches!(self, NoPlayer::NobodyInEveryGame | NoPlayer::Both(..))
    }
}

fn hint(similar_name: &Option<String>, first_players: &[String]) -> String {
    match similar_name {
        Some(name) => format!("did you mean {name:?}?"),
        None => format!("the first has {first_players:?}"),
    }
}

impl Reviewer {
    /// `names` are those of one player, in any spelling that gives the same [`Name`].
    pub fn new(names: Vec<String>) -> Reviewer {
        let mut distinct = Vec::new();
        for name in names.iter().map(|name| Name::new(name)) {
            if !distinct.contains(&name) {
                distinct.push(name);
            }
        }
        let is_named = !distinct.is_empty();
        Reviewer {
            is_named,
            players: Vec::from_iter(is_named.then(|| Player::new(distinct))),
            games_seen: 0,
            first_players: Vec::new(),
            near_misses: Vec::new(),
            variant: None,
            everybodys_exercises: BTreeMap::new(),
        }
    }

    /// Makes the review call a named player so, and not by all of their names.
    #[must_use]
    pub fn with_title(mut self, title: &str) -> Reviewer {
        if let [player] = &mut self.players[..] {
            player.title = Some(title.into());
        }
        self
    }

    /// Makes it count only this variant. By default it counts chess and Chess960, or for a player
    /// with neither, the variant with the most games.
    #[must_use]
    pub fn with_variant(mut self, variant: Option<Variant>) -> Reviewer {
        self.variant = variant;
        self
    }

    /// Adds the next game. A review refers to it by its number, from 1. A game that has come before
    /// gets a number too, but is not counted again.
    pub fn add(&mut self, digest: &Digest) {
        let names = digest.sides.each_ref().map(|side| side.name.as_deref().map(Name::new));
        if self.games_seen == 0 {
            self.first_players.extend(names.iter().flatten().map(Name::to_string));
            if !self.is_named {
                self.players
                    .extend(names.iter().flatten().map(|name| Player::new(vec![name.clone()])));
            }
        }
        self.games_seen += 1;
        let mut absent = Vec::new();
        self.players.retain_mut(|player| {
            let is_in_game = player.add(self.games_seen, digest, &names);
            if !is_in_game {
                absent.extend_from_slice(&player.names);
            }
            is_in_game || self.is_named
        });
        // Of the first game's two players one is an opponent, and soon drops out.
        if self.is_named || self.players.is_empty() {
            for name in names.iter().flatten() {
                self.note_if_near_miss(name, &absent);
            }
        }
        for side in &digest.sides {
            self.everybodys_exercises.entry(digest.variant()).or_default().add(&side.exercises);
        }
    }

    /// Whether the player was named, and is not whoever is in every game.
    pub fn is_named(&self) -> bool {
        self.is_named
    }

    /// How many games have been added.
    pub fn games_seen(&self) -> usize {
        self.games_seen
    }

    /// Whether more games could still lead to a review.
    pub fn may_have_player(&self) -> bool {
        self.games_seen == 0 || !self.players.is_empty()
    }

    /// The names so far that may be other spellings of the player's, in the order of their first games.
    pub fn near_misses(&self) -> &[NearMiss] {
        &self.near_misses
    }

    /// The review of the games so far.
    pub fn review(&self) -> Result<Review, NoPlayer> {
        let player = self.player()?;
        let no_game = || {
            NoPlayer::NotInVariant(player.joined_names(" or "), self.variant.unwrap_or_default())
        };
        player.review(self.variant).ok_or_else(no_game)
    }

    /// The player's worst mistakes as PGN for a Lichess study, or everybody's if there is no one
    /// player and none was named.
    pub fn exercises(&self) -> Vec<&str> {
        if let [player] = &self.players[..] {
            return player.exercises(self.variant);
        }
        let lists = self.everybodys_exercises.iter();
        let wanted =
            lists.filter(|(variant, _)| self.variant.is_none_or(|wanted| wanted == **variant));
        worst_of(wanted.map(|(_, list)| list))
    }

    fn note_if_near_miss(&mut self, name: &Name, own_names: &[Name]) {
        let Some(player) = own_names.iter().find(|own| own.resembles(name)) else { return };
        let is_known = self.near_misses.iter().any(|known| known.name == *name);
        if !is_known && self.near_misses.len() < MAX_NEAR_MISSES {
            self.near_misses.push(NearMiss {
                name: name.clone(),
                player: player.clone(),
                first_game: self.games_seen,
            });
        }
    }

    fn player(&self) -> Result<&Player, NoPlayer> {
        match &self.players[..] {
            [] => Err(NoPlayer::NobodyInEveryGame),
            [player] if !player.has_games() => Err(NoPlayer::Absent {
                name: player.joined_names(" or "),
                first_players: self.first_players.clone(),
                similar_name: self.near_misses.first().map(|miss| miss.name.to_string()),
            }),
            [player] => Ok(player),
            [first, second, ..] => {
                Err(NoPlayer::Both(first.joined_names(""), second.joined_names("")))
            }
        }
    }
}
