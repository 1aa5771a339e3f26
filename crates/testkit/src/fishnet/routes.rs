//! The routes of each generation.

use std::{
    sync::{Arc, Mutex},
    time::{Duration, Instant},
};

use axum::{
    Router,
    body::Bytes,
    http::{HeaderMap, Method, Uri, header},
    response::{IntoResponse, Response},
};
use serde_json::{Value, json};
use tokio::time::sleep;

use super::{
    Fault,
    Generation::{self, *},
    KEY, Seen, State,
    judge::{self, Verdict, require},
};

use crate::http::{cut_off, empty, reply};

const MAX_BODY_BYTES: usize = 512 << 10;
const MAX_PARTS: usize = 301;
const MIN_VERSION: [u32; 3] = [2, 14, 0];
/// The least time between two progress reports from one worker.
const PROGRESS_INTERVAL: Duration = Duration::from_secs(3);

struct Call<'a> {
    generation: Generation,
    state: &'a mut State,
    query: &'a str,
    headers: &'a HeaderMap,
    body: Value,
}

pub(super) fn app(generation: Generation, state: Arc<Mutex<State>>) -> Router {
    Router::new().fallback(
        async move |method: Method, uri: Uri, headers: HeaderMap, body: Bytes| {
            let one_way = state.lock().unwrap().latency / 2;
            let travel = async || {
                if !one_way.is_zero() {
                    sleep(one_way).await
                }
            };
            travel().await;
            let response =
                respond(generation, &mut state.lock().unwrap(), &method, &uri, &headers, &body);
            travel().await;
            response
        },
    )
}

fn respond(
    generation: Generation,
    state: &mut State,
    method: &Method,
    uri: &Uri,
    headers: &HeaderMap,
    body: &[u8],
) -> Response {
    let Some(path) = uri.path().strip_prefix("/fishnet/") else { return empty(404) };
    let (route, id) = path.split_once('/').unwrap_or((path, ""));
    let query = uri.query().unwrap_or("");
    let json = serde_json::from_slice(body).ok().filter(|_| body.len() <= MAX_BODY_BYTES);
    let body = json.unwrap_or(Value::Null);
    let engine = body["stockfish"].clone();
    state.requests.push(Seen {
        route: route.into(),
        query: query.into(),
        engine,
        at: Instant::now(),
    });
    if let Some(index) = state.faults.iter().position(|(faulty, _)| *faulty == route) {
        return misbehave(state.faults.remove(index).1);
    }
    let is_served = match (method.as_str(), route, id.len()) {
        ("POST", "acquire", 0) => true,
        ("POST", "analysis", 8) => generation != LilaFishnet,
        ("POST", "move", 8) => generation != Lila,
        ("POST", "abort", 8) | ("GET", "status", 0) | ("GET", "key", 8) => {
            matches!(generation, Document2021 | Lila)
        }
        _ => false,
    };
    match route {
        _ if !is_served => return empty(404),
        "status" => return reply(200, &status(state)),
        "key" => return empty(if id == KEY { 200 } else { 404 }),
        _ => {}
    }
    let mut call = Call { generation, state, query, headers, body };
    call.post(route, id).unwrap_or_else(|complaint| {
        state.violations.push(format!("{route} {id}: {complaint}"));
        reply(400, &json!({ "error": complaint }))
    })
}

