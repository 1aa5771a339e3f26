//! The searches that games share, so that a position of the opening is searched only once.
//!
//! Each is a task of its own, which starts with an empty hash. So a game's values do not depend on
//! the games that came before it.

use std::collections::{HashMap, HashSet};

use chess_core::{VariantPosition, pgn::Game};
use fishnet_proto::scheduler::TaskId;
use game_review::Candidate;
use uci_filter::{Go, Goal};

/// Few games of one player are alike for longer. Later positions gain more from the engine's hash,
/// which knows how the game went on.
const SHARED_PLIES: usize = 16;
/// That is about 4 MB.
const MAX_RESULTS: usize = 10_000;
const MAX_MISTAKES: usize = 100_000;

/// A position, and how it is searched.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Key(String);

impl Key {
    pub(crate) fn new(position: &VariantPosition, goal: Goal, limits: &Go) -> Key {
        Key(format!("{} {position} {goal:?} {limits}", position.variant()))
    }
}

/// What the search of one position has given.
#[derive(Clone, Debug)]
pub(crate) struct Found {
    pub(crate) lines: Vec<Candidate>,
    pub(crate) nodes: u64,
}

#[derive(Debug, Default)]
pub(crate) struct Openings {
    running: HashMap<Key, TaskId>,
    /// Each with whether a second game has used it.
    results: HashMap<Key, (Found, bool)>,
    /// The keys of the small exercises so far.
    mistakes: HashSet<u64>,
}

impl Openings {
    pub(crate) fn result(&mut self, key: &Key) -> Option<Found> {
        let (found, is_reused) = self.results.get_mut(key)?;
        *is_reused = true;
        Some(found.clone())
    }

    /// The task that makes this search. `add` is called if there is none.
    pub(crate) fn task(&mut self, key: Key, add: impl FnOnce() -> TaskId) -> TaskId {
        *self.running.entry(key).or_insert_with(add)
    }

    /// Without a result, the next game that needs the search tries it again.
    pub(crate) fn finish(&mut self, key: &Key, found: Option<&Found>) {
        let (Some(_), Some(found)) = (self.running.remove(key), found) else { return };
        while self.results.len() >= MAX_RESULTS {
            self.results.retain(|_, (_, is_reused)| std::mem::take(is_reused));
        }
        self.results.insert(key.clone(), (found.clone(), false));
    }

    /// Whether an earlier game had the mistake with this key.
    pub(crate) fn is_repeated(&mut self, mistake: u64) -> bool {
        if self.mistakes.len() >= MAX_MISTAKES {
            return self.mistakes.contains(&mistake);
        }
        !self.mistakes.insert(mistake)
    }
}

/// The first positions of a game that other games may share. They end before a repetition, since
/// the engine must know of that.
pub(crate) fn shared_positions(game: &Game) -> Vec<VariantPosition> {
    let mut positions = Vec::<VariantPosition>::new();
    if VariantPosition::start(game.start.variant()).ok().as_ref() != Some(&game.start) {
        return positions;
    }
    let mut position = game.start.clone();
    for node in game.mainline.nodes.iter().take(SHARED_PLIES) {
        if positions.iter().any(|earlier| earlier.key() == position.key()) {
            break;
        }
        positions.push(position.clone());
        if node.played.san().is_null() || position.play_san(node.played.san()).is_err() {
            break;
        }
    }
    positions
}
