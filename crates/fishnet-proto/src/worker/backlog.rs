//! The backlog thresholds, by which a worker leaves new jobs to faster workers.

use std::time::Duration;

use crate::wire::{Next, Status};

/// A status gives ages in whole seconds, so a shorter threshold or wait means nothing.
pub(super) const STATUS_RESOLUTION: Duration = Duration::from_secs(1);

// These three numbers are the official client's.
/// The nodes that a typical game needs.
const NODES_PER_GAME: f64 = 87e6;
/// The estimate of the time for a game is never higher than this.
const MAX_SECONDS_PER_GAME: f64 = 420.0;
/// The time that a fast worker needs for a game.
const FAST_TIME_PER_GAME: Duration = Duration::from_secs(35);

/// How old the oldest job in each queue must be before this worker asks for a job.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Backlog {
    /// The threshold for jobs that a user waits for.
    pub user: Duration,
    /// The threshold for all other jobs.
    pub system: Duration,
    /// Raises `user` on a slow machine, as the official client does: by about the time that a
    /// fast worker would save the user.
    pub defer_when_slow: bool,
}

impl Backlog {
    /// The thresholds for a machine that searches this many nodes a second on all its cores.
    pub(super) fn at_speed(self, nodes_per_second: f64) -> Backlog {
        if !self.defer_when_slow {
            return self;
        }
        let seconds_per_game = (NODES_PER_GAME / nodes_per_second).min(MAX_SECONDS_PER_GAME);
        let time_per_game = Duration::from_secs(seconds_per_game as u64);
        let extra_time = time_per_game.saturating_sub(FAST_TIME_PER_GAME);
        Backlog { user: self.user.max(extra_time), ..self }
    }

    pub(super) fn needs_status(self) -> bool {
        self.user.max(self.system) >= STATUS_RESOLUTION
    }

    /// How long it takes until the oldest job of either queue reaches its threshold.
    pub(super) fn time_to_wait(self, status: Status) -> Duration {
        self.user_wait(status).min(self.system_wait(status))
    }

    /// Which jobs to ask for. Without a status, both queues count as new.
    pub(super) fn jobs_to_ask_for(self, status: Option<Status>) -> Next {
        let status = status.unwrap_or_default();
        let only_user_wait = self.user_wait(status).saturating_sub(self.system_wait(status));
        if only_user_wait >= STATUS_RESOLUTION && !status.ignores_slow {
            Next::Slow
        } else {
            Next::Any
        }
    }

    fn user_wait(self, status: Status) -> Duration {
        self.user.saturating_sub(status.user.oldest)
    }

    fn system_wait(self, status: Status) -> Duration {
        self.system.saturating_sub(status.system.oldest)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_new_worker_has_the_official_thresholds() {
        let backlog = Backlog { defer_when_slow: true, ..Backlog::default() };
        for (cores, seconds) in [(1.0, 182), (2.0, 73), (4.0, 19), (7.0, 0)] {
            assert_eq!(backlog.at_speed(cores * 400_000.0).user.as_secs(), seconds);
        }
    }
}
