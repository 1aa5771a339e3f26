//! Carrying requests to Lichess and to its broker.

use std::time::Duration;

use anyhow::{Context, Result, bail};
use lichess_proto::{
    ApiError, Backoff, Request, Secret, external_engine::NEW_TOKEN_PATH, read_reply,
};
use serde::de::DeserializeOwned;
use service::{
    Misconfigured,
    client::{self, Endpoint, Remote, RequestBuilder, Reuse},
};

use crate::{
    cli::AccountFlags,
    metrics::{Metrics, Part},
    secret,
};

/// A list of 64 engines with all their data has about half of this.
pub(super) const MAX_REPLY_BYTES: usize = 1 << 20;
const TIMEOUT: Duration = Duration::from_secs(30);

/// The site, with the user's token.
pub(super) struct Account {
    pub(super) site: Endpoint,
    remote: Remote,
    token: Secret,
}

impl Account {
    pub(super) fn new(flags: &AccountFlags) -> Result<Account> {
        let token = match (&flags.token_file, flags.token.as_deref()) {
            (Some(path), _) => {
                let source = format!("token file {}", path.display());
                let text = service::read_small_file(path)
                    .map_err(|cause| Misconfigured(format!("{source}: {cause}")))?;
                secret::parse(&text, &source, 1)?
            }
            (None, None | Some("")) => bail!(Misconfigured(format!(
                "a token is needed: create one at {}{NEW_TOKEN_PATH} and pass it with --token, \
                 --token-file or LICHESS_API_TOKEN",
                flags.lichess
            ))),
            (None, Some(token)) => secret::parse(token, "the token", 1)?,
        };
        let remote = Remote::new(&flags.lichess, Reuse::Connections).context("Lichess")?;
        Ok(Account { site: flags.lichess.clone(), remote, token })
    }

    /// `others` are further secrets in the request, which no error may repeat.
    pub(super) async fn send<T: DeserializeOwned>(
        &self,
        request: Request,
        others: &[&Secret],
    ) -> Result<T, ApiError> {
        let request =
            build(&self.remote, request).bearer_auth(self.token.reveal()).timeout(TIMEOUT);
        exchange(request, &[others, &[&self.token]].concat()).await
    }
}

pub(super) fn build(remote: &Remote, request: Request) -> RequestBuilder {
    remote.request(request.method.as_str(), &request.path, request.body)
}

pub(super) async fn exchange<T: DeserializeOwned>(
    request: RequestBuilder,
    secrets: &[&Secret],
) -> Result<T, ApiError> {
    let (status, body) = client::exchange(request, MAX_REPLY_BYTES)
        .await
        .map_err(|cause| ApiError::Trouble(cause.to_string()))?;
    read_reply(status, &body, secrets)
}

/// Waits out failures, and reports each outage once.
pub(super) struct Outage {
    metrics: Metrics,
    backoff: Option<Backoff>,
}

impl Outage {
    pub(super) fn new(metrics: Metrics) -> Outage {
        Outage { metrics, backoff: None }
    }

    pub(super) async fn wait(&mut self, server: &Endpoint, cause: &ApiError) {
        self.metrics.request_failed(cause);
        if self.backoff.is_none() {
            tracing::warn!("no luck with {server}: {cause}; trying until it works");
            self.metrics.set_trouble(Part::Lichess, Some("Lichess is not answering properly"));
        }
        tokio::time::sleep(self.backoff.get_or_insert_default().after(cause)).await;
    }

    pub(super) fn end(&mut self, server: &Endpoint) {
        if self.backoff.take().is_some() {
            tracing::info!("{server} answers again");
            self.metrics.set_trouble(Part::Lichess, None);
        }
    }
}
