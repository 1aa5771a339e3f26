//! Accepts jobs, passes them to the scheduler, and finishes them or gives them up.

use std::time::Duration;

use uci_filter::{SearchResult, Unplayable};

use super::{
    Action, ActiveJob, CallId, Finished, GiveUp, Notice, Phase, Worker, backoffs,
    plan::{DEFAULT_TIMEOUT, Plan, USER_NODES},
    submit::{PendingSubmit, Submission},
};
use crate::{
    EngineKind,
    scheduler::{self, SlotId, TaskId},
    wire::{InvalidJob, Job, JobFault, Next, Part, Protocol, WorkId, WorkKind},
};

/// How many failed jobs the worker remembers.
const MAX_RECENT_FAILURES: usize = 64;

impl Worker {
    /// Starts or gives up the job that came in the reply to `call`.
    pub(super) fn receive_job(&mut self, call: CallId, asked: Next, job: Result<Job, InvalidJob>) {
        let id = match &job {
            Ok(job) => job.id.clone(),
            Err(invalid) => invalid.id.clone(),
        };
        // Aborting the copy would also take the job away from this worker.
        if self.held_job_ids().any(|held| *held == id) {
            self.intake.got_no_job(self.now, asked);
            self.notify(Notice::AlreadyHeld(id));
        } else if !self.accepts_job_from(call) {
            self.give_up(id, None, GiveUp::Stopping);
        } else if self.intake.jobs_left_this_hour(self.now) == 0 {
            self.give_up(id, None, GiveUp::HourlyLimit);
        } else {
            self.intake.got_job(self.now);
            match job {
                Ok(job) => self.start_job(job, asked),
                Err(invalid) => self.give_up(id, invalid.kind, GiveUp::Invalid(invalid.fault)),
            }
        }
    }

    /// A draining worker finishes the jobs that it had asked for, because an abort uses up one of a
    /// job's tries. It refuses later ones, because a move server answers each move with a new job.
    fn accepts_job_from(&self, call: CallId) -> bool {
        match self.phase {
            Phase::Working => true,
            Phase::Draining { first_call } => call < first_call,
            _ => false,
        }
    }

    fn start_job(&mut self, job: Job, asked: Next) {
        let id = job.id.clone();
        let kind = job.kind();
        self.server_takes_causes = job.heartbeat.is_some();
        let (plan, task) = match Plan::new(self.now, job, asked, &self.config) {
            Ok(planned) => planned,
            Err(cause) => return self.give_up(id, Some(kind), GiveUp::Unplayable(cause)),
        };
        self.notify(Notice::Acquired((&plan.job).into()));
        let has_lease = plan.lease_end().is_some();
        let task = self.scheduler.add(self.now, task);
        let active = ActiveJob { plan, last_report: self.now, has_new_results: false };
        self.active_jobs.insert(task, active);
        // This happens only if the worker did not ask for the job, or it is heavier than lila's.
        if has_lease && self.scheduler.is_one_too_many(task) {
            self.give_up_active_job(task, GiveUp::Overbooked);
        }
    }

    pub(super) fn search_finished(&mut self, slot: SlotId, result: Result<SearchResult, String>) {
        if result.is_ok()
            && let Some(task) = self.scheduler.task_of(slot)
            && let Some(active) = self.active_jobs.get_mut(&task)
        {
            active.has_new_results = true;
        }
        self.scheduler.search_finished(self.now, slot, result);
        if !self.scheduler.can_search(USER_NODES, DEFAULT_TIMEOUT) {
            self.intake.found_too_slow_for_users(self.now);
        }
    }

    pub(super) fn run_scheduler(&mut self) {
        self.scheduler.set_time(self.now);
        while let Some(action) = self.scheduler.poll_action() {
            match action {
                scheduler::Action::Engine(slot, order) => {
                    self.actions.push_back(Action::Engine(slot, order));
                }
                scheduler::Action::Finished { task, parts } => {
                    self.end_engine_check(task, None);
                    self.finish_job(task, parts);
                }
                scheduler::Action::Retrying { task, ply, cause } => {
                    let Some(active) = self.active_jobs.get(&task) else { continue };
                    let id = active.plan.job.id.clone();
                    self.notify(Notice::EngineReplaced { id, ply, cause });
                }
                // A report to a server must be complete, so no task here allows gaps.
                scheduler::Action::LeftOut { .. } => {}
                scheduler::Action::Failed { task, ply, cause } => {
                    self.end_engine_check(task, Some(&cause));
                    let Some(active) = self.active_jobs.get(&task) else { continue };
                    let Some(position) = active.plan.job.game.positions().nth(ply) else {
                        continue;
                    };
                    let fen = position.to_string();
                    if active.plan.engine == EngineKind::Main {
                        self.doubt_engine();
                    }
                    self.give_up_active_job(task, GiveUp::Engine { ply, fen, cause });
                }
            }
        }
    }

