//! The waits between a worker's tries. They are random, so that workers do not return together.

use std::time::Duration;

use backoff::{Backoff, Policy};
use fastrand::Rng;

const SHORTEST: Duration = Duration::from_millis(100);

/// For polling a queue that is empty.
pub(super) fn when_empty(max_backoff: Duration, rng: &mut Rng) -> Backoff {
    Backoff::new(Policy::Random { seed: rng.u64(..) }, SHORTEST, max_backoff)
}

/// For trying again after a failure. A failing server gets longer waits even if the user asked for
/// fast polling.
pub(super) fn after_errors(max_backoff: Duration, rng: &mut Rng) -> Backoff {
    let longest = max_backoff.clamp(Duration::from_secs(2), Duration::from_secs(30));
    Backoff::new(Policy::Random { seed: rng.u64(..) }, SHORTEST, longest)
}
