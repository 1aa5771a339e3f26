//! Acting on what the server answers.

use std::{ops::ControlFlow, time::Duration};

use super::{
    Call, CallId, Exit, GiveUp, Notice, Phase, Worker,
    outbox::{Letter, Message},
    requests::PROGRESS_INTERVAL,
};
use crate::wire::{
    Flavor, HttpResponse, KeyCheck, KeyVerdict, Next, Offer, Protocol, Refusal, Status, WorkId,
    WorkKind,
};

const RATE_LIMIT_PAUSE: Duration = Duration::from_secs(60);

impl Worker {
    pub(super) fn replied(&mut self, id: CallId, reply: Result<HttpResponse, String>) {
        let Some((sent, call)) = self.calls.remove(&id) else { return };
        let status = reply.as_ref().ok().map(|response| response.status);
        if let Ok(response) = &reply {
            // It follows a slow reply at once, and a quick one only by degrees.
            let took = self.now.saturating_duration_since(sent);
            self.round_trip = took.max((self.round_trip * 3 + took) / 4);
            if response.status == 429 {
                self.paused_until = self.now + RATE_LIMIT_PAUSE;
            }
        }
        let (reply, client) = (reply.map_err(Refusal::Trouble), &self.config.client);
        match call {
            Call::Key(check) => self.key_checked(match reply {
                Ok(response) => check.answer(client, &response),
                Err(cause) => ControlFlow::Break(KeyVerdict::Unknown(cause)),
            }),
            Call::Status => self.status_read(reply.and_then(|r| r.queues(client))),
            Call::Acquire(asked) => self.acquired(id, asked, reply.and_then(|r| r.offer(client))),
            Call::Progress(job) => {
                self.progress_answered(id, &job, status, reply.and_then(|r| r.offer(client)));
            }
            Call::Letter { letter, asked, may_bring_job } => {
                let answer = reply.and_then(|r| r.offer(client));
                if may_bring_job {
                    self.intake.got_reply();
                }
                if let Some(status) = status.filter(|&status| letter.message.is_released_by(status))
                {
                    self.give_up(letter.message.id().clone(), None, GiveUp::Released(status));
                } else if let Some(job) = self.letter_answered(letter, answer) {
                    // No job here does not mean an empty queue: the document of 2016 never sends one.
                    self.take(id, asked, job);
                }
            }
        }
    }

    fn progress_answered(
        &mut self,
        call: CallId,
        job: &WorkId,
        status: Option<u16>,
        answer: Result<Offer, Refusal>,
    ) {
        self.next_progress = self.now + PROGRESS_INTERVAL;
        match (status, answer) {
            (Some(status @ (404 | 409)), _) => {
                if let Some((&task, _)) =
                    self.held.iter().find(|(_, held)| held.plan.job.id == *job)
                {
                    self.drop_held(task, GiveUp::Released(status));
                }
            }
            // A report on a job that is no longer ours counts as a submit, and may bring another.
            (_, Ok(Some(offered))) => self.take(call, Next::Stop, offered),
            (_, Err(Refusal::RateLimited)) => {
                self.complain("progress report", None, Refusal::RateLimited, None);
            }
            _ => {}
        }
    }

    /// Only a clear no stops the worker here; otherwise the first acquire decides.
    fn key_checked(&mut self, step: ControlFlow<KeyVerdict, KeyCheck>) {
        if !matches!(self.phase, Phase::CheckingKey(_)) {
            return;
        }
        self.phase = Phase::Working;
        match step {
            ControlFlow::Continue(check) => self.phase = Phase::CheckingKey(check),
            ControlFlow::Break(verdict) => match verdict {
                KeyVerdict::Good => {}
                KeyVerdict::Refused(reason) => self.abort(Exit::Rejected(reason)),
                KeyVerdict::Unlisted if self.config.trust_key_check => {
                    self.abort(Exit::Rejected("the key is unknown or disabled".into()));
                }
                KeyVerdict::Unlisted => self.notify(Notice::KeyUnconfirmed),
                KeyVerdict::Unsupported => self.intake.server_has_no_status(),
                KeyVerdict::Unknown(cause) => self.complain("key check", None, cause, None),
            },
        }
    }

