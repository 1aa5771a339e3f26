//! Requests to a server that is trusted with secrets.

mod endpoint;

use std::{error::Error, io, iter, time::Duration};

pub use endpoint::Endpoint;
use reqwest::redirect::Policy;
pub use reqwest::{Body, RequestBuilder, Response};

const CONNECT_TIMEOUT: Duration = Duration::from_secs(10);
/// Servers keep an idle connection for longer, so they close none while a request is being sent.
const IDLE_CONNECTION_LIFE: Duration = Duration::from_secs(25);

/// Whether a connection serves more than one request.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Reuse {
    /// An idle connection is used again.
    Connections,
    /// Each request gets a fresh one.
    Nothing,
}

/// An HTTP client for one server.
#[derive(Clone, Debug)]
pub struct Remote {
    http: reqwest::Client,
    endpoint: Endpoint,
}

impl Remote {
    /// Sets up the client. It does not connect yet.
    pub fn new(endpoint: &Endpoint, reuse: Reuse) -> io::Result<Remote> {
        let mut builder = reqwest::Client::builder()
            .connect_timeout(CONNECT_TIMEOUT)
            .pool_idle_timeout(IDLE_CONNECTION_LIFE)
            .user_agent(format!("Rookery/{}", crate::RELEASE))
            // A secret in the body would follow a redirect to any host.
            .redirect(Policy::none());
        if reuse == Reuse::Nothing {
            builder = builder.pool_max_idle_per_host(0);
        }
        if !endpoint.uses_tls() {
            // This lets plain HTTP work on a machine without CA certificates.
            builder = builder.tls_certs_only([]);
        }
        if endpoint.is_loopback() {
            builder = builder.no_proxy();
        }
        let http = builder.build().map_err(|cause| {
            io::Error::other(format!(
                "cannot set up HTTPS; are CA certificates installed? {}",
                NoReply::from(cause)
            ))
        })?;
        Ok(Remote { http, endpoint: endpoint.clone() })
    }

    /// A request for `path` under the endpoint, with a body's content type and text. It has no
    /// time limit yet.
    pub fn request(
        &self,
        method: &str,
        path: &str,
        body: Option<(&str, String)>,
    ) -> RequestBuilder {
        let request = self
            .http
            .request(method.parse().unwrap_or_default(), format!("{}{path}", self.endpoint));
        match body {
            Some((content_type, body)) => request.header("Content-Type", content_type).body(body),
            None => request,
        }
    }
}

/// Sends a request, and returns the status and the whole body.
pub async fn exchange(
    request: RequestBuilder,
    max_bytes: usize,
) -> Result<(u16, Vec<u8>), NoReply> {
    read_whole(request.send().await?, max_bytes).await
}

/// The status and the whole body of a reply.
pub async fn read_whole(
    mut response: Response,
    max_bytes: usize,
) -> Result<(u16, Vec<u8>), NoReply> {
    let (status, mut body) = (response.status(), Vec::new());
    let complete = loop {
        match response.chunk().await {
            Ok(None) => break Ok(()),
            Ok(Some(chunk)) if body.len() + chunk.len() <= max_bytes => body.extend(chunk),
            Ok(Some(_)) => break Err(format!("the reply is larger than {max_bytes} bytes")),
            Err(error) => break Err(format!("the reply was cut off: {}", NoReply::from(error))),
        }
    };
    match complete {
        Err(cause) if status.is_success() => Err(NoReply(cause)),
        // A refusal is clear even without its whole text.
        _ => Ok((status.as_u16(), body)),
    }
}

/// Why a request has no whole reply.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct NoReply(String);

impl From<reqwest::Error> for NoReply {
    /// Keeps only the innermost cause. The URL is left out, since it may hold a secret.
    fn from(error: reqwest::Error) -> NoReply {
        let error = error.without_url();
        let causes = iter::successors(Some(&error as &dyn Error), |&cause| cause.source());
        NoReply(causes.last().map(ToString::to_string).unwrap_or_default())
    }
}
