//! Decides which requests to send.

use std::time::Duration;

use super::{
    Action, ActiveJob, Call, CallId, Idle, OpenCall, Phase, Worker,
    intake::{Step, Wait},
    plan::{DEFAULT_TIMEOUT, HEAVIEST_NODES},
    submit::{PendingSubmit, Submission},
};
use crate::{
    EngineKind,
    wire::{HttpRequest, Next, Part, Request, WorkId},
};

/// The least time between two progress reports, even if they are about different jobs.
pub(super) const PROGRESS_INTERVAL: Duration = Duration::from_secs(3);
/// The limit on the lead time, however slow the server is.
const MAX_LEAD_TIME: Duration = Duration::from_secs(2);

impl Worker {
    pub(super) fn send_due_requests(&mut self) {
        if self.now < self.paused_until {
            return;
        }
        self.send_pending_submits();
        self.send_progress();
        self.send_heartbeats();
        match self.phase {
            Phase::CheckingKey(check) if self.open_calls.is_empty() => {
                self.send(self.encode(check.request(), EngineKind::Main), Call::KeyCheck(check));
            }
            Phase::Working => self.ask_for_jobs(),
            _ => {}
        }
    }

    /// How long before the engines need a job the worker asks for it.
    pub(super) fn lead_time(&self) -> Duration {
        // A user's job must not come early, because another worker could have started it sooner.
        // For bulk work there is time for a status, an acquire, and one more request.
        let round_trips = if !self.scheduler.is_sharing_one_task() {
            3
        } else if self.intake.next_step(self.now) == Step::ReadStatus {
            2
        } else {
            1
        };
        (self.round_trip * round_trips).min(MAX_LEAD_TIME)
    }

    /// The wait that keeps the worker from asking for a job now, if there is one.
    pub(super) fn current_wait(&self) -> Option<Wait> {
        if self.now < self.paused_until {
            return Some(Wait { until: self.paused_until, reason: Idle::RateLimited });
        }
        if let Some(check) = self.engine_check.as_ref().filter(|_| self.phase == Phase::Working) {
            return check
                .has_failed()
                .then_some(Wait { until: self.now, reason: Idle::EngineFails });
        }
        match self.intake.next_step(self.now) {
            Step::Wait(wait) if self.phase == Phase::Working => Some(wait),
            _ => None,
        }
    }

    fn wants_job(&self) -> bool {
        // While results cannot be delivered, more jobs would only make more undelivered results.
        self.phase == Phase::Working
            && self.engine_check.is_none()
            && self.pending_submits.len() <= self.config.engines.slots.get()
            && self.scheduler.demand(self.now, self.lead_time()) > self.intake.open_requests()
    }

    /// Whether the engines could finish one more job, if it and all the jobs already asked for were
    /// of the heaviest kind. The size of a job is unknown until it arrives, and giving it back uses
    /// up one of its tries.
    fn can_finish_another(&self, next: Next) -> bool {
        let asked_for = self.intake.open_requests();
        next == Next::Slow
            || asked_for == 0
            || asked_for < self.scheduler.room_for_tasks(HEAVIEST_NODES, DEFAULT_TIMEOUT)
    }

    fn ask_for_jobs(&mut self) {
        while self.wants_job() {
            let (request, call) = match self.intake.next_step(self.now) {
                Step::Acquire(next) if self.can_finish_another(next) => {
                    self.intake.asked_for_job();
                    (Request::Acquire(next), Call::Acquire(next))
                }
                Step::ReadStatus => {
                    self.intake.asked_for_status();
                    (Request::Status, Call::Status)
                }
                Step::Acquire(_) | Step::WaitForReply | Step::Wait(_) => return,
            };
            self.send(self.encode(request, EngineKind::Main), call);
        }
    }

