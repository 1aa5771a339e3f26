//! Which games of the files are wanted, by `--max`, `--since` and `--speed`.

use std::{
    cmp::Reverse,
    collections::{BTreeSet, BinaryHeap},
    time::Duration,
};

use chess_core::pgn::Game;
use game_review::{Date, Speed, expected_time};
use indicatif::HumanCount;
use service::sites::SiteFlags;

/// Decides on each game of the files, in their order. By default it takes all.
#[derive(Clone, Default)]
pub(super) struct Selection {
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
    /// Files have no `--max` unless it is given. `begun` is when the run began, from 1970.
    pub(super) fn new(flags: &SiteFlags, begun: Duration) -> Selection {
        let (filter, max) = (flags.filter(begun), flags.max().map(|max| max.get() as usize));
        Selection { since: filter.since, speeds: filter.speeds, max, ..Selection::default() }
    }

    pub(super) fn has_max(&self) -> bool {
        self.max.is_some()
    }

    /// Makes `--max` take the newest of `games`, and not the first.
    pub(super) fn choose_newest(&mut self, games: impl Iterator<Item = Game>) {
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

    pub(super) fn takes(&mut self, game: &Game) -> bool {
        let is_taken = match &self.chosen {
            Some(chosen) => chosen.contains(&self.seen),
            None => !self.is_full() && self.fits(game),
        };
        self.seen += 1;
        self.taken += usize::from(is_taken);
        is_taken
    }

    /// Whether the rest of the files need not be read.
    pub(super) fn is_full(&self) -> bool {
        self.max.is_some_and(|max| self.taken >= max)
    }

    /// Whether there were games, and none was wanted.
    pub(super) fn has_left_out_all(&self) -> bool {
        self.seen > 0 && self.taken == 0
    }

    pub(super) fn warning(&self) -> Option<String> {
        let count = HumanCount(self.unknown as u64);
        (self.unknown > 0).then(|| {
            format!("games left out, since --since needs a Date and --speed a TimeControl: {count}")
        })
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
