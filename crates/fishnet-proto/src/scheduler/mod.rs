//! Sharing games among engines.
//!
//! Each engine goes backwards through a game, so that its hash already knows what follows each
//! position. It keeps to that run as long as it can, and a run is split only when another engine
//! would otherwise idle, a deadline is at risk or a person waits. No search is made just to be
//! thrown away.

mod demand;
mod task;

use std::{
    collections::{BTreeMap, VecDeque},
    num::NonZeroUsize,
    time::{Duration, Instant},
};

pub use task::Task;
use task::{Progress, State, Step};
use uci_filter::{SearchRequest, SearchResult};

use crate::{EngineKind, wire::Part};

/// What an engine is taken to manage until one has been timed.
pub(crate) const INITIAL_NODES_PER_SECOND: f64 = 400_000.0;
/// The guess for a search that has no limit in nodes or time.
const UNKNOWN_PACE: Duration = Duration::from_secs(1);
/// Heavy jobs come in bursts, so one is remembered for some dozens of tasks.
const APPETITE_DECAY: f64 = 0.98;
/// Keeps sums of estimates far from overflow.
const SLOWEST_PACE: Duration = Duration::from_secs(86_400);

/// One of the searches that may run at once, counted from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct SlotId(pub usize);

/// Names a task. Later tasks have greater ids.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct TaskId(u64);

/// An order for the engine in one slot. Each `Search` must be answered exactly once.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Order {
    /// Run this search. After a failure, run it on a fresh process.
    Search {
        /// Which of the slot's engines.
        engine: EngineKind,
        /// What to search.
        request: Box<SearchRequest>,
    },
    /// The running search is no longer wanted; end it, and answer with any error.
    Cancel,
}

/// What a [`Scheduler`] wants done or has to say.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Action {
    /// Pass this order to a slot.
    Engine(SlotId, Order),
    /// No part is pending.
    Finished {
        /// The task, which is now dropped.
        task: TaskId,
        /// One for each position, from the start.
        parts: Vec<Part>,
    },
    /// The search after `ply` plies failed, and will be tried once more.
    Retrying {
        /// The task.
        task: TaskId,
        /// The moves before the position.
        ply: usize,
        /// What went wrong.
        cause: String,
    },
    /// It failed again, and the task goes on without that position; see [`Task::max_gaps`].
    LeftOut {
        /// The task.
        task: TaskId,
        /// The moves before the position.
        ply: usize,
        /// What went wrong the second time.
        cause: String,
    },
    /// It failed again, and the task is dropped.
    Failed {
        /// The task.
        task: TaskId,
        /// The moves before the position.
        ply: usize,
        /// What went wrong the second time.
        cause: String,
    },
}

/// Decides which engine searches which position.
#[derive(Debug)]
pub struct Scheduler {
    now: Instant,
    slots: Vec<Slot>,
    tasks: BTreeMap<TaskId, Progress>,
    next_id: u64,
    nodes_per_second: f64,
    /// The engines that the heaviest recent task needed, as a forecast for the next.
    appetite: f64,
    /// The searches of the last task, if a person waited for it. The next is forecast to be alike.
    awaited_steps: Option<usize>,
    actions: VecDeque<Action>,
}

#[derive(Clone, Copy, Debug, Default)]
struct Slot {
    /// The current or last search.
    place: Option<Place>,
    busy_since: Option<Instant>,
}

#[derive(Clone, Copy, Debug)]
struct Place {
    task: TaskId,
    step: usize,
}

impl Scheduler {
    /// A scheduler for this many engines.
    pub fn new(now: Instant, slots: NonZeroUsize) -> Scheduler {
        Scheduler {
            now,
            slots: vec![Slot::default(); slots.get()],
            tasks: BTreeMap::new(),
            next_id: 0,
            nodes_per_second: INITIAL_NODES_PER_SECOND,
            appetite: 0.0,
            awaited_steps: None,
            actions: VecDeque::new(),
        }
    }

    /// Adds a task. Add all that are at hand before polling, or the first is split needlessly.
    pub fn add(&mut self, now: Instant, task: Task) -> TaskId {
        self.now = now;
        let id = TaskId(self.next_id);
        self.next_id += 1;
        let by_nodes = task.limits.nodes.map(|nodes| {
            let seconds = nodes as f64 / self.nodes_per_second;
            Duration::try_from_secs_f64(seconds).unwrap_or(SLOWEST_PACE)
        });
        let pace = by_nodes.into_iter().chain(task.limits.movetime).min().unwrap_or(UNKNOWN_PACE);
        let progress = Progress::new(task, pace.min(SLOWEST_PACE));
        self.appetite = progress
            .engines_needed(now)
            .min(self.slots.len() as f64)
            .max(self.appetite * APPETITE_DECAY);
        self.awaited_steps = progress.task.is_awaited.then_some(progress.steps.len());
        self.tasks.insert(id, progress);
        self.finish_if_done(id);
        id
    }

    /// Drops a task and cancels its searches.
    pub fn remove(&mut self, task: TaskId) {
        if self.tasks.remove(&task).is_none() {
            return;
        }
        for (index, slot) in self.slots.iter().enumerate() {
            if slot.busy_since.is_some() && slot.place.is_some_and(|place| place.task == task) {
                self.actions.push_back(Action::Engine(SlotId(index), Order::Cancel));
            }
        }
    }

