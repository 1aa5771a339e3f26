//! Forecasting when engines will need more work.

use std::time::{Duration, Instant};

use super::{
    Scheduler, Slot, TaskId,
    task::{SHARE_OF_TIME_LEFT, State},
};

/// A search is expected to end this early, since to be late costs more than to be early.
const EARLY: f64 = 0.7;
/// Forecasts count no more searches than this for one engine, however short they are.
const MAX_FORECAST_SEARCHES: f64 = 1000.0;

impl Scheduler {
    /// How many more tasks it takes for no engine to idle within `lead` from now, nor to split a
    /// run of a task that nobody waits for. It is less where more would put a deadline at risk.
    pub fn demand(&self, now: Instant, lead: Duration) -> usize {
        match self.shared_steps() {
            Some(steps) => self.demand_when_shared(now, lead, steps),
            None => self.demand_for_bulk(now, lead),
        }
    }

    /// Whether the engines work on one task together, so that the next should come just in time.
    pub(crate) fn is_sharing(&self) -> bool {
        self.shared_steps().is_some()
    }

    /// While they do, the searches that the next task is expected to have.
    fn shared_steps(&self) -> Option<usize> {
        let awaited = self.tasks.values().rfind(|progress| progress.task.is_awaited);
        self.awaited_steps.or(awaited.map(|progress| progress.steps.len()))
    }

    fn demand_when_shared(&self, now: Instant, lead: Duration, steps: usize) -> usize {
        let starts: usize = self.slots.iter().map(|slot| self.starts_by(slot, now + lead)).sum();
        let waiting: usize = self.tasks.values().map(|task| task.count(State::Waiting)).sum();
        starts.saturating_sub(waiting).div_ceil(steps.max(1)).min(self.slots.len())
    }

    /// How many more searches an engine is expected to start by `time`.
    fn starts_by(&self, slot: &Slot, time: Instant) -> usize {
        let Some(since) = slot.busy_since else { return 1 };
        let Some(pace) = self.shared_pace(slot) else { return 0 };
        let searches = time.saturating_duration_since(since).div_duration_f64(pace);
        searches.min(MAX_FORECAST_SEARCHES) as usize
    }

    fn shared_pace(&self, slot: &Slot) -> Option<Duration> {
        let task = self.tasks.get(&slot.place?.task).filter(|task| !task.is_move())?;
        Some(task.pace.max(Duration::from_millis(1)))
    }

    /// When [`starts_by`](Scheduler::starts_by) next grows, from `time` on. A search that is far
    /// beyond its pace has been counted often enough.
    fn next_start(&self, slot: &Slot, time: Instant) -> Option<Instant> {
        let searches = self.starts_by(slot, time) as f64 + 1.0;
        let after = self.shared_pace(slot)?.mul_f64(searches) + Duration::from_micros(1);
        slot.busy_since?.checked_add(after).filter(|_| searches <= MAX_FORECAST_SEARCHES)
    }

    fn demand_for_bulk(&self, now: Instant, lead: Duration) -> usize {
        let is_soon_free = |slot: &&Slot| {
            slot.busy_since.is_none() && self.run_left(slot).is_none_or(|steps| steps == 0)
                || self.free_at(slot).is_some_and(|free_at| free_at <= now + lead)
        };
        let soon_free = self.slots.iter().filter(is_soon_free).count();
        if soon_free == 0 {
            return 0;
        }
        // An engine between two searches of its run is about to own that run again.
        let resuming = self.slots.iter().filter(|slot| {
            slot.busy_since.is_none() && self.run_left(slot).is_some_and(|steps| steps > 0)
        });
        let unowned: usize = self.tasks.values().map(|task| task.unowned_runs().count()).sum();
        let wanted = soon_free.saturating_sub(unowned.saturating_sub(resuming.count()));

        let affordable =
            ((self.slots.len() as f64 - self.load(now)) / self.appetite.max(0.01)) as usize;
        wanted.min(affordable.max(usize::from(soon_free == self.slots.len() && unowned == 0)))
    }

    /// When [`demand`](Scheduler::demand) next rises by the mere passing of time.
    pub(crate) fn next_demand(&self, now: Instant, lead: Duration) -> Option<Instant> {
        let is_sharing = self.is_sharing();
        let change = |slot| {
            if is_sharing { self.next_start(slot, now + lead) } else { self.free_at(slot) }
        };
        let times = self.slots.iter().filter_map(|slot| change(slot)?.checked_sub(lead));
        times.filter(|&at| at > now).min()
    }

    /// Whether all engines together search `nodes` within `time`.
    pub(crate) fn keeps_up_with(&self, nodes: u64, time: Duration) -> bool {
        self.slots.len() as f64 * self.nodes_per_second * time.as_secs_f64() >= nodes as f64
    }

    /// How many more tasks could meet their deadlines, if each had `nodes` to search in each
    /// position, and `time` for it.
    pub(crate) fn room_for(&self, nodes: u64, time: Duration) -> usize {
        let each = nodes as f64 / self.nodes_per_second / time.as_secs_f64();
        let spare = self.slots.len() as f64 - self.load(self.now);
        (spare * SHARE_OF_TIME_LEFT / each) as usize
    }

    /// Whether a task could meet its deadline alone, but not beside the others.
    pub(crate) fn is_one_too_many(&self, task: TaskId) -> bool {
        let fits = |engines: f64| engines * SHARE_OF_TIME_LEFT <= self.slots.len() as f64;
        let fits_alone =
            self.tasks.get(&task).is_some_and(|task| fits(task.engines_needed(self.now)));
        fits_alone && !fits(self.load(self.now))
    }

    /// The engines that all deadlines together need.
    fn load(&self, now: Instant) -> f64 {
        self.tasks.values().map(|task| task.engines_needed(now)).sum()
    }

    /// The steps of a slot's run after its current or last one.
    fn run_left(&self, slot: &Slot) -> Option<usize> {
        let place = slot.place?;
        Some(self.tasks.get(&place.task)?.run_below(place.step))
    }

    /// `None` for a move, whose length is unknown and whose successor has no time to wait.
    fn free_at(&self, slot: &Slot) -> Option<Instant> {
        let task = self.tasks.get(&slot.place?.task).filter(|task| !task.is_move())?;
        let searches = 1 + self.run_left(slot)?;
        Some(slot.busy_since? + task.pace.mul_f64(searches as f64 * EARLY))
    }
}
