//! Sending requests to Lichess and to its broker.

use std::time::Duration;

use anyhow::{Context, Result};
use lichess_proto::{ApiError, Backoff, Request, Secret, read_reply};
use serde::de::DeserializeOwned;
use service::{
    Dependency,
    client::{self, Endpoint, Remote, RequestBuilder, Reuse},
};

use super::token::Token;
use crate::{cli::AccountFlags, metrics::Metrics};

/// A list of 64 engines with all their data has about half as many bytes.
pub(super) const MAX_REPLY_BYTES: usize = 1 << 20;
const TIMEOUT: Duration = Duration::from_secs(30);

/// The site, with the user's token.
pub(super) struct Account {
    pub(super) site: Endpoint,
    remote: Remote,
    pub(super) token: Token,
}

impl Account {
    pub(super) fn new(flags: &AccountFlags) -> Result<Account> {
        let token = Token::find(flags)?;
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
            build(&self.remote, request).bearer_auth(self.token.secret.reveal()).timeout(TIMEOUT);
        exchange(request, &[others, &[&self.token.secret]].concat()).await
    }
}

pub(super) fn build(remote: &Remote, request: Request) -> RequestBuilder {
    remote.request(request.method.as_str(), &request.path, request.body)
}

pub(super) async fn exchange<T: DeserializeOwned>(
    request: RequestBuilder,
    secrets: &[&Secret],
) -> Result<T, ApiError> {
    let (status, body) =
        client::exchange(request, MAX_REPLY_BYTES).await.map_err(ApiError::unavailable)?;
    read_reply(status, &body, secrets)
}

/// Waits after each failed request, and reports the outage.
pub(super) struct Retries {
    metrics: Metrics,
    health: Dependency,
    backoff: Backoff,
}

impl Retries {
    pub(super) fn new(metrics: Metrics, health: Dependency) -> Retries {
        Retries { metrics, health, backoff: Backoff::default() }
    }

    pub(super) async fn wait_after_failure(&mut self, server: &Endpoint, cause: &ApiError) {
        self.metrics.request_failed(cause);
        self.health.report_failure(format_args!("{server}: {cause}"));
        tokio::time::sleep(self.backoff.after(cause)).await;
    }

    pub(super) fn record_success(&mut self) {
        self.health.report_success();
        self.backoff = Backoff::default();
    }
}
