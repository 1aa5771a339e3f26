//! A fishnet server on loopback, as strict as each real one is described to be.
//!
//! It also holds a worker to what a real server would let pass unseen, such as an illegal line.
//! Any such violation fails the test at its next wait.

mod job;
mod judge;
mod routes;

use std::{
    collections::{BTreeMap, VecDeque},
    sync::{Arc, Mutex},
    thread,
    time::{Duration, Instant},
};

pub use job::{Job, Work};
use serde_json::Value;

use crate::{http::Background, process::eventually};

/// The one key that the stand-in knows.
pub const KEY: &str = "s3cretK3";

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
}

/// An answer given in place of handling a request.
#[derive(Clone, Copy, Debug)]
pub enum Fault {
    /// This status, with an error in JSON.
    Status(u16),
    /// 200 with a web page.
    Html,
    /// A reply that ends before its stated length.
    Cut,
    /// 200 with megabytes of JSON.
    Oversized,
}

/// A request that came.
#[derive(Clone, Debug)]
#[allow(missing_docs)]
pub struct Seen {
    /// The first segment after `/fishnet/`.
    pub route: String,
    pub query: String,
    /// The `stockfish` object of its body.
    pub engine: Value,
    pub at: Instant,
}

/// What the server holds and has seen.
#[derive(Debug, Default)]
pub struct State {
    /// The jobs that wait.
    pub queue: VecDeque<Job>,
    /// The jobs handed out, by id.
    pub held: BTreeMap<String, Job>,
    /// By job: the `analysis` array, or the move as a string or null.
    pub results: BTreeMap<String, Value>,
    /// By job, the time from handing it out to having its result.
    pub waits: BTreeMap<String, Duration>,
    /// The ids of jobs whose final report is refused with 500.
    pub to_refuse: Vec<&'static str>,
    /// The ids of jobs, once for each progress report.
    pub progress: Vec<String>,
    /// The ids of aborted jobs. As at lila, they do not go back to the same key.
    pub aborted: Vec<String>,
    /// Every request.
    pub requests: Vec<Seen>,
    /// Each is used once, by the next request for its route.
    pub faults: Vec<(&'static str, Fault)>,
    /// The age in seconds that the status gives a queue that has jobs.
    pub oldest: u64,
    /// The round trip, half spent before a request is handled and half after.
    pub latency: Duration,
    handed_out: BTreeMap<String, Instant>,
    last_progress: Option<Instant>,
    violations: Vec<String>,
}

/// The running stand-in.
#[derive(Debug)]
pub struct Server {
    /// Its port, which can be closed and opened.
    pub http: Background,
    state: Arc<Mutex<State>>,
}

impl Server {
    /// Starts on a free port, with these jobs queued.
    pub fn start(generation: Generation, jobs: impl IntoIterator<Item = Job>) -> Server {
        let state =
            Arc::new(Mutex::new(State { queue: jobs.into_iter().collect(), ..State::default() }));
        Server { http: Background::start(routes::app(generation, state.clone())), state }
    }

    /// The address to give a worker.
    pub fn endpoint(&self) -> String {
        format!("{}/fishnet", self.http.origin())
    }

    /// Looks at the state or changes it.
    pub fn with<T>(&self, access: impl FnOnce(&mut State) -> T) -> T {
        let mut state = self.state.lock().unwrap();
        assert!(
            state.violations.is_empty(),
            "the worker broke the protocol: {:#?}",
            state.violations
        );
        access(&mut state)
    }

    /// Waits until `condition` holds.
    pub fn wait_until(&self, what: &str, condition: impl Fn(&State) -> bool) {
        eventually(|| self.with(|state| condition(state)).then_some(()), || what.into());
    }

    /// Waits for a job's result.
    pub fn result(&self, id: &str) -> Value {
        eventually(|| self.with(|state| state.results.get(id).cloned()), || format!("job {id}"))
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        self.http.go_down();
        if !thread::panicking() {
            self.with(|_| ());
        }
    }
}
