//! Recognising a game that comes twice, as from a download and from a file.

use std::collections::{BTreeMap, BTreeSet};

use chess_core::Color;

use super::{Digest, Name, digest::GameResult};

/// A game is compared in detail with at most so many that have the same moves and opponent.
const MAX_COMPARED: usize = 16;

/// The games of one player so far.
#[derive(Clone, Debug, Default)]
pub(super) struct SeenGames(BTreeMap<Essence, BTreeSet<Occasion>>);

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

impl SeenGames {
    /// Returns whether the game is new. The player has `color` in it.
    pub(super) fn insert(&mut self, digest: &Digest, color: Color) -> bool {
        let Some(moves_hash) = digest.moves_hash else { return true };
        let opponent =
            digest.sides[!color as usize].name.as_deref().map(|name| Name::new(name).key());
        let occasion = Occasion {
            date: digest.date.clone(),
            time: digest.time.clone(),
            round: digest.round.clone(),
            link: digest.link.clone(),
            result: digest.sides[color as usize].play.result,
        };
        let essence = Essence { moves_hash, is_white: color == Color::White, opponent };
        let known = self.0.entry(essence).or_default();
        !known.iter().take(MAX_COMPARED).any(|other| other.may_be(&occasion))
            && known.insert(occasion)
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
