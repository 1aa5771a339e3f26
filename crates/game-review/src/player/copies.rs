//! Recognising a game that comes twice, as from a download and from a file.

use std::{
    collections::{BTreeMap, BTreeSet},
    sync::Arc,
};

use chess_core::Color;

use super::{Digest, Name, digest::GameResult};

/// A game is compared in detail with at most so many that have the same moves and opponent.
const MAX_COMPARED: usize = 16;

/// The games of one player so far.
#[derive(Clone, Debug, Default)]
pub(super) struct SeenGames(BTreeMap<Essence, BTreeSet<Arc<Occasion>>>);

/// What every copy of a game has.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Essence {
    moves_hash: u64,
    is_white: bool,
    opponent: Option<String>,
}

/// What tells two games with the same moves apart. A copy may lack any of it.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Occasion {
    date: Option<String>,
    time: Option<String>,
    round: Option<String>,
    link: Option<String>,
    result: Option<GameResult>,
}

/// What a game is recognised by.
#[derive(Clone, Debug)]
pub(super) struct Identity(Essence, Arc<Occasion>);

impl Identity {
    /// The player has `color` in the game. It is `None` if too little is known.
    pub(super) fn of(digest: &Digest, color: Color) -> Option<Identity> {
        let opponent =
            digest.sides[!color as usize].name.as_deref().map(|name| Name::new(name).key());
        let essence =
            Essence { moves_hash: digest.moves_hash?, is_white: color == Color::White, opponent };
        let occasion = Occasion {
            date: digest.date.clone(),
            time: digest.time.clone(),
            round: digest.round.clone(),
            link: digest.link.clone(),
            result: digest.sides[color as usize].play.result,
        };
        Some(Identity(essence, occasion.into()))
    }
}

impl SeenGames {
    /// Returns whether the game is new.
    pub(super) fn insert(&mut self, game: &Identity) -> bool {
        let Identity(essence, occasion) = game;
        let known = self.0.entry(essence.clone()).or_default();
        !known.iter().take(MAX_COMPARED).any(|other| other.may_be(occasion))
            && known.insert(occasion.clone())
    }
}

impl Occasion {
    fn may_be(&self, other: &Occasion) -> bool {
        agree(&self.date, &other.date)
            && agree(&self.time, &other.time)
            && agree(&self.round, &other.round)
            && agree(&self.link, &other.link)
            && agree(&self.result, &other.result)
    }
}

fn agree<T: PartialEq>(one: &Option<T>, other: &Option<T>) -> bool {
    one.is_none() || other.is_none() || one == other
}
