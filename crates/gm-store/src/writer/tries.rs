//! What becomes of workers' tries at jobs, within one transaction.

use std::{
    collections::{BTreeMap, BTreeSet},
    fmt::Display,
};

use fishnet_proto::server::{Holder, Rules, Setback, Standing, State, Timestamp, WorkerId};
use gm_proto::GameId;
use sqlx::Result;
use tracing::{info, warn};

use crate::{
    TryOutcome, clock,
    health::Health,
    session::Session,
    tables::{Activity, Job, kind_name},
};

/// Collects changes to jobs and to workers, and what to announce after the commit.
pub(super) struct Tries {
    pub(super) now: Timestamp,
    pub(super) rules: Rules,
    unsaved_jobs: Vec<Job>,
    workers: BTreeMap<Holder, Activity>,
    standings: BTreeMap<WorkerId, Standing>,
    changed_standings: BTreeSet<WorkerId>,
    failed_games: Vec<GameId>,
    done: usize,
    /// The tries without a result, each with a line for the log.
    setbacks: Vec<(TryOutcome, String)>,
    pauses: Vec<String>,
}

impl Tries {
    /// `workers` are all those whose tries may begin or end.
    pub(super) async fn new(
        session: &mut Session,
        rules: Rules,
        workers: &BTreeSet<WorkerId>,
    ) -> Result<Tries> {
        Ok(Tries {
            now: clock::now(),
            rules,
            unsaved_jobs: Vec::new(),
            workers: BTreeMap::new(),
            standings: session.standings(workers).await?,
            changed_standings: BTreeSet::new(),
            failed_games: Vec::new(),
            done: 0,
            setbacks: Vec::new(),
            pauses: Vec::new(),
        })
    }

    pub(super) fn is_paused(&self, worker: &WorkerId) -> bool {
        self.standings.get(worker).is_some_and(|standing| standing.pause(self.now).is_some())
    }

    /// The games that the worker gets only when no other waits.
    pub(super) fn games_to_avoid(&self, worker: &WorkerId) -> &[i64] {
        self.standings.get(worker).map_or(&[], Standing::games)
    }

    /// Records a job that has been leased to `holder`.
    pub(super) fn begin(&mut self, job: Job, holder: &Holder) {
        self.seen(holder);
        self.change(job);
    }

    pub(super) fn change(&mut self, job: Job) {
        self.unsaved_jobs.push(job);
    }

    /// Records a result. The caller stores it, and deletes or changes its job.
    pub(super) fn succeed(&mut self, worker: &WorkerId, speed: Option<u32>) {
        let activity = self.seen(&worker.holder);
        activity.done += 1;
        activity.speed = speed.unwrap_or(activity.speed);
        self.done += 1;
        if self.standings.remove(worker).is_some() {
            self.changed_standings.insert(worker.clone());
        }
    }

    /// Fails a job at once, since no worker could do it.
    pub(super) fn fail(&mut self, mut job: Job, cause: impl Display) {
        job.entry.state = State::Failed(cause.to_string());
        self.setbacks.push((TryOutcome::Failed, format!("{} has failed: {cause}", describe(&job))));
        self.change(job);
    }

    /// Ends the current try at a leased job.
    pub(super) fn set_back(&mut self, mut job: Job, setback: &Setback) {
        let Some(worker) = job.entry.worker() else { return };
        let (standing, holder) =
            (self.standings.entry(worker.clone()).or_default(), &worker.holder);
        let was_paused = standing.pause(self.now).is_some();
        job.entry.set_back(self.now, job.game.0, setback, standing, self.rules);
        let (outcome, words) = match job.entry.state {
            State::Leased(_) => return self.change(job),
            State::Failed(_) => (TryOutcome::Failed, "has failed"),
            State::Waiting => (TryOutcome::Returned, "waits again"),
        };
        self.setbacks.push((
            outcome,
            format!("{} {words}, after a try by {holder}: {setback}", describe(&job)),
        ));
        if outcome == TryOutcome::Failed {
            self.failed_games.push(job.game);
        } else if let Some(pause) = standing.pause(self.now).filter(|_| !was_paused) {
            let (seconds, count) = (pause.as_secs(), standing.setbacks());
            self.pauses.push(format!(
                "{holder} is paused for {seconds} s, after {count} jobs in a row without a result"
            ));
        }
        self.workers.entry(holder.clone()).or_default().failed +=
            u32::from(matches!(setback, Setback::Failed(_)));
        self.changed_standings.insert(worker);
        self.change(job);
    }

    pub(super) fn seen(&mut self, holder: &Holder) -> &mut Activity {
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
        for worker in &self.changed_standings {
            session.save_standing(self.now, worker, self.standings.get(worker)).await?;
        }
        for &game in &self.failed_games {
            session.excuse_workers(game).await?;
        }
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
        self.pauses.iter().for_each(|line| warn!("{line}"));
    }
}

fn describe(job: &Job) -> String {
    format!("the {} job of game {}", kind_name(job.entry.task.kind()), job.game)
}

/// Takes back the jobs whose workers have been silent, or whose leases have ended.
pub(super) async fn expire(session: &mut Session, rules: Rules) -> Result<Tries> {
    let jobs = session.lock_overdue_jobs(clock::now()).await?;
    let workers = jobs.iter().filter_map(|job| job.entry.worker()).collect();
    let mut tries = Tries::new(session, rules, &workers).await?;
    for job in jobs {
        if let Some(setback) = job.entry.overdue(tries.now) {
            tries.set_back(job, &setback);
        }
    }
    tries.save(session).await?;
    session.forget_old_standings(tries.now).await?;
    session.forget_old_workers(tries.now).await?;
    Ok(tries)
}
