//! Handles the server's replies.

use std::{ops::ControlFlow, time::Duration};

use super::{
    Call, CallId, Exit, Finished, GiveUp, Notice, OpenCall, Phase, Worker,
    plan::Plan,
    requests::PROGRESS_INTERVAL,
    submit::{PendingSubmit, Submission},
};
use crate::wire::{
    Flavor, HttpResponse, KeyCheck, KeyVerdict, Next, Offer, Protocol, RequestError, WorkId,
    WorkKind,
};

/// How long the worker sends nothing after a 429.
const RATE_LIMIT_PAUSE: Duration = Duration::from_secs(60);
/// Near the end of a lease, the wait before another submit is shortened, but not below this.
const MIN_SHORTENED_WAIT: Duration = Duration::from_secs(1);

/// The server's reply, or why none came.
type Reply = Result<HttpResponse, RequestError>;

impl Worker {
    pub(super) fn handle_reply(&mut self, id: CallId, reply: Result<HttpResponse, String>) {
        let Some(OpenCall { sent_at, call }) = self.open_calls.remove(&id) else { return };
        if let Ok(response) = &reply {
            self.update_round_trip(self.now.saturating_duration_since(sent_at));
            if response.status == 429 {
                self.paused_until = self.now + RATE_LIMIT_PAUSE;
            }
        }
        let reply = reply.map_err(RequestError::unavailable);
        match call {
            Call::KeyCheck(check) => self.handle_key_check_reply(check, reply),
            Call::Status => self.handle_status_reply(reply),
            Call::Acquire(asked) => self.handle_acquire_reply(id, asked, reply),
            Call::Progress(job) => self.handle_progress_reply(id, &job, reply),
            Call::Submit { submit, asked, may_bring_job } => {
                if may_bring_job {
                    self.intake.got_reply();
                }
                // A reply without a job does not mean that the queue is empty, because the server
                // in the document of 2016 never sends a job here.
                if let Some(job) = self.handle_submit_reply(submit, reply) {
                    self.receive_job(id, asked, job);
                }
            }
        }
    }

    /// The estimate rises at once after a slow reply, and falls gradually after fast ones.
    fn update_round_trip(&mut self, measured: Duration) {
        self.round_trip = measured.max((self.round_trip * 3 + measured) / 4);
    }

    fn read_offer(&self, reply: Reply) -> Result<Offer, RequestError> {
        reply?.offer(&self.config.client)
    }

    fn handle_progress_reply(&mut self, call: CallId, job: &WorkId, reply: Reply) {
        self.next_progress = self.now + PROGRESS_INTERVAL;
        if let Ok(HttpResponse { status: status @ (404 | 409), .. }) = reply {
            if let Some(task) = self.find_active_job(|plan| plan.job.id == *job) {
                self.give_up_active_job(task, GiveUp::Released(status));
            }
            return;
        }
        match self.read_offer(reply) {
            // If the server has taken the job back, it treats the report as a submit, and may send
            // a new job.
            Ok(Some(new_job)) => self.receive_job(call, Next::Stop, new_job),
            Err(cause @ RequestError::RateLimited) => {
                self.notify_request_failed("progress report", None, cause, None);
            }
            _ => {}
        }
    }

    /// Stops the worker only if the server clearly refuses the key. In every other case, the first
    /// acquire shows whether the key works.
    fn handle_key_check_reply(&mut self, check: KeyCheck, reply: Reply) {
        if !matches!(self.phase, Phase::CheckingKey(_)) {
            return;
        }
        let verdict = match reply.map(|response| check.answer(&self.config.client, &response)) {
            Ok(ControlFlow::Continue(next_check)) => {
                self.phase = Phase::CheckingKey(next_check);
                return;
            }
            Ok(ControlFlow::Break(verdict)) => verdict,
            Err(cause) => KeyVerdict::Unknown(cause),
        };
        self.phase = Phase::Working;
        match verdict {
            KeyVerdict::Good => {}
            KeyVerdict::Refused(reason) => self.abort(Exit::Rejected(reason)),
            KeyVerdict::Unlisted if self.config.trust_key_check => {
                self.abort(Exit::Rejected("the key is unknown or disabled".into()));
            }
            KeyVerdict::Unlisted => self.notify(Notice::KeyUnconfirmed),
            KeyVerdict::Unsupported => self.intake.server_has_no_status(),
            KeyVerdict::Unknown(cause) => {
                self.notify_request_failed("key check", None, cause, None)
            }
        }
    }