impl Call<'_> {
    fn post(&mut self, route: &str, id: &str) -> Result<Response, String> {
        require(self.body.is_object(), "the body is not a JSON object")?;
        if self.key()? != KEY && self.generation != LilaFishnet {
            return Ok(reply(
                401,
                &json!({ "error": "Can't authenticate: invalid key or disabled client" }),
            ));
        }
        match route {
            "acquire" => return Ok(self.next_job()),
            "abort" => {
                let job =
                    self.state.held.remove(id).ok_or("an abort for a job that is not held")?;
                self.state.aborted.push(job.id);
                return Ok(empty(204));
            }
            "move" => self.take_move(id)?,
            _ if self.refuses_analysis(id) => return Ok(empty(500)),
            _ if self.take_analysis(id)? => {}
            _ => return Ok(empty(204)),
        }
        Ok(match self.generation {
            Document2016 => empty(202),
            Document2021 | Lila if self.has_flag("stop") => empty(204),
            _ => self.next_job(),
        })
    }

    fn key(&self) -> Result<&str, String> {
        let header = |name| self.headers.get(name).and_then(|value| value.to_str().ok());
        if self.generation.is_2016() {
            require(self.body["engine"]["author"].is_string(), "no engine author")?;
            check_engine(&self.body["engine"])?;
            check_engine(&self.body["stockfish"])?;
        }
        if self.generation == Lila {
            let agent = header(header::USER_AGENT).filter(|agent| agent.starts_with("fishnet-"));
            let (_, version) =
                agent.and_then(|agent| agent.split_once('/')).ok_or("a bad agent")?;
            require(is_recent_enough(version), "the version is too old")?;
        }
        if matches!(self.generation, Lila | LilaFishnet) {
            let bearer =
                header(header::AUTHORIZATION).and_then(|value| value.strip_prefix("Bearer "));
            return bearer.ok_or("no Bearer header".into());
        }
        require(self.body["fishnet"]["version"].is_string(), "no version in the body")?;
        self.body["fishnet"]["apikey"].as_str().ok_or("no key in the body".into())
    }

    fn has_flag(&self, name: &str) -> bool {
        let knows_flags = matches!(self.generation, Document2021 | Lila);
        knows_flags && self.query.split('&').any(|pair| pair == format!("{name}=true"))
    }

    fn next_job(&mut self) -> Response {
        let first = |system| self.state.queue.iter().position(|job| job.is_system() == system);
        let index = first(false).filter(|_| !self.has_flag("slow")).or_else(|| first(true));
        let Some(job) = index.and_then(|index| self.state.queue.remove(index)) else {
            return empty(if self.generation.is_2016() { 404 } else { 204 });
        };
        let json = job.to_json(self.generation);
        self.state.handed_out.insert(job.id.clone(), Instant::now());
        self.state.held.insert(job.id.clone(), job);
        reply(if matches!(self.generation, Document2021 | Lila) { 202 } else { 200 }, &json)
    }

    /// lila releases the job as it refuses the report, so a second try counts as for an unknown one.
    fn refuses_analysis(&mut self, id: &str) -> bool {
        let is_final = !self.body["analysis"][0].is_null();
        is_final && self.state.to_refuse.contains(&id) && self.state.held.remove(id).is_some()
    }

    /// Returns whether the report counts as final, as one for an unknown job does.
    fn take_analysis(&mut self, id: &str) -> Result<bool, String> {
        let parts = self.body["analysis"].as_array().ok_or("no analysis")?;
        require(parts.len() <= MAX_PARTS, "too many parts")?;
        let has_flavor =
            matches!(self.body["stockfish"]["flavor"].as_str(), Some("nnue" | "classical"));
        require(has_flavor || self.generation.is_2016(), "no flavor")?;
        let Some(job) = self.state.held.get(id) else { return Ok(true) };
        let is_final = parts.first().is_some_and(|first| !first.is_null());
        judge::analysis(self.generation, job, parts, is_final)?;
        if is_final {
            self.complete(id, self.body["analysis"].clone());
        } else {
            let last = self.state.last_progress.replace(Instant::now());
            require(
                last.is_none_or(|last| last.elapsed() >= PROGRESS_INTERVAL),
                "progress too often",
            )?;
            self.state.progress.push(id.into());
        }
        Ok(is_final)
    }

    fn take_move(&mut self, id: &str) -> Verdict {
        let holder = if self.generation == Document2016 { &self.body } else { &self.body["move"] };
        let best = holder.get("bestmove").ok_or("no bestmove")?.clone();
        if let Some(job) = self.state.held.get(id) {
            judge::best_move(self.generation, job, &best)?;
            self.complete(id, best);
        }
        Ok(())
    }

    fn complete(&mut self, id: &str, result: Value) {
        self.state.held.remove(id);
        self.state.waits.insert(id.into(), self.state.handed_out[id].elapsed());
        self.state.results.insert(id.into(), result);
    }
}

fn status(state: &State) -> Value {
    let queue = |system| {
        let queued = state.queue.iter().filter(|job| job.is_system() == system).count();
        json!({
            "acquired": state.held.values().filter(|job| job.is_system() == system).count(),
            "queued": queued,
            "oldest": if queued > 0 { state.oldest } else { 0 },
        })
    };
    json!({ "analysis": { "user": queue(false), "system": queue(true) } })
}

fn misbehave(fault: Fault) -> Response {
    match fault {
        Fault::Status(status) => reply(status, &json!({ "error": format!("no luck for {KEY}") })),
        Fault::Html => axum::response::Html("<html><h1>Please log in</h1></html>").into_response(),
        Fault::Oversized => reply(200, &json!({ "padding": "x".repeat(3 << 20) })),
        Fault::Cut => cut_off(br#"{"work":{"#.into(), 500),
    }
}

/// By semver, where a version with a suffix is below its number.
fn is_recent_enough(version: &str) -> bool {
    let (number, suffix) = version.split_once('-').unwrap_or((version, ""));
    let number: Vec<u32> = number.split('.').map_while(|part| part.parse().ok()).collect();
    number[..] > MIN_VERSION[..] || number == MIN_VERSION && suffix.is_empty()
}

/// As servers of 2016 to 2020 read the object, under either of its names.
fn check_engine(engine: &Value) -> Verdict {
    require(engine["name"].is_string(), "no engine name")?;
    let options = engine["options"].as_object().ok_or("no engine options")?;
    require(options.values().all(Value::is_string), "an option that is not a string")
}
