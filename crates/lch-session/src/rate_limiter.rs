//! Limits on one console, so that it cannot use up the requests that Lichess allows to all.

use std::{
    collections::VecDeque,
    time::{Duration, Instant},
};

use lch_wire::GatewayError;

/// The error that tells a console to try again after `wait`.
pub(crate) fn rate_limited(wait: Duration) -> GatewayError {
    GatewayError::RateLimited { wait_seconds: wait.as_secs_f64().ceil() as u8 }
}

/// Allows at most `max_events` in any time span of length `period`.
#[derive(Debug)]
pub(crate) struct RateLimiter {
    max_events: usize,
    period: Duration,
    /// The times of the last `max_events` events, oldest first.
    recent: VecDeque<Instant>,
}

impl RateLimiter {
    pub(crate) const fn new(max_events: usize, period: Duration) -> RateLimiter {
        RateLimiter { max_events, period, recent: VecDeque::new() }
    }

    /// Returns an error if one more event would be too many.
    pub(crate) fn check(&self, now: Instant) -> Result<(), GatewayError> {
        if self.recent.len() == self.max_events
            && let Some(&oldest) = self.recent.front()
            && now < oldest + self.period
        {
            return Err(rate_limited(oldest + self.period - now));
        }
        Ok(())
    }

    pub(crate) fn record(&mut self, now: Instant) {
        if self.recent.len() == self.max_events {
            self.recent.pop_front();
        }
        self.recent.push_back(now);
    }

    pub(crate) fn check_and_record(&mut self, now: Instant) -> Result<(), GatewayError> {
        self.check(now)?;
        self.record(now);
        Ok(())
    }
}
