//! The time that a stage of the analysis still needs, by how fast it has gone.

use std::{
    collections::VecDeque,
    time::{Duration, Instant},
};

const KEPT_STEPS: usize = 100;
/// From fewer, an estimate would be far off.
const MIN_STEPS: usize = 3;

#[derive(Debug, Default)]
pub(super) struct Pace {
    /// Each time that the positions left have fallen, with their number.
    steps: VecDeque<(Instant, u64)>,
    left: u64,
}

impl Pace {
    /// More positions than before mean a new stage, or new games.
    pub(super) fn note(&mut self, now: Instant, left: u64) {
        if left > self.left {
            self.steps.clear();
        } else if left < self.left {
            self.steps.push_back((now, left));
            self.steps.drain(..self.steps.len().saturating_sub(KEPT_STEPS));
        }
        self.left = left;
    }

    /// Call this when the speed has changed.
    pub(super) fn forget(&mut self) {
        self.steps.clear();
    }

    pub(super) fn time_left(&self) -> Option<Duration> {
        let (&(begun, first), &(ended, last)) = self.steps.front().zip(self.steps.back())?;
        let seconds = (ended - begun).as_secs_f64() * last as f64 / (first - last) as f64;
        Duration::try_from_secs_f64(seconds)
            .ok()
            .filter(|_| self.steps.len() >= MIN_STEPS && last > 0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_time_left_needs_three_steps_of_one_stage() {
        let (mut pace, start) = (Pace::default(), Instant::now());
        let mut seconds_left = |second, left| {
            pace.note(start + Duration::from_secs(second), left);
            pace.time_left().map(|time| time.as_secs())
        };
        // The wait before the first step says nothing about the speed.
        let steps = [(0, 1000), (500, 900), (510, 800), (515, 800), (520, 700), (530, 5000)];
        let estimates = steps.map(|(second, left)| seconds_left(second, left));
        assert_eq!(estimates, [None, None, None, None, Some(70), None]);
    }
}
