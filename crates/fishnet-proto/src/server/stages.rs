//! An analysis as several jobs in a row: a quick look, the main search, and further searches.

use std::num::{NonZeroU8, NonZeroU32};

use serde::{Deserialize, Serialize};

use super::{Admission, Attempts, Effort, Entry, Priority, State, Task, Timestamp};

/// What the next worker does with an [`Entry`]. Store it as JSON.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Stage {
    /// It searches every position with only these nodes.
    Quick(NonZeroU32),
    /// It does the entry's task.
    #[default]
    Main,
    /// The task is done, and some positions are searched again.
    Further(Further),
}

/// A search of some positions of a game, or of a line that leaves it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Further {
    /// The server's own word for what it is for.
    pub purpose: String,
    /// The job has so many plies of the game.
    pub plies: u32,
    /// And then these moves, in UCI notation.
    pub moves: Vec<String>,
    /// The positions to search, by the plies before them. The others are in `skipPositions`.
    pub positions: Vec<usize>,
    /// The nodes for each.
    pub nodes: NonZeroU32,
    /// The lines for each.
    pub lines: NonZeroU8,
}

/// A request to analyse a game.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Wish {
    /// What the analysis must have in the end.
    pub effort: Effort,
    /// Which jobs it comes before.
    pub priority: Priority,
    /// The nodes of a quick look, if the game has no analysis at all.
    pub quick_nodes: Option<NonZeroU32>,
    /// Whether it goes before every other analysis.
    pub is_for_front: bool,
    /// The job's [`age`](Entry::age). Without one, a job keeps its own.
    pub age: Option<u32>,
}

impl Wish {
    /// A request without a quick look.
    pub fn new(effort: Effort, priority: Priority) -> Wish {
        Wish { effort, priority, quick_nodes: None, is_for_front: false, age: None }
    }

    /// Like [`Entry::admit`]. For a game that is analysed, it may still move a further search forward.
    pub fn admit(self, now: Timestamp, job: Option<&Entry>, stored: Option<Effort>) -> Admission {
        let job = job.filter(|job| !matches!(job.state, State::Failed(_)));
        let priority = if self.is_for_front { Priority::Single } else { self.priority };
        let front_at = self.is_for_front.then_some(now).or(job.and_then(|job| job.front_at));
        let earlier_nodes = job.and_then(|job| match job.stage {
            Stage::Quick(nodes) => Some(nodes),
            _ => None,
        });
        let quick_nodes = earlier_nodes
            .or(self.quick_nodes.filter(|&nodes| nodes < self.effort.nodes))
            .filter(|_| stored.is_none_or(|stored| stored.plies != self.effort.plies));
        let arranged = |mut entry: Entry| {
            (entry.priority, entry.front_at) = (entry.priority.min(priority), front_at);
            entry.age = self.age.unwrap_or(entry.age);
            if let (Some(nodes), State::Waiting, Stage::Main) =
                (quick_nodes, &entry.state, &entry.stage)
            {
                // A silent worker's result would be that of another search.
                (entry.stage, entry.attempts) = (Stage::Quick(nodes), Attempts::default());
            }
            entry
        };
        match (Entry::admit(now, self.effort, priority, job, stored), job) {
            (Admission::Queued(entry), _) => Admission::Queued(arranged(entry)),
            (Admission::AlreadyQueued(_), Some(job)) => {
                Admission::AlreadyQueued(Some(arranged(job.clone())).filter(|new| new != job))
            }
            (Admission::AlreadyAnalysed, Some(job)) if self.is_for_front => {
                Admission::AlreadyQueued(Some(arranged(job.clone())))
            }
            (admission, _) => admission,
        }
    }
}

impl Entry {
    /// What the next worker is asked for.
    pub fn search(&self) -> Task {
        match (self.task, &self.stage) {
            (Task::Analysis(effort), &Stage::Quick(nodes)) => {
                Task::Analysis(Effort::new(effort.plies, nodes, NonZeroU8::MIN))
            }
            (_, Stage::Further(Further { plies, moves, nodes, lines, .. })) => {
                let plies = plies.saturating_add(moves.len() as u32);
                Task::Analysis(Effort::new(plies, *nodes, *lines))
            }
            (task, _) => task,
        }
    }

    /// Within one priority, the lowest turn comes first, and of those the oldest. The job that was
    /// moved to the front last has the lowest, and a quick look comes before the other stages.
    pub fn turn(&self) -> i64 {
        match (self.front_at, &self.stage) {
            (Some(time), _) => time.0.saturating_neg().min(-2),
            (None, Stage::Quick(_)) => -1,
            (None, _) => self.age.into(),
        }
    }

    /// Restores what a stored [`turn`](Entry::turn) says beside the stage.
    pub fn set_turn(&mut self, turn: i64) {
        self.front_at = (turn < -1).then_some(Timestamp(turn.saturating_neg()));
    }

    /// The entry for a later stage. It keeps its place, and has all its tries.
    #[must_use]
    pub fn at_stage(&self, stage: Stage) -> Entry {
        let entry = Entry::new(self.queued_at, self.task, self.priority);
        Entry { stage, front_at: self.front_at, age: self.age, ..entry }
    }
}
