//! A stand-in for Lichess's registry of external engines and for its broker, on one port.
//!
//! A request that the real servers would refuse fails the test at its next wait. The exception is
//! a bad token, which is only refused.

mod broker;
mod registry;
mod upload_line;

use std::{
    collections::{BTreeMap, BTreeSet, VecDeque},
    net::SocketAddr,
    sync::{Arc, Mutex},
};

use axum::http::request::Parts;
use serde_json::{Value, json};

use crate::{
    http::empty_reply,
    stand_in::{Reply, Request, Routes, StandIn, Violation},
};

/// A token with both engine scopes.
pub const TOKEN: &str = "lip_readAndWrite0000";
/// A token with only the scope `engine:read`.
pub const READ_ONLY_TOKEN: &str = "lip_readOnly00000000";
/// The path at which a provider polls for jobs, for injecting faults.
pub const POLL_PATH: &str = "/api/external-engine/work";

/// The running stand-in. Its origin serves as `--lichess` and as `--broker`.
pub type Lichess = StandIn<State>;

/// A provider's answer to one job.
#[derive(Clone, Debug, Default)]
pub struct Upload {
    /// The lines so far.
    pub lines: Vec<String>,
    /// Whether the upload has ended with `bestmove`.
    pub is_complete: bool,
    /// A test sets this to end the upload, as when the user closes the browser tab.
    pub is_cancelled: bool,
}

#[derive(Debug)]
struct QueuedJob {
    provider_secret: Value,
    job: Value,
}

/// What the stand-in holds and has seen.
#[derive(Debug, Default)]
pub struct State {
    /// The registered engines, each with its `providerSecret`.
    pub engines: Vec<Value>,
    /// The uploads by job id. An upload is here as soon as its request arrives.
    pub uploads: BTreeMap<String, Upload>,
    /// How many polls have come.
    pub polls: usize,
    queue: VecDeque<QueuedJob>,
    /// The `work` object of each job that a provider has taken but not yet answered, by job id.
    assigned: BTreeMap<String, Value>,
    used_connections: BTreeSet<SocketAddr>,
    registrations: usize,
}

impl Routes for State {
    fn streams_body(head: &Parts) -> bool {
        head.uri.path().starts_with("/api/external-engine/work/")
    }

    fn record(&mut self, request: &Request) -> Result<(), Violation> {
        match (request.method(), request.path(), request.text()) {
            ("POST", POLL_PATH, Some(_)) => broker::record_poll(self, request),
            _ => Ok(()),
        }
    }

    fn route(&mut self, request: Request, shared: &Arc<Mutex<State>>) -> Result<Reply, Violation> {
        let segments = request.segments();
        let ["api", "external-engine", rest @ ..] = segments.as_slice() else {
            return Ok(Reply::Now(empty_reply(404)));
        };
        let response = match (request.method(), rest) {
            (_, [.., ""]) => empty_reply(404),
            ("POST", ["work"] | []) | ("PUT", [_]) if request.text().is_none() => empty_reply(400),
            ("POST", ["work"]) => return Ok(broker::poll(&request, shared.clone())),
            ("POST", ["work", id]) => {
                let id = percent_decode(id);
                return broker::upload(self, id, request, shared.clone());
            }
            (_, ["work"]) => empty_reply(405),
            ("GET" | "HEAD", []) => registry::list(self, &request),
            ("POST", []) => registry::save(self, None, &request)?,
            ("PUT", [id]) => registry::save(self, Some(percent_decode(id)), &request)?,
            ("DELETE", [id]) => registry::delete(self, &percent_decode(id), &request),
            (_, [] | [_] | ["work", _]) => empty_reply(405),
            _ => empty_reply(404),
        };
        Ok(Reply::Now(response))
    }
}

fn percent_decode(segment: &str) -> String {
    // These three characters have a meaning in a form, but not in a path.
    let escaped = segment.replace('+', "%2B").replace('&', "%26").replace('=', "%3D");
    form_urlencoded::parse(escaped.as_bytes()).map(|(name, _)| name).collect()
}

impl Lichess {
    /// Starts on a free port.
    pub fn start() -> Lichess {
        StandIn::serve(0, State::default())
    }

    /// Waits until an engine is registered, and queues a job for it. The fields of `work` are added
    /// to those of a standard job, and must include a search limit.
    pub fn request_analysis(&self, id: &str, work: &Value) {
        let engine = self.wait_for("an engine", |state| state.engines.first().cloned());
        self.queue_job(&engine, id, work);
    }

    /// Like [`Lichess::request_analysis`], for the engine of this name.
    pub fn request_analysis_by(&self, name: &str, id: &str, work: &Value) {
        let engine = self.wait_for(&format!("the engine {name}"), |state| {
            state.engines.iter().find(|engine| engine["name"] == name).cloned()
        });
        self.queue_job(&engine, id, work);
    }

    /// Any provider with the engine's secret may get the job.
    fn queue_job(&self, engine: &Value, id: &str, work: &Value) {
        let mut job = json!({
            "id": id,
            "engine": registry::without_secret(engine),
            "work": {
                "sessionId": "tab",
                "threads": 1,
                "hash": 16,
                "multiPv": 1,
                "variant": "chess",
                "initialFen": "rnbqkbnr/pppppppp/8/8/8/8/PPPPPPPP/RNBQKBNR w KQkq - 0 1",
                "moves": [],
            },
        });
        job["work"].as_object_mut().unwrap().extend(work.as_object().unwrap().clone());
        let provider_secret = engine["providerSecret"].clone();
        self.with(|state| state.queue.push_back(QueuedJob { provider_secret, job }));
    }

    /// Waits until a job's upload meets `condition`, and returns its lines.
    pub fn wait_for_upload(&self, id: &str, condition: impl Fn(&Upload) -> bool) -> Vec<String> {
        self.wait_for(&format!("the upload of job {id}"), |state| {
            let upload = state.uploads.get(id)?;
            condition(upload).then(|| upload.lines.clone())
        })
    }
}