    fn status_read(&mut self, answer: Result<Status, Refusal>) {
        match answer {
            Ok(status) => self.intake.got_status(self.now, Some(status)),
            Err(Refusal::NotFound) => self.intake.server_has_no_status(),
            Err(cause) => {
                self.intake.got_status(self.now, None);
                self.complain("status", None, cause, None);
            }
        }
    }

    fn acquired(&mut self, call: CallId, asked: Next, answer: Result<Offer, Refusal>) {
        self.intake.got_reply();
        self.server_is_troubled = matches!(answer, Err(Refusal::Trouble(_)));
        match answer {
            Ok(Some(job)) => self.take(call, asked, job),
            Ok(None) => self.intake.got_no_job(self.now, asked),
            Err(Refusal::NotFound) => {
                self.intake.got_no_job(self.now, asked);
                let is_expected = self.config.client.protocol == Protocol::Y2016;
                if !std::mem::replace(&mut self.has_seen_acquire_404, true) && !is_expected {
                    self.notify(Notice::AcquireNotFound);
                }
            }
            Err(Refusal::Rejected(reason)) => self.abort(Exit::Rejected(reason)),
            Err(cause) => {
                let wait = self.intake.got_trouble(self.now);
                self.complain("acquire", None, cause, Some(wait));
            }
        }
    }

    /// Returns the job that the answer brings.
    fn letter_answered(&mut self, letter: Letter, answer: Result<Offer, Refusal>) -> Offer {
        self.server_is_troubled = matches!(answer, Err(Refusal::Trouble(_)));
        let offer = match (answer, &letter.message) {
            (Ok(offer), _) => offer,
            (Err(cause @ (Refusal::Trouble(_) | Refusal::RateLimited)), _) => {
                self.send_again(letter, cause);
                return None;
            }
            // In 2016 this meant: accepted, and no next job.
            (Err(Refusal::NotFound), Message::Result { plan, .. }) if plan.job.is_from_2016 => None,
            (Err(cause), Message::Result { plan, .. }) => {
                self.give_up(plan.job.id.clone(), None, GiveUp::Refused(cause));
                return None;
            }
            // Not every server knows aborts.
            (Err(_), _) => return None,
        };
        if let Message::Result { plan, summary, .. } = letter.message {
            let is_telling = plan.flavor == Flavor::Nnue
                && plan.job.kind() == WorkKind::Analysis
                && !summary.engine_time.is_zero();
            let rate = is_telling.then(|| summary.nodes as f64 / summary.engine_time.as_secs_f64());
            self.intake.job_succeeded(rate);
            self.notify(Notice::Finished(summary));
        }
        offer
    }

    fn send_again(&mut self, mut letter: Letter, cause: Refusal) {
        if matches!(self.phase, Phase::Aborting { .. }) {
            self.complain(letter.message.name(), Some(letter.message.id().clone()), cause, None);
            if let Message::Result { plan, .. } = letter.message {
                self.give_up(plan.job.id, None, GiveUp::Stopping);
            }
            return;
        }
        // The last wait is cut short, to try once more within the lease.
        let time_left = letter.deadline.saturating_duration_since(self.now);
        let wait = letter.backoff.next_wait().min((time_left / 2).max(Duration::from_secs(1)));
        letter.not_before = self.now + wait;
        self.complain(letter.message.name(), Some(letter.message.id().clone()), cause, Some(wait));
        self.outbox.push(letter);
    }

    fn complain(
        &mut self,
        request: &'static str,
        job: Option<WorkId>,
        cause: Refusal,
        retry_in: Option<Duration>,
    ) {
        let pause = self.paused_until.saturating_duration_since(self.now);
        let retry_in = retry_in.map(|wait| wait.max(pause));
        self.notify(Notice::ServerTrouble { request, job, cause, retry_in });
    }
}
