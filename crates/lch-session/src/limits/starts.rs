//! Shares the seeks and computer games that Lichess allows the gateway's address in a minute.
//!
//! A user without a start in the last minute gets any free one. If there is none, the user is told
//! how long to wait, and gets a place in a queue. A user with recent starts gets another only if
//! more than that many are free, so the last one always goes to somebody who has had none.

use std::{
    collections::VecDeque,
    num::NonZeroU16,
    time::{Duration, Instant},
};

use lch_wire::{GatewayError, UserId};

use super::rate_limited;

/// Lichess's minute, and one second because requests take different times to arrive.
const WINDOW: Duration = Duration::from_secs(61);
/// The longest wait that an error can state. A user with a longer one asks again after this.
const LONGEST_STATED_WAIT: Duration = Duration::from_secs(u8::MAX as u64);
/// A place in the queue is kept for this long after the stated wait.
const TIME_TO_ASK_AGAIN: Duration = Duration::from_secs(30);
const MAX_QUEUED_USERS: usize = 1024;

#[derive(Debug)]
struct Start {
    user: UserId,
    counts_until: Instant,
}

#[derive(Debug)]
struct Place {
    user: UserId,
    kept_until: Instant,
}

/// The limiter knows users and not connections, so reconnecting changes nothing. All guests are one user.
#[derive(Debug)]
pub(crate) struct StartLimiter {
    max_starts: usize,
    /// The starts that still count, oldest first. There are at most `max_starts`.
    recent: VecDeque<Start>,
    queue: Vec<Place>,
}

impl StartLimiter {
    pub(super) fn new(starts_per_minute: NonZeroU16) -> StartLimiter {
        let max_starts = starts_per_minute.get().into();
        StartLimiter { max_starts, recent: VecDeque::new(), queue: Vec::new() }
    }

    /// Returns an error if `user` must wait. `pause` is what remains of a pause after a 429.
    pub(crate) fn check(
        &mut self,
        now: Instant,
        pause: Duration,
        user: UserId,
    ) -> Result<(), GatewayError> {
        self.recent.retain(|start| start.counts_until > now);
        self.queue.retain(|place| place.kept_until > now);
        let own_starts = self.recent.iter().filter(|start| start.user == user).count();
        let wait = if own_starts == 0 {
            self.wait_in_queue(now, pause, user)
        } else {
            self.wait_for_further_start(now, user, own_starts).max(pause)
        };
        if wait.is_zero() { Ok(()) } else { Err(rate_limited(wait)) }
    }

    /// Call this when the request is sent, right after a successful [`StartLimiter::check`].
    pub(crate) fn record(&mut self, now: Instant, user: UserId) {
        self.queue.retain(|place| place.user != user);
        self.recent.push_back(Start { user, counts_until: now + WINDOW });
    }

    fn free_starts(&self) -> usize {
        self.max_starts.saturating_sub(self.recent.len())
    }

    /// Renews the user's place in the queue, or gives one to a user who must wait.
    fn wait_in_queue(&mut self, now: Instant, pause: Duration, user: UserId) -> Duration {
        let index = self.queue.iter().position(|place| place.user == user);
        let wait = self.wait_behind(now, pause, index.unwrap_or(self.queue.len()));
        let kept_until = now + wait.min(LONGEST_STATED_WAIT) + TIME_TO_ASK_AGAIN;
        if let Some(index) = index {
            self.queue[index].kept_until = kept_until;
        } else if !wait.is_zero() && self.queue.len() < MAX_QUEUED_USERS {
            self.queue.push(Place { user, kept_until });
        }
        wait
    }

    /// How long until a start is free, if `users_ahead` take theirs as early as they can.
    fn wait_behind(&self, now: Instant, pause: Duration, users_ahead: usize) -> Duration {
        let whole_windows = (users_ahead / self.max_starts) as u32;
        let wait_in_first_window =
            match (users_ahead % self.max_starts).checked_sub(self.free_starts()) {
                Some(index) => self.recent[index].counts_until - now,
                None => Duration::ZERO,
            };
        wait_in_first_window.max(pause) + WINDOW * whole_windows
    }

    /// How long until a user with recent starts gets another, or can join the queue.
    fn wait_for_further_start(
        &self,
        now: Instant,
        user: UserId,
        mut own_starts: usize,
    ) -> Duration {
        let mut wait = Duration::ZERO;
        for (expired_starts, start) in self.recent.iter().enumerate() {
            let free_starts = self.free_starts() + expired_starts;
            if own_starts == 0 || free_starts > own_starts + self.queue.len() {
                break;
            }
            wait = start.counts_until - now;
            if start.user == user {
                own_starts -= 1;
            }
        }
        wait
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_limit_of_one_works_and_the_queue_has_a_limited_length() {
        let now = Instant::now();
        let mut limiter = StartLimiter::new(NonZeroU16::MIN);
        assert_eq!(limiter.check(now, Duration::ZERO, UserId(0)), Ok(()));
        limiter.record(now, UserId(0));
        for user in 0..2000 {
            assert!(limiter.check(now, Duration::ZERO, UserId(user)).is_err());
        }
        assert_eq!(limiter.queue.len(), 1024);
        assert_eq!(limiter.check(now + WINDOW, Duration::ZERO, UserId(1)), Ok(()));
    }
}
