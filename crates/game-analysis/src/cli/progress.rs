//! The status line of a long run.

use std::{
    path::PathBuf,
    sync::{
        Arc,
        atomic::{AtomicBool, AtomicU64, Ordering::Relaxed},
    },
    thread,
    time::{Duration, Instant},
};

use chess_core::pgn::Game;
use game_sites::Selection;
use indicatif::HumanCount;

use super::input::{self, ReadMode};

/// The size of the input, which several threads add to.
#[derive(Clone, Default)]
pub(super) struct Totals(Arc<Counts>);

#[derive(Default)]
struct Counts {
    games: AtomicU64,
    positions: AtomicU64,
    are_files_counted: AtomicBool,
}

impl Totals {
    pub(super) fn add(&self, game: &Game) {
        self.0.games.fetch_add(1, Relaxed);
        self.0.positions.fetch_add(positions(game), Relaxed);
    }
}

pub(super) struct Progress {
    /// The games in the output, with those of an earlier run.
    pub(super) games: u64,
    /// The positions that this run has searched.
    pub(super) positions: u64,
    /// The positions that an earlier run, the cache or another game has had.
    pub(super) skipped_positions: u64,
    pub(super) totals: Totals,
    pub(super) started: Instant,
}

impl Progress {
    pub(super) fn new() -> Progress {
        let (totals, started) = (Totals::default(), Instant::now());
        Progress { games: 0, positions: 0, skipped_positions: 0, totals, started }
    }

    /// Counts the input on another thread, if the files can be read twice.
    pub(super) fn count_in_background(
        &self,
        files: Vec<PathBuf>,
        mode: ReadMode,
        selection: Selection,
    ) {
        let totals = self.totals.clone();
        thread::spawn(move || {
            if !input::can_read_twice(&files) {
                return;
            }
            for game in input::selected_games_in(&files, mode, selection) {
                totals.add(&game);
            }
            totals.0.are_files_counted.store(true, Relaxed);
        });
    }

    /// Counts a game that needs no search.
    pub(super) fn skip(&mut self, game: &Game) {
        self.skipped_positions += positions(game);
    }

    /// Counts the games that an earlier run has downloaded and written.
    pub(super) fn skip_downloads(&mut self, games: usize) {
        self.games += games as u64;
        self.totals.0.games.fetch_add(games as u64, Relaxed);
    }

    pub(super) fn line(&self) -> String {
        let games = HumanCount(self.games);
        let totals = &self.totals.0;
        if self.positions == 0 || !totals.are_files_counted.load(Relaxed) {
            return format!("games {games}, positions {}", HumanCount(self.positions));
        }
        let all = totals.positions.load(Relaxed);
        let done = (self.skipped_positions + self.positions).min(all);
        let share = done as f64 / all.max(1) as f64;
        let seconds_per_position = self.started.elapsed().as_secs_f64() / self.positions as f64;
        let seconds_left = seconds_per_position * (all - done) as f64;
        let detail = format!("games {games} of {}", HumanCount(totals.games.load(Relaxed)));
        service::progress_line(share, detail, Duration::try_from_secs_f64(seconds_left).ok())
    }
}

fn positions(game: &Game) -> u64 {
    game.mainline.nodes.len() as u64 + 1
}
