//! Whose fault it is when a try brings no result.
//!
//! A job whose worker is silent is offered again under the same id, and the first result counts. So
//! a worker that is only slow loses nothing, and one that gets its own job again knows it.

use std::time::Duration;

use serde::{Deserialize, Serialize};

use super::{Entry, Lease, Rules, Setback, Standing, State, Task, Timestamp, WorkerId};
use crate::wire::WorkId;

/// The results of earlier silent workers no longer count.
const MAX_SILENT_LEASES: usize = 8;

/// What an [`Entry`] remembers of its tries. Store it as JSON.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub struct Attempts {
    /// That of the worker who has the lease.
    instance: String,
    /// `None` if that worker may be silent until the lease ends.
    silent_from: Option<Timestamp>,
    /// The silence that is allowed to a worker who has turned out to be slow.
    patience: Duration,
    silent: Vec<SilentLease>,
    /// The last worker whose try has counted against the job.
    witness: Option<WorkerId>,
    /// Whether a second worker has failed too, or the same one after a result on another job.
    is_confirmed: bool,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
struct SilentLease {
    id: String,
    worker: WorkerId,
    since: Timestamp,
    end: Timestamp,
    has_counted: bool,
}

/// The right by which a worker speaks of a job.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Claim {
    /// It has the lease.
    Current,
    /// It has been silent, but its time is not over. Its result counts, and its failure does not.
    Earlier,
}

impl Entry {
    /// The id under which workers know the job. Look the entry up by it.
    pub fn work_id(&self) -> Option<&str> {
        match &self.state {
            State::Leased(lease) => Some(lease.id.as_str()),
            _ => self.attempts.silent.first().map(|lease| lease.id.as_str()),
        }
    }

    /// The worker who has the lease.
    pub fn worker(&self) -> Option<WorkerId> {
        let State::Leased(lease) = &self.state else { return None };
        Some(WorkerId::new(lease.holder.clone(), self.attempts.instance.clone()))
    }

    /// Like [`lease`](Entry::lease), for a server that watches for silence. It returns the id for the
    /// worker, which is `new_id` unless a silent worker still knows the job by another.
    pub fn hand_out(
        &mut self,
        now: Timestamp,
        new_id: WorkId,
        worker: &WorkerId,
        rules: Rules,
    ) -> WorkId {
        self.attempts.silent.retain(|lease| now <= lease.end);
        let id = self.work_id().and_then(WorkId::new).unwrap_or(new_id);
        self.attempts.silent.retain(|lease| lease.worker != *worker);
        self.lease(now, id.clone(), worker.holder.clone(), rules);
        self.begin_watching(now, worker, Duration::ZERO, rules);
        id
    }

    fn begin_watching(&mut self, now: Timestamp, worker: &WorkerId, gap: Duration, rules: Rules) {
        self.attempts.instance.clone_from(&worker.instance);
        self.attempts.patience = rules.silence_for(worker).max(gap.saturating_mul(2));
        let is_analysis = matches!(self.task, Task::Analysis(_));
        self.attempts.silent_from = is_analysis.then(|| now.plus(self.attempts.patience));
    }

    /// `None` if a message with this id must be ignored, since it is late or from somebody else.
    pub fn claim(&self, now: Timestamp, id: &WorkId, sender: &WorkerId) -> Option<Claim> {
        if self.work_id() != Some(id.as_str()) {
            return None;
        }
        let has_key = |worker: &WorkerId| worker.holder.key_name == sender.holder.key_name;
        let is_in_time = matches!(&self.state, State::Leased(lease) if now <= lease.end);
        let is_current = is_in_time && self.worker().is_some_and(|worker| has_key(&worker));
        let mut earlier = self.attempts.silent.iter().filter(|lease| now <= lease.end);
        if is_current {
            let is_earlier = earlier.any(|lease| lease.worker == *sender);
            return Some(if is_earlier { Claim::Earlier } else { Claim::Current });
        }
        earlier.any(|lease| has_key(&lease.worker)).then_some(Claim::Earlier)
    }

