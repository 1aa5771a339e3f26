//! Shares the positions of games among engines.
//!
//! A [`Task`] is one game, and a *step* is one of its positions that needs a search. An engine works
//! backwards through a game, so that its hash already holds what follows each position. The waiting
//! steps that an engine will reach in this way are its *run*.
//!
//! An engine stays with its run as long as it can. A run is split only if another engine would be
//! idle, a deadline is at risk, or a user waits. The result of every search is used.

mod assign;
mod demand;
mod task;

use std::{
    collections::{BTreeMap, VecDeque},
    num::NonZeroUsize,
    time::{Duration, Instant},
};

pub use task::Task;
use task::{Step, StepState, TaskState};
use uci_filter::{Go, SearchRequest, SearchResult};

use crate::{EngineKind, wire::Part};

/// The assumed speed of an engine, until a search has been timed.
pub(crate) const INITIAL_NODES_PER_SECOND: f64 = 400_000.0;
/// The assumed time for a search that has no limit in nodes or time.
const DEFAULT_SEARCH_TIME: Duration = Duration::from_secs(1);
/// Heavy jobs come in groups, so one raises the expected load for some dozens of tasks.
const EXPECTED_LOAD_DECAY: f64 = 0.98;
/// Estimates are cut to this length, so that their sums cannot overflow.
const MAX_SEARCH_TIME: Duration = Duration::from_secs(86_400);
/// A shorter search is mostly overhead, and says little about the engine's speed.
const MIN_TIMED_SEARCH: Duration = Duration::from_millis(20);

/// The index of a slot, from 0. Each slot runs one search at a time.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct SlotId(pub usize);

/// The id of a task. Later tasks have greater ids.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct TaskId(u64);

/// An order for the engine in one slot. Each `Search` must be answered exactly once.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Order {
    /// Run this search. If the slot's last search failed, start a new engine process first.
    Search {
        /// Which of the slot's engines to use.
        engine: EngineKind,
        /// What to search.
        request: Box<SearchRequest>,
    },
    /// End the running search. Its `Search` order still needs an answer, which may be any error.
    Cancel,
}

/// An order or a result from [`Scheduler::poll_action`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Action {
    /// Pass this order to a slot.
    Engine(SlotId, Order),
    /// A task is complete.
    Finished {
        /// The task, which the scheduler has now removed.
        task: TaskId,
        /// One part for each position, from the start.
        parts: Vec<Part>,
    },
    /// A search failed, and will be tried once more.
    Retrying {
        /// The task.
        task: TaskId,
        /// The number of moves before the position.
        ply: usize,
        /// What went wrong.
        cause: String,
    },
    /// A search failed twice, and the task continues without it; see [`Task::max_gaps`].
    LeftOut {
        /// The task.
        task: TaskId,
        /// The number of moves before the position.
        ply: usize,
        /// What went wrong the second time.
        cause: String,
    },
    /// A search failed twice, and the scheduler has removed the task.
    Failed {
        /// The task.
        task: TaskId,
        /// The number of moves before the position.
        ply: usize,
        /// What went wrong the second time.
        cause: String,
    },
}

/// Decides which engine searches which position.
///
/// Call [`add`](Scheduler::add) for each game and [`search_finished`](Scheduler::search_finished)
/// for each result. After either, and after [`remove`](Scheduler::remove), call
/// [`poll_action`](Scheduler::poll_action) until it returns `None`. The scheduler needs no timer.
#[derive(Debug)]
pub struct Scheduler {
    now: Instant,
    slots: Vec<Slot>,
    tasks: BTreeMap<TaskId, TaskState>,
    next_id: u64,
    nodes_per_second: f64,
    /// How many engines the next task is expected to need, judging by the heaviest recent task.
    expected_load: f64,
    /// The number of steps of the last task, if a user waited for it. The next task is expected to
    /// be similar.
    last_awaited_task_steps: Option<usize>,
    actions: VecDeque<Action>,
}

#[derive(Clone, Copy, Debug, Default)]
struct Slot {
    /// The step that the slot is searching, or that it searched last.
    step_id: Option<StepId>,
    busy_since: Option<Instant>,
}

impl Slot {
    fn is_busy(&self) -> bool {
        self.busy_since.is_some()
    }

    fn task(&self) -> Option<TaskId> {
        self.step_id.map(|step_id| step_id.task)
    }
}

/// One step of one task.
#[derive(Clone, Copy, Debug)]
struct StepId {
    task: TaskId,
    step: usize,
}

impl Scheduler {
    /// Makes a scheduler for `slots` engines. It has no actions until a task is added.
    pub fn new(now: Instant, slots: NonZeroUsize) -> Scheduler {
        Scheduler {
            now,
            slots: vec![Slot::default(); slots.get()],
            tasks: BTreeMap::new(),
            next_id: 0,
            nodes_per_second: INITIAL_NODES_PER_SECOND,
            expected_load: 0.0,
            last_awaited_task_steps: None,
            actions: VecDeque::new(),
        }
    }

