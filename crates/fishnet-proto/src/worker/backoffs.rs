//! The waits between a worker's tries. The waits are random, so that many workers do not all try
//! again at the same moment.

use std::time::Duration;

use backoff::{Backoff, Policy};
use fastrand::Rng;

const SHORTEST: Duration = Duration::from_millis(100);

/// The waits between polls of an empty queue.
pub(super) fn when_empty(max_backoff: Duration, rng: &mut Rng) -> Backoff {
    Backoff::new(Policy::Random { seed: rng.u64(..) }, SHORTEST, max_backoff)
}

/// The waits after failures. They may grow to 2 s even if the user asked for faster polling.
pub(super) fn after_errors(max_backoff: Duration, rng: &mut Rng) -> Backoff {
    let longest = max_backoff.clamp(Duration::from_secs(2), Duration::from_secs(30));
    Backoff::new(Policy::Random { seed: rng.u64(..) }, SHORTEST, longest)
}
