//! Which games of the files are wanted.

use std::{
    cmp::Reverse,
    collections::{BTreeSet, BinaryHeap},
    num::NonZeroU32,
    time::Duration,
};

use chess_core::pgn::Game;
use game_review::{Date, Speed, expected_time};

use crate::Filter;

/// Decides on each game of the files, in their order. By default it takes all.
#[derive(Clone, Debug, Default)]
pub struct Selection {
    since: Option<Duration>,
    speeds: Vec<Speed>,
    max: Option<usize>,
    /// The indices of the wanted games, if all have been seen beforehand.
    chosen: Option<BTreeSet<usize>>,
    seen: usize,
    taken: usize,
    /// The games that lack the date or the time control by which to choose them.
    unknown: usize,
}

impl Selection {
    /// It uses the filter's `since` and `speeds`. Files have no most games, unless `max` is given.
    pub fn new(filter: Filter, max: Option<NonZeroU32>) -> Selection {
        let max = max.map(|max| max.get() as usize);
        Selection { since: filter.since, speeds: filter.speeds, max, ..Selection::default() }
    }

    /// Whether it takes only so many games.
    pub fn has_max(&self) -> bool {
        self.max.is_some()
    }

    /// Makes it take the newest of `games`, and not the first.
    pub fn choose_newest(&mut self, games: impl Iterator<Item = Game>) {
        let mut newest = BinaryHeap::new();
        for (index, game) in games.enumerate() {
            if self.fits(&game) {
                // The oldest is on top, and of two that are as old, the later in the files.
                newest.push((Reverse(Date::of(&game)), index));
            }
            if self.max.is_some_and(|max| newest.len() > max) {
                newest.pop();
            }
        }
        self.chosen = Some(newest.into_iter().map(|(_, index)| index).collect());
    }

    /// Call this once for each game.
    pub fn takes(&mut self, game: &Game) -> bool {
        let is_taken = match &self.chosen {
            Some(chosen) => chosen.contains(&self.seen),
            None => !self.is_full() && self.fits(game),
        };
        self.seen += 1;
        self.taken += usize::from(is_taken);
        is_taken
    }

    /// Whether the rest of the files need not be read.
    pub fn is_full(&self) -> bool {
        self.max.is_some_and(|max| self.taken >= max)
    }

    /// Whether there were games, and none was wanted.
    pub fn has_left_out_all(&self) -> bool {
        self.seen > 0 && self.taken == 0
    }

    /// How many games were left out for lack of a date or a time control.
    pub fn undecided(&self) -> usize {
        self.unknown
    }

    fn fits(&mut self, game: &Game) -> bool {
        let is_recent = match self.since {
            Some(since) => Date::of(game).map(|date| date.is_on_or_after(since)),
            None => Some(true),
        };
        let has_speed = match self.speeds[..] {
            [] => Some(true),
            _ => Speed::of(game, expected_time(game)).map(|speed| self.speeds.contains(&speed)),
        };
        let answers = [is_recent, has_speed];
        self.unknown += usize::from(answers.contains(&None) && !answers.contains(&Some(false)));
        answers == [Some(true); 2]
    }
}
