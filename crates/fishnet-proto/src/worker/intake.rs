//! Decides when the worker may ask for a job, and for which kind.

use std::{
    collections::VecDeque,
    num::NonZeroU32,
    time::{Duration, Instant},
};

use backoff::Backoff;

use super::{Backlog, Idle, WorkerConfig, backlog::STATUS_RESOLUTION, backoffs};
use crate::{
    scheduler::INITIAL_NODES_PER_SECOND,
    wire::{Next, Protocol, Status},
};

/// The most requests for a job that may be open at once. One at a time cannot keep 64 engines busy.
const MAX_PARALLEL_REQUESTS: usize = 16;
/// How long the worker acts on one status. lila itself updates the status once a minute.
const STATUS_LIFETIME: Duration = Duration::from_secs(10);
/// This many jobs in a row may fail before the worker slows down.
const MAX_FAILURES_IN_A_ROW: u32 = 3;
/// How long a machine counts as too slow. It is often slow only while it has other work.
const TOO_SLOW_PERIOD: Duration = Duration::from_secs(600);
const HOUR: Duration = Duration::from_secs(3600);

/// What the worker must do next to get a job.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Step {
    Acquire(Next),
    ReadStatus,
    WaitForReply,
    Wait(Wait),
}

/// A time in which the worker sends no acquire.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Wait {
    pub(super) until: Instant,
    pub(super) reason: Idle,
}

/// What the worker knows about the server's queues.
#[derive(Clone, Copy, Debug)]
enum QueueStatus {
    Unknown,
    Requested,
    /// No job was old enough. The status is read again at `until`, because other workers may have
    /// taken the oldest jobs by then.
    TooNew {
        until: Instant,
    },
    /// The worker may ask for `next`, without reading the status again before `until`.
    OldEnough {
        until: Instant,
        next: Next,
    },
    /// The server has no status route.
    Unsupported,
}

/// The state that limits how the worker asks for jobs.
#[derive(Debug)]
pub(super) struct Intake {
    backlog: Backlog,
    cores: f64,
    /// An estimate of one engine's speed.
    nodes_per_second: f64,
    queue_status: QueueStatus,
    /// Until this time, the machine counts as too slow to finish a user's job within its lease.
    too_slow_until: Option<Instant>,
    /// What the last status said. Such a server has no jobs that only fast workers get.
    server_ignores_slow: bool,
    /// How many open requests may bring a job.
    open_requests: usize,
    /// The limit on `open_requests`. It doubles with each job, and is 1 after a reply without one.
    max_open_requests: usize,
    /// The latest wait from one of the three backoffs. It may be over.
    backoff_wait: Option<Wait>,
    empty_queue_backoff: Backoff,
    failed_request_backoff: Backoff,
    failed_job_backoff: Backoff,
    failures_in_a_row: u32,
    hourly_limit: Option<NonZeroU32>,
    /// When the jobs of the last hour arrived. It stays empty if there is no hourly limit.
    arrivals: VecDeque<Instant>,
}

impl Intake {
    pub(super) fn new(config: &WorkerConfig) -> Intake {
        let mut rng = fastrand::Rng::with_seed(config.seed);
        Intake {
            backlog: config.backlog,
            cores: config.engines.slots.get() as f64,
            nodes_per_second: INITIAL_NODES_PER_SECOND,
            queue_status: match config.client.protocol {
                Protocol::Y2016 => QueueStatus::Unsupported,
                _ => QueueStatus::Unknown,
            },
            too_slow_until: None,
            server_ignores_slow: false,
            open_requests: 0,
            max_open_requests: 1,
            backoff_wait: None,
            empty_queue_backoff: backoffs::when_empty(config.max_backoff, &mut rng),
            failed_request_backoff: backoffs::after_errors(config.max_backoff, &mut rng),
            failed_job_backoff: backoffs::after_errors(config.max_backoff, &mut rng),
            failures_in_a_row: 0,
            hourly_limit: config.max_jobs_per_hour,
            arrivals: VecDeque::new(),
        }
    }

    pub(super) fn open_requests(&self) -> usize {
        self.open_requests
    }

    pub(super) fn next_step(&self, now: Instant) -> Step {
        if let Some(wait) = self.running_backoff(now) {
            Step::Wait(wait)
        } else if self.open_requests >= self.max_open_requests {
            Step::WaitForReply
        } else {
            self.step_without_backoff(now)
        }
    }

    /// Which job a submit may ask for. That needs no extra request, so only failing jobs are a
    /// reason to back off here, and an empty queue is not.
    pub(super) fn next_for_submit(&self, now: Instant) -> Next {
        if self.running_backoff(now).is_some_and(|wait| wait.reason == Idle::FailingJobs) {
            return Next::Stop;
        }
        match self.step_without_backoff(now) {
            Step::Acquire(next) => next,
            _ => Next::Stop,
        }
    }

    fn running_backoff(&self, now: Instant) -> Option<Wait> {
        self.backoff_wait.filter(|wait| wait.until > now)
    }

    fn step_without_backoff(&self, now: Instant) -> Step {
        if self.jobs_left_this_hour(now) <= self.open_requests {
            return self.step_at_hourly_limit(now);
        }
        match self.step_by_backlog(now) {
            Step::Acquire(_) if self.is_too_slow(now) => Step::Acquire(Next::Slow),
            step => step,
        }
    }

    fn step_at_hourly_limit(&self, now: Instant) -> Step {
        if self.open_requests == 0
            && let Some(limit) = self.hourly_limit
            && let Some(&oldest) = self.arrivals.iter().find(|&&arrival| arrival + HOUR > now)
        {
            Step::Wait(Wait { until: oldest + HOUR, reason: Idle::HourlyLimit(limit) })
        } else {
            Step::WaitForReply
        }
    }

