//! Limits on how often something may happen.

use std::{
    collections::{HashMap, VecDeque},
    hash::Hash,
    time::{Duration, Instant},
};

use lch_wire::GatewayError;

use super::rate_limited;

/// Allows at most `max_events` in any time span of length `period`.
#[derive(Clone, Debug)]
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
    fn check(&self, now: Instant) -> Result<(), GatewayError> {
        if self.recent.len() == self.max_events
            && let Some(&oldest) = self.recent.front()
            && now < oldest + self.period
        {
            return Err(rate_limited(oldest + self.period - now));
        }
        Ok(())
    }

    fn record(&mut self, now: Instant) {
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

    fn has_recent_event(&self, now: Instant) -> bool {
        self.recent.back().is_some_and(|&newest| now < newest + self.period)
    }
}

/// One [`RateLimiter`] for each key that has had an event recently.
#[derive(Debug)]
pub(crate) struct KeyedRateLimiter<K> {
    unused: RateLimiter,
    by_key: HashMap<K, RateLimiter>,
    next_cleanup_at: Instant,
}

impl<K: Clone + Eq + Hash> KeyedRateLimiter<K> {
    pub(super) fn new(now: Instant, limit: RateLimiter) -> KeyedRateLimiter<K> {
        KeyedRateLimiter { unused: limit, by_key: HashMap::new(), next_cleanup_at: now }
    }

    /// Returns an error if one more event would be too many.
    pub(crate) fn check(&self, now: Instant, key: &K) -> Result<(), GatewayError> {
        self.by_key.get(key).unwrap_or(&self.unused).check(now)
    }

    pub(crate) fn record(&mut self, now: Instant, key: &K) {
        if self.next_cleanup_at <= now {
            self.by_key.retain(|_, limiter| limiter.has_recent_event(now));
            self.next_cleanup_at = now + self.unused.period;
        }
        self.by_key.entry(key.clone()).or_insert_with(|| self.unused.clone()).record(now);
    }
}