    /// Adds a task, and returns its id. Afterwards, call [`poll_action`](Scheduler::poll_action).
    ///
    /// If several tasks are ready, add them all before polling. Otherwise all the engines start on
    /// the first one.
    pub fn add(&mut self, now: Instant, task: Task) -> TaskId {
        self.now = now;
        let id = TaskId(self.next_id);
        self.next_id += 1;
        let search_time = self.estimate_search_time(&task.limits);
        let state = TaskState::new(task, search_time);
        let load = state.engines_needed(now).min(self.slots.len() as f64);
        self.expected_load = load.max(self.expected_load * EXPECTED_LOAD_DECAY);
        self.last_awaited_task_steps = state.task.is_awaited.then_some(state.steps.len());
        self.tasks.insert(id, state);
        self.finish_if_done(id);
        id
    }

    /// Removes a task, if it is still there. Afterwards, [`poll_action`](Scheduler::poll_action)
    /// gives an [`Order::Cancel`] for each of its running searches.
    pub fn remove(&mut self, task: TaskId) {
        if self.tasks.remove(&task).is_none() {
            return;
        }
        for (index, slot) in self.slots.iter().enumerate() {
            if slot.is_busy() && slot.task() == Some(task) {
                self.actions.push_back(Action::Engine(SlotId(index), Order::Cancel));
            }
        }
    }

    /// Call this exactly once for each [`Order::Search`], even a cancelled one. An `Err` holds a
    /// message for the log. Afterwards, call [`poll_action`](Scheduler::poll_action).
    pub fn search_finished(
        &mut self,
        now: Instant,
        slot: SlotId,
        result: Result<SearchResult, String>,
    ) {
        self.now = now;
        let Some(Slot { step_id, busy_since }) = self.slots.get_mut(slot.0) else { return };
        let Some(started) = busy_since.take() else { return };
        let Some(step_id) = *step_id else { return };
        let Some(state) = self.tasks.get_mut(&step_id.task) else { return };
        let is_analysis = !state.is_move();
        match result {
            Err(cause) => self.search_failed(slot, step_id, cause),
            Ok(result) if is_analysis && result.evaluation.is_none() => {
                self.search_failed(slot, step_id, "the search gave no evaluation".into());
            }
            Ok(result) => {
                let took = now.saturating_duration_since(started);
                if is_analysis && took >= MIN_TIMED_SEARCH {
                    // This is a moving average, in which the newest search counts for a tenth.
                    let measured = (result.nodes as f64 / took.as_secs_f64()).max(1.0);
                    self.nodes_per_second += (measured - self.nodes_per_second) / 10.0;
                }
                state.record(step_id.step, Part::Searched(result), took);
                self.finish_if_done(step_id.task);
            }
        }
    }

    /// Returns the next action to perform. Call this until it returns `None`, because it is also
    /// what gives work to free engines.
    pub fn poll_action(&mut self) -> Option<Action> {
        if self.actions.is_empty() {
            self.assign_free_slots();
        }
        self.actions.pop_front()
    }

    /// What is known so far of each position. `None` if the task has finished or was removed.
    pub fn parts(&self, task: TaskId) -> Option<&[Part]> {
        self.tasks.get(&task).map(TaskState::parts)
    }

    /// How many engines are searching.
    pub fn busy_slots(&self) -> usize {
        self.slots.iter().filter(|slot| slot.is_busy()).count()
    }

    pub(crate) fn set_time(&mut self, now: Instant) {
        self.now = now;
    }

    /// The task that a slot is searching, or that it searched last.
    pub(crate) fn task_of(&self, slot: SlotId) -> Option<TaskId> {
        self.slots.get(slot.0)?.task()
    }

    fn estimate_search_time(&self, limits: &Go) -> Duration {
        let by_nodes = limits.nodes.map(|nodes| {
            let seconds = nodes as f64 / self.nodes_per_second;
            Duration::try_from_secs_f64(seconds).unwrap_or(MAX_SEARCH_TIME)
        });
        let first_limit = [by_nodes, limits.movetime].into_iter().flatten().min();
        first_limit.unwrap_or(DEFAULT_SEARCH_TIME).min(MAX_SEARCH_TIME)
    }

    fn search_failed(&mut self, slot: SlotId, StepId { task, step }: StepId, cause: String) {
        let Some(state) = self.tasks.get_mut(&task) else { return };
        let Step { ply, has_failed: has_failed_before, .. } = state.steps[step];
        state.steps[step] = Step { ply, state: StepState::Waiting, has_failed: true };
        if !has_failed_before {
            // The same slot must try again, because only its process is sure to be new. A slot
            // continues with the step below its last one, so this puts it one step above.
            self.slots[slot.0].step_id = Some(StepId { task, step: step + 1 });
            self.actions.push_back(Action::Retrying { task, ply, cause });
        } else if state.task.max_gaps.is_some() {
            state.leave_out(step);
            self.actions.push_back(Action::LeftOut { task, ply, cause });
            self.finish_if_done(task);
        } else {
            self.remove(task);
            self.actions.push_back(Action::Failed { task, ply, cause });
        }
    }

    fn finish_if_done(&mut self, task: TaskId) {
        if self.tasks.get(&task).is_some_and(TaskState::is_done)
            && let Some(state) = self.tasks.remove(&task)
        {
            self.actions.push_back(Action::Finished { task, parts: state.into_parts() });
        }
    }
}
