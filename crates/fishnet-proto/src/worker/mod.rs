//! The whole client as a state machine.

mod backlog;
mod config;
mod event;
mod intake;
mod jobs;
mod notice;
mod outbox;
mod plan;
mod replies;
mod requests;
mod waits;

use std::{
    collections::{BTreeMap, VecDeque},
    time::{Duration, Instant},
};

pub use backlog::Backlog;
pub use config::WorkerConfig;
pub use event::{Action, CallId, Event, Exit};
use intake::Intake;
pub use notice::{Finished, GiveUp, Idle, JobLabel, Notice};
use outbox::{Letter, Message};
use plan::Plan;

use crate::{
    Scheduler,
    scheduler::TaskId,
    wire::{KeyCheck, Next, Protocol, WorkId},
};

/// How long a stopping worker waits for the server to hear its aborts.
const ABORT_GRACE: Duration = Duration::from_secs(5);
/// No configured wait is longer, which keeps sums of times from overflowing.
const LONGEST_WAIT: Duration = Duration::from_secs(365 * 86_400);

/// A fishnet client without IO. After [`new`](Worker::new) and after each
/// [`handle`](Worker::handle), take its actions until there is none.
#[derive(Debug)]
pub struct Worker {
    config: WorkerConfig,
    now: Instant,
    phase: Phase,
    scheduler: Scheduler,
    intake: Intake,
    held: BTreeMap<TaskId, Held>,
    outbox: Vec<Letter>,
    calls: BTreeMap<CallId, (Instant, Call)>,
    next_call: u64,
    /// After a 429, nothing is sent before this.
    paused_until: Instant,
    round_trip: Duration,
    /// No progress report on any job is sent before this.
    next_progress: Instant,
    server_is_troubled: bool,
    has_seen_acquire_404: bool,
    /// The jobs most recently aborted as impossible.
    returned: VecDeque<WorkId>,
    idle: Option<Idle>,
    rng: fastrand::Rng,
    actions: VecDeque<Action>,
}

#[derive(Clone, Debug, PartialEq)]
enum Phase {
    CheckingKey(KeyCheck),
    Working,
    /// Requests from `first_call` on have asked for no job.
    Draining {
        first_call: CallId,
    },
    Aborting {
        until: Instant,
        exit: Exit,
    },
    Exited,
}

#[derive(Debug)]
struct Held {
    plan: Plan,
    /// Its last progress report, or its arrival.
    last_report: Instant,
    has_news: bool,
}

/// A request under way.
#[derive(Debug)]
enum Call {
    Key(KeyCheck),
    Status,
    Acquire(Next),
    Progress(WorkId),
    Letter { letter: Letter, asked: Next, may_bring_job: bool },
}

