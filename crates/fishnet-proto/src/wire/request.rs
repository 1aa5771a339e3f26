//! Writes a worker's requests.

use std::{env::consts, fmt, str::FromStr};

use chess_core::{CastlingNotation, PlayedMove, UciMove};
use serde_json::{Value, json};
use uci_filter::EngineProfile;

use super::{Flavor, Job, Key, Part, WorkId};

/// The version that the worker announces.
///
/// This crate speaks the protocol of the official client 2.14.0. Servers compare versions by semver,
/// in which `2.14.0-rookery` would be older than that. So the number is 2.14.1.
pub const VERSION: &str = "2.14.1-rookery.0.3.0";

/// Sent if there is no key. lila-fishnet and a lila in offline mode accept any key, but need one.
const NO_KEY: &str = "anonymous";

/// The generation of the protocol to speak.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Protocol {
    /// Requests have the fields of all generations, and the generation of a job is detected.
    #[default]
    Auto,
    /// March 2016: the key in the body, and only acquire, analysis and move.
    Y2016,
    /// 2021: the key in the body and in a header.
    Y2021,
    /// 2026: the key in a header only.
    Y2026,
}

/// A text is not the name of a [`Protocol`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("expected auto, 2016, 2021 or 2026")]
#[non_exhaustive]
pub struct UnknownProtocol;

impl FromStr for Protocol {
    type Err = UnknownProtocol;

    fn from_str(name: &str) -> Result<Protocol, UnknownProtocol> {
        match name.to_ascii_lowercase().as_str() {
            "auto" => Ok(Protocol::Auto),
            "2016" => Ok(Protocol::Y2016),
            "2021" => Ok(Protocol::Y2021),
            "2026" => Ok(Protocol::Y2026),
            _ => Err(UnknownProtocol),
        }
    }
}

/// Which job, if any, the reply should bring.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Next {
    /// Any job.
    Any,
    /// Only a job that no user waits for: `?slow=true`.
    Slow,
    /// No job: `?stop=true`.
    Stop,
}

/// A message to the server.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Request<'a> {
    /// Asks for a job.
    Acquire(Next),
    /// The result of an analysis job, or a progress report if any part is pending.
    Analysis {
        /// The job analysed.
        job: &'a Job,
        /// The engine's kind of evaluation.
        flavor: Flavor,
        /// One part for each position, from the start.
        parts: &'a [Part],
        /// Which job the reply should bring.
        next: Next,
    },
    /// The result of a move job.
    Move {
        /// The job.
        id: &'a WorkId,
        /// The move, or `None` for a job that is invalid or has no move.
        best: Option<PlayedMove>,
        /// The notation for castling, from [`Job::castling`].
        castling: CastlingNotation,
        /// Which job the reply should bring.
        next: Next,
    },
    /// Gives a job back.
    Abort(&'a WorkId),
    /// Gives a job back to a server that takes the cause; see [`Job::heartbeat`].
    Fail {
        /// The job.
        id: &'a WorkId,
        /// Why the worker could not do it.
        cause: &'a str,
    },
    /// Asks for the status of the queues.
    Status,
    /// Asks whether the key in the header is good.
    CheckKey,
    /// The older key check, with the key in the path.
    CheckKeyInPath,
}

/// A request, ready for any HTTP client. It holds the key, so its `Debug` shows nothing.
#[derive(Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct HttpRequest {
    /// The path and query, to be appended to the endpoint.
    pub path: String,
    /// The name and the value of each header.
    pub headers: Vec<(&'static str, String)>,
    /// JSON for a POST; `None` for a GET.
    pub body: Option<String>,
}

impl fmt::Debug for HttpRequest {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("HttpRequest").finish_non_exhaustive()
    }
}

/// The key and the protocol generation with which requests are written and replies are read.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Client {
    /// The generation.
    pub protocol: Protocol,
    /// The key, which a private server may not need.
    pub key: Option<Key>,
    /// A random number, by which a server tells apart the workers that share a key and an address.
    /// It is sent only with [`Protocol::Auto`].
    pub instance: Option<u32>,
}

