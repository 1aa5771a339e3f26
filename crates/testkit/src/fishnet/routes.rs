//! The routes of each generation.

use std::{
    sync::{Arc, Mutex},
    time::{Duration, Instant},
};

use axum::{http::header, response::Response};
use serde_json::{Value, json};

use super::{
    Generation::{Document2016, Lila, LilaFishnet},
    KEY, RecordedRequest, State,
    checks::{self, ReportKind, require},
    job::Queue,
};
use crate::{
    http::{empty_reply, json_reply},
    stand_in::{Reply, Request, Routes, Violation},
};

const MAX_BODY_BYTES: usize = 512 << 10;
const MAX_PARTS: usize = 301;
const MIN_VERSION: [u32; 3] = [2, 14, 0];
/// The length of a job id and of a key.
const ID_LEN: usize = 8;
/// The least time between two progress reports from one worker.
const PROGRESS_INTERVAL: Duration = Duration::from_secs(3);

impl Routes for State {
    const CHECKS_ON_DROP: bool = true;

    fn record(&mut self, request: &Request) -> Result<(), Violation> {
        if let ["fishnet", route, ..] = request.segments()[..] {
            self.requests.push(RecordedRequest {
                route: route.into(),
                query: request.query().into(),
                engine: json_body(request)["stockfish"].clone(),
                at: Instant::now(),
            });
        }
        Ok(())
    }

    fn route(&mut self, request: Request, _: &Arc<Mutex<State>>) -> Result<Reply, Violation> {
        let generation = self.generation;
        let is_2021 = generation.has_2021_features();
        let segments = request.segments();
        let (route, id) = match segments[..] {
            ["fishnet", route] | ["fishnet", route, ""] => (route, None),
            ["fishnet", route, id] if id.len() == ID_LEN => (route, Some(id)),
            _ => return Ok(Reply::Now(empty_reply(404))),
        };
        let mut post = Post { state: self, request: &request, body: json_body(&request) };
        let response = match (request.method(), route, id) {
            ("POST", "acquire", None) => post.with_key(|post| Ok(post.next_job())),
            ("POST", "analysis", Some(id)) if generation != LilaFishnet => {
                post.with_key(|post| post.submit_analysis(id))
            }
            ("POST", "move", Some(id)) if generation != Lila => {
                post.with_key(|post| post.submit_move(id))
            }
            ("POST", "abort", Some(id)) if is_2021 => post.with_key(|post| post.abort(id)),
            ("GET", "status", None) if is_2021 => Ok(json_reply(200, &status(self))),
            ("GET", "key", Some(KEY)) if is_2021 => Ok(empty_reply(200)),
            _ => Ok(empty_reply(404)),
        };
        response.map(Reply::Now).map_err(|violation| format!("{}: {violation}", request.path()))
    }

    /// The error has the key in it, so that a test can check that the worker does not log the key.
    fn status_fault_reply(status: u16) -> Response {
        json_reply(status, &json!({ "error": format!("no luck for {KEY}") }))
    }
}

/// The body, or null if it is too large or is not JSON.
fn json_body(request: &Request) -> Value {
    if request.body.len() > MAX_BODY_BYTES {
        return Value::Null;
    }
    serde_json::from_slice(&request.body).unwrap_or_default()
}

/// A worker's POST request that is being answered.
struct Post<'a> {
    state: &'a mut State,
    request: &'a Request,
    body: Value,
}

