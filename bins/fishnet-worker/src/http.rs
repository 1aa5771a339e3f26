//! Sending requests to the server.

use std::time::Duration;

use anyhow::Result;
use fishnet_proto::wire::{Client, HttpRequest, HttpResponse, MAX_REPLY_BYTES, Request};
use service::client::{Endpoint, NoReply, Remote, Reuse};
use uci_filter::EngineProfile;

const TIMEOUT: Duration = Duration::from_secs(30);

#[derive(Clone)]
pub(crate) struct Server(Remote);

impl Server {
    pub(crate) fn new(endpoint: &Endpoint) -> Result<Server> {
        Ok(Server(Remote::new(endpoint, Reuse::Connections)?))
    }

    /// Sends a request that involves no engine.
    pub(crate) async fn ask(
        &self,
        client: &Client,
        request: Request<'_>,
    ) -> Result<HttpResponse, NoReply> {
        self.send(client.encode(request, &EngineProfile::default())).await
    }

    pub(crate) async fn send(&self, request: HttpRequest) -> Result<HttpResponse, NoReply> {
        let mut builder = match request.body {
            Some(body) => self.0.request("POST", &request.path, None).body(body),
            None => self.0.request("GET", &request.path, None),
        };
        for (name, value) in request.headers {
            builder = builder.header(name, value);
        }
        let (status, body) =
            service::client::exchange(builder.timeout(TIMEOUT), MAX_REPLY_BYTES).await?;
        // Only the first part of the path is logged, since the rest may be the key.
        let route = request.path.split(['/', '?']).nth(1).unwrap_or_default();
        tracing::debug!("{route}: HTTP {status}");
        Ok(HttpResponse::new(status, body))
    }
}
