//! Reads a worker's request, of any generation.

use chess_core::UciMove;
use serde_json::Value;

use super::{Report, ReportFault, response};
use crate::wire::{HttpResponse, Key, WorkId};

const MAX_INSTANCE_CHARS: usize = 16;
const MAX_FAILURE_CHARS: usize = 300;

/// What an HTTP request asks for.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Route {
    /// The sizes of the queues, which need no key. Answer with [`response::status`].
    Status,
    /// Anything that needs a key.
    Call(Call),
}

/// A request that needs a key.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Call {
    /// The key from the header, the body or the path. It is not checked yet.
    pub key: Option<Key>,
    /// What the worker says.
    pub message: Message,
    /// Whether the response may bring a job. A client loses one that comes at any other time.
    pub wants_job: bool,
    /// As in [`WorkerId`](super::WorkerId).
    pub instance: String,
    /// The job that the path names, also for [`Message::Progress`].
    pub work_id: Option<WorkId>,
    /// With [`Message::Abort`], why the worker could not do the job, if it says so.
    pub failure: Option<String>,
}

/// What a worker says.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Message {
    /// A worker asks for a job. `slow=true` is ignored, or a small worker would get none.
    Acquire,
    /// A worker asks whether the key in the header is good.
    CheckKey,
    /// A worker asks whether the key in the path is good.
    CheckKeyInPath,
    /// A worker is still working on a job. That does not make the lease longer.
    Progress,
    /// A worker has analysed a game. [`Report::check`] tells whether the report fits that game.
    Analysis(WorkId, Result<Report, ReportFault>),
    /// A worker has chosen a move, or with `None` says that it cannot.
    Move(WorkId, Option<UciMove>),
    /// A worker gives a job back.
    Abort(WorkId),
}

impl Route {
    /// Reads a request, or returns the response that refuses it. `target` is the path and query after
    /// the endpoint, such as `/acquire?slow=true`, and `authorization` is the header of that name.
    pub fn parse(
        method: &str,
        target: &str,
        authorization: Option<&str>,
        body: &[u8],
    ) -> Result<Route, HttpResponse> {
        let (path, query) = target.split_once('?').unwrap_or((target, ""));
        let segments: Vec<_> = path.split('/').filter(|segment| !segment.is_empty()).collect();
        let mut key = authorization.and_then(bearer_key);
        let work_id = |text| WorkId::new(text).ok_or_else(response::not_found);
        let mut json = Value::Null;
        let message = match (method, &segments[..]) {
            ("GET", ["status"]) => return Ok(Route::Status),
            ("GET", ["key"]) => Message::CheckKey,
            ("GET", ["key", in_path]) => {
                key = in_path.parse().ok();
                Message::CheckKeyInPath
            }
            ("POST", ["acquire"] | ["analysis" | "move" | "abort", _]) => {
                json = read_json(body)?;
                key = key.or_else(|| json["fishnet"]["apikey"].as_str()?.parse().ok());
                match segments[..] {
                    ["analysis", id] => read_analysis(work_id(id)?, &json["analysis"]),
                    ["move", id] => Message::Move(work_id(id)?, read_move(&json)),
                    ["abort", id] => Message::Abort(work_id(id)?),
                    _ => Message::Acquire,
                }
            }
            _ => return Err(response::not_found()),
        };
        let may_bring_job =
            matches!(message, Message::Acquire | Message::Analysis(..) | Message::Move(..));
        let wants_job = may_bring_job && !query.split('&').any(|pair| pair == "stop=true");
        let instance = read_text(&json["fishnet"]["instance"], MAX_INSTANCE_CHARS);
        Ok(Route::Call(Call {
            key,
            message,
            wants_job,
            instance: instance.unwrap_or_default(),
            work_id: segments.get(1).filter(|_| method == "POST").and_then(|id| WorkId::new(id)),
            failure: read_text(&json["error"], MAX_FAILURE_CHARS),
        }))
    }
}

impl Message {
    /// The lease that the message ends, if it counts.
    pub fn lease_id(&self) -> Option<&WorkId> {
        match self {
            Message::Analysis(id, _) | Message::Move(id, _) | Message::Abort(id) => Some(id),
            _ => None,
        }
    }
}

/// A client without a key may send `Bearer` alone.
fn bearer_key(authorization: &str) -> Option<Key> {
    let (scheme, key) = authorization.trim().split_once(' ')?;
    if scheme.eq_ignore_ascii_case("bearer") { key.parse().ok() } else { None }
}

fn read_json(body: &[u8]) -> Result<Value, HttpResponse> {
    if body.trim_ascii().is_empty() {
        return Ok(Value::Null);
    }
    serde_json::from_slice(body)
        .map_err(|cause| response::error(400, format_args!("the body is not JSON: {cause}")))
}

/// The text is stored, and goes to a log.
fn read_text(text: &Value, max_chars: usize) -> Option<String> {
    let chars = text.as_str()?.chars().take(max_chars);
    Some(chars.map(|c| if c.is_control() { ' ' } else { c }).collect())
}

fn read_analysis(id: WorkId, analysis: &Value) -> Message {
    match analysis.get(0) {
        Some(Value::Null) => Message::Progress,
        _ => Message::Analysis(id, Report::read(analysis)),
    }
}

/// The document of 2016 has the move at the top level, and writes a promotion as `b7b8=Q`.
fn read_move(json: &Value) -> Option<UciMove> {
    let text = json["move"]["bestmove"].as_str().or(json["bestmove"].as_str())?;
    text.replace('=', "").to_ascii_lowercase().parse().ok()
}
