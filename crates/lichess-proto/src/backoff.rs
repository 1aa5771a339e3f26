//! Waiting after a failure.

use std::time::Duration;

use backoff::Policy;

use crate::{ApiError, RATE_LIMIT_PAUSE};

/// The waits between failed requests, which grow by half from 0.5 s to 10 s. Start a new one after
/// a success.
#[derive(Clone, Debug)]
pub struct Backoff(backoff::Backoff);

impl Default for Backoff {
    fn default() -> Backoff {
        let (shortest, longest) = (Duration::from_millis(500), Duration::from_secs(10));
        Backoff(backoff::Backoff::new(Policy::AddHalf, shortest, longest))
    }
}

impl Backoff {
    /// How long to wait after this failure.
    pub fn after(&mut self, cause: &ApiError) -> Duration {
        let wait = self.0.next_wait();
        if *cause == ApiError::RateLimited { RATE_LIMIT_PAUSE } else { wait }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn waits_grow_to_a_cap_and_a_rate_limit_takes_its_minute() {
        let (mut backoff, trouble) = (Backoff::default(), ApiError::Trouble("cut".into()));
        let millis: Vec<_> = (0..12).map(|_| backoff.after(&trouble).as_millis()).collect();
        assert_eq!([millis[0], millis[1], millis[11]], [500, 750, 10_000]);
        assert_eq!(backoff.after(&ApiError::RateLimited), Duration::from_secs(60));
    }
}
