//! Sends the gateway's requests to Lichess, and turns the replies into events.

use std::time::Duration;

use lch_session::{CallId, Event};
use lichess_proto::{
    ApiError, Request, Secret,
    board::{Lines, MAX_SILENCE, check_reply},
};
use service::client::{self, NoReply, Remote, RequestBuilder};
use tokio::{sync::mpsc, time::timeout};

const REQUEST_TIMEOUT: Duration = Duration::from_secs(10);
const MAX_REPLY_BYTES: usize = 256 << 10;

#[derive(Clone)]
pub(super) struct LichessClient {
    pub(super) remote: Remote,
    pub(super) events: mpsc::Sender<Event>,
}

impl LichessClient {
    /// Performs an `Action::Call`.
    pub(super) async fn call(self, call: CallId, token: Option<Secret>, request: Request) {
        let request = self.build(request, token.as_ref()).timeout(REQUEST_TIMEOUT);
        let reply = client::exchange(request, MAX_REPLY_BYTES).await;
        self.report(Event::Ended(call, body_of(reply, token.as_ref()))).await;
    }

    /// Performs an `Action::Stream`.
    pub(super) async fn stream(self, call: CallId, token: Secret, request: Request) {
        let outcome = self.read_stream(call, &token, request).await;
        self.report(Event::Ended(call, outcome)).await;
    }

    async fn read_stream(
        &self,
        call: CallId,
        token: &Secret,
        request: Request,
    ) -> Result<Vec<u8>, ApiError> {
        // Two large futures are boxed, so that they take no memory while the stream is open.
        let sending = Box::pin(self.build(request, Some(token)).send());
        let mut response = unless_silent(sending).await?.map_err(unavailable)?;
        if !response.status().is_success() {
            let reading = Box::pin(client::read_whole(response, MAX_REPLY_BYTES));
            return body_of(unless_silent(reading).await?, Some(token));
        }
        // The headers would keep a read buffer of 8 KB in memory while the stream is open.
        response.headers_mut().clear();
        self.report(Event::Opened(call)).await;

        let mut lines = Lines::default();
        while let Some(piece) = unless_silent(response.chunk()).await?.map_err(unavailable)? {
            for line in lines.push(&piece).map_err(ApiError::unavailable)? {
                self.report(Event::Line(call, line)).await;
            }
        }
        Ok(Vec::new())
    }

    fn build(&self, request: Request, token: Option<&Secret>) -> RequestBuilder {
        let builder = self.remote.request(request.method.as_str(), &request.path, request.body);
        match token {
            Some(token) => builder.bearer_auth(token.reveal()),
            None => builder,
        }
    }

    async fn report(&self, event: Event) {
        // Sending fails only when the gateway is stopping.
        let _ = self.events.send(event).await;
    }
}

/// Fails if `step` takes longer than a working stream can be silent.
async fn unless_silent<T>(step: impl Future<Output = T>) -> Result<T, ApiError> {
    timeout(MAX_SILENCE, step)
        .await
        .map_err(|_| ApiError::unavailable(format!("silent for {MAX_SILENCE:?}")))
}

/// The body of a successful reply.
fn body_of(
    reply: Result<(u16, Vec<u8>), NoReply>,
    token: Option<&Secret>,
) -> Result<Vec<u8>, ApiError> {
    let (status, body) = reply.map_err(unavailable)?;
    check_reply(status, &body, token.as_slice())?;
    Ok(body)
}

/// The conversion to `NoReply` removes the URL from an error of the HTTP client.
fn unavailable(cause: impl Into<NoReply>) -> ApiError {
    ApiError::unavailable(cause.into())
}
