//! Waiting after a failure.

use std::time::Duration;

use crate::{ApiError, RATE_LIMIT_PAUSE};

/// The waits between failed requests, which grow by half from 0.5 s to 10 s. Start a new one after
/// a success.
#[derive(Clone, Debug, Default)]
pub struct Backoff {
    last: Option<Duration>,
}

impl Backoff {
    const SHORTEST: Duration = Duration::from_millis(500);
    const LONGEST: Duration = Duration::from_secs(10);

    /// How long to wait after this failure.
    pub fn after(&mut self, cause: &ApiError) -> Duration {
        let wait =
            self.last.map_or(Backoff::SHORTEST, |last| last.mul_f64(1.5).min(Backoff::LONGEST));
        self.last = Some(wait);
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