    fn step_by_backlog(&self, now: Instant) -> Step {
        let backlog = self.thresholds();
        if !backlog.needs_status() {
            return Step::Acquire(Next::Any);
        }
        match self.queue_status {
            QueueStatus::Unsupported => Step::Acquire(backlog.jobs_to_ask_for(None)),
            QueueStatus::Requested => Step::WaitForReply,
            QueueStatus::TooNew { until } if now < until => {
                Step::Wait(Wait { until, reason: Idle::Backlog })
            }
            QueueStatus::OldEnough { until, next } if now < until => Step::Acquire(next),
            QueueStatus::TooNew { .. } | QueueStatus::OldEnough { .. } | QueueStatus::Unknown => {
                Step::ReadStatus
            }
        }
    }

    fn is_too_slow(&self, now: Instant) -> bool {
        self.backlog.defer_when_slow
            && !self.server_ignores_slow
            && self.too_slow_until.is_some_and(|until| now < until)
    }

    pub(super) fn found_too_slow_for_users(&mut self, now: Instant) {
        self.too_slow_until = Some(now + TOO_SLOW_PERIOD);
    }

    fn thresholds(&self) -> Backlog {
        self.backlog.at_speed(self.cores * self.nodes_per_second)
    }

    pub(super) fn jobs_left_this_hour(&self, now: Instant) -> usize {
        let Some(limit) = self.hourly_limit else { return usize::MAX };
        let expired = self.arrivals.partition_point(|&arrival| arrival + HOUR <= now);
        let taken = self.arrivals.len() - expired;
        (limit.get() as usize).saturating_sub(taken)
    }

    pub(super) fn asked_for_status(&mut self) {
        self.queue_status = QueueStatus::Requested;
    }

    /// `status` is `None` if the request failed. The worker then asks for a job without waiting.
    pub(super) fn got_status(&mut self, now: Instant, status: Option<Status>) {
        if let Some(status) = status {
            self.server_ignores_slow = status.ignores_slow;
        }
        let backlog = self.thresholds();
        let wait = status.map_or(Duration::ZERO, |status| backlog.time_to_wait(status));
        self.queue_status = if wait >= STATUS_RESOLUTION {
            QueueStatus::TooNew { until: now + wait }
        } else {
            let next = backlog.jobs_to_ask_for(status);
            QueueStatus::OldEnough { until: now + STATUS_LIFETIME, next }
        };
    }

    pub(super) fn server_has_no_status(&mut self) {
        self.queue_status = QueueStatus::Unsupported;
    }

    pub(super) fn asked_for_job(&mut self) {
        self.open_requests += 1;
    }

    pub(super) fn got_reply(&mut self) {
        self.open_requests = self.open_requests.saturating_sub(1);
    }

    pub(super) fn got_job(&mut self, now: Instant) {
        self.max_open_requests = (self.max_open_requests * 2).min(MAX_PARALLEL_REQUESTS);
        self.empty_queue_backoff.reset();
        self.failed_request_backoff.reset();
        // A new job shows that the server works, but not that the engines do.
        if self.backoff_wait.is_some_and(|wait| wait.reason != Idle::FailingJobs) {
            self.backoff_wait = None;
        }
        if self.hourly_limit.is_some() {
            while self.arrivals.pop_front_if(|arrival| *arrival + HOUR <= now).is_some() {}
            self.arrivals.push_back(now);
        }
    }

    pub(super) fn got_no_job(&mut self, now: Instant, asked: Next) {
        self.max_open_requests = 1;
        self.failed_request_backoff.reset();
        // Replies to acquires that were sent together make one wait, not several.
        if self.running_backoff(now).is_some() {
            return;
        }
        // A server without a status does not have a user queue and a system queue.
        let has_two_queues = !matches!(self.queue_status, QueueStatus::Unsupported);
        let reason = match asked {
            Next::Slow if self.is_too_slow(now) => Idle::TooSlowForUsers,
            Next::Slow if has_two_queues => Idle::NoSystemJobs(self.thresholds().user),
            _ => Idle::NoJobs,
        };
        let until = now + self.empty_queue_backoff.next_wait();
        self.backoff_wait = Some(Wait { until, reason });
    }

    /// Returns the time until the next try.
    pub(super) fn request_failed(&mut self, now: Instant) -> Duration {
        self.max_open_requests = 1;
        let delay = self.failed_request_backoff.next_wait();
        self.backoff_wait = Some(Wait { until: now + delay, reason: Idle::ServerTrouble });
        delay
    }

    /// Slows the worker down after several failures. Otherwise a worker with a broken engine would
    /// take and abort every job in the queue.
    pub(super) fn job_failed(&mut self, now: Instant) {
        self.failures_in_a_row = self.failures_in_a_row.saturating_add(1);
        if self.is_failing() {
            self.max_open_requests = 1;
            let until = now + self.failed_job_backoff.next_wait();
            self.backoff_wait = Some(Wait { until, reason: Idle::FailingJobs });
        }
    }

    pub(super) fn is_failing(&self) -> bool {
        self.failures_in_a_row > MAX_FAILURES_IN_A_ROW
    }

    /// `nodes_per_second` is the speed of one engine, if the job measured it.
    pub(super) fn job_succeeded(&mut self, nodes_per_second: Option<f64>) {
        self.failures_in_a_row = 0;
        self.failed_job_backoff.reset();
        if let Some(measured) = nodes_per_second {
            // This is a moving average, in which the newest job counts for a tenth.
            self.nodes_per_second += (measured - self.nodes_per_second) / 10.0;
        }
    }
}
