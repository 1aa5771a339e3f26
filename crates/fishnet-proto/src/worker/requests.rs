//! Deciding what to send.

use std::time::{Duration, Instant};

use super::{
    Action, Call, CallId, Idle, Phase, Worker,
    intake::Step,
    outbox::Message,
    plan::{DEFAULT_TIMEOUT, HEAVIEST_NODES},
};
use crate::{
    EngineKind,
    wire::{HttpRequest, Next, Request, WorkId},
};

/// Between two progress reports, whatever jobs they are about.
pub(super) const PROGRESS_INTERVAL: Duration = Duration::from_secs(3);
/// However slow the server, no job is fetched earlier than this before it is needed.
const LONGEST_LEAD: Duration = Duration::from_secs(2);

impl Worker {
    pub(super) fn send_what_is_due(&mut self) {
        if self.now < self.paused_until {
            return;
        }
        self.send_letters();
        self.send_progress();
        match self.phase {
            Phase::CheckingKey(check) if self.calls.is_empty() => {
                self.send(self.encode(check.request(), EngineKind::Main), Call::Key(check));
            }
            Phase::Working => self.ask_for_jobs(),
            _ => {}
        }
    }

    /// How long before it is needed a job is asked for.
    pub(super) fn lead(&self) -> Duration {
        let round_trips = match self.intake.step(self.now) {
            // A status, an acquire, and one to spare.
            _ if !self.scheduler.is_sharing() => 3,
            // A person's job that comes early waits here, when another worker could have begun it.
            Step::ReadStatus => 2,
            _ => 1,
        };
        (self.round_trip * round_trips).min(LONGEST_LEAD)
    }

    /// Until when, and why, the worker asks for no job.
    pub(super) fn waiting(&self) -> Option<(Instant, Idle)> {
        match self.intake.step(self.now) {
            _ if self.now < self.paused_until => Some((self.paused_until, Idle::RateLimited)),
            Step::Wait(until, reason) if self.phase == Phase::Working => Some((until, reason)),
            _ => None,
        }
    }

    fn wants_job(&self) -> bool {
        // While results cannot be delivered, more of them would only pile up.
        self.phase == Phase::Working
            && self.outbox.len() <= self.config.engines.slots.get()
            && self.scheduler.demand(self.now, self.lead()) > self.intake.pending()
    }

    /// A job's weight shows only when it has come, and to give it back costs it one of its tries.
    /// So no more are asked for at once than could be finished if each were of the heaviest kind.
    fn can_finish(&self, next: Next) -> bool {
        let pending = self.intake.pending();
        next == Next::Slow
            || pending == 0
            || pending < self.scheduler.room_for(HEAVIEST_NODES, DEFAULT_TIMEOUT)
    }

    fn ask_for_jobs(&mut self) {
        while self.wants_job() {
            let (request, call) = match self.intake.step(self.now) {
                Step::Acquire(next) if !self.can_finish(next) => return,
                Step::Acquire(next) => {
                    self.intake.asked_for_job();
                    (Request::Acquire(next), Call::Acquire(next))
                }
                Step::ReadStatus => {
                    self.intake.asked_for_status();
                    (Request::Status, Call::Status)
                }
                Step::Await | Step::Wait(..) => return,
            };
            self.send(self.encode(request, EngineKind::Main), call);
        }
    }

    fn send_letters(&mut self) {
        // A progress report must not overtake the last word on its job.
        while let Some(index) = self.outbox.iter().position(|letter| {
            letter.not_before <= self.now && !self.is_reporting_on(letter.message.id())
        }) {
            let letter = self.outbox.remove(index);
            let (engine, is_abort) = match &letter.message {
                Message::Result { plan, .. } => (plan.engine, false),
                message => (EngineKind::Main, matches!(message, Message::Abort(_))),
            };
            let wants_job = !is_abort && self.wants_job();
            let next = if wants_job { self.intake.with_submit(self.now) } else { Next::Stop };
            let next = if self.can_finish(next) { next } else { Next::Stop };
            let may_bring_job = next != Next::Stop || letter.message.may_bring_job_unasked();
            if may_bring_job {
                self.intake.asked_for_job();
            }
            let request = self.encode(letter.message.request(next), engine);
            self.send(request, Call::Letter { letter, asked: next, may_bring_job });
        }
    }

    /// Reports on one job: one that a person may be watching, or else the longest unreported.
    fn send_progress(&mut self) {
        let is_under_way = self.calls.values().any(|(_, call)| matches!(call, Call::Progress(_)));
        if is_under_way || self.now < self.next_progress {
            return;
        }
        let due = self.held.iter().filter(|(_, held)| {
            held.has_news
                && held.last_report + PROGRESS_INTERVAL <= self.now
                && held.plan.reports_progress()
        });
        let chosen = due.min_by_key(|(_, held)| (!held.plan.is_awaited, held.last_report));
        let Some((&task, held)) = chosen else { return };
        let Some(parts) = self.scheduler.parts(task) else { return };
        let (job, flavor) = (&held.plan.job, held.plan.flavor);
        let report = Request::Analysis { job, flavor, parts, next: Next::Stop };
        self.send(self.encode(report, held.plan.engine), Call::Progress(job.id.clone()));
        if let Some(held) = self.held.get_mut(&task) {
            (held.last_report, held.has_news) = (self.now, false);
        }
    }

    fn is_reporting_on(&self, job: &WorkId) -> bool {
        self.calls.values().any(|(_, call)| matches!(call, Call::Progress(id) if id == job))
    }

    fn encode(&self, request: Request<'_>, engine: EngineKind) -> HttpRequest {
        self.config.client.encode(request, self.config.engines.profile(engine))
    }

    fn send(&mut self, request: HttpRequest, purpose: Call) {
        let call = CallId(self.next_call);
        self.next_call += 1;
        self.calls.insert(call, (self.now, purpose));
        self.actions.push_back(Action::Send { call, request });
    }
}
