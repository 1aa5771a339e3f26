//! What a worker sends.

use std::{env::consts, fmt, str::FromStr};

use chess_core::{CastlingNotation, PlayedMove, UciMove};
use serde_json::{Value, json};
use uci_filter::EngineProfile;

use super::{Flavor, Job, Key, Part, WorkId};

/// The version announced. Servers compare it with a minimum by semver, where a suffix sorts below
/// its number. So this is just above 2.14.0, the official client whose protocol this is.
pub const VERSION: &str = concat!("2.14.1-rookery.", env!("CARGO_PKG_VERSION"));

/// lila-fishnet and a lila in offline mode take any key, but want one.
const NO_KEY: &str = "anonymous";

/// The generation of the protocol to speak.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Protocol {
    /// Every request carries what each generation needs, and each job shows the rest.
    #[default]
    Auto,
    /// March 2016: the key in the body, and only acquire, analysis and move.
    Y2016,
    /// 2021: the key in the body and in a header.
    Y2021,
    /// 2026: the key in a header only.
    Y2026,
}

/// A name is not that of a [`Protocol`].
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
    /// None: `?stop=true`.
    Stop,
}

/// A message to the server.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Request<'a> {
    /// Asks for a job.
    Acquire(Next),
    /// With any part pending this is a progress report.
    Analysis {
        /// The job analysed.
        job: &'a Job,
        /// The engine's kind of evaluation.
        flavor: Flavor,
        /// One for each position, from the start.
        parts: &'a [Part],
        /// Which job the reply should bring.
        next: Next,
    },
    /// The result of a move job.
    Move {
        /// The job.
        id: &'a WorkId,
        /// `None` for a job that is invalid or has no move.
        best: Option<PlayedMove>,
        /// As in [`Job::castling`].
        castling: CastlingNotation,
        /// Which job the reply should bring.
        next: Next,
    },
    /// Gives a job back.
    Abort(&'a WorkId),
    /// Asks for the queues.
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
    /// Names and values.
    pub headers: Vec<(&'static str, String)>,
    /// JSON for a POST; `None` for a GET.
    pub body: Option<String>,
}

impl fmt::Debug for HttpRequest {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("HttpRequest").finish_non_exhaustive()
    }
}

/// Who is asking, and in which generation's words.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Client {
    /// The generation.
    pub protocol: Protocol,
    /// The key, which a private server may not need.
    pub key: Option<Key>,
}

impl Client {
    /// Encodes a request. `engine` is the one that did or will do the work.
    pub fn encode(&self, request: Request<'_>, engine: &EngineProfile) -> HttpRequest {
        let key = self.key.as_ref().map_or(NO_KEY, Key::reveal);
        let (path, body) = match request {
            Request::Acquire(next) => (format!("/acquire{}", self.query(next)), Some(json!({}))),
            Request::Analysis { job, flavor, parts, next } => (
                format!("/analysis/{}{}", job.id, self.query(next)),
                Some(self.analysis(job, flavor, parts)),
            ),
            Request::Move { id, best, castling, next } => {
                let best = best.map(|best| best.to_uci(castling));
                (format!("/move/{id}{}", self.query(next)), Some(self.best_move(best)))
            }
            Request::Abort(id) => (format!("/abort/{id}"), Some(json!({}))),
            Request::Status => ("/status".into(), None),
            Request::CheckKey => ("/key".into(), None),
            Request::CheckKeyInPath => (format!("/key/{key}"), None),
        };
        let agent = format!("fishnet-{}-{}/{VERSION}", consts::OS, consts::ARCH);
        let mut headers = vec![("User-Agent", agent)];
        if self.protocol != Protocol::Y2016 {
            headers.push(("Authorization", format!("Bearer {key}")));
        }
        let body = body.map(|mut body| {
            headers.push(("Content-Type", "application/json".into()));
            if self.protocol != Protocol::Y2026 {
                body["fishnet"] = json!({ "version": VERSION, "apikey": key });
            }
            if self.suits_2016() {
                // `engine` was renamed `stockfish` in August 2016.
                for name in ["engine", "stockfish"] {
                    describe_engine(&mut body[name], engine);
                }
            }
            body.to_string()
        });
        HttpRequest { path, headers, body }
    }

    fn suits_2016(&self) -> bool {
        matches!(self.protocol, Protocol::Auto | Protocol::Y2016)
    }

    fn query(&self, next: Next) -> &'static str {
        match next {
            _ if self.protocol == Protocol::Y2016 => "",
            Next::Any => "",
            Next::Slow => "?slow=true",
            Next::Stop => "?stop=true",
        }
    }

    fn analysis(&self, job: &Job, flavor: Flavor, parts: &[Part]) -> Value {
        let mut entries: Vec<_> = parts.iter().map(|part| part.to_json(job)).collect();
        if entries.iter().any(Value::is_null) {
            // lila takes a report for final unless its first entry is null.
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

    fn best_move(&self, best: Option<UciMove>) -> Value {
        let mut body = json!({ "move": { "bestmove": best.map(|best| best.to_string()) } });
        if self.suits_2016() {
            // The document of 2016 has the move here, and that day's client had it as above.
            body["bestmove"] = best
                .map(|best| match best {
                    UciMove::Normal { from, to, promotion: Some(role) } => {
                        format!("{from}{to}={}", role.char())
                    }
                    plain => plain.to_string(),
                })
                .into();
        }
        body
    }
}

/// Servers of 2016 to 2020 require a name and options, and read the two values only as strings.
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
