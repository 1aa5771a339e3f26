//! The status line of a long run.

use std::{
    path::PathBuf,
    sync::{Arc, OnceLock},
    thread,
    time::Instant,
};

use chess_core::pgn::Game;
use indicatif::HumanCount;

use super::input::{self, Input, Method};

const BAR_WIDTH: usize = 20;

pub(super) struct Progress {
    pub(super) games: u64,
    pub(super) positions: u64,
    /// Those of an earlier run.
    skipped_positions: u64,
    /// Games and positions, once they have been counted.
    totals: Arc<OnceLock<(u64, u64)>>,
    pub(super) started: Instant,
}

fn positions(game: &Game) -> u64 {
    game.mainline.nodes.len() as u64 + 1
}

impl Progress {
    /// Counts the work in the background, if it will be shown and the files can be read twice.
    pub(super) fn new(files: &[PathBuf], method: Method, is_shown: bool) -> Progress {
        let totals = Arc::new(OnceLock::new());
        if is_shown && files.iter().all(|path| path != "-" && path.is_file()) {
            let (mut inputs, totals) = (input::read(files.into(), method), totals.clone());
            thread::spawn(move || {
                let mut sum = (0, 0);
                while let Some(input) = inputs.blocking_recv() {
                    if let Input::Game(input) = input {
                        sum = (sum.0 + 1, sum.1 + positions(&input.game));
                    }
                }
                totals.set(sum)
            });
        }
        Progress { games: 0, positions: 0, skipped_positions: 0, totals, started: Instant::now() }
    }

    pub(super) fn skip(&mut self, game: &Game) {
        self.games += 1;
        self.skipped_positions += positions(game);
    }

    pub(super) fn line(&self) -> String {
        let Some(&(games, positions)) = self.totals.get().filter(|_| self.positions > 0) else {
            return format!(
                "games {}, positions {}",
                HumanCount(self.games),
                HumanCount(self.positions)
            );
        };
        let done = (self.skipped_positions + self.positions).min(positions);
        let share = done as f64 / positions.max(1) as f64;
        let bar = "█".repeat((share * BAR_WIDTH as f64) as usize);
        let seconds = self.started.elapsed().as_secs_f64() * (positions - done) as f64
            / self.positions as f64;
        let left = match seconds.ceil() as u64 {
            seconds @ ..90 => format!("{seconds} s"),
            seconds @ ..5400 => format!("{} min", seconds.div_ceil(60)),
            seconds => format!("{} h {} min", seconds / 3600, seconds / 60 % 60),
        };
        format!(
            "{bar:░<BAR_WIDTH$} {:.0}%, games {} of {}, {left} left",
            share * 100.0,
            HumanCount(self.games),
            HumanCount(games)
        )
    }
}
