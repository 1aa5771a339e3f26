//! The games and the worst mistakes of one player.

use std::{cmp::Reverse, collections::BTreeMap};

use chess_core::{Color, Variant};
use serde::Serialize;

use super::{
    Digest, Name, PlayedGame, Review,
    copies::{Identity, SeenGames},
    worst_exercises::{WorstExercises, worst_of},
};

/// The numbers of the player's games that a summary does not count.
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct LeftOut {
    /// Each is of a variant that does not count.
    pub other_variants: Vec<usize>,
    /// Each has come before, under another number.
    pub duplicates: Vec<usize>,
}

/// A game as one side has played it. Keep these to review a player again and again: a [`Review`]
/// shares their memory.
#[derive(Clone, Debug)]
pub struct OwnGame {
    played: PlayedGame,
    variant: Variant,
    identity: Option<Identity>,
}

impl Digest {
    /// The game for [`Review::of_games`].
    pub fn seen_by(&self, side: Color) -> OwnGame {
        OwnGame {
            played: PlayedGame::new(0, self, side),
            variant: self.variant(),
            identity: Identity::of(self, side),
        }
    }
}

impl Review {
    /// What a [`Reviewer`](super::Reviewer) gives for the same games. It is `None` without any.
    pub fn of_games<'a>(
        title: &str,
        games: impl IntoIterator<Item = &'a OwnGame>,
    ) -> Option<Review> {
        let mut player = Player { title: Some(title.into()), ..Player::default() };
        for (number, game) in (1..).zip(games) {
            player.add_game(number, game);
        }
        player.review(None)
    }
}

#[derive(Clone, Debug, Default)]
pub(super) struct Player {
    /// The names on different sites. Each is spelled as in the latest game that had it.
    pub(super) names: Vec<Name>,
    /// What the review calls the player, in place of those.
    pub(super) title: Option<String>,
    by_variant: BTreeMap<Variant, VariantGames>,
    seen: SeenGames,
    duplicates: Vec<usize>,
}

#[derive(Clone, Debug, Default)]
struct VariantGames {
    games: Vec<PlayedGame>,
    exercises: WorstExercises,
}

impl Player {
    pub(super) fn new(names: Vec<Name>) -> Player {
        Player { names, ..Player::default() }
    }

    /// Returns whether the player is in the game, whose sides have `names`.
    pub(super) fn add(
        &mut self,
        number: usize,
        digest: &Digest,
        names: &[Option<Name>; 2],
    ) -> bool {
        for (color, in_game) in Color::ALL.into_iter().zip(names) {
            let Some(in_game) = in_game else { continue };
            let Some(name) = self.names.iter_mut().find(|name| *name == in_game) else { continue };
            name.clone_from(in_game);
            if let Some(own) = self.add_game(number, &digest.seen_by(color)) {
                own.exercises.add_own(&digest.sides[color as usize]);
            }
            return true;
        }
        false
    }

    /// Returns the games that it has joined, unless it is a duplicate.
    fn add_game(&mut self, number: usize, game: &OwnGame) -> Option<&mut VariantGames> {
        if game.identity.as_ref().is_some_and(|identity| !self.seen.insert(identity)) {
            self.duplicates.push(number);
            return None;
        }
        let own = self.by_variant.entry(game.variant).or_default();
        own.games.push(PlayedGame { number, ..game.played.clone() });
        Some(own)
    }

    pub(super) fn has_games(&self) -> bool {
        !self.by_variant.is_empty()
    }

    pub(super) fn joined_names(&self, word: &str) -> String {
        let joined = || Vec::from_iter(self.names.iter().map(Name::to_string)).join(word);
        self.title.clone().unwrap_or_else(joined)
    }

    /// `None` if there is no game of the `wanted` variant.
    pub(super) fn review(&self, wanted: Option<Variant>) -> Option<Review> {
        let variants = self.counted_variants(wanted);
        let mut games = Vec::new();
        let mut left_out = LeftOut { duplicates: self.duplicates.clone(), ..LeftOut::default() };
        for (variant, own) in &self.by_variant {
            if variants.contains(variant) {
                games.extend_from_slice(&own.games);
            } else {
                left_out.other_variants.extend(own.games.iter().map(|game| game.number));
            }
        }
        games.sort_by_key(|game| game.number);
        left_out.other_variants.sort_unstable();
        (!games.is_empty())
            .then(|| Review::new(self.joined_names(" and "), &variants, games, left_out))
    }

    pub(super) fn exercises(&self, wanted: Option<Variant>) -> Vec<&str> {
        let variants = self.counted_variants(wanted);
        worst_of(
            variants.iter().filter_map(|variant| Some(&self.by_variant.get(variant)?.exercises)),
        )
    }

    /// Accuracy and errors mean something else in each variant, so a summary has only one.
    fn counted_variants(&self, wanted: Option<Variant>) -> Vec<Variant> {
        let chess =
            Vec::from_iter(self.by_variant.keys().copied().filter(|variant| variant.is_chess()));
        if wanted.is_none() && !chess.is_empty() {
            return chess;
        }
        let most_played = self.by_variant.iter().min_by_key(|(_, own)| Reverse(own.games.len()));
        Vec::from_iter(wanted.or(most_played.map(|(&variant, _)| variant)))
    }
}