    /// Gives up the jobs and the undelivered results whose time is over.
    pub(super) fn expire_leases(&mut self) {
        let now = self.now;
        let has_expired = |plan: &Plan| plan.lease_end().is_some_and(|end| end <= now);
        while let Some(task) = self.find_active_job(has_expired) {
            self.give_up_active_job(task, GiveUp::TooSlow);
        }
        let expired: Vec<_> =
            self.pending_submits.extract_if(.., |submit| submit.deadline <= now).collect();
        for submit in expired {
            if let Submission::Result { plan, .. } = submit.submission {
                self.notify(Notice::GivenUp { id: plan.job.id, cause: GiveUp::Undelivered });
            }
        }
    }

    pub(super) fn find_active_job(&self, condition: impl Fn(&Plan) -> bool) -> Option<TaskId> {
        let (&task, _) = self.active_jobs.iter().find(|(_, active)| condition(&active.plan))?;
        Some(task)
    }

    /// Cancels a job's searches, and gives the job up.
    pub(super) fn give_up_active_job(&mut self, task: TaskId, cause: GiveUp) {
        self.scheduler.remove(task);
        if let Some(ActiveJob { plan, .. }) = self.active_jobs.remove(&task) {
            self.give_up(plan.job.id.clone(), Some(plan.job.kind()), cause);
        }
    }

    /// Tells the user that a job gets no result, and tells the server if that is useful.
    pub(super) fn give_up(&mut self, id: WorkId, kind: Option<WorkKind>, cause: GiveUp) {
        self.notify(Notice::GivenUp { id: id.clone(), cause: cause.clone() });
        if counts_as_failure(&cause) {
            self.intake.job_failed(self.now);
            // An abort puts the job back in the queue. So a job that fails a second time gets no
            // abort: its lease runs out, and then lila deletes it.
            if self.recent_failures.contains(&id) && !self.server_takes_causes {
                return;
            }
            self.recent_failures.truncate(MAX_RECENT_FAILURES - 1);
            self.recent_failures.push_front(id.clone());
        }
        let server_has_abort = self.config.client.protocol != Protocol::Y2016;
        if !server_has_abort || matches!(cause, GiveUp::Released(_)) {
            return;
        }
        // A null move deletes the job, so it is only for a job that no other worker could do.
        if kind == Some(WorkKind::Move) && is_impossible_for_any_worker(&cause) {
            self.queue_submit(Submission::NullMove(id));
        } else {
            let has_cause = self.server_takes_causes && counts_as_failure(&cause);
            self.queue_submit(Submission::Abort(id, has_cause.then(|| cause.to_string())));
        }
    }

    fn finish_job(&mut self, task: TaskId, parts: Vec<Part>) {
        let Some(ActiveJob { plan, .. }) = self.active_jobs.remove(&task) else { return };
        let mut summary = Finished {
            job: (&plan.job).into(),
            positions: parts.iter().filter(|part| **part != Part::Skipped).count() as u64,
            nodes: 0,
            engine_time: Duration::ZERO,
            elapsed: self.now.saturating_duration_since(plan.received),
        };
        for result in parts.iter().filter_map(Part::result) {
            summary.nodes = summary.nodes.saturating_add(result.nodes);
            summary.engine_time = summary.engine_time.saturating_add(result.time);
        }
        self.queue_submit(Submission::Result { plan: Box::new(plan), parts, summary });
    }

    fn queue_submit(&mut self, submission: Submission) {
        let backoff = backoffs::after_errors(self.config.max_backoff, &mut self.rng);
        self.pending_submits.push(PendingSubmit::new(self.now, submission, backoff));
    }
}

fn counts_as_failure(cause: &GiveUp) -> bool {
    !matches!(cause, GiveUp::Stopping | GiveUp::HourlyLimit | GiveUp::Overbooked)
}

fn is_impossible_for_any_worker(cause: &GiveUp) -> bool {
    matches!(
        cause,
        GiveUp::Invalid(JobFault::Position(_) | JobFault::Move { .. } | JobFault::Level)
            | GiveUp::Unplayable(Unplayable::NoMoves | Unplayable::Check)
    )
}
