//! Carrying requests to Lichess, and its streams back.

use std::time::Duration;

use lch_session::{CallId, Event};
use lichess_proto::{
    ApiError, Request, Secret,
    board::{Lines, MAX_SILENCE},
    check_reply,
};
use service::client::{self, NoReply, Remote, RequestBuilder};
use tokio::{sync::mpsc, time::timeout};

const TIMEOUT: Duration = Duration::from_secs(10);
const MAX_REPLY_BYTES: usize = 256 << 10;

#[derive(Clone)]
pub(super) struct Lichess {
    pub(super) remote: Remote,
    pub(super) events: mpsc::Sender<Event>,
}

impl Lichess {
    pub(super) async fn call(self, call: CallId, token: Option<Secret>, request: Request) {
        let reply =
            client::exchange(self.build(request, token.as_ref()).timeout(TIMEOUT), MAX_REPLY_BYTES)
                .await;
        self.report(Event::Ended(call, checked(reply, token.as_ref()))).await;
    }

    pub(super) async fn stream(self, call: CallId, token: Secret, request: Request) {
        let outcome = self.follow(call, &token, request).await;
        self.report(Event::Ended(call, outcome)).await;
    }

    async fn follow(
        &self,
        call: CallId,
        token: &Secret,
        request: Request,
    ) -> Result<Vec<u8>, ApiError> {
        let mut response =
            in_time(Box::pin(self.build(request, Some(token)).send())).await?.map_err(trouble)?;
        if !response.status().is_success() {
            return checked(
                in_time(Box::pin(client::read_whole(response, MAX_REPLY_BYTES))).await?,
                Some(token),
            );
        }
        // They would keep a read buffer of 8 KB alive for as long as the stream.
        response.headers_mut().clear();
        self.report(Event::Opened(call)).await;
        let mut lines = Lines::default();
        while let Some(piece) = in_time(response.chunk()).await?.map_err(trouble)? {
            for line in lines.push(&piece).map_err(|cause| ApiError::Trouble(cause.to_string()))? {
                self.report(Event::Line(call, line)).await;
            }
        }
        Ok(Vec::new())
    }

    fn build(&self, request: Request, token: Option<&Secret>) -> RequestBuilder {
        let builder = self.remote.request(request.method.as_str(), &request.path, request.body);
        token.into_iter().fold(builder, |builder, token| builder.bearer_auth(token.reveal()))
    }

    async fn report(&self, event: Event) {
        // It fails only when the gateway is stopping.
        let _ = self.events.send(event).await;
    }
}

async fn in_time<T>(step: impl Future<Output = T>) -> Result<T, ApiError> {
    timeout(MAX_SILENCE, step)
        .await
        .map_err(|_| ApiError::Trouble(format!("silent for {MAX_SILENCE:?}")))
}

fn checked(
    reply: Result<(u16, Vec<u8>), NoReply>,
    token: Option<&Secret>,
) -> Result<Vec<u8>, ApiError> {
    let (status, body) = reply.map_err(trouble)?;
    check_reply(status, &body, token.as_slice()).map(|()| body)
}

fn trouble(cause: impl Into<NoReply>) -> ApiError {
    ApiError::Trouble(cause.into().to_string())
}
