//! What a server answers.

use std::{fmt, time::Duration};

use serde::{Deserialize, Deserializer};
use serde_json::Value;
use uci_filter::Text;

use super::{Client, InvalidJob, Job};

/// The largest reply worth reading. The longest job has about 20 KB.
pub const MAX_REPLY_BYTES: usize = 1 << 20;
const EXCERPT_CHARS: usize = 200;

/// A server's answer, whole.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct HttpResponse {
    /// The status code.
    pub status: u16,
    /// The body.
    pub body: Vec<u8>,
}

/// The job that a reply brings, if any.
pub type Offer = Option<Result<Job, InvalidJob>>;

/// Why a request did not succeed.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Refusal {
    /// 404, which every generation gives another meaning.
    #[error("HTTP 404")]
    NotFound,
    /// 429.
    #[error("HTTP 429, too many requests")]
    RateLimited,
    /// 400, 401, 403 or 406: asking again will not help.
    #[error("{0}")]
    Rejected(String),
    /// The server is unavailable, and a later try may work: there was no connection, a 5xx status,
    /// or a reply that is not of this protocol.
    #[error("{0}")]
    Trouble(String),
}

/// Why a request did not succeed. This is another name for [`Refusal`].
pub type RequestError = Refusal;

impl RequestError {
    /// Makes a [`Refusal::Trouble`], for a request that got no usable reply.
    pub fn unavailable(cause: impl fmt::Display) -> RequestError {
        RequestError::Trouble(cause.to_string())
    }

    /// Whether this is a [`Refusal::Trouble`]: the request got no usable reply.
    pub fn is_unavailable(&self) -> bool {
        matches!(self, RequestError::Trouble(_))
    }
}

/// The server's queues of analysis.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize)]
#[non_exhaustive]
pub struct Status {
    /// Jobs that a user waits for.
    pub user: Queue,
    /// Jobs such as cheat screening.
    pub system: Queue,
}

/// One queue. lila's counts are not read at one moment and can be negative, which counts as zero.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize)]
#[non_exhaustive]
pub struct Queue {
    /// Jobs that workers hold.
    #[serde(deserialize_with = "count")]
    pub acquired: u64,
    /// Jobs that wait for a worker.
    #[serde(deserialize_with = "count")]
    pub queued: u64,
    /// How long the oldest has waited.
    #[serde(deserialize_with = "seconds")]
    pub oldest: Duration,
}

fn count<'de, D: Deserializer<'de>>(json: D) -> Result<u64, D::Error> {
    i64::deserialize(json).map(|count| count.try_into().unwrap_or(0))
}

fn seconds<'de, D: Deserializer<'de>>(json: D) -> Result<Duration, D::Error> {
    count(json).map(Duration::from_secs)
}

impl HttpResponse {
    /// An answer as any HTTP client has received it.
    pub fn new(status: u16, body: impl Into<Vec<u8>>) -> HttpResponse {
        HttpResponse { status, body: body.into() }
    }

    /// Reads the answer to an acquire or a submit, either of which may bring a job.
    pub fn offer(&self, client: &Client) -> Result<Offer, Refusal> {
        self.success(client)?;
        if self.body.trim_ascii().is_empty() {
            return Ok(None);
        }
        let json = self.json()?;
        match Job::read(&json, client.protocol) {
            None if json.get("work").is_some() => {
                Err(Refusal::Trouble("the job has no usable id".into()))
            }
            None if json.get("error").is_some() => Err(Refusal::Trouble(self.reason(client))),
            offer => Ok(offer),
        }
    }

    /// Reads the answer to a status request.
    pub fn queues(&self, client: &Client) -> Result<Status, Refusal> {
        self.success(client)?;
        Status::deserialize(&self.json()?["analysis"])
            .map_err(|_| Refusal::Trouble("the reply is not a fishnet status".into()))
    }

    /// Reads an answer of which only the status code matters: to an abort or a key check.
    pub fn success(&self, client: &Client) -> Result<(), Refusal> {
        match self.status {
            200..300 => Ok(()),
            404 => Err(Refusal::NotFound),
            429 => Err(Refusal::RateLimited),
            400 | 401 | 403 | 406 => Err(Refusal::Rejected(self.reason(client))),
            status @ 300..400 => Err(Refusal::Trouble(format!(
                "HTTP {status}: redirects are not followed, so give the final address as endpoint"
            ))),
            _ => Err(Refusal::Trouble(self.reason(client))),
        }
    }

    fn json(&self) -> Result<Value, Refusal> {
        serde_json::from_slice(&self.body)
            .map_err(|error| Refusal::Trouble(format!("the reply is not JSON ({error})")))
    }

    /// The status and the server's own words, unless those are a web page.
    fn reason(&self, client: &Client) -> String {
        let stated = self.json().ok().and_then(|json| Some(json["error"].as_str()?.to_owned()));
        let words = stated.unwrap_or_else(|| String::from_utf8_lossy(&self.body).into_owned());
        let words = excerpt(&client.key.as_ref().map_or(words.clone(), |key| key.redact(&words)));
        if words.is_empty() || words.starts_with('<') {
            format!("HTTP {}", self.status)
        } else {
            format!("HTTP {}: {words}", self.status)
        }
    }
}

/// The start of a server's text, fit for one line of a log.
pub(super) fn excerpt(text: &str) -> String {
    Text::lossy(text).chars().take(EXCERPT_CHARS).collect()
}