    fn send_pending_submits(&mut self) {
        while let Some(index) = self.pending_submits.iter().position(|submit| self.is_due(submit)) {
            let submit = self.pending_submits.remove(index);
            let next = self.job_to_ask_for_with(&submit.submission);
            let may_bring_job = next != Next::Stop || submit.submission.server_ignores_stop();
            if may_bring_job {
                self.intake.asked_for_job();
            }
            let engine = match &submit.submission {
                Submission::Result { plan, .. } => plan.engine,
                Submission::NullMove(_) | Submission::Abort(..) => EngineKind::Main,
            };
            let request = self.encode(submit.submission.request(next), engine);
            self.send(request, Call::Submit { submit, asked: next, may_bring_job });
        }
    }

    /// A submit waits for the reply to a progress report on its job. Otherwise the report could
    /// reach the server after the submit.
    fn is_due(&self, submit: &PendingSubmit) -> bool {
        submit.not_before <= self.now
            && !self.open_progress_reports().any(|id| id == submit.submission.job_id())
    }

    fn job_to_ask_for_with(&self, submission: &Submission) -> Next {
        if matches!(submission, Submission::Abort(..)) || !self.wants_job() {
            return Next::Stop;
        }
        let next = self.intake.next_for_submit(self.now);
        if self.can_finish_another(next) { next } else { Next::Stop }
    }

    /// Reports on at most one job. Jobs that a user may be watching come first, and among equals
    /// the one with the oldest report.
    fn send_progress(&mut self) {
        if self.now < self.next_progress || self.open_progress_reports().next().is_some() {
            return;
        }
        let due = self.active_jobs.iter().filter(|(_, active)| self.is_report_due(active));
        let chosen = due.min_by_key(|(_, active)| (!active.plan.is_for_user, active.last_report));
        let Some((&task, ActiveJob { plan, .. })) = chosen else { return };
        let Some(parts) = self.scheduler.parts(task) else { return };
        let report =
            Request::Analysis { job: &plan.job, flavor: plan.flavor, parts, next: Next::Stop };
        self.send(self.encode(report, plan.engine), Call::Progress(plan.job.id.clone()));
        if let Some(active) = self.active_jobs.get_mut(&task) {
            active.last_report = self.now;
            active.has_new_results = false;
        }
    }

    /// A heartbeat is a progress report without any position.
    fn send_heartbeats(&mut self) {
        let is_due =
            |(_, job): &(_, &ActiveJob)| job.next_heartbeat().is_some_and(|at| at <= self.now);
        let due = Vec::from_iter(self.active_jobs.iter().filter(is_due).map(|(&task, _)| task));
        for task in due {
            let Some(active) = self.active_jobs.get_mut(&task) else { continue };
            active.last_report = self.now;
            let (job, flavor) = (&active.plan.job.clone(), active.plan.flavor);
            if !self.open_progress_reports().any(|id| *id == job.id) {
                let parts = &[Part::Pending];
                let report = Request::Analysis { job, flavor, parts, next: Next::Stop };
                self.send(self.encode(report, EngineKind::Main), Call::Progress(job.id.clone()));
            }
        }
    }

    fn is_report_due(&self, active: &ActiveJob) -> bool {
        active.has_new_results
            && active.last_report + PROGRESS_INTERVAL <= self.now
            && active.plan.reports_progress()
    }

    /// The jobs whose progress report has no reply yet.
    fn open_progress_reports(&self) -> impl Iterator<Item = &WorkId> {
        self.open_calls.values().filter_map(|open| match &open.call {
            Call::Progress(id) => Some(id),
            _ => None,
        })
    }

    fn encode(&self, request: Request<'_>, engine: EngineKind) -> HttpRequest {
        self.config.client.encode(request, self.config.engines.profile(engine))
    }

    fn send(&mut self, request: HttpRequest, call: Call) {
        let id = CallId(self.next_call);
        self.next_call += 1;
        self.open_calls.insert(id, OpenCall { sent_at: self.now, call });
        self.actions.push_back(Action::Send { call: id, request });
    }
}
