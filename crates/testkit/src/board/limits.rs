//! Lichess's rate limits.

use std::{
    collections::BTreeMap,
    time::{Duration, Instant},
};

#[derive(Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Limit {
    /// Seeks and computer games, of all accounts together.
    Starts,
    EventStreams {
        account: String,
    },
    ChatLines {
        account: String,
    },
}

/// The times of the requests that each limit has recently allowed.
#[derive(Debug, Default)]
pub(super) struct Limits(BTreeMap<Limit, Vec<Instant>>);

impl Limits {
    /// Counts a request, and returns whether it is allowed.
    pub(super) fn count(&mut self, limit: Limit) -> bool {
        let (max_requests, seconds) = match limit {
            Limit::Starts => (5, 60),
            Limit::EventStreams { .. } => (30, 600),
            Limit::ChatLines { .. } => (5, 10),
        };
        let times = self.0.entry(limit).or_default();
        times.retain(|time| time.elapsed() < Duration::from_secs(seconds));
        if times.len() >= max_requests {
            return false;
        }
        times.push(Instant::now());
        true
    }
}
