//! What a worker has to tell its user.

use std::{fmt, num::NonZeroU32, time::Duration};

use chess_core::Variant;
use uci_filter::Unplayable;

use crate::wire::{Job, JobFault, Level, Refusal, Work, WorkId};

/// Something worth a line in a log, which is how it displays.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Notice {
    /// A job has been taken.
    Acquired(JobLabel),
    /// The server has accepted a result.
    Finished(Finished),
    /// A job will get no result.
    GivenUp {
        /// The job.
        id: WorkId,
        /// Why.
        cause: GiveUp,
    },
    /// The server sent a job that is in hand already, and the copy is dropped.
    AlreadyHeld(WorkId),
    /// A search failed, and is tried once more.
    EngineReplaced {
        /// The job.
        id: WorkId,
        /// The moves before the position.
        ply: usize,
        /// What went wrong.
        cause: String,
    },
    /// A request failed.
    ServerTrouble {
        /// Which kind, such as `acquire` or `submit`.
        request: &'static str,
        /// The job that it was about.
        job: Option<WorkId>,
        /// What went wrong.
        cause: Refusal,
        /// `None` if it is not repeated.
        retry_in: Option<Duration>,
    },
    /// The worker has no job, for a reason other than the last one given.
    Idle(Idle),
    /// The key check answered 404, which a development server does for keys that it takes.
    KeyUnconfirmed,
    /// Acquire answered 404, which means "no job" only to a server of 2016.
    AcquireNotFound,
}

/// Enough of a job to recognise it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct JobLabel {
    /// The server's name for the job.
    pub id: WorkId,
    /// Its name for the game.
    pub game_id: Option<WorkId>,
    /// The game's rules.
    pub variant: Variant,
    /// For a move.
    pub level: Option<Level>,
}

/// A job that is done.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Finished {
    /// Which job.
    pub job: JobLabel,
    /// The positions reported, skipped ones aside.
    pub positions: u64,
    /// The nodes searched.
    pub nodes: u64,
    /// The sum of the searches' times.
    pub engine_time: Duration,
    /// From its arrival to its last search.
    pub elapsed: Duration,
}

/// Why a job was given up.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum GiveUp {
    /// The job makes no sense.
    #[error(transparent)]
    Invalid(JobFault),
    /// No installed engine can take it.
    #[error(transparent)]
    Unplayable(Unplayable),
    /// Two engines in turn failed on one position.
    #[error("the search failed twice at ply {ply} ({fen}): {cause}")]
    Engine {
        /// The moves before the position.
        ply: usize,
        /// The position.
        fen: String,
        /// What went wrong the second time.
        cause: String,
    },
    /// Its lease ran out during the searches.
    #[error("its lease ran out; this machine may be too slow or too busy for the job")]
    TooSlow,
    /// It came on top of too much other work.
    #[error("it could not be finished in time beside the jobs in hand")]
    Overbooked,
    /// Its lease ran out while the server was away.
    #[error("the result could not be delivered before its lease ran out")]
    Undelivered,
    /// The server would not take the result.
    #[error("the server refused the result: {0}")]
    Refused(Refusal),
    /// The server answered a report with this status, and no longer counts the job as ours.
    #[error("the server answered HTTP {0}, has saved nothing, and has taken the job back")]
    Released(u16),
    /// After [`Event::Abort`](crate::Event::Abort), or it came unasked while draining.
    #[error("the worker is stopping")]
    Stopping,
    /// It came unasked, when the hour's jobs were used up.
    #[error("it is beyond the limit of jobs per hour")]
    HourlyLimit,
}

/// Why a worker is not asking for a job.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Idle {
    /// The server had none.
    NoJobs,
    /// It had none but, perhaps, user jobs younger than this.
    NoSystemJobs(Duration),
    /// It had none but, perhaps, user jobs, which this machine could not finish in time.
    TooSlowForUsers,
    /// Its queues are younger than the backlog thresholds.
    Backlog,
    /// This limit of jobs per hour is reached.
    HourlyLimit(NonZeroU32),
    /// The server answered 429.
    RateLimited,
    /// The server cannot be reached or makes no sense.
    ServerTrouble,
    /// Several jobs in a row had to be given up.
    FailingJobs,
}

impl From<&Job> for JobLabel {
    fn from(job: &Job) -> JobLabel {
        JobLabel {
            id: job.id.clone(),
            game_id: job.game_id.clone(),
            variant: job.game.start().variant(),
            level: if let Work::Move(play) = job.work { Some(play.level) } else { None },
        }
    }
}

impl fmt::Display for JobLabel {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "job {}: {} ", self.id, self.variant.key())?;
        match self.level {
            Some(level) => write!(f, "move at level {}", level.get())?,
            None => f.write_str("analysis")?,
        }
        self.game_id.as_ref().map_or(Ok(()), |game| write!(f, ", game {game}"))
    }
}

impl fmt::Display for Idle {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Idle::NoJobs => "the server has no jobs",
            Idle::NoSystemJobs(threshold) => {
                let seconds = threshold.as_secs();
                return write!(
                    f,
                    "the server has no system jobs, and user jobs are left to faster workers \
                     until they have waited {seconds} s (the user backlog)"
                );
            }
            Idle::TooSlowForUsers => {
                "the server has no system jobs, and the engines are too slow for a user's job"
            }
            Idle::Backlog => "the server's queues are younger than the backlog thresholds",
            Idle::HourlyLimit(limit) => {
                return write!(f, "the limit of jobs per hour is reached ({limit})");
            }
            Idle::RateLimited => "the server asked for a pause",
            Idle::ServerTrouble => "the server is not answering properly",
            Idle::FailingJobs => "several jobs in a row could not be done",
        })
    }
}

impl fmt::Display for Notice {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Notice::Acquired(job) => write!(f, "{job}, started"),
            Notice::Finished(Finished { job, elapsed, .. }) if job.level.is_some() => {
                write!(f, "{job}, done in {} ms", elapsed.as_millis())
            }
            Notice::Finished(Finished { job, positions, nodes, engine_time, elapsed }) => write!(
                f,
                "{job}, {positions} position{} in {:.1} s, {} knps per engine",
                if *positions == 1 { "" } else { "s" },
                elapsed.as_secs_f64(),
                u128::from(*nodes) / engine_time.as_millis().max(1),
            ),
            Notice::GivenUp { id, cause } => write!(f, "job {id} given up: {cause}"),
            Notice::AlreadyHeld(id) => write!(f, "job {id} came again while it is in hand"),
            Notice::EngineReplaced { id, ply, cause } => {
                write!(f, "job {id}: trying ply {ply} again on a fresh engine: {cause}")
            }
            Notice::ServerTrouble { request, job, cause, retry_in } => {
                job.iter().try_for_each(|id| write!(f, "job {id}: "))?;
                write!(f, "{request} failed: {cause}")?;
                retry_in.map_or(Ok(()), |wait| write!(f, "; next try in {wait:.1?}"))
            }
            Notice::Idle(reason) => write!(f, "idle: {reason}"),
            Notice::KeyUnconfirmed => {
                f.write_str("the server does not confirm the key; asking for a job will tell")
            }
            Notice::AcquireNotFound => f.write_str(
                "acquire answered 404, which is taken as no job; unless the server is of 2016, \
                 check the endpoint, which usually ends in /fishnet",
            ),
        }
    }
}
