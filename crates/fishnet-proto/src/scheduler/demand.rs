//! Predicts when the engines will need more tasks.
//!
//! There are two cases. If a user waits, all engines share one task, and the next task should come
//! just as that one ends. With bulk work, each engine should have a task of its own.

use std::time::{Duration, Instant};

use super::{
    Scheduler, Slot, TaskId,
    task::{SHARE_OF_TIME_LEFT, StepState, TaskState},
};

/// A run is predicted to end after this share of its estimated time, because asking for a task too
/// late costs more than asking too early.
const EARLY_FINISH_FACTOR: f64 = 0.7;
/// A prediction counts no more searches than this for one engine, however short they are.
const MAX_PREDICTED_SEARCHES: f64 = 1000.0;
/// The expected load is a divisor, so it counts as at least this.
const MIN_EXPECTED_LOAD: f64 = 0.01;

impl Scheduler {
    /// How many more tasks the caller should add within `lead` from now.
    ///
    /// With that many, no engine becomes idle, and no run of bulk work needs to be split. The number
    /// is lower if more tasks would put a deadline at risk.
    pub fn demand(&self, now: Instant, lead: Duration) -> usize {
        match self.steps_of_shared_task() {
            Some(steps) => self.demand_when_sharing(now + lead, steps),
            None => self.demand_for_bulk_work(now, lead),
        }
    }

    /// The time at which [`demand`](Scheduler::demand) next rises if nothing else happens.
    pub(crate) fn next_demand_time(&self, now: Instant, lead: Duration) -> Option<Instant> {
        let is_sharing = self.is_sharing_one_task();
        let needs_work_at = |slot| {
            if is_sharing { self.next_start_after(slot, now + lead) } else { self.end_of_run(slot) }
        };
        let times = self.slots.iter().filter_map(|slot| needs_work_at(slot)?.checked_sub(lead));
        times.filter(|&time| time > now).min()
    }

    pub(crate) fn is_sharing_one_task(&self) -> bool {
        self.steps_of_shared_task().is_some()
    }

    /// The expected number of steps of the next task, if the engines share one task at a time.
    fn steps_of_shared_task(&self) -> Option<usize> {
        self.last_awaited_task_steps.or_else(|| {
            let newest_awaited = self.tasks.values().rfind(|state| state.task.is_awaited)?;
            Some(newest_awaited.steps.len())
        })
    }

    fn demand_when_sharing(&self, by: Instant, steps_per_task: usize) -> usize {
        let needed: usize = self.slots.iter().map(|slot| self.searches_started_by(slot, by)).sum();
        let waiting: usize = self.tasks.values().map(|task| task.count(StepState::Waiting)).sum();
        let missing_steps = needed.saturating_sub(waiting);
        missing_steps.div_ceil(steps_per_task.max(1)).min(self.slots.len())
    }

    /// How many more searches an engine is expected to start by `time`.
    fn searches_started_by(&self, slot: &Slot, time: Instant) -> usize {
        let Some(since) = slot.busy_since else { return 1 };
        let Some(search_time) = self.nonzero_search_time(slot) else { return 0 };
        let searches = time.saturating_duration_since(since).div_duration_f64(search_time);
        searches.min(MAX_PREDICTED_SEARCHES) as usize
    }

    /// The first time after `time` at which `searches_started_by` grows.
    fn next_start_after(&self, slot: &Slot, time: Instant) -> Option<Instant> {
        let searches = self.searches_started_by(slot, time) as f64 + 1.0;
        if searches > MAX_PREDICTED_SEARCHES {
            return None;
        }
        // The extra microsecond makes sure that rounding does not give a time that is too early.
        let delay = self.nonzero_search_time(slot)?.mul_f64(searches) + Duration::from_micros(1);
        slot.busy_since?.checked_add(delay)
    }

    fn nonzero_search_time(&self, slot: &Slot) -> Option<Duration> {
        Some(self.analysis_task(slot)?.search_time.max(Duration::from_millis(1)))
    }

    fn demand_for_bulk_work(&self, now: Instant, lead: Duration) -> usize {
        let mut soon_free: usize = 0;
        let mut between_searches = 0;
        for slot in &self.slots {
            if slot.is_busy() {
                if self.end_of_run(slot).is_some_and(|end| end <= now + lead) {
                    soon_free += 1;
                }
            } else if self.steps_left_in_run(slot) == 0 {
                soon_free += 1;
            } else {
                between_searches += 1;
            }
        }
        if soon_free == 0 {
            return 0;
        }
        // The run of an engine that is between two searches only looks unassigned.
        let unassigned: usize =
            self.tasks.values().map(|task| task.unassigned_runs().count()).sum();
        let available_runs = unassigned.saturating_sub(between_searches);
        let wanted = soon_free.saturating_sub(available_runs);

        let load_per_task = self.expected_load.max(MIN_EXPECTED_LOAD);
        let mut room = (self.spare_engines(now) / load_per_task) as usize;
        if soon_free == self.slots.len() && unassigned == 0 {
            // All engines would be idle otherwise.
            room = room.max(1);
        }
        wanted.min(room)
    }

    /// Whether all engines together can search `nodes` within `time`.
    pub(crate) fn can_search(&self, nodes: u64, time: Duration) -> bool {
        self.slots.len() as f64 * self.nodes_per_second * time.as_secs_f64() >= nodes as f64
    }

    /// How many more tasks could meet their deadlines, if each position had `nodes` to search and
    /// `time` to do it in.
    pub(crate) fn room_for_tasks(&self, nodes: u64, time: Duration) -> usize {
        let engines_per_task = nodes as f64 / self.nodes_per_second / time.as_secs_f64();
        (self.spare_engines(self.now) * SHARE_OF_TIME_LEFT / engines_per_task) as usize
    }

    /// Whether a task could meet its deadline alone, but not together with the other tasks.
    pub(crate) fn is_one_too_many(&self, task: TaskId) -> bool {
        let Some(state) = self.tasks.get(&task) else { return false };
        // A load includes a safety margin, which is taken out here.
        let fits = |load: f64| load * SHARE_OF_TIME_LEFT <= self.slots.len() as f64;
        fits(state.engines_needed(self.now)) && !fits(self.load(self.now))
    }

    /// How many engines it takes to meet all the deadlines.
    fn load(&self, now: Instant) -> f64 {
        self.tasks.values().map(|task| task.engines_needed(now)).sum()
    }

    fn spare_engines(&self, now: Instant) -> f64 {
        self.slots.len() as f64 - self.load(now)
    }

    /// The number of steps in a slot's run after its current or last one.
    fn steps_left_in_run(&self, slot: &Slot) -> usize {
        let Some(step_id) = slot.step_id else { return 0 };
        self.tasks.get(&step_id.task).map_or(0, |task| task.waiting_steps_below(step_id.step))
    }

    /// When a busy slot is expected to finish its run.
    fn end_of_run(&self, slot: &Slot) -> Option<Instant> {
        let search_time = self.analysis_task(slot)?.search_time;
        let searches = 1 + self.steps_left_in_run(slot);
        Some(slot.busy_since? + search_time.mul_f64(searches as f64 * EARLY_FINISH_FACTOR))
    }

    /// The slot's task, unless that is a move. Nothing is predicted for a move: its time is unknown,
    /// and the next move job must not be fetched early and left waiting.
    fn analysis_task(&self, slot: &Slot) -> Option<&TaskState> {
        self.tasks.get(&slot.task()?).filter(|task| !task.is_move())
    }
}
