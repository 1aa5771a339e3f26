//! When to ask for a job.

use std::{
    collections::VecDeque,
    num::NonZeroU32,
    time::{Duration, Instant},
};

use backoff::Backoff;

use super::{Backlog, Idle, WorkerConfig, waits};
use crate::{
    scheduler::INITIAL_NODES_PER_SECOND,
    wire::{Next, Protocol, Status},
};

/// The most acquires under way at once. One at a time cannot feed 64 engines.
const WIDEST_WINDOW: usize = 16;
/// How long what a status said is acted on. lila itself renews it once a minute.
const VERDICT_LIFE: Duration = Duration::from_secs(10);
/// A status gives ages in whole seconds.
const SHORTEST_BACKLOG_WAIT: Duration = Duration::from_secs(1);
/// This many jobs in a row may fail before the worker slows down.
const FREE_FAILURES: u32 = 3;
/// A machine is often slow only while it has other work, so it gets another chance after this.
const SLOWNESS_LIFE: Duration = Duration::from_secs(600);
const HOUR: Duration = Duration::from_secs(3600);

/// What it takes to get a job now.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Step {
    Acquire(Next),
    ReadStatus,
    /// A reply is awaited.
    Await,
    Wait(Instant, Idle),
}

#[derive(Clone, Copy, Debug)]
enum Gate {
    Unknown,
    Asking,
    /// Both queues were too young. By `until` other workers may have taken their oldest jobs, so
    /// the status is then read again.
    Closed {
        until: Instant,
    },
    Open {
        until: Instant,
        next: Next,
    },
    /// The server has no status.
    Blind,
}

#[derive(Debug)]
pub(super) struct Intake {
    backlog: Backlog,
    cores: f64,
    nodes_per_second: f64,
    gate: Gate,
    /// Until then, a user's job could not be finished within its lease.
    too_slow_until: Option<Instant>,
    /// Requests under way whose reply may bring a job.
    pending: usize,
    /// How many may be: it doubles with each job, and is 1 again after a reply without one.
    window: usize,
    resting: Option<(Instant, Idle)>,
    when_empty: Backoff,
    when_troubled: Backoff,
    when_failing: Backoff,
    failures_in_a_row: u32,
    hourly_limit: Option<NonZeroU32>,
    /// When the jobs of the last hour arrived; kept only under a limit.
    arrivals: VecDeque<Instant>,
}

impl Intake {
    pub(super) fn new(config: &WorkerConfig) -> Intake {
        let mut rng = fastrand::Rng::with_seed(config.seed);
        Intake {
            backlog: config.backlog,
            cores: config.engines.slots.get() as f64,
            nodes_per_second: INITIAL_NODES_PER_SECOND,
            gate: if config.client.protocol == Protocol::Y2016 {
                Gate::Blind
            } else {
                Gate::Unknown
            },
            too_slow_until: None,
            pending: 0,
            window: 1,
            resting: None,
            when_empty: waits::when_empty(config.max_backoff, &mut rng),
            when_troubled: waits::after_errors(config.max_backoff, &mut rng),
            when_failing: waits::after_errors(config.max_backoff, &mut rng),
            failures_in_a_row: 0,
            hourly_limit: config.max_jobs_per_hour,
            arrivals: VecDeque::new(),
        }
    }

    pub(super) fn pending(&self) -> usize {
        self.pending
    }

    pub(super) fn step(&self, now: Instant) -> Step {
        match self.resting {
            Some((until, why)) if until > now => Step::Wait(until, why),
            _ if self.pending >= self.window => Step::Await,
            _ => self.step_when_rested(now),
        }
    }

    /// Which job a submit may ask for. That costs no request, so an empty queue is no reason not to.
    pub(super) fn with_submit(&self, now: Instant) -> Next {
        match (self.resting, self.step_when_rested(now)) {
            (Some((until, Idle::FailingJobs)), _) if until > now => Next::Stop,
            (_, Step::Acquire(next)) => next,
            _ => Next::Stop,
        }
    }

