//! Finding the player, and keeping what is theirs.

use std::cmp::Reverse;

use chess_core::Color;

use super::{
    Digest, Review,
    digest::{Side, WrittenExercise},
    groups::PlayedGame,
};

/// A Lichess study has at most so many chapters.
pub const MAX_EXERCISES: usize = 64;

/// Collects one player's games. Without a name it follows whoever is in every game, and its memory
/// stops growing once nobody is.
#[derive(Clone, Debug)]
pub struct Reviewer {
    is_named: bool,
    players: Vec<Player>,
    games_seen: usize,
    first_players: Vec<String>,
    similar_name: Option<String>,
    everybodys_exercises: WorstExercises,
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
        /// The first name in any game that has all the words of that one, and more.
        similar_name: Option<String>,
    },
    /// No name was given, and none is in every game.
    #[error("nobody plays in every game")]
    NobodyInEveryGame,
    /// No name was given, and these two are in every game.
    #[error("both {0:?} and {1:?} play in every game")]
    Both(String, String),
}

fn hint(similar_name: &Option<String>, first_players: &[String]) -> String {
    match similar_name {
        Some(name) => format!("did you mean {name:?}?"),
        None => format!("the first has {first_players:?}"),
    }
}

#[derive(Clone, Debug, Default)]
struct Player {
    /// The names on different sites. Each is spelled as in the latest game that had it.
    names: Vec<String>,
    games: Vec<PlayedGame>,
    exercises: WorstExercises,
}

#[derive(Clone, Debug, Default)]
struct WorstExercises(Vec<WrittenExercise>);

impl Reviewer {
    /// `names` are those of one player, in any letter case.
    pub fn new(names: Vec<String>) -> Reviewer {
        let is_named = !names.is_empty();
        let players = Vec::from_iter(is_named.then(|| Player { names, ..Player::default() }));
        Reviewer {
            is_named,
            players,
            games_seen: 0,
            first_players: Vec::new(),
            similar_name: None,
            everybodys_exercises: WorstExercises::default(),
        }
    }

    /// Adds the next game. A review refers to it by its number, from 1.
    pub fn add(&mut self, digest: &Digest) {
        if self.games_seen == 0 {
            self.first_players.extend(digest.sides.iter().filter_map(|side| side.name.clone()));
            for name in self.first_players.iter().filter(|_| !self.is_named) {
                self.players.push(Player { names: vec![name.clone()], ..Player::default() });
            }
        }
        self.games_seen += 1;
        self.players.retain_mut(|player| player.add(self.games_seen, digest) || self.is_named);
        for side in &digest.sides {
            self.everybodys_exercises.add(side);
            if let ([player], None) = (&self.players[..], &self.similar_name) {
                self.similar_name = side.name.clone().filter(|name| player.is_part_of(name));
            }
        }
    }

    /// Whether more games could still lead to a review.
    pub fn may_have_player(&self) -> bool {
        self.games_seen == 0 || !self.players.is_empty()
    }

    /// The review of the games so far.
    pub fn review(&self) -> Result<Review, NoPlayer> {
        let player = self.player()?;
        Ok(Review::new(player.names.join(" and "), &player.games))
    }

    /// The player's worst mistakes as PGN for a Lichess study, or everybody's if there is no one
    /// player and none was named.
    pub fn exercises(&self) -> Vec<&str> {
        let exercises = match &self.players[..] {
            [player] => &player.exercises,
            _ => &self.everybodys_exercises,
        };
        exercises.0.iter().map(|exercise| exercise.pgn.as_str()).collect()
    }

    fn player(&self) -> Result<&Player, NoPlayer> {
        match &self.players[..] {
            [] => Err(NoPlayer::NobodyInEveryGame),
            [player] if player.games.is_empty() => Err(NoPlayer::Absent {
                name: player.names.join(" or "),
                first_players: self.first_players.clone(),
                similar_name: self.similar_name.clone(),
            }),
            [player] => Ok(player),
            [first, second, ..] => Err(NoPlayer::Both(first.names.concat(), second.names.concat())),
        }
    }
}

impl Player {
    /// Returns whether the player is in the game.
    fn add(&mut self, number: usize, digest: &Digest) -> bool {
        for (color, side) in Color::ALL.into_iter().zip(&digest.sides) {
            let Some(in_game) = &side.name else { continue };
            if let Some(name) = self.names.iter_mut().find(|name| is_same_name(name, in_game)) {
                name.clone_from(in_game);
                self.games.push(PlayedGame::new(number, digest, color));
                self.exercises.add(side);
                return true;
            }
        }
        false
    }

    /// As `Morphy` is of `Morphy, Paul`.
    fn is_part_of(&self, full_name: &str) -> bool {
        let all = words(full_name);
        self.names.iter().any(|name| words(name).iter().all(|word| all.contains(word)))
    }
}

/// `Morphy, Paul` is also `paul morphy`.
fn is_same_name(a: &str, b: &str) -> bool {
    words(a) == words(b)
}

/// In lower case, and sorted.
fn words(name: &str) -> Vec<String> {
    let words = name.split([' ', ',']).filter(|word| !word.is_empty());
    let mut words: Vec<_> = words.map(str::to_lowercase).collect();
    words.sort_unstable();
    words
}

impl WorstExercises {
    fn add(&mut self, side: &Side) {
        self.0.extend(side.exercises.iter().cloned());
        self.0.sort_by_key(|exercise| Reverse(exercise.loss_hundredths));
        self.0.truncate(MAX_EXERCISES);
    }
}