impl Client {
    /// Encodes a request. `engine` is the engine that did the work, or that will do it.
    pub fn encode(&self, request: Request<'_>, engine: &EngineProfile) -> HttpRequest {
        let key = self.key.as_ref().map_or(NO_KEY, Key::reveal);
        let (path, body) = match request {
            Request::Acquire(next) => (format!("/acquire{}", self.query(next)), Some(json!({}))),
            Request::Analysis { job, flavor, parts, next } => (
                format!("/analysis/{}{}", job.id, self.query(next)),
                Some(self.analysis_body(job, flavor, parts)),
            ),
            Request::Move { id, best, castling, next } => {
                let best = best.map(|best| best.to_uci(castling));
                (format!("/move/{id}{}", self.query(next)), Some(self.move_body(best)))
            }
            Request::Abort(id) => (format!("/abort/{id}"), Some(json!({}))),
            Request::Fail { id, cause } => {
                (format!("/abort/{id}"), Some(json!({ "error": cause })))
            }
            Request::Status => ("/status".into(), None),
            Request::CheckKey => ("/key".into(), None),
            Request::CheckKeyInPath => (format!("/key/{key}"), None),
        };
        let agent = format!("fishnet-{}-{}/{VERSION}", consts::OS, consts::ARCH);
        let mut headers = vec![("User-Agent", agent)];
        if self.protocol != Protocol::Y2016 {
            headers.push(("Authorization", format!("Bearer {key}")));
        }
        if body.is_some() {
            headers.push(("Content-Type", "application/json".into()));
        }
        let body = body.map(|body| self.with_common_fields(body, key, engine).to_string());
        HttpRequest { path, headers, body }
    }

    /// Adds the fields that older servers expect in the body of every POST.
    fn with_common_fields(&self, mut body: Value, key: &str, engine: &EngineProfile) -> Value {
        if self.protocol != Protocol::Y2026 {
            body["fishnet"] = json!({ "version": VERSION, "apikey": key });
        }
        if let (Protocol::Auto, Some(instance)) = (self.protocol, self.instance) {
            body["fishnet"]["instance"] = format!("{instance:08x}").into();
        }
        if self.sends_fields_of_2016() {
            // `engine` was renamed `stockfish` in August 2016.
            for name in ["engine", "stockfish"] {
                describe_engine(&mut body[name], engine);
            }
        }
        body
    }

    fn sends_fields_of_2016(&self) -> bool {
        matches!(self.protocol, Protocol::Auto | Protocol::Y2016)
    }

    fn query(&self, next: Next) -> &'static str {
        if self.protocol == Protocol::Y2016 {
            return "";
        }
        match next {
            Next::Any => "",
            Next::Slow => "?slow=true",
            Next::Stop => "?stop=true",
        }
    }

    fn analysis_body(&self, job: &Job, flavor: Flavor, parts: &[Part]) -> Value {
        let mut entries: Vec<_> = parts.iter().map(|part| part.to_json(job)).collect();
        if entries.iter().any(Value::is_null) {
            // This is a progress report. lila treats it as final unless its first entry is null.
            for (ply, (entry, part)) in entries.iter_mut().zip(parts).enumerate() {
                if ply == 0 || *part == Part::Skipped {
                    *entry = Value::Null;
                }
            }
        }
        let mut body = json!({});
        body["analysis"] = entries.into();
        if self.protocol != Protocol::Y2016 {
            body["stockfish"] = json!({ "flavor": flavor });
        }
        body
    }

    fn move_body(&self, best: Option<UciMove>) -> Value {
        let mut body = json!({ "move": { "bestmove": best.map(|best| best.to_string()) } });
        if self.sends_fields_of_2016() {
            // The document of 2016 has the move at the top level. The client of 2016 used `move`.
            body["bestmove"] = best.map(notation_of_2016).into();
        }
        body
    }
}

/// The document of 2016 writes a promotion as `b7b8=Q`.
fn notation_of_2016(mv: UciMove) -> String {
    match mv {
        UciMove::Normal { from, to, promotion: Some(role) } => {
            format!("{from}{to}={}", role.char())
        }
        _ => mv.to_string(),
    }
}

/// Servers of 2016 to 2020 require a name and options, and the options' values must be strings.
fn describe_engine(object: &mut Value, engine: &EngineProfile) {
    object["name"] = json!(*engine.name);
    object["author"] = json!(*engine.author);
    object["options"] = json!({});
    for option in ["threads", "hash"] {
        if let Some(value) = engine.value(option) {
            object["options"][option] = json!(*value);
        }
    }
}
