//! The whole client as a state machine.

mod backlog;
mod backoffs;
mod config;
mod engine_check;
mod event;
mod intake;
mod jobs;
mod notice;
mod plan;
mod replies;
mod requests;
mod submit;

use std::{
    collections::{BTreeMap, VecDeque},
    time::{Duration, Instant},
};

pub use backlog::Backlog;
pub use config::WorkerConfig;
use engine_check::EngineCheck;
pub use event::{Action, CallId, Event, Exit};
use intake::Intake;
pub use notice::{Finished, GiveUp, Idle, JobLabel, Notice};
use plan::Plan;
use submit::{PendingSubmit, Submission};

use crate::{
    Scheduler,
    scheduler::TaskId,
    wire::{KeyCheck, Next, Protocol, WorkId, WorkKind},
};

/// How long an aborting worker waits for the server to answer its last requests.
const ABORT_TIMEOUT: Duration = Duration::from_secs(5);
/// Configured waits are cut to this length, so that sums of times cannot overflow.
const LONGEST_WAIT: Duration = Duration::from_secs(365 * 86_400);

/// A fishnet client without IO.
///
/// The caller owns the clock, the HTTP client and the engines, and runs this loop:
///
/// 1. Call [`poll_action`](Worker::poll_action) until it returns `None`, and perform each action.
/// 2. Wait for a reply, a search result, a signal, or the time from
///    [`poll_timeout`](Worker::poll_timeout).
/// 3. Pass what happened to [`handle`](Worker::handle), and repeat until [`Action::Exit`].
#[derive(Debug)]
pub struct Worker {
    config: WorkerConfig,
    now: Instant,
    phase: Phase,
    scheduler: Scheduler,
    intake: Intake,
    active_jobs: BTreeMap<TaskId, ActiveJob>,
    /// The results and aborts that wait to be sent, or to be sent again.
    pending_submits: Vec<PendingSubmit>,
    open_calls: BTreeMap<CallId, OpenCall>,
    next_call: u64,
    /// After a 429, nothing is sent before this time.
    paused_until: Instant,
    /// An estimate of the time from a request to its reply.
    round_trip: Duration,
    /// No progress report on any job is sent before this time.
    next_progress: Instant,
    server_is_unavailable: bool,
    has_seen_acquire_404: bool,
    server_takes_causes: bool,
    /// While there is one, the worker asks for no job.
    engine_check: Option<EngineCheck>,
    /// The jobs that failed most recently, newest first.
    recent_failures: VecDeque<WorkId>,
    idle: Option<Idle>,
    rng: fastrand::Rng,
    actions: VecDeque<Action>,
}

#[derive(Clone, Debug, PartialEq)]
enum Phase {
    CheckingKey(KeyCheck),
    Working,
    Draining {
        /// The first request made while draining. It and all later ones ask for no job.
        first_call: CallId,
    },
    Aborting {
        until: Instant,
        exit: Exit,
    },
    Exited,
}

/// A job that the engines are searching.
#[derive(Debug)]
struct ActiveJob {
    plan: Plan,
    /// When its last progress report was sent, or when it arrived.
    last_report: Instant,
    /// Whether a search has finished since `last_report`.
    has_new_results: bool,
}

impl ActiveJob {
    fn next_heartbeat(&self) -> Option<Instant> {
        let job = &self.plan.job;
        Some(self.last_report + job.heartbeat.filter(|_| job.kind() == WorkKind::Analysis)?)
    }
}

/// A request that has no reply yet.
#[derive(Debug)]
struct OpenCall {
    sent_at: Instant,
    call: Call,
}

/// What a request was sent for.
#[derive(Debug)]
enum Call {
    KeyCheck(KeyCheck),
    Status,
    Acquire(Next),
    Progress(WorkId),
    Submit { submit: PendingSubmit, asked: Next, may_bring_job: bool },
}

impl Worker {
    /// Makes a worker. Call this once the engines have started.
    ///
    /// The worker has its first request ready at once, so call
    /// [`poll_action`](Worker::poll_action) before waiting for anything.
    pub fn new(now: Instant, mut config: WorkerConfig) -> Worker {
        config.max_backoff = config.max_backoff.min(LONGEST_WAIT);
        config.backlog.user = config.backlog.user.min(LONGEST_WAIT);
        config.backlog.system = config.backlog.system.min(LONGEST_WAIT);
        let can_check_key =
            config.client.key.is_some() && config.client.protocol != Protocol::Y2016;
        let mut worker = Worker {
            now,
            phase: if can_check_key {
                Phase::CheckingKey(KeyCheck::default())
            } else {
                Phase::Working
            },
            scheduler: Scheduler::new(now, config.engines.slots),
            intake: Intake::new(&config),
            active_jobs: BTreeMap::new(),
            pending_submits: Vec::new(),
            open_calls: BTreeMap::new(),
            next_call: 0,
            paused_until: now,
            round_trip: Duration::ZERO,
            next_progress: now,
            server_is_unavailable: false,
            has_seen_acquire_404: false,
            server_takes_causes: false,
            engine_check: None,
            recent_failures: VecDeque::new(),
            idle: None,
            rng: fastrand::Rng::with_seed(!config.seed),
            actions: VecDeque::new(),
            config,
        };
        worker.advance();
        worker
    }

