//! Acting on what the server answers.

use std::{ops::ControlFlow, time::Duration};

use super::{
    Call, CallId, Exit, GiveUp, Notice, Phase, Worker,
    outbox::{Letter, Message},
};
use crate::wire::WorkId;
use crate::wire::{
    Flavor, HttpResponse, KeyCheck, KeyVerdict, Next, Offer, Protocol, Refusal, Status, WorkKind,
};

const RATE_LIMIT_PAUSE: Duration = Duration::from_secs(60);

impl Worker {
    pub(super) fn replied(&mut self, call: CallId, reply: Result<HttpResponse, String>) {
        let Some((sent, call)) = self.calls.remove(&call) else { return };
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
            Call::Acquire(asked) => self.acquired(asked, reply.and_then(|r| r.offer(client))),
            // A report on a job that is no longer ours counts as a submit, and may bring another.
            Call::Progress(_) => match reply.and_then(|r| r.offer(client)) {
                Ok(Some(job)) => self.take(job),
                Err(Refusal::RateLimited) => {
                    self.complain("progress report", None, Refusal::RateLimited, None)
                }
                Ok(None) | Err(_) => {}
            },
            Call::Letter { letter, may_bring_job } => {
                let answer = reply.and_then(|r| r.offer(client));
                if may_bring_job {
                    self.intake.got_reply();
                }
                self.letter_answered(letter, answer);
            }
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

    fn acquired(&mut self, asked: Next, answer: Result<Offer, Refusal>) {
        self.intake.got_reply();
        self.server_is_troubled = matches!(answer, Err(Refusal::Trouble(_)));
        match answer {
            Ok(Some(job)) => self.take(job),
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

    fn letter_answered(&mut self, letter: Letter, answer: Result<Offer, Refusal>) {
        self.server_is_troubled = matches!(answer, Err(Refusal::Trouble(_)));
        let offer = match (answer, &letter.message) {
            (Ok(offer), _) => offer,
            (Err(cause @ (Refusal::Trouble(_) | Refusal::RateLimited)), _) => {
                return self.send_again(letter, cause);
            }
            // In 2016 this meant: accepted, and no next job.
            (Err(Refusal::NotFound), Message::Result { plan, .. }) if plan.job.is_from_2016 => None,
            (Err(cause), Message::Result { plan, .. }) => {
                return self.give_up(plan.job.id.clone(), None, GiveUp::Refused(cause));
            }
            // Not every server knows aborts.
            (Err(_), _) => return,
        };
        if let Message::Result { plan, summary, .. } = letter.message {
            let is_telling = plan.flavor == Flavor::Nnue
                && plan.job.kind() == WorkKind::Analysis
                && !summary.engine_time.is_zero();
            let rate = is_telling.then(|| summary.nodes as f64 / summary.engine_time.as_secs_f64());
            self.intake.job_succeeded(rate);
            self.notify(Notice::Finished(summary));
        }
        // No job here does not mean an empty queue: the document of 2016 never sends one.
        if let Some(job) = offer {
            self.take(job);
        }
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
        let wait =
            letter.backoff.next(&mut self.rng).min((time_left / 2).max(Duration::from_secs(1)));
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