impl Worker {
    /// A worker whose engines are ready.
    pub fn new(now: Instant, mut config: WorkerConfig) -> Worker {
        for wait in [&mut config.max_backoff, &mut config.backlog.user, &mut config.backlog.system]
        {
            *wait = LONGEST_WAIT.min(*wait);
        }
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
            held: BTreeMap::new(),
            outbox: Vec::new(),
            calls: BTreeMap::new(),
            next_call: 0,
            paused_until: now,
            round_trip: Duration::ZERO,
            next_progress: now,
            server_is_troubled: false,
            has_seen_acquire_404: false,
            returned: VecDeque::new(),
            idle: None,
            rng: fastrand::Rng::with_seed(!config.seed),
            actions: VecDeque::new(),
            config,
        };
        worker.advance();
        worker
    }

    /// Takes an event.
    pub fn handle(&mut self, now: Instant, event: Event) {
        self.now = now;
        match event {
            _ if self.phase == Phase::Exited => return,
            Event::Replied { call, reply } => self.replied(call, reply),
            Event::SearchFinished { slot, result } => self.search_finished(slot, result),
            Event::Timeout => {}
            Event::Drain
                if matches!(self.phase, Phase::Draining { .. } | Phase::Aborting { .. }) => {}
            Event::Drain => self.phase = Phase::Draining { first_call: CallId(self.next_call) },
            Event::Abort => self.abort(Exit::Stopped),
        }
        self.advance();
    }

    /// The next thing to do.
    pub fn poll_action(&mut self) -> Option<Action> {
        self.actions.pop_front()
    }

    /// When to send [`Event::Timeout`], if nothing else happens first.
    pub fn poll_timeout(&self) -> Option<Instant> {
        let by_phase = match self.phase {
            Phase::Exited => return None,
            Phase::Aborting { until, .. } => [Some(until), None],
            Phase::Working => [
                self.waiting().map(|(until, _)| until),
                self.scheduler.next_demand(self.now, self.lead()),
            ],
            Phase::CheckingKey(_) | Phase::Draining { .. } => [None, None],
        };
        let letters = self.outbox.iter().flat_map(|letter| [letter.not_before, letter.deadline]);
        let leases = self.held.values().filter_map(|held| held.plan.expiry());
        let times = by_phase.into_iter().flatten().chain(letters).chain(leases);
        times.chain([self.paused_until]).filter(|&time| time > self.now).min()
    }

    /// How many jobs are in hand, from their arrival until the server has their result.
    pub fn jobs_held(&self) -> usize {
        self.ids_held().count()
    }

    /// How many engines are searching.
    pub fn busy_slots(&self) -> usize {
        self.scheduler.busy_slots()
    }

    /// Why the worker has no job, if it has none and knows.
    pub fn idle(&self) -> Option<Idle> {
        self.idle
    }

    /// What keeps the worker from working, for a health check: [`Idle::ServerTrouble`] or
    /// [`Idle::FailingJobs`]. `None` means that the worker is healthy.
    pub fn health_problem(&self) -> Option<Idle> {
        if self.server_is_troubled {
            Some(Idle::ServerTrouble)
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

    fn ids_held(&self) -> impl Iterator<Item = &WorkId> {
        let under_way = self.calls.values().filter_map(|(_, call)| match call {
            Call::Letter { letter, .. } => Some(letter),
            _ => None,
        });
        let messages = self.outbox.iter().chain(under_way).map(|letter| &letter.message);
        let results = messages.filter(|message| matches!(message, Message::Result { .. }));
        self.held.values().map(|held| &held.plan.job.id).chain(results.map(Message::id))
    }

    fn advance(&mut self) {
        self.expire_leases();
        self.run_scheduler();
        self.send_what_is_due();
        self.explain_idleness();
        self.exit_when_done();
    }

    fn abort(&mut self, exit: Exit) {
        if matches!(self.phase, Phase::Aborting { .. }) {
            return;
        }
        self.phase = Phase::Aborting { until: self.now + ABORT_GRACE, exit };
        while let Some(&task) = self.held.keys().next() {
            self.drop_held(task, GiveUp::Stopping);
        }
        // Finished results get one last try, at once.
        self.outbox.iter_mut().for_each(|letter| letter.not_before = self.now);
    }

    fn explain_idleness(&mut self) {
        if self.jobs_held() > 0 {
            self.idle = None;
        } else if let Some((_, reason)) = self.waiting()
            && self.idle.replace(reason) != Some(reason)
        {
            self.notify(Notice::Idle(reason));
        }
    }

    fn exit_when_done(&mut self) {
        let awaits_reply =
            self.calls.values().any(|(_, call)| !matches!(call, Call::Key(_) | Call::Status));
        let is_done = self.held.is_empty() && self.outbox.is_empty() && !awaits_reply;
        let exit = match &self.phase {
            Phase::Draining { .. } if is_done => Exit::Stopped,
            Phase::Aborting { until, exit }
                if is_done || self.now.max(self.paused_until) >= *until =>
            {
                exit.clone()
            }
            _ => return,
        };
        self.phase = Phase::Exited;
        self.actions.push_back(Action::Exit(exit));
    }

    fn notify(&mut self, notice: Notice) {
        self.actions.push_back(Action::Notify(notice));
    }
}
