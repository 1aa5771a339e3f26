//! A worker's settings.

use std::{num::NonZeroU32, time::Duration};

use super::Backlog;
use crate::{Engines, wire::Client};

/// How a [`Worker`](super::Worker) behaves.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct WorkerConfig {
    /// The key and the protocol.
    pub client: Client,
    /// The engines to search with.
    pub engines: Engines,
    /// When to leave jobs to other workers.
    pub backlog: Backlog,
    /// The longest wait between two acquires while the queue is empty.
    pub max_backoff: Duration,
    /// The most jobs taken in any sixty minutes.
    pub max_jobs_per_hour: Option<NonZeroU32>,
    /// The time for each position of a job that has no node limit. `None` means 3 million nodes.
    pub default_movetime: Option<Duration>,
    /// Whether a 404 from the key check stops the worker. Set this for lichess.org.
    pub trust_key_check: bool,
    /// The seed for the random waits. Give each worker a different one.
    pub seed: u64,
}

impl WorkerConfig {
    /// Makes settings with no key, no backlog thresholds and no limit on jobs.
    pub fn new(engines: Engines) -> WorkerConfig {
        WorkerConfig {
            client: Client::default(),
            engines,
            backlog: Backlog::default(),
            max_backoff: Duration::from_secs(30),
            max_jobs_per_hour: None,
            default_movetime: None,
            trust_key_check: false,
            seed: 0,
        }
    }
}