    fn step_when_rested(&self, now: Instant) -> Step {
        if self.hourly_room(now) <= self.pending {
            let oldest = self.arrivals.iter().find(|&&arrival| arrival + HOUR > now);
            return match oldest.zip(self.hourly_limit) {
                Some((&oldest, limit)) if self.pending == 0 => {
                    Step::Wait(oldest + HOUR, Idle::HourlyLimit(limit))
                }
                _ => Step::Await,
            };
        }
        let backlog = self.thresholds();
        let step = match self.gate {
            _ if !backlog.needs_status() => Step::Acquire(Next::Any),
            Gate::Blind => Step::Acquire(backlog.verdict(None).1),
            Gate::Asking => Step::Await,
            Gate::Closed { until } if now < until => Step::Wait(until, Idle::Backlog),
            Gate::Open { until, next } if now < until => Step::Acquire(next),
            Gate::Closed { .. } | Gate::Open { .. } | Gate::Unknown => Step::ReadStatus,
        };
        match step {
            Step::Acquire(_) if self.is_too_slow(now) => Step::Acquire(Next::Slow),
            step => step,
        }
    }

    fn is_too_slow(&self, now: Instant) -> bool {
        self.backlog.defer_when_slow && self.too_slow_until.is_some_and(|until| now < until)
    }

    pub(super) fn found_too_slow_for_users(&mut self, now: Instant) {
        self.too_slow_until = Some(now + SLOWNESS_LIFE);
    }

    fn thresholds(&self) -> Backlog {
        self.backlog.at_speed(self.cores * self.nodes_per_second)
    }

    pub(super) fn hourly_room(&self, now: Instant) -> usize {
        let expired = self.arrivals.partition_point(|&arrival| arrival + HOUR <= now);
        let taken = self.arrivals.len() - expired;
        self.hourly_limit.map_or(usize::MAX, |limit| (limit.get() as usize).saturating_sub(taken))
    }

    pub(super) fn asked_for_status(&mut self) {
        self.gate = Gate::Asking;
    }

    /// `None` if it could not be read this time.
    pub(super) fn got_status(&mut self, now: Instant, status: Option<Status>) {
        let (wait, next) = self.thresholds().verdict(status);
        self.gate = if wait >= SHORTEST_BACKLOG_WAIT {
            Gate::Closed { until: now + wait }
        } else {
            Gate::Open { until: now + VERDICT_LIFE, next }
        };
    }

    pub(super) fn server_has_no_status(&mut self) {
        self.gate = Gate::Blind;
    }

    pub(super) fn asked_for_job(&mut self) {
        self.pending += 1;
    }

    pub(super) fn got_reply(&mut self) {
        self.pending = self.pending.saturating_sub(1);
    }

    pub(super) fn got_job(&mut self, now: Instant) {
        self.window = (self.window * 2).min(WIDEST_WINDOW);
        self.when_empty.reset();
        self.when_troubled.reset();
        self.resting = self.resting.filter(|(_, why)| *why == Idle::FailingJobs);
        if self.hourly_limit.is_some() {
            while self.arrivals.pop_front_if(|arrival| *arrival + HOUR <= now).is_some() {}
            self.arrivals.push_back(now);
        }
    }

    pub(super) fn got_no_job(&mut self, now: Instant, asked: Next) {
        self.window = 1;
        self.when_troubled.reset();
        // Replies to acquires that were sent together make one wait, not several.
        if self.resting.is_none_or(|(until, _)| until <= now) {
            let why = match asked {
                Next::Slow if self.is_too_slow(now) => Idle::TooSlowForUsers,
                // A server without a status has no such queues.
                Next::Slow if !matches!(self.gate, Gate::Blind) => {
                    Idle::NoSystemJobs(self.thresholds().user)
                }
                _ => Idle::NoJobs,
            };
            self.resting = Some((now + self.when_empty.next_wait(), why));
        }
    }

    /// Returns how long until the next try.
    pub(super) fn got_trouble(&mut self, now: Instant) -> Duration {
        self.window = 1;
        let wait = self.when_troubled.next_wait();
        self.resting = Some((now + wait, Idle::ServerTrouble));
        wait
    }

    /// Without this, a worker with a broken engine would drain the queue and abort it all.
    pub(super) fn job_failed(&mut self, now: Instant) {
        self.failures_in_a_row = self.failures_in_a_row.saturating_add(1);
        if self.is_failing() {
            self.window = 1;
            self.resting = Some((now + self.when_failing.next_wait(), Idle::FailingJobs));
        }
    }

    pub(super) fn is_failing(&self) -> bool {
        self.failures_in_a_row > FREE_FAILURES
    }

    /// `nodes_per_second` is that of one engine, if the job says something about it.
    pub(super) fn job_succeeded(&mut self, nodes_per_second: Option<f64>) {
        self.failures_in_a_row = 0;
        self.when_failing.reset();
        if let Some(rate) = nodes_per_second {
            self.nodes_per_second += (rate - self.nodes_per_second) / 10.0;
        }
    }
}
