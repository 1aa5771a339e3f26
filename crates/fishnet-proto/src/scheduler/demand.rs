//! Forecasting when engines will need more work.

use std::time::{Duration, Instant};

use super::{Scheduler, Slot, TaskId, task::SHARE_OF_TIME_LEFT};

/// A search is expected to end this early, since to be late costs more than to be early.
const EARLY: f64 = 0.7;

impl Scheduler {
    /// How many more tasks it takes for no engine to idle or split a run within `lead` from now.
    /// It is less where more tasks would put a deadline at risk.
    pub fn demand(&self, now: Instant, lead: Duration) -> usize {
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
        let free_at = self.slots.iter().filter_map(|slot| self.free_at(slot)?.checked_sub(lead));
        free_at.filter(|&at| at > now).min()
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
