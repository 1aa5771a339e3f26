//! A game to search, and how far it has got.

use std::{
    ops::Range,
    sync::Arc,
    time::{Duration, Instant},
};

use chess_core::{History, Outcome};
use uci_filter::{Go, Goal};

use crate::{EngineKind, wire::Part};

/// A task aims to finish within this share of the time left, since some positions are slower.
pub(super) const SHARE_OF_TIME_LEFT: f64 = 0.75;

/// The positions of one game, to be searched alike.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Task {
    /// The game.
    pub game: Arc<History>,
    /// The engine program that searches it.
    pub engine: EngineKind,
    /// What each search is for. Tasks for a move go before all others.
    pub goal: Goal,
    /// The limits of each search.
    pub limits: Go,
    /// More engines join a task that would otherwise miss this.
    pub deadline: Option<Instant>,
    /// Whether a person waits for it. Then every engine works on it, before any later task.
    pub is_awaited: bool,
    /// How many positions may fail twice and be left out, before the task stops and gives what it
    /// has. With `None`, the first such position makes it [`Failed`](super::Action::Failed).
    pub max_gaps: Option<usize>,
    parts: Vec<Part>,
}

impl Task {
    /// A task for every position of `game`.
    pub fn new(game: Arc<History>, engine: EngineKind, goal: Goal, limits: Go) -> Task {
        let mut parts = vec![Part::Pending; game.moves().len()];
        let last = game.current();
        parts.push(if last.has_legal_moves() {
            Part::Pending
        } else {
            Part::GameOver(last.outcome().unwrap_or(Outcome::Draw))
        });
        Task {
            game,
            engine,
            goal,
            limits,
            deadline: None,
            is_awaited: false,
            max_gaps: None,
            parts,
        }
    }

    /// Leaves out the positions after these numbers of plies.
    #[must_use]
    pub fn skipping(mut self, plies: impl IntoIterator<Item = usize>) -> Task {
        for ply in plies {
            if let Some(part) = self.parts.get_mut(ply) {
                *part = Part::Skipped;
            }
        }
        self
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum State {
    Waiting,
    Searching,
    Done,
}

/// A position that needs an engine.
#[derive(Clone, Copy, Debug)]
pub(super) struct Step {
    pub(super) ply: usize,
    pub(super) state: State,
    pub(super) has_failed: bool,
}

/// Engines work down the steps. Nothing records who owns which: an engine's run is simply the
/// waiting steps right below the one that it searches.
#[derive(Debug)]
pub(super) struct Progress {
    pub(super) task: Task,
    pub(super) steps: Vec<Step>,
    /// The time that one search is expected to take.
    pub(super) pace: Duration,
}

impl Progress {
    pub(super) fn new(task: Task, pace: Duration) -> Progress {
        let steps = (task.parts.iter().enumerate())
            .filter(|(_, part)| **part == Part::Pending)
            .map(|(ply, _)| Step { ply, state: State::Waiting, has_failed: false })
            .collect();
        Progress { task, steps, pace }
    }

    pub(super) fn parts(&self) -> &[Part] {
        &self.task.parts
    }

    pub(super) fn into_parts(self) -> Vec<Part> {
        self.task.parts
    }

    pub(super) fn record(&mut self, step: usize, part: Part, took: Duration) {
        self.steps[step].state = State::Done;
        self.task.parts[self.steps[step].ply] = part;
        // Quick to rise and slow to fall: one forced mate says little about the next position.
        self.pace =
            if took > self.pace { (self.pace + took) / 2 } else { (self.pace * 3 + took) / 4 };
    }

    /// Leaves a position out, and all that still wait if there are too many such.
    pub(super) fn leave_out(&mut self, step: usize) {
        self.task.max_gaps = self.task.max_gaps.map(|gaps| gaps.saturating_sub(1));
        let is_last_gap = self.task.max_gaps == Some(0);
        for (index, other) in self.steps.iter_mut().enumerate() {
            if index == step || is_last_gap && other.state == State::Waiting {
                other.state = State::Done;
                self.task.parts[other.ply] = Part::Skipped;
            }
        }
    }

    pub(super) fn is_move(&self) -> bool {
        matches!(self.task.goal, Goal::Move(_))
    }

    pub(super) fn count(&self, state: State) -> usize {
        self.steps.iter().filter(|step| step.state == state).count()
    }

    /// How many waiting steps lie right below `step`.
    pub(super) fn run_below(&self, step: usize) -> usize {
        self.steps[..step].iter().rev().take_while(|step| step.state == State::Waiting).count()
    }

    /// The stretches of waiting steps.
    pub(super) fn runs(&self) -> impl Iterator<Item = Range<usize>> {
        let mut end = 0;
        self.steps.chunk_by(|a, b| a.state == b.state).filter_map(move |alike| {
            end += alike.len();
            (alike[0].state == State::Waiting).then(|| end - alike.len()..end)
        })
    }

    /// The runs that no engine is working towards.
    pub(super) fn unowned_runs(&self) -> impl Iterator<Item = Range<usize>> {
        self.runs()
            .filter(|run| self.steps.get(run.end).is_none_or(|s| s.state != State::Searching))
    }

    /// Where one more engine starts: at the end of an unowned run, or halfway down the longest.
    pub(super) fn entry_step(&self) -> Option<usize> {
        let unowned = self.unowned_runs().last().map(|run| run.end - 1);
        unowned.or_else(|| self.longest_run().map(|run| run.start + (run.len() - 1) / 2))
    }

    pub(super) fn longest_run(&self) -> Option<Range<usize>> {
        self.runs().max_by_key(Range::len)
    }

    /// How many engines must work on the waiting steps from now on to meet the deadline.
    pub(super) fn engines_needed(&self, now: Instant) -> f64 {
        let steps = self.count(State::Waiting);
        self.task.deadline.map_or(0.0, |deadline| {
            let time_left = deadline.saturating_duration_since(now).as_secs_f64().max(0.001);
            self.pace.as_secs_f64() * steps as f64 / (time_left * SHARE_OF_TIME_LEFT)
        })
    }

    /// A task without an engine counts as short a little before it needs a whole one, because it
    /// may have to wait for one to finish a search.
    pub(super) fn is_short_of_engines(&self, now: Instant) -> bool {
        self.engines_needed(now) > (self.count(State::Searching) as f64).max(0.8)
    }
}
