//! The faults that a test can inject into any stand-in.

use std::io;

use axum::{
    body::{Body, Bytes, to_bytes},
    http::{StatusCode, header},
    response::{Html, IntoResponse, Response},
};
use futures_util::{StreamExt, stream};
use serde_json::json;

use crate::http::json_reply;

/// The path for a fault that applies to every request.
pub const ANY_PATH: &str = "**";

const TERABYTE: u64 = 1 << 40;

/// What goes wrong with a request.
///
/// With the first five, the request is recorded but has no other effect. With the others, the
/// request is handled as usual, and only its reply is changed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fault {
    /// The reply has this status.
    Status(u16),
    /// No reply ever comes, and the connection stays open.
    NoReply,
    /// The reply is 200 with a web page.
    HtmlPage,
    /// The reply is 200 with JSON that ends before its stated length.
    CutJson,
    /// The reply is 200 with megabytes of JSON.
    OversizedJson,

    /// The reply waits until the faults are cleared. Use it with `inject_always`.
    HoldReply,
    /// A 200 reply ends after half of its body.
    CutBody,
    /// A 200 reply stops after half of its body, and the connection stays open.
    StallBody,
    /// Like `StallBody`, but the reply states a length of one terabyte.
    HugeBody,
    /// A redirect leads back to the path of the request.
    RedirectLoop,
}

impl Fault {
    /// Changes the reply to a request for `path`, if this fault applies to such a reply.
    pub(super) async fn damage(self, mut response: Response, path: &str) -> Response {
        match (self, response.status()) {
            (Fault::RedirectLoop, StatusCode::FOUND) => {
                response.headers_mut().insert(header::LOCATION, path.parse().unwrap());
                response
            }
            (Fault::CutBody | Fault::StallBody | Fault::HugeBody, StatusCode::OK) => {
                let body = to_bytes(response.into_body(), usize::MAX).await.unwrap();
                let half = body.slice(..body.len() / 2);
                match self {
                    Fault::CutBody => cut_reply(half, body.len() as u64),
                    Fault::StallBody => stalled_reply(half, body.len() as u64),
                    _ => stalled_reply(half, TERABYTE),
                }
            }
            _ => response,
        }
    }
}

pub(super) fn html_page() -> Response {
    Html("<html><h1>Please log in</h1></html>").into_response()
}

pub(super) fn cut_json() -> Response {
    cut_reply(Bytes::from_static(br#"{"work":{"#), 500)
}

pub(super) fn oversized_json() -> Response {
    json_reply(200, &json!({ "padding": "x".repeat(3 << 20) }))
}

/// Sends `start`, and then breaks the connection.
fn cut_reply(start: Bytes, stated_len: u64) -> Response {
    let pieces = stream::iter([Ok(start), Err(io::Error::other("cut"))]).then(async |piece| {
        // The server must get a turn to send the first piece before it sees the error.
        tokio::task::yield_now().await;
        piece
    });
    ([(header::CONTENT_LENGTH, stated_len)], Body::from_stream(pieces)).into_response()
}

/// Sends `start`, and then nothing more.
fn stalled_reply(start: Bytes, stated_len: u64) -> Response {
    let pieces = stream::iter([io::Result::Ok(start)]).chain(stream::pending());
    ([(header::CONTENT_LENGTH, stated_len)], Body::from_stream(pieces)).into_response()
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Repeat {
    Once,
    Always,
}

#[derive(Debug)]
struct Injected {
    path_pattern: String,
    fault: Fault,
    repeat: Repeat,
}

impl Injected {
    fn applies_to(&self, path: &str) -> bool {
        if self.path_pattern == ANY_PATH {
            return true;
        }
        let expected: Vec<_> = self.path_pattern.split('/').collect();
        let actual: Vec<_> = path.split('/').collect();
        expected.len() == actual.len()
            && expected.iter().zip(actual).all(|(&want, got)| want == "*" || want == got)
    }
}

/// The injected faults, oldest first.
#[derive(Debug, Default)]
pub(super) struct Faults(Vec<Injected>);

impl Faults {
    pub(super) fn add(&mut self, path_pattern: &str, fault: Fault, repeat: Repeat) {
        self.0.push(Injected { path_pattern: path_pattern.into(), fault, repeat });
    }

    pub(super) fn clear(&mut self) {
        self.0.clear();
    }

    /// Returns the oldest fault for `path`, and removes it unless it repeats.
    pub(super) fn take(&mut self, path: &str) -> Option<Fault> {
        let index = self.0.iter().position(|injected| injected.applies_to(path))?;
        match self.0[index].repeat {
            Repeat::Once => Some(self.0.remove(index).fault),
            Repeat::Always => Some(self.0[index].fault),
        }
    }

    pub(super) fn has_unused(&self) -> bool {
        self.0.iter().any(|injected| injected.repeat == Repeat::Once)
    }

    pub(super) fn holds_replies(&self, path: &str) -> bool {
        self.0
            .iter()
            .any(|injected| injected.fault == Fault::HoldReply && injected.applies_to(path))
    }
}