    fn handle_status_reply(&mut self, reply: Reply) {
        match reply.and_then(|response| response.queues(&self.config.client)) {
            Ok(status) => self.intake.got_status(self.now, Some(status)),
            Err(RequestError::NotFound) => self.intake.server_has_no_status(),
            Err(cause) => {
                self.intake.got_status(self.now, None);
                self.notify_request_failed("status", None, cause, None);
            }
        }
    }

    fn handle_acquire_reply(&mut self, call: CallId, asked: Next, reply: Reply) {
        self.intake.got_reply();
        let offer = self.read_offer(reply);
        self.server_is_unavailable = offer.as_ref().is_err_and(RequestError::is_unavailable);
        match offer {
            Ok(Some(job)) => self.receive_job(call, asked, job),
            Ok(None) => self.intake.got_no_job(self.now, asked),
            Err(RequestError::NotFound) => {
                self.intake.got_no_job(self.now, asked);
                let is_expected = self.config.client.protocol == Protocol::Y2016;
                if !is_expected && !self.has_seen_acquire_404 {
                    self.notify(Notice::AcquireNotFound);
                }
                self.has_seen_acquire_404 = true;
            }
            Err(RequestError::Rejected(reason)) => self.abort(Exit::Rejected(reason)),
            Err(cause) => {
                let wait = self.intake.request_failed(self.now);
                self.notify_request_failed("acquire", None, cause, Some(wait));
            }
        }
    }

    /// Returns the new job in the reply, if there is one.
    fn handle_submit_reply(&mut self, submit: PendingSubmit, reply: Reply) -> Offer {
        if let Ok(HttpResponse { status, .. }) = reply
            && submit.submission.is_released_by(status)
        {
            self.give_up(submit.submission.job_id().clone(), None, GiveUp::Released(status));
            return None;
        }
        let offer = self.read_offer(reply);
        self.server_is_unavailable = offer.as_ref().is_err_and(RequestError::is_unavailable);
        let offer = match offer {
            Err(cause) if cause.is_unavailable() || cause == RequestError::RateLimited => {
                self.retry_submit(submit, cause);
                return None;
            }
            other => other,
        };
        let Submission::Result { plan, summary, .. } = submit.submission else {
            // An error is ignored here, because not every server has the abort route.
            return offer.unwrap_or(None);
        };
        let new_job = match offer {
            Ok(new_job) => new_job,
            // In 2016, a 404 meant that the result was accepted and that there is no next job.
            Err(RequestError::NotFound) if plan.job.is_from_2016 => None,
            Err(cause) => {
                self.give_up(plan.job.id, None, GiveUp::Refused(cause));
                return None;
            }
        };
        self.intake.job_succeeded(nodes_per_second(&plan, &summary));
        self.notify(Notice::Finished(summary));
        new_job
    }

    /// Queues a failed submit again. An aborting worker gives its job up instead.
    fn retry_submit(&mut self, mut submit: PendingSubmit, cause: RequestError) {
        let request = submit.submission.request_name();
        let id = submit.submission.job_id().clone();
        if matches!(self.phase, Phase::Aborting { .. }) {
            self.notify_request_failed(request, Some(id.clone()), cause, None);
            if matches!(submit.submission, Submission::Result { .. }) {
                self.give_up(id, None, GiveUp::Stopping);
            }
            return;
        }
        // The wait is shortened so that one more try fits into the lease.
        let time_left = submit.deadline.saturating_duration_since(self.now);
        let longest_wait = (time_left / 2).max(MIN_SHORTENED_WAIT);
        let wait = submit.backoff.next_wait().min(longest_wait);
        submit.not_before = self.now + wait;
        self.notify_request_failed(request, Some(id), cause, Some(wait));
        self.pending_submits.push(submit);
    }

    fn notify_request_failed(
        &mut self,
        request: &'static str,
        job: Option<WorkId>,
        cause: RequestError,
        retry_in: Option<Duration>,
    ) {
        let pause = self.paused_until.saturating_duration_since(self.now);
        let retry_in = retry_in.map(|wait| wait.max(pause));
        self.notify(Notice::ServerTrouble { request, job, cause, retry_in });
    }
}

/// The speed of one engine in a finished job. Only an analysis with NNUE is a fair measure of it.
fn nodes_per_second(plan: &Plan, summary: &Finished) -> Option<f64> {
    let is_nnue_analysis = plan.flavor == Flavor::Nnue && plan.job.kind() == WorkKind::Analysis;
    if !is_nnue_analysis || summary.engine_time.is_zero() {
        return None;
    }
    Some(summary.nodes as f64 / summary.engine_time.as_secs_f64())
}