    /// Takes a progress report from a worker with a [`claim`](Entry::claim). A silent worker gets its
    /// lease back, unless another has the job by now. It returns whether to store the entry.
    pub fn hear_from(&mut self, now: Timestamp, sender: &WorkerId, rules: Rules) -> bool {
        let silent = self.attempts.silent.iter().position(|lease| lease.worker == *sender);
        match (&self.state, silent) {
            (State::Leased(_), None) => {
                let Some(old) = self.attempts.silent_from else { return false };
                let new = now.plus(self.attempts.patience);
                self.attempts.silent_from = Some(new);
                new.since(old) >= rules.heartbeat() / 2
            }
            (State::Waiting, Some(index)) => {
                let SilentLease { id, since, end, has_counted, .. } =
                    self.attempts.silent.remove(index);
                let Some(id) = WorkId::new(&id) else { return false };
                self.tries = self.tries.saturating_add((!has_counted).into());
                self.state = State::Leased(Lease { id, holder: sender.holder.clone(), end });
                self.begin_watching(now, sender, now.since(since), rules);
                true
            }
            _ => false,
        }
    }

    /// When to call [`overdue`](Entry::overdue) next.
    pub fn due_at(&self) -> Option<Timestamp> {
        let State::Leased(lease) = &self.state else { return None };
        Some(self.attempts.silent_from.map_or(lease.end, |time| time.min(lease.end)))
    }

    /// The setback to pass to [`set_back`](Entry::set_back), if the worker has taken too long.
    pub fn overdue(&self, now: Timestamp) -> Option<Setback> {
        match &self.state {
            State::Leased(lease) if now > lease.end => {
                Some(Setback::Failed("no result came before the lease ended".into()))
            }
            _ => self.due_at().is_some_and(|time| now > time).then_some(Setback::Silent),
        }
    }

    /// Ends the current try at the job of `game`, and records that in its worker's `standing`.
    ///
    /// A try does not count if the job was given back in good order, or the worker fails at other
    /// games too. The job fails once its tries are used up, if one bad worker cannot explain that.
    pub fn set_back(
        &mut self,
        now: Timestamp,
        game: i64,
        setback: &Setback,
        standing: &mut Standing,
        rules: Rules,
    ) {
        let (State::Leased(lease), Some(worker)) = (self.state.clone(), self.worker()) else {
            return;
        };
        let may_be_the_job = match setback {
            Setback::Returned => false,
            // Other clients drop a job without a word when their engine fails at it.
            Setback::Silent => !worker.is_rookery(),
            Setback::Failed(_) => true,
        };
        let counts = may_be_the_job && standing.games().iter().all(|&other| other == game);
        if counts {
            let earlier = self.attempts.witness.replace(worker.clone());
            self.attempts.is_confirmed |=
                earlier.is_some_and(|earlier| earlier != worker || standing.games().is_empty());
        } else {
            self.tries = self.tries.saturating_sub(1);
        }
        let is_last = counts
            && self.tries >= rules.tries.get()
            && (self.attempts.is_confirmed || rules.tries.get() == 1);
        let silent_from = self.attempts.silent_from.take().unwrap_or(now);
        match setback {
            // The last worker gets all of its time.
            Setback::Silent if is_last => return,
            Setback::Silent => {
                // A worker that sends no progress is probably still at work.
                if !worker.is_rookery() && !Rules::shows_progress(self.search()) {
                    self.queued_at = now;
                }
                let since = silent_from.minus(self.attempts.patience);
                let (id, end) = (lease.id.to_string(), lease.end);
                self.attempts.silent.truncate(MAX_SILENT_LEASES - 1);
                let lease = SilentLease { id, worker, since, end, has_counted: counts };
                self.attempts.silent.insert(0, lease);
            }
            _ => {}
        }
        self.state = if is_last { State::Failed(setback.to_string()) } else { State::Waiting };
        standing.record(now, game, setback);
    }
}
