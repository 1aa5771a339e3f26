//! What becomes of workers' tries at jobs, within one transaction.

use std::{collections::BTreeMap, fmt::Display};

use fishnet_proto::server::{Holder, Rules, State, Timestamp};
use sqlx::Result;
use tracing::{info, warn};

use crate::{
    TryOutcome, clock,
    health::Health,
    session::Session,
    tables::{Activity, Job, kind_name},
};

/// Collects changes to jobs and to workers' totals, and what to announce after the commit.
pub(super) struct Tries {
    pub(super) now: Timestamp,
    pub(super) rules: Rules,
    unsaved_jobs: Vec<Job>,
    workers: BTreeMap<Holder, Activity>,
    done: usize,
    /// The tries without a result, each with a line for the log.
    setbacks: Vec<(TryOutcome, String)>,
}

impl Tries {
    pub(super) fn new(rules: Rules) -> Tries {
        let (unsaved_jobs, workers, setbacks) = Default::default();
        Tries { now: clock::now(), rules, unsaved_jobs, workers, done: 0, setbacks }
    }

    /// Records a job that has been leased to `holder`.
    pub(super) fn begin(&mut self, job: Job, holder: &Holder) {
        self.seen(holder);
        self.unsaved_jobs.push(job);
    }

    /// Records a result. The caller stores it, and deletes its job.
    pub(super) fn succeed(&mut self, holder: &Holder, speed: Option<u32>) {
        let activity = self.seen(holder);
        activity.done += 1;
        activity.speed = speed.unwrap_or(activity.speed);
        self.done += 1;
    }

    pub(super) fn give_back(&mut self, mut job: Job, holder: &Holder, cause: impl Display) {
        job.entry.give_back(&cause, self.rules);
        self.seen(holder);
        self.record_setback(job, holder, cause);
    }

    /// Fails a job at once, since no worker could do it.
    pub(super) fn fail(&mut self, mut job: Job, cause: impl Display) {
        job.entry.state = State::Failed(cause.to_string());
        self.setbacks.push((TryOutcome::Failed, format!("{} has failed: {cause}", describe(&job))));
        self.unsaved_jobs.push(job);
    }

    fn record_setback(&mut self, job: Job, holder: &Holder, cause: impl Display) {
        self.workers.entry(holder.clone()).or_default().failed += 1;
        let (outcome, words) = match job.entry.state {
            State::Failed(_) => (TryOutcome::Failed, "has failed"),
            _ => (TryOutcome::Returned, "waits again"),
        };
        let line = format!(
            "{} {words} after try {}, by {holder}: {cause}",
            describe(&job),
            job.entry.tries
        );
        self.setbacks.push((outcome, line));
        self.unsaved_jobs.push(job);
    }

    fn seen(&mut self, holder: &Holder) -> &mut Activity {
        let activity = self.workers.entry(holder.clone()).or_default();
        activity.seen = Some(self.now);
        activity
    }

    pub(super) async fn save_jobs(&mut self, session: &mut Session) -> Result<()> {
        session.save_jobs(&std::mem::take(&mut self.unsaved_jobs)).await
    }

    /// Call this once, at the end of the transaction.
    pub(super) async fn save(&mut self, session: &mut Session) -> Result<()> {
        self.save_jobs(session).await?;
        session.add_activity(&self.workers).await
    }

    /// Call this after the commit.
    pub(super) fn announce(self, health: &Health<'_>) {
        if !self.workers.is_empty() {
            health.record_commit();
        }
        for _ in 0..self.done {
            health.record_try(TryOutcome::Done);
        }
        for (outcome, line) in self.setbacks {
            if outcome == TryOutcome::Failed {
                warn!("{line}")
            } else {
                info!("{line}")
            }
            health.record_try(outcome);
        }
    }
}

fn describe(job: &Job) -> String {
    format!("the {} job of game {}", kind_name(job.entry.task.kind()), job.game)
}

/// Takes back the jobs whose leases have ended.
pub(super) async fn expire(session: &mut Session, rules: Rules) -> Result<Tries> {
    let mut tries = Tries::new(rules);
    for mut job in session.lock_overdue_jobs(tries.now).await? {
        if let Some(holder) = job.entry.expire(tries.now, rules) {
            tries.record_setback(job, &holder, "its lease has ended");
        }
    }
    tries.save(session).await?;
    session.forget_old_workers(tries.now).await?;
    Ok(tries)
}
