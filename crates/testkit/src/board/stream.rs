//! A reply that streams lines of JSON.

use std::{convert::Infallible, future, time::Duration};

use axum::{
    body::Body,
    http::header,
    response::{IntoResponse, Response},
};
use futures_util::stream;
use serde_json::Value;
use tokio::{sync::mpsc, time::timeout};

/// After this long without a line, the stream sends an empty one.
const KEEP_ALIVE_INTERVAL: Duration = Duration::from_secs(7);

#[derive(Debug)]
enum Command {
    SendLine(String),
    Freeze,
}

/// The writing end of a streamed reply. Dropping it ends the reply.
#[derive(Debug)]
pub(super) struct Stream(mpsc::UnboundedSender<Command>);

impl Stream {
    pub(super) fn open() -> (Stream, Response) {
        let (sender, commands) = mpsc::unbounded_channel();
        let lines = stream::unfold(commands, async |mut commands| {
            let line = match timeout(KEEP_ALIVE_INTERVAL, commands.recv()).await {
                Ok(Some(Command::SendLine(line))) => line,
                Ok(Some(Command::Freeze)) => future::pending().await,
                Ok(None) => return None,
                Err(_timed_out) => "\n".into(),
            };
            Some((Ok::<_, Infallible>(line), commands))
        });
        let content_type = [(header::CONTENT_TYPE, "application/x-ndjson")];
        (Stream(sender), (content_type, Body::from_stream(lines)).into_response())
    }

    /// Whether the client is still connected.
    pub(super) fn is_open(&self) -> bool {
        !self.0.is_closed()
    }

    /// Sends a line, unless the client has gone.
    pub(super) fn send(&self, json: &Value) {
        let _ = self.0.send(Command::SendLine(format!("{json}\n")));
    }

    /// Keeps the reply open for ever, with nothing more sent on it.
    pub(super) fn freeze(self) {
        let _ = self.0.send(Command::Freeze);
    }
}
