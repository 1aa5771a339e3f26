#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]

use std::time::Duration;

/// How the waits grow.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Policy {
    /// Each wait is twice the one before.
    Double,
    /// Each wait is one and a half times the one before.
    AddHalf,
    /// Each wait is drawn at random, up to four times the one before. Many clients that failed
    /// together then do not all try again together.
    Random {
        /// The same seed gives the same waits.
        seed: u64,
    },
}

/// A series of growing waits.
#[derive(Clone, Debug)]
pub struct Backoff {
    policy: Policy,
    shortest: Duration,
    longest: Duration,
    previous: Option<Duration>,
}

impl Backoff {
    /// The waits grow from `shortest` and never exceed `longest`, which is raised to `shortest` if
    /// it is less.
    pub fn new(policy: Policy, shortest: Duration, longest: Duration) -> Backoff {
        Backoff { policy, shortest, longest: longest.max(shortest), previous: None }
    }

    /// Call this after each failure, and wait as long as it says.
    pub fn next_wait(&mut self) -> Duration {
        let wait = match (&mut self.policy, self.previous) {
            (Policy::Double | Policy::AddHalf, None) => self.shortest,
            (Policy::Double, Some(previous)) => previous.saturating_mul(2),
            (Policy::AddHalf, Some(previous)) => previous.saturating_add(previous / 2),
            (Policy::Random { seed }, previous) => {
                let previous = previous.unwrap_or_default().max(self.shortest);
                let high = previous.saturating_mul(4).min(self.longest);
                // A low limit must still leave a range to draw from.
                let low = self.shortest.min(high / 2);
                let mut rng = fastrand::Rng::with_seed(*seed);
                let millionths = rng.u32(0..=1_000_000);
                *seed = rng.get_seed();
                low + (high - low) / 1_000_000 * millionths
            }
        };
        let wait = wait.min(self.longest);
        self.previous = Some(wait);
        wait
    }

    /// Call this after a success. The waits start again from the shortest.
    pub fn reset(&mut self) {
        self.previous = None;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn millis(policy: Policy, shortest: u64, longest: u64, count: usize) -> Vec<u128> {
        let mut backoff =
            Backoff::new(policy, Duration::from_millis(shortest), Duration::from_millis(longest));
        (0..count).map(|_| backoff.next_wait().as_millis()).collect()
    }

    #[test]
    fn fixed_waits_grow_up_to_the_limit() {
        assert_eq!(millis(Policy::Double, 250, 1500, 5), [250, 500, 1000, 1500, 1500]);
        assert_eq!(millis(Policy::AddHalf, 400, 1000, 5), [400, 600, 900, 1000, 1000]);
    }

    #[test]
    fn random_waits_grow_at_most_fourfold_and_use_their_whole_range() {
        let waits = millis(Policy::Random { seed: 1 }, 100, 30_000, 1000);
        assert!(waits[0] <= 400);
        assert!(waits.iter().all(|wait| (100..=30_000).contains(wait)));
        assert!(waits.windows(2).all(|pair| pair[1] <= 4 * (pair[0] + 1)));
        assert!(waits.iter().any(|&wait| wait > 29_000));
        assert!(waits[100..].iter().any(|&wait| wait < 1000));
    }

    #[test]
    fn the_seed_decides_the_random_waits() {
        let waits = |seed| millis(Policy::Random { seed }, 100, 30_000, 10);
        assert_eq!(waits(1), waits(1));
        assert_ne!(waits(1), waits(2));
    }

    #[test]
    fn a_limit_of_zero_makes_no_busy_loop() {
        assert_eq!(millis(Policy::Double, 100, 0, 2), [100, 100]);
        let waits = millis(Policy::Random { seed: 1 }, 100, 0, 100);
        assert!(waits.iter().all(|wait| (50..=100).contains(wait)));
        assert!(waits.iter().any(|&wait| wait < 60));
    }

    #[test]
    fn huge_waits_do_not_overflow() {
        for policy in [Policy::Double, Policy::AddHalf, Policy::Random { seed: 1 }] {
            let mut backoff = Backoff::new(policy, Duration::MAX / 2, Duration::MAX);
            assert!((0..100).all(|_| backoff.next_wait() >= Duration::MAX / 2));
        }
    }
}
