//! Reads a server's replies.

use std::{fmt, time::Duration};

use serde::{Deserialize, Deserializer};
use serde_json::Value;
use uci_filter::Text;

use super::{Client, InvalidJob, Job};

/// The largest reply that a client should read. The longest job has about 20 KB.
pub const MAX_REPLY_BYTES: usize = 1 << 20;
const EXCERPT_CHARS: usize = 200;

/// A complete reply from a server.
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

/// Why a request did not succeed. [`RequestError`] is another name for this type.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Refusal {
    /// The status was 404, whose meaning depends on the request and on the server's generation.
    #[error("HTTP 404")]
    NotFound,
    /// The status was 429. The client must send nothing for a minute.
    #[error("HTTP 429, too many requests")]
    RateLimited,
    /// The status was 400, 401, 403 or 406, so another try will not help. The text is the reason.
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
    /// Whether the server gives any job to a worker that asks for slow ones. lila does not.
    #[serde(default)]
    pub ignores_slow: bool,
}

/// One queue. lila can send a negative number, because it does not read all its counts at the same
/// moment. That is read as zero.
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
    /// Makes a reply from the status and the body that an HTTP client has received.
    pub fn new(status: u16, body: impl Into<Vec<u8>>) -> HttpResponse {
        HttpResponse { status, body: body.into() }
    }

    /// Reads the reply to an acquire or a submit, either of which may bring a job.
    pub fn offer(&self, client: &Client) -> Result<Offer, RequestError> {
        self.success(client)?;
        if self.body.trim_ascii().is_empty() {
            return Ok(None);
        }
        let json = self.json()?;
        match Job::read(&json, client.protocol) {
            None if json.get("work").is_some() => {
                Err(RequestError::unavailable("the job has no usable id"))
            }
            None if json.get("error").is_some() => {
                Err(RequestError::unavailable(self.reason(client)))
            }
            offer => Ok(offer),
        }
    }

    /// Reads the reply to a status request.
    pub fn queues(&self, client: &Client) -> Result<Status, RequestError> {
        self.success(client)?;
        Status::deserialize(&self.json()?["analysis"])
            .map_err(|_| RequestError::unavailable("the reply is not a fishnet status"))
    }

    /// Reads a reply in which only the status matters, such as that to an abort or a key check.
    pub fn success(&self, client: &Client) -> Result<(), RequestError> {
        match self.status {
            200..300 => Ok(()),
            404 => Err(RequestError::NotFound),
            429 => Err(RequestError::RateLimited),
            400 | 401 | 403 | 406 => Err(RequestError::Rejected(self.reason(client))),
            status @ 300..400 => Err(RequestError::unavailable(format!(
                "HTTP {status}: redirects are not followed, so give the final address as endpoint"
            ))),
            _ => Err(RequestError::unavailable(self.reason(client))),
        }
    }

    fn json(&self) -> Result<Value, RequestError> {
        serde_json::from_slice(&self.body)
            .map_err(|error| RequestError::unavailable(format!("the reply is not JSON ({error})")))
    }

    /// The status and the start of the server's message, without the key. A web page is left out.
    fn reason(&self, client: &Client) -> String {
        let json = self.json().unwrap_or_default();
        let mut message = match json["error"].as_str() {
            Some(error) => error.to_owned(),
            None => String::from_utf8_lossy(&self.body).into_owned(),
        };
        if let Some(key) = &client.key {
            message = key.redact(&message);
        }
        let message = excerpt(&message);
        if message.is_empty() || message.starts_with('<') {
            format!("HTTP {}", self.status)
        } else {
            format!("HTTP {}: {message}", self.status)
        }
    }
}

/// The start of a server's text, as one line for a log.
pub(crate) fn excerpt(text: &str) -> String {
    Text::lossy(text).chars().take(EXCERPT_CHARS).collect()
}
