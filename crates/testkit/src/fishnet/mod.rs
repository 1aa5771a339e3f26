//! A stand-in for each generation of fishnet server, as strict as that server is described to be.
//!
//! It also checks things that a real server would not notice, such as an illegal line. A request
//! that breaks a rule fails the test at its next wait, or at its end.

mod checks;
mod job;
mod routes;

use std::{
    collections::{BTreeMap, VecDeque},
    time::{Duration, Instant},
};

pub use job::{Job, Work};
use serde_json::Value;

use crate::stand_in::StandIn;

/// The only key that the stand-in accepts.
pub const KEY: &str = "s3cretK3";
/// The path at which a worker asks for a job, for injecting faults.
pub const ACQUIRE_PATH: &str = "/fishnet/acquire";
/// The path to which a worker sends an analysis, for injecting faults.
pub const ANALYSIS_PATH: &str = "/fishnet/analysis/*";

/// The running stand-in.
pub type Server = StandIn<State>;

/// Which server to stand in for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Generation {
    /// The document of March 2016: a move at the top level, and 202 for a submit.
    Document2016,
    /// The server of that day's client: `move.bestmove`, and the next job or 404 for a submit.
    Client2016,
    /// The document of 2021.
    Document2021,
    /// Today's analysis server.
    Lila,
    /// Today's move server.
    LilaFishnet,
}

impl Generation {
    fn is_2016(self) -> bool {
        matches!(self, Generation::Document2016 | Generation::Client2016)
    }

    /// Whether the server has the routes `abort`, `status` and `key`, and the flags of the query.
    fn has_2021_features(self) -> bool {
        matches!(self, Generation::Document2021 | Generation::Lila)
    }
}

/// A request that the stand-in has received.
#[derive(Clone, Debug)]
pub struct RecordedRequest {
    /// The first segment after `/fishnet/`.
    pub route: String,
    /// The query, without its `?`.
    pub query: String,
    /// The `stockfish` object of the body.
    pub engine: Value,
    /// When the request came.
    pub at: Instant,
}

/// What the stand-in holds and has seen.
#[derive(Debug)]
pub struct State {
    /// The jobs that wait for a worker.
    pub queue: VecDeque<Job>,
    /// The jobs that a worker has taken and not yet finished, by id.
    pub assigned: BTreeMap<String, Job>,
    /// Each job's result, by id: the `analysis` array, or the move as a string or null.
    pub results: BTreeMap<String, Value>,
    /// The time from assigning each job to receiving its result, by id.
    pub times_to_result: BTreeMap<String, Duration>,
    /// The job id of each progress report.
    pub progress_reports: Vec<String>,
    /// The ids of aborted jobs. Like lila, the stand-in does not give them to the same key again.
    pub aborted: Vec<String>,
    /// Every request under `/fishnet/`.
    pub requests: Vec<RecordedRequest>,
    /// The age of the oldest job, as the status reports it for a queue that is not empty.
    pub oldest_job_seconds: u64,
    generation: Generation,
    assigned_at: BTreeMap<String, Instant>,
    last_progress_at: Option<Instant>,
}

impl Server {
    /// Starts on a free port, with these jobs queued.
    pub fn start(generation: Generation, jobs: impl IntoIterator<Item = Job>) -> Server {
        let state = State {
            queue: jobs.into_iter().collect(),
            assigned: BTreeMap::new(),
            results: BTreeMap::new(),
            times_to_result: BTreeMap::new(),
            progress_reports: Vec::new(),
            aborted: Vec::new(),
            requests: Vec::new(),
            oldest_job_seconds: 0,
            generation,
            assigned_at: BTreeMap::new(),
            last_progress_at: None,
        };
        StandIn::serve(0, state)
    }

    /// The address to give a worker.
    pub fn endpoint(&self) -> String {
        format!("{}/fishnet", self.origin())
    }

    /// Waits for a job's result, and returns it.
    pub fn wait_for_result(&self, id: &str) -> Value {
        self.wait_for(&format!("job {id}"), |state| state.results.get(id).cloned())
    }
}
