//! A game to search, and the state of each of its positions.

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
/// A task without an engine asks for one when it needs this share of one. That is less than 1,
/// because the task may have to wait until an engine finishes a search.
const FIRST_ENGINE_THRESHOLD: f64 = 0.8;

/// The positions of one game, which are all searched with the same settings.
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
    /// When the task should be finished. More engines join a task that would otherwise be late.
    pub deadline: Option<Instant>,
    /// Whether a user waits for the task. Then every engine works on it, before any later task.
    pub is_awaited: bool,
    /// A position whose search fails twice is left out. After this many, the task finishes early
    /// with the results that it has. With `None`, the first such position ends the task with
    /// [`Action::Failed`](super::Action::Failed).
    pub max_gaps: Option<usize>,
    parts: Vec<Part>,
}

impl Task {
    /// Makes a task for every position of `game`, with no deadline.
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

    /// Skips the positions after these numbers of plies. A number beyond the game is ignored.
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
pub(super) enum StepState {
    Waiting,
    Searching,
    Done,
}

/// A position that needs an engine.
#[derive(Clone, Copy, Debug)]
pub(super) struct Step {
    pub(super) ply: usize,
    pub(super) state: StepState,
    pub(super) has_failed: bool,
}

/// A task in the scheduler.
///
/// Engines go from higher steps to lower ones. Runs are not stored: an engine's run is the waiting
/// steps directly below the step that it is searching.
#[derive(Debug)]
pub(super) struct TaskState {
    pub(super) task: Task,
    pub(super) steps: Vec<Step>,
    /// The time that one search is expected to take.
    pub(super) search_time: Duration,
}

impl TaskState {
    pub(super) fn new(task: Task, search_time: Duration) -> TaskState {
        let steps = (task.parts.iter().enumerate())
            .filter(|(_, part)| **part == Part::Pending)
            .map(|(ply, _)| Step { ply, state: StepState::Waiting, has_failed: false })
            .collect();
        TaskState { task, steps, search_time }
    }

    pub(super) fn parts(&self) -> &[Part] {
        &self.task.parts
    }

    pub(super) fn into_parts(self) -> Vec<Part> {
        self.task.parts
    }

    pub(super) fn record(&mut self, step: usize, part: Part, took: Duration) {
        self.steps[step].state = StepState::Done;
        self.task.parts[self.steps[step].ply] = part;
        // The estimate falls more slowly than it rises, because one fast search, such as that of a
        // forced mate, says little about the next position.
        self.search_time = if took > self.search_time {
            (self.search_time + took) / 2
        } else {
            (self.search_time * 3 + took) / 4
        };
    }

    /// Skips a step that has failed twice. If that was the last gap allowed, it also skips every
    /// waiting step.
    pub(super) fn leave_out(&mut self, step: usize) {
        self.task.max_gaps = self.task.max_gaps.map(|gaps| gaps.saturating_sub(1));
        let is_last_gap = self.task.max_gaps == Some(0);
        for (index, other) in self.steps.iter_mut().enumerate() {
            if index == step || (is_last_gap && other.state == StepState::Waiting) {
                other.state = StepState::Done;
                self.task.parts[other.ply] = Part::Skipped;
            }
        }
    }

    pub(super) fn is_move(&self) -> bool {
        matches!(self.task.goal, Goal::Move(_))
    }

    pub(super) fn is_done(&self) -> bool {
        self.count(StepState::Done) == self.steps.len()
    }

    pub(super) fn count(&self, state: StepState) -> usize {
        self.steps.iter().filter(|step| step.state == state).count()
    }

    /// How many waiting steps lie directly below `step`.
    pub(super) fn waiting_steps_below(&self, step: usize) -> usize {
        self.steps[..step].iter().rev().take_while(|step| step.state == StepState::Waiting).count()
    }

    /// The ranges of consecutive waiting steps.
    fn runs(&self) -> impl Iterator<Item = Range<usize>> {
        let mut end = 0;
        self.steps.chunk_by(|a, b| a.state == b.state).filter_map(move |chunk| {
            let start = end;
            end += chunk.len();
            (chunk[0].state == StepState::Waiting).then_some(start..end)
        })
    }

    /// The runs that have no engine on the step directly above them.
    pub(super) fn unassigned_runs(&self) -> impl Iterator<Item = Range<usize>> {
        self.runs().filter(|run| {
            self.steps.get(run.end).is_none_or(|above| above.state != StepState::Searching)
        })
    }

    /// Where one more engine starts: at the top of an unassigned run, or else in the middle of the
    /// longest run.
    pub(super) fn step_to_join_at(&self) -> Option<usize> {
        if let Some(run) = self.unassigned_runs().last() {
            return Some(run.end - 1);
        }
        let run = self.longest_run()?;
        Some(run.start + (run.len() - 1) / 2)
    }

    pub(super) fn longest_run(&self) -> Option<Range<usize>> {
        self.runs().max_by_key(Range::len)
    }

    /// How many engines must work on the waiting steps from now on to meet the deadline.
    pub(super) fn engines_needed(&self, now: Instant) -> f64 {
        let Some(deadline) = self.task.deadline else { return 0.0 };
        let work = self.search_time.as_secs_f64() * self.count(StepState::Waiting) as f64;
        // The lower limit avoids a division by zero once the deadline has passed.
        let time_left = deadline.saturating_duration_since(now).as_secs_f64().max(0.001);
        work / (time_left * SHARE_OF_TIME_LEFT)
    }

    pub(super) fn needs_more_engines(&self, now: Instant) -> bool {
        let engines = self.count(StepState::Searching) as f64;
        self.engines_needed(now) > engines.max(FIRST_ENGINE_THRESHOLD)
    }
}