impl Post<'_> {
    /// Checks how the worker identifies itself, and calls `route` if the key is accepted.
    fn with_key(
        &mut self,
        route: impl FnOnce(&mut Self) -> Result<Response, Violation>,
    ) -> Result<Response, Violation> {
        require(self.body.is_object(), "the body is not a JSON object")?;
        self.check_client()?;
        if self.key()? != KEY && self.state.generation != LilaFishnet {
            let error = "Can't authenticate: invalid key or disabled client";
            return Ok(json_reply(401, &json!({ "error": error })));
        }
        route(self)
    }

    fn check_client(&self) -> Result<(), Violation> {
        if self.state.generation.is_2016() {
            require(self.body["engine"]["author"].is_string(), "no engine author")?;
            check_engine(&self.body["engine"])?;
            check_engine(&self.body["stockfish"])?;
        }
        if self.state.generation == Lila {
            let agent = self.request.header(header::USER_AGENT).unwrap_or("");
            require(agent.starts_with("fishnet-"), "a bad agent")?;
            let (_, version) = agent.split_once('/').ok_or("a bad agent")?;
            require(is_recent_enough(version), "the version is too old")?;
        }
        Ok(())
    }

    fn key(&self) -> Result<&str, Violation> {
        if matches!(self.state.generation, Lila | LilaFishnet) {
            return self.request.bearer_token().ok_or("no Bearer header".into());
        }
        require(self.body["fishnet"]["version"].is_string(), "no version in the body")?;
        self.body["fishnet"]["apikey"].as_str().ok_or("no key in the body".into())
    }

    fn has_flag(&self, name: &str) -> bool {
        self.state.generation.has_2021_features()
            && self.request.query().split('&').any(|pair| pair == format!("{name}=true"))
    }

    fn next_job(&mut self) -> Response {
        let generation = self.state.generation;
        let first_in = |queue| self.state.queue.iter().position(|job| job.queue() == queue);
        let index = if self.has_flag("slow") {
            first_in(Queue::System)
        } else {
            first_in(Queue::User).or_else(|| first_in(Queue::System))
        };
        let Some(job) = index.and_then(|index| self.state.queue.remove(index)) else {
            return empty_reply(if generation.is_2016() { 404 } else { 204 });
        };
        let json = job.to_json(generation);
        self.state.assigned_at.insert(job.id.clone(), Instant::now());
        self.state.assigned.insert(job.id.clone(), job);
        json_reply(if generation.has_2021_features() { 202 } else { 200 }, &json)
    }

    fn abort(&mut self, id: &str) -> Result<Response, Violation> {
        let job =
            self.state.assigned.remove(id).ok_or("an abort for a job that is not assigned")?;
        self.state.aborted.push(job.id);
        Ok(empty_reply(204))
    }

    fn submit_analysis(&mut self, id: &str) -> Result<Response, Violation> {
        let generation = self.state.generation;
        let kind = if self.body["analysis"][0].is_null() {
            ReportKind::Progress
        } else {
            ReportKind::Final
        };
        let fails_to_save = self.state.assigned.get(id).is_some_and(|job| job.fails_to_save);
        if fails_to_save && kind == ReportKind::Final {
            // lila releases the job when it fails, so a second try is a report for an unknown job.
            self.state.assigned.remove(id);
            return Ok(empty_reply(500));
        }

        let parts = self.body["analysis"].as_array().ok_or("no analysis")?;
        require(parts.len() <= MAX_PARTS, "too many parts")?;
        let has_flavor =
            matches!(self.body["stockfish"]["flavor"].as_str(), Some("nnue" | "classical"));
        require(has_flavor || generation.is_2016(), "no flavor")?;
        let Some(job) = self.state.assigned.get(id) else { return Ok(self.reply_to_result()) };
        checks::check_analysis(generation, job, parts, kind)?;
        match kind {
            ReportKind::Progress => self.record_progress(id),
            ReportKind::Final => {
                self.save_result(id, self.body["analysis"].clone());
                Ok(self.reply_to_result())
            }
        }
    }

    fn record_progress(&mut self, id: &str) -> Result<Response, Violation> {
        if let Some(previous) = self.state.last_progress_at.replace(Instant::now()) {
            require(previous.elapsed() >= PROGRESS_INTERVAL, "progress too often")?;
        }
        self.state.progress_reports.push(id.into());
        Ok(empty_reply(204))
    }

    fn submit_move(&mut self, id: &str) -> Result<Response, Violation> {
        let generation = self.state.generation;
        let parent = if generation == Document2016 { &self.body } else { &self.body["move"] };
        let best = parent.get("bestmove").ok_or("no bestmove")?.clone();
        if let Some(job) = self.state.assigned.get(id) {
            checks::check_best_move(generation, job, &best)?;
            self.save_result(id, best);
        }
        Ok(self.reply_to_result())
    }

    fn save_result(&mut self, id: &str, result: Value) {
        self.state.assigned.remove(id);
        self.state.times_to_result.insert(id.into(), self.state.assigned_at[id].elapsed());
        self.state.results.insert(id.into(), result);
    }

    fn reply_to_result(&mut self) -> Response {
        if self.state.generation == Document2016 {
            empty_reply(202)
        } else if self.has_flag("stop") {
            empty_reply(204)
        } else {
            self.next_job()
        }
    }
}

fn status(state: &State) -> Value {
    let describe = |queue| {
        let queued = state.queue.iter().filter(|job| job.queue() == queue).count();
        json!({
            "acquired": state.assigned.values().filter(|job| job.queue() == queue).count(),
            "queued": queued,
            "oldest": if queued > 0 { state.oldest_job_seconds } else { 0 },
        })
    };
    json!({ "analysis": { "user": describe(Queue::User), "system": describe(Queue::System) } })
}

/// Compares as semver does: `2.14.0-dev` is older than `2.14.0`.
fn is_recent_enough(version: &str) -> bool {
    let (number, suffix) = version.split_once('-').unwrap_or((version, ""));
    let number: Vec<u32> = number.split('.').map_while(|part| part.parse().ok()).collect();
    number[..] > MIN_VERSION[..] || (number == MIN_VERSION && suffix.is_empty())
}

/// Checks the `engine` or `stockfish` object as the servers of 2016 to 2020 read it.
fn check_engine(engine: &Value) -> Result<(), Violation> {
    require(engine["name"].is_string(), "no engine name")?;
    let options = engine["options"].as_object().ok_or("no engine options")?;
    require(options.values().all(Value::is_string), "an option that is not a string")
}
