//! The notices that a worker gives for the log.

use std::{fmt, num::NonZeroU32, time::Duration};

use chess_core::Variant;
use uci_filter::Unplayable;

use crate::wire::{Job, JobFault, Level, RequestError, Work, WorkId};

/// Something that the user should know. It displays as one line for a log.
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
        /// Why the job was given up.
        cause: GiveUp,
    },
    /// The server sent a job that the worker already holds. The worker ignores the copy.
    AlreadyHeld(WorkId),
    /// A search failed, and is tried once more on a new engine process.
    EngineReplaced {
        /// The job.
        id: WorkId,
        /// The number of moves before the position.
        ply: usize,
        /// What went wrong.
        cause: String,
    },
    /// The engine has failed at a job, and then at the first position too, for this cause.
    EngineCannotSearch(String),
    /// The engine searches again after that.
    EngineRecovered,
    /// A request to the server failed.
    ServerTrouble {
        /// The kind of request, such as `acquire` or `submit`.
        request: &'static str,
        /// The job that the request was about.
        job: Option<WorkId>,
        /// What went wrong.
        cause: RequestError,
        /// The time until the next try, or `None` if the request is not repeated.
        retry_in: Option<Duration>,
    },
    /// The worker has no job, and the reason has changed since the last such notice.
    Idle(Idle),
    /// The key check answered 404. A development server does that even for keys that it accepts.
    KeyUnconfirmed,
    /// Acquire answered 404, which means "no job" only to a server of 2016.
    AcquireNotFound,
}

/// The facts that identify a job in a log.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct JobLabel {
    /// The job's id.
    pub id: WorkId,
    /// The game's id at the server, if it has one.
    pub game_id: Option<WorkId>,
    /// The game's rules.
    pub variant: Variant,
    /// The level of a move job. `None` for an analysis.
    pub level: Option<Level>,
}

/// The totals of a job whose result the server has accepted.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Finished {
    /// The job.
    pub job: JobLabel,
    /// The number of positions reported, not counting skipped ones.
    pub positions: u64,
    /// The nodes searched.
    pub nodes: u64,
    /// The sum of the searches' times.
    pub engine_time: Duration,
    /// The time from the job's arrival to the end of its last search.
    pub elapsed: Duration,
}

/// Why a job was given up.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum GiveUp {
    /// The job is malformed, or its game is illegal.
    #[error(transparent)]
    Invalid(JobFault),
    /// No installed engine can search the game.
    #[error(transparent)]
    Unplayable(Unplayable),
    /// The search of one position failed twice.
    #[error("the search failed twice at ply {ply} ({fen}): {cause}")]
    Engine {
        /// The number of moves before the position.
        ply: usize,
        /// The position.
        fen: String,
        /// What went wrong the second time.
        cause: String,
    },
    /// The job's lease ended before the searches did.
    #[error("its lease ran out; this machine may be too slow or too busy for the job")]
    TooSlow,
    /// The engines could not finish this job in time together with the other jobs.
    #[error("it could not be finished in time beside the jobs in hand")]
    Overbooked,
    /// The job's lease ended while the server was unavailable.
    #[error("the result could not be delivered before its lease ran out")]
    Undelivered,
    /// The server refused the result.
    #[error("the server refused the result: {0}")]
    Refused(RequestError),
    /// The server answered a report with this status, and has taken the job back.
    #[error("the server answered HTTP {0}, has saved nothing, and has taken the job back")]
    Released(u16),
    /// The worker is aborting, or it is draining and did not ask for the job.
    #[error("the worker is stopping")]
    Stopping,
    /// The worker did not ask for the job, and has reached its limit of jobs per hour.
    #[error("it is beyond the limit of jobs per hour")]
    HourlyLimit,
}

/// Why a worker is not asking for a job.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Idle {
    /// The server had no job.
    NoJobs,
    /// The server had no system job, and the worker skips user jobs that are newer than this.
    NoSystemJobs(Duration),
    /// The server had no system job, and this machine could not finish a user's job in time.
    TooSlowForUsers,
    /// No job in the server's queues is as old as the backlog thresholds.
    Backlog,
    /// This limit of jobs per hour is reached.
    HourlyLimit(NonZeroU32),
    /// The server answered 429.
    RateLimited,
    /// The server is unavailable: it cannot be reached, or its replies cannot be used.
    ServerTrouble,
    /// Several jobs in a row had to be given up.
    FailingJobs,
    /// The engine cannot search even the first position. It is tried again from time to time.
    EngineFails,
}

impl From<&Job> for JobLabel {
    fn from(job: &Job) -> JobLabel {
        JobLabel {
            id: job.id.clone(),
            game_id: job.game_id.clone(),
            variant: job.game.start().variant(),
            level: match job.work {
                Work::Move(play) => Some(play.level),
                Work::Analysis(_) => None,
            },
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
        if let Some(game) = &self.game_id {
            write!(f, ", game {game}")?;
        }
        Ok(())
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
            Idle::Backlog => {
                "the server's queues are younger than the backlog thresholds (--user-backlog and \
                 --system-backlog, or the same in fishnet.ini)"
            }
            Idle::HourlyLimit(limit) => {
                return write!(f, "the limit of jobs per hour is reached ({limit})");
            }
            Idle::RateLimited => "the server asked for a pause",
            Idle::ServerTrouble => "the server is not answering properly",
            Idle::FailingJobs => "several jobs in a row could not be done",
            Idle::EngineFails => "no job is taken until the engine can search",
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
            Notice::EngineCannotSearch(cause) => write!(f, "the engine cannot search: {cause}"),
            Notice::EngineRecovered => f.write_str("the engine searches again"),
            Notice::ServerTrouble { request, job, cause, retry_in } => {
                if let Some(id) = job {
                    write!(f, "job {id}: ")?;
                }
                write!(f, "{request} failed: {cause}")?;
                if let Some(wait) = retry_in {
                    write!(f, "; next try in {wait:.1?}")?;
                }
                Ok(())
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
