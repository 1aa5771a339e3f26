//! Prints the first waits of each policy.

use std::time::Duration;

use backoff::{Backoff, Policy};

fn main() {
    for policy in [Policy::Double, Policy::AddHalf, Policy::Random { seed: 1 }] {
        let mut backoff = Backoff::new(policy, Duration::from_millis(500), Duration::from_secs(10));
        let waits: Vec<_> = (0..8).map(|_| backoff.next_wait()).collect();
        println!("{policy:?}: {waits:.1?}");
    }
}
