//! How a worker has done lately, and whether it gets jobs.

use std::{fmt, time::Duration};

use serde::{Deserialize, Serialize};

use super::{Holder, Timestamp};

/// A worker is paused after so many failures without a result between them.
const MAX_FAILURES: u8 = 3;
/// The same for setbacks of any kind. A worker that is stopped gives several jobs back at once.
const MAX_SETBACKS: u8 = 12;
/// Each further pause is twice as long.
const FIRST_PAUSE: Duration = Duration::from_secs(20);
const LONGEST_PAUSE: Duration = Duration::from_secs(300);

/// One worker, as closely as a server can tell.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[non_exhaustive]
pub struct WorkerId {
    /// Its key and its address.
    pub holder: Holder,
    /// What it calls its own process. Only Rookery's worker says that, and otherwise it is empty.
    pub instance: String,
}

impl WorkerId {
    /// An id with these fields.
    pub fn new(holder: Holder, instance: String) -> WorkerId {
        WorkerId { holder, instance }
    }

    /// Such a worker sends heartbeats, and says why a job has failed.
    pub(super) fn is_rookery(&self) -> bool {
        !self.instance.is_empty()
    }
}

/// Why a try has ended without a result.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Setback {
    /// The worker has given the job back in good order, as when it is stopped.
    Returned,
    /// Nothing has been heard of the job for too long. The worker may only be slow.
    Silent,
    /// The worker could not do the job, or has done it wrongly, for this cause.
    Failed(String),
}

impl fmt::Display for Setback {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Setback::Returned => "the worker has given it back",
            Setback::Silent => "the worker has been silent",
            Setback::Failed(cause) => cause,
        })
    }
}

/// A worker's setbacks since its last result. Store it as JSON, and delete it with the next result.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub struct Standing {
    failures: u8,
    setbacks: u8,
    /// The latest games that it has failed at, or been silent on.
    games: Vec<i64>,
    pauses: u8,
    paused_until: Option<Timestamp>,
    cause: String,
}

impl Standing {
    /// The time for which the worker still gets no job, if it is paused.
    pub fn pause(&self, now: Timestamp) -> Option<Duration> {
        self.paused_until.filter(|&end| now < end).map(|end| end.since(now))
    }

    /// Whether it has been paused since its last result. Each further setback pauses it again.
    pub fn keeps_failing(&self) -> bool {
        self.paused_until.is_some()
    }

    /// How many jobs in a row have had no result.
    pub fn setbacks(&self) -> u8 {
        self.setbacks
    }

    /// What went wrong with the last of them.
    pub fn cause(&self) -> &str {
        &self.cause
    }

    /// The games whose jobs it should get only when no other waits.
    pub fn games(&self) -> &[i64] {
        &self.games
    }

    pub(super) fn record(&mut self, now: Timestamp, game: i64, setback: &Setback) {
        self.setbacks = self.setbacks.saturating_add(1);
        self.failures = self.failures.saturating_add(matches!(setback, Setback::Failed(_)).into());
        self.cause = setback.to_string();
        if *setback != Setback::Returned && !self.games.contains(&game) {
            self.games.truncate(usize::from(MAX_SETBACKS) - 1);
            self.games.insert(0, game);
        }
        // The other jobs that it has in hand do not make a pause longer.
        if (self.failures >= MAX_FAILURES || self.setbacks >= MAX_SETBACKS)
            && self.pause(now).is_none()
        {
            let pause = FIRST_PAUSE.saturating_mul(2u32.saturating_pow(self.pauses.into()));
            self.paused_until = Some(now.plus(pause.min(LONGEST_PAUSE)));
            self.pauses = self.pauses.saturating_add(1);
        }
    }
}
