//! The status line of a long run.

use std::{
    path::PathBuf,
    sync::{Arc, OnceLock},
    thread,
    time::{Duration, Instant},
};

use chess_core::pgn::Game;
use indicatif::HumanCount;

use super::input::{self, Input, ReadMode};

#[derive(Clone, Copy, Default)]
struct Totals {
    games: u64,
    positions: u64,
}

pub(super) struct Progress {
    /// The games in the output, with those of an earlier run.
    pub(super) games: u64,
    /// The positions that this run has searched.
    pub(super) positions: u64,
    /// The positions of the games that an earlier run has written.
    skipped_positions: u64,
    /// The size of the whole input, once it has been counted.
    totals: Arc<OnceLock<Totals>>,
    pub(super) started: Instant,
}

impl Progress {
    pub(super) fn new() -> Progress {
        let (totals, started) = (Arc::default(), Instant::now());
        Progress { games: 0, positions: 0, skipped_positions: 0, totals, started }
    }

    /// Counts the input on another thread, if the files can be read twice.
    pub(super) fn count_in_background(&self, files: &[PathBuf], mode: ReadMode) {
        if files.iter().any(|path| path == "-" || !path.is_file()) {
            return;
        }
        let mut inputs = input::read(files.into(), mode);
        let result = self.totals.clone();
        thread::spawn(move || {
            let mut totals = Totals::default();
            while let Some(input) = inputs.blocking_recv() {
                if let Input::Game(input) = input {
                    totals.games += 1;
                    totals.positions += positions(&input.game);
                }
            }
            result.set(totals)
        });
    }

    /// Counts a game that an earlier run has written.
    pub(super) fn skip(&mut self, game: &Game) {
        self.games += 1;
        self.skipped_positions += positions(game);
    }

    pub(super) fn line(&self) -> String {
        let games = HumanCount(self.games);
        let Some(totals) = self.totals.get().filter(|_| self.positions > 0) else {
            return format!("games {games}, positions {}", HumanCount(self.positions));
        };
        let done = (self.skipped_positions + self.positions).min(totals.positions);
        let share = done as f64 / totals.positions.max(1) as f64;
        let seconds_per_position = self.started.elapsed().as_secs_f64() / self.positions as f64;
        let seconds_left = seconds_per_position * (totals.positions - done) as f64;
        let detail = format!("games {games} of {}", HumanCount(totals.games));
        service::progress_line(share, detail, Duration::try_from_secs_f64(seconds_left).ok())
    }
}

fn positions(game: &Game) -> u64 {
    game.mainline.nodes.len() as u64 + 1
}
