//! How long to wait before a failed request is sent again.

use std::time::Duration;

use backoff::Policy;

use crate::{ApiError, RATE_LIMIT_PAUSE};

const SHORTEST_WAIT: Duration = Duration::from_millis(500);
const LONGEST_WAIT: Duration = Duration::from_secs(10);

/// The waits between failed requests. Each is 1.5 times the one before, from 0.5 s up to 10 s.
/// Make a new `Backoff` after a success.
#[derive(Clone, Debug)]
pub struct Backoff(backoff::Backoff);

impl Default for Backoff {
    fn default() -> Backoff {
        Backoff(backoff::Backoff::new(Policy::AddHalf, SHORTEST_WAIT, LONGEST_WAIT))
    }
}

impl Backoff {
    /// Call this after each failure. Returns how long to wait, which after a 429 is
    /// [`RATE_LIMIT_PAUSE`].
    pub fn after(&mut self, cause: &ApiError) -> Duration {
        let wait = self.0.next_wait();
        if cause.is_rate_limit() { RATE_LIMIT_PAUSE } else { wait }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn waits_grow_to_a_cap_and_a_rate_limit_waits_a_minute() {
        let mut backoff = Backoff::default();
        let failure = ApiError::unavailable("no connection");
        let millis: Vec<_> = (0..12).map(|_| backoff.after(&failure).as_millis()).collect();
        assert_eq!([millis[0], millis[1], millis[11]], [500, 750, 10_000]);
        assert_eq!(backoff.after(&ApiError::RateLimited), Duration::from_secs(60));
        assert_eq!(backoff.after(&ApiError::TooManyAtOnce), Duration::from_secs(60));
    }
}