    /// Call this for every reply, search result, timeout and request to stop. `now` is the current
    /// time, and must not be earlier than in the call before.
    ///
    /// Afterwards, call [`poll_action`](Worker::poll_action) until it returns `None`, and then
    /// [`poll_timeout`](Worker::poll_timeout). A worker that has exited ignores every event.
    pub fn handle(&mut self, now: Instant, event: Event) {
        self.now = now;
        if self.phase == Phase::Exited {
            return;
        }
        match event {
            Event::Replied { call, reply } => self.handle_reply(call, reply),
            Event::SearchFinished { slot, result } => self.search_finished(slot, result),
            Event::Timeout => {}
            Event::Drain => self.drain(),
            Event::Abort => self.abort(Exit::Stopped),
        }
        self.advance();
    }

    /// Returns the next action to perform.
    ///
    /// Call this until it returns `None`, after [`new`](Worker::new) and after every
    /// [`handle`](Worker::handle). Perform the actions in this order.
    pub fn poll_action(&mut self) -> Option<Action> {
        self.actions.pop_front()
    }

    /// Returns the time at which to pass [`Event::Timeout`] to [`handle`](Worker::handle), or `None`
    /// if the worker needs no timer.
    ///
    /// Any event can change that time, so call this again after every `handle`. A timeout that
    /// comes too early does no harm.
    pub fn poll_timeout(&self) -> Option<Instant> {
        let mut times = vec![self.paused_until];
        match self.phase {
            Phase::Exited => return None,
            Phase::Aborting { until, .. } => times.push(until),
            Phase::Working => {
                times.extend(self.current_wait().map(|wait| wait.until));
                times.extend(self.engine_check.as_ref().and_then(EngineCheck::due_at));
                times.extend(self.scheduler.next_demand_time(self.now, self.lead_time()));
            }
            Phase::CheckingKey(_) | Phase::Draining { .. } => {}
        }
        for submit in &self.pending_submits {
            times.extend([submit.not_before, submit.deadline]);
        }
        times.extend(self.active_jobs.values().filter_map(|job| job.plan.lease_end()));
        times.extend(self.active_jobs.values().filter_map(ActiveJob::next_heartbeat));
        times.into_iter().filter(|&time| time > self.now).min()
    }

    /// How many jobs the worker holds. A job counts until the server has its result.
    pub fn jobs_held(&self) -> usize {
        self.held_job_ids().count()
    }

    /// How many engines are searching.
    pub fn busy_slots(&self) -> usize {
        self.scheduler.busy_slots()
    }

    /// Why the worker has no job. `None` if it has one, or is still asking for one.
    pub fn idle(&self) -> Option<Idle> {
        self.idle
    }

    /// What keeps the worker from working, for a health check: [`Idle::ServerTrouble`],
    /// [`Idle::EngineFails`] or [`Idle::FailingJobs`]. `None` means that the worker is healthy.
    pub fn health_problem(&self) -> Option<Idle> {
        if self.server_is_unavailable {
            Some(Idle::ServerTrouble)
        } else if self.engine_check.as_ref().is_some_and(EngineCheck::has_failed) {
            Some(Idle::EngineFails)
        } else if self.intake.is_failing() {
            Some(Idle::FailingJobs)
        } else {
            None
        }
    }

    /// Another name for [`health_problem`](Worker::health_problem).
    pub fn trouble(&self) -> Option<Idle> {
        self.health_problem()
    }

    fn held_job_ids(&self) -> impl Iterator<Item = &WorkId> {
        let sent_submits = self.open_calls.values().filter_map(|open| match &open.call {
            Call::Submit { submit, .. } => Some(submit),
            _ => None,
        });
        let undelivered = (self.pending_submits.iter().chain(sent_submits))
            .filter(|submit| matches!(submit.submission, Submission::Result { .. }))
            .map(|submit| submit.submission.job_id());
        self.active_jobs.values().map(|active| &active.plan.job.id).chain(undelivered)
    }

    /// Does everything that has become possible or due.
    fn advance(&mut self) {
        self.expire_leases();
        self.run_scheduler();
        self.check_engine_if_due();
        self.send_due_requests();
        self.update_idle_reason();
        self.exit_when_done();
    }

    fn drain(&mut self) {
        if matches!(self.phase, Phase::CheckingKey(_) | Phase::Working) {
            self.phase = Phase::Draining { first_call: CallId(self.next_call) };
        }
    }

    fn abort(&mut self, exit: Exit) {
        if matches!(self.phase, Phase::Aborting { .. }) {
            return;
        }
        self.phase = Phase::Aborting { until: self.now + ABORT_TIMEOUT, exit };
        while let Some(&task) = self.active_jobs.keys().next() {
            self.give_up_active_job(task, GiveUp::Stopping);
        }
        // Finished results get one last try, at once.
        for submit in &mut self.pending_submits {
            submit.not_before = self.now;
        }
    }

    fn update_idle_reason(&mut self) {
        if self.jobs_held() > 0 {
            self.idle = None;
        } else if let Some(wait) = self.current_wait()
            && self.idle != Some(wait.reason)
        {
            self.idle = Some(wait.reason);
            self.notify(Notice::Idle(wait.reason));
        }
    }

    fn exit_when_done(&mut self) {
        let needs_reply = |open: &OpenCall| !matches!(open.call, Call::KeyCheck(_) | Call::Status);
        let is_done = self.active_jobs.is_empty()
            && self.pending_submits.is_empty()
            && !self.open_calls.values().any(needs_reply);
        // The worker does not wait through a pause that would outlast the abort's timeout.
        let next_send = self.now.max(self.paused_until);
        let exit = match &self.phase {
            Phase::Draining { .. } if is_done => Exit::Stopped,
            Phase::Aborting { until, exit } if is_done || next_send >= *until => exit.clone(),
            _ => return,
        };
        self.phase = Phase::Exited;
        self.actions.push_back(Action::Exit(exit));
    }

    fn notify(&mut self, notice: Notice) {
        self.actions.push_back(Action::Notify(notice));
    }
}