    /// Takes the answer to an [`Order::Search`]; an error is its cause in words.
    pub fn search_finished(
        &mut self,
        now: Instant,
        slot: SlotId,
        result: Result<SearchResult, String>,
    ) {
        self.now = now;
        let Some(slot) = self.slots.get_mut(slot.0) else { return };
        let (Some(since), Some(Place { task, step })) = (slot.busy_since.take(), slot.place) else {
            return;
        };
        let Some(progress) = self.tasks.get_mut(&task) else { return };
        let took = now.saturating_duration_since(since);
        let is_move = progress.is_move();
        let result = result.and_then(|result| match result.evaluation {
            None if !is_move => Err("the search gave no evaluation".into()),
            _ => Ok(result),
        });
        match result {
            Ok(result) => {
                // The shortest searches are mostly overhead.
                if !is_move && took >= Duration::from_millis(20) {
                    let rate = (result.nodes as f64 / took.as_secs_f64()).max(1.0);
                    self.nodes_per_second += (rate - self.nodes_per_second) / 10.0;
                }
                progress.record(step, Part::Searched(result), took);
                self.finish_if_done(task);
            }
            Err(cause) => {
                let Step { ply, has_failed, .. } = progress.steps[step];
                progress.steps[step] = Step { ply, state: State::Waiting, has_failed: true };
                if has_failed && progress.task.max_gaps.is_some() {
                    progress.leave_out(step);
                    self.actions.push_back(Action::LeftOut { task, ply, cause });
                    self.finish_if_done(task);
                } else if has_failed {
                    self.remove(task);
                    self.actions.push_back(Action::Failed { task, ply, cause });
                } else {
                    // The same slot tries again, since its process is the one sure to be fresh.
                    slot.place = slot.place.map(|place| Place { step: place.step + 1, ..place });
                    self.actions.push_back(Action::Retrying { task, ply, cause });
                }
            }
        }
    }

    /// The next thing to do. Call it until it returns `None`.
    pub fn poll_action(&mut self) -> Option<Action> {
        if self.actions.is_empty() {
            self.dispatch();
        }
        self.actions.pop_front()
    }

    /// What is known so far of each position of an unfinished task.
    pub fn parts(&self, task: TaskId) -> Option<&[Part]> {
        self.tasks.get(&task).map(Progress::parts)
    }

    /// How many engines are searching.
    pub fn busy_slots(&self) -> usize {
        self.slots.iter().filter(|slot| slot.busy_since.is_some()).count()
    }

    pub(crate) fn set_time(&mut self, now: Instant) {
        self.now = now;
    }

    /// The task that a slot searches or last searched.
    pub(crate) fn task_of(&self, slot: SlotId) -> Option<TaskId> {
        Some(self.slots.get(slot.0)?.place?.task)
    }

    fn finish_if_done(&mut self, task: TaskId) {
        let is_done = |progress: &Progress| progress.count(State::Done) == progress.steps.len();
        if self.tasks.get(&task).is_some_and(is_done)
            && let Some(progress) = self.tasks.remove(&task)
        {
            self.actions.push_back(Action::Finished { task, parts: progress.into_parts() });
        }
    }

    /// Engines that have a run go first, so that no other takes it for unowned.
    fn dispatch(&mut self) {
        for has_run in [true, false] {
            for slot in 0..self.slots.len() {
                if self.slots[slot].busy_since.is_some() {
                    continue;
                }
                let onward = self.next_in_run(slot);
                if onward.is_some() == has_run {
                    let Some(place) = self.choose(onward) else { return };
                    self.start(slot, place);
                }
            }
        }
    }

    fn next_in_run(&self, slot: usize) -> Option<Place> {
        let Place { task, step } = self.slots[slot].place?;
        let below = step.checked_sub(1)?;
        let is_waiting = self.tasks.get(&task)?.steps[below].state == State::Waiting;
        is_waiting.then_some(Place { task, step: below })
    }

    fn choose(&self, onward: Option<Place>) -> Option<Place> {
        let waiting = || self.tasks.iter().filter(|(_, task)| task.count(State::Waiting) > 0);
        let enter = |(&task, progress): (&TaskId, &Progress)| {
            let own_run = onward.filter(|place| place.task == task);
            own_run.or_else(|| Some(Place { task, step: progress.entry_step()? }))
        };
        let short = waiting().filter(|(_, task)| task.is_short_of_engines(self.now));
        let at_risk = short.min_by_key(|(_, progress)| progress.task.deadline);
        // A task at risk draws every engine but the last one of a task that is due sooner.
        let due_sooner = at_risk.and_then(|(_, at_risk)| {
            waiting().find(|(_, other)| {
                other.count(State::Searching) == 0
                    && other.task.deadline.is_some()
                    && other.task.deadline < at_risk.task.deadline
            })
        });
        let awaited = waiting().find(|(_, progress)| progress.task.is_awaited);
        let for_move = waiting().find(|(_, task)| task.is_move());
        let pressing = for_move.or(due_sooner).or(at_risk).or(awaited);
        let unowned = || waiting().find(|(_, task)| task.unowned_runs().next().is_some());
        let longest = || {
            waiting().max_by_key(|(_, task)| {
                task.pace * task.longest_run().map_or(0, |r| r.len() as u32)
            })
        };
        pressing.and_then(enter).or(onward).or_else(|| unowned().or_else(longest).and_then(enter))
    }

    fn start(&mut self, slot: usize, place: Place) {
        let Some(Progress { task, steps, .. }) = self.tasks.get_mut(&place.task) else { return };
        steps[place.step].state = State::Searching;
        let ply = steps[place.step].ply;
        let mut request =
            SearchRequest::new(task.game.clone(), ply, task.goal, task.limits.clone());
        request.clear_hash = self.slots[slot].place.is_none_or(|last| last.task != place.task);
        self.slots[slot] = Slot { place: Some(place), busy_since: Some(self.now) };
        let order = Order::Search { engine: task.engine, request: Box::new(request) };
        self.actions.push_back(Action::Engine(SlotId(slot), order));
    }
}
