//! Fetching games from the sites, one request at a time.

use std::{fmt, time::Duration};

use anyhow::{Result, anyhow, ensure};
use game_sites::{Download, Error, Failure, Filter, Item, Next, Request, Site, Source};
use tokio::time::{sleep, timeout};

use super::SiteFlags;
use crate::{
    Misconfigured,
    client::{NoReply, Remote, Response, Reuse},
    describe_time,
};

/// How long a site may be silent, before its reply or in it.
const LONGEST_SILENCE: Duration = Duration::from_secs(60);
/// A site's own words about a failure come first, and are short.
const MAX_FAILURE_BYTES: usize = 4096;

/// A download that has not begun.
pub struct Fetch {
    source: Source,
    download: Download,
    remote: Remote,
    server: String,
    token: Option<String>,
    user_agent: String,
    games: u32,
}

/// This form hides the token.
impl fmt::Debug for Fetch {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Fetch").field("source", &self.source).finish_non_exhaustive()
    }
}

impl Fetch {
    /// `command` is named to the site, such as `fishnet-worker analyse`.
    pub fn new(source: &Source, filter: Filter, flags: &SiteFlags, command: &str) -> Result<Fetch> {
        // Each site gets only what is meant for it.
        let (endpoint, token, contact) = match source.site() {
            Site::Lichess => (&flags.lichess, flags.token.as_deref().map(str::trim), None),
            _ => (&flags.chess_com, None, flags.contact.as_ref()),
        };
        let is_usable = token.is_none_or(|token| token.bytes().all(|byte| byte.is_ascii_graphic()));
        ensure!(
            is_usable,
            Misconfigured("--token: expected ASCII characters without spaces".into())
        );
        let contact = contact.map(|contact| format!("; contact: {contact}")).unwrap_or_default();
        Ok(Fetch {
            source: source.clone(),
            download: Download::new(source.clone(), filter),
            remote: Remote::new(endpoint, Reuse::Connections)?,
            server: endpoint.to_string(),
            token: token.map(String::from),
            user_agent: format!("Rookery/{} ({command}{contact})", crate::RELEASE),
            games: 0,
        })
    }

    /// Passes each item to `take` as it comes. That must not wait for long, or the site closes its
    /// stream. An error is a sentence, with the flag that may help.
    pub async fn run(self, take: impl FnMut(Item)) -> Result<()> {
        let has_token = self.token.is_some();
        self.run_without_advice(take).await.map_err(|cause| anyhow!(explain(&cause, has_token)))
    }

    /// Like [`run`](Fetch::run). The error is a [`game_sites::Error`] if the site has answered.
    pub async fn run_without_advice(mut self, mut take: impl FnMut(Item)) -> Result<()> {
        let outcome = self.send_all(&mut take).await;
        self.pass_on_items(&mut take);
        outcome
    }

    async fn send_all(&mut self, take: &mut impl FnMut(Item)) -> Result<()> {
        let site = self.source.site();
        while let Some(request) = self.download.next_request() {
            let outcome = match self.send(&request).await {
                Ok(response) if response.status() != 200 => {
                    self.handle_failure(response).await?;
                    Ok(())
                }
                Ok(response) => self.read_body(response, take).await,
                Err(cause) => Err(cause.context(format!("cannot reach {site}"))),
            };
            if let Err(cause) = outcome {
                let words = format!("{cause:#}");
                let next = self.download.retry_month(&words).ok_or(cause)?;
                self.wait(next, &words).await;
            }
            self.pass_on_items(take);
        }
        Ok(())
    }

    async fn handle_failure(&mut self, mut response: Response) -> Result<()> {
        let mut body = Vec::new();
        let read_start = async {
            while body.len() < MAX_FAILURE_BYTES
                && let Ok(Some(chunk)) = response.chunk().await
            {
                body.extend(chunk);
            }
        };
        // The status is clear even without the body.
        let _ = timeout(LONGEST_SILENCE, read_start).await;
        let header = |name| response.headers().get(name).and_then(|value| value.to_str().ok());
        let mut failure = Failure::default();
        failure.server = &self.server;
        failure.status = response.status().as_u16();
        failure.retry_after = header("Retry-After");
        failure.location = header("Location");
        failure.body = &body;
        let (next, site) = (self.download.handle_failure(&failure)?, self.source.site());
        let cause = match failure.status {
            429 => format!("{site} has had too many requests"),
            status => Error::Status(site, status).to_string(),
        };
        drop(response);
        self.wait(next, &cause).await;
        Ok(())
    }

    async fn wait(&self, next: Next, cause: &str) {
        if let Next::RetryAfter(pause) = next {
            tracing::warn!("{cause}; asking again in {}", describe_time(pause));
            sleep(pause).await;
        }
    }

    async fn send(&self, request: &Request) -> Result<Response> {
        tracing::debug!("GET {}", request.path);
        let mut builder = self.remote.request("GET", &request.path, None);
        builder = builder.header("Accept", request.accept).header("User-Agent", &self.user_agent);
        if let Some(token) = &self.token {
            builder = builder.bearer_auth(token);
        }
        Ok(timeout(LONGEST_SILENCE, builder.send())
            .await
            .map_err(|_| silence())?
            .map_err(NoReply::from)?)
    }

    async fn read_body(
        &mut self,
        mut response: Response,
        take: &mut impl FnMut(Item),
    ) -> Result<()> {
        self.download.begin_reply(200, None)?;
        loop {
            let cause = match timeout(LONGEST_SILENCE, response.chunk()).await {
                Ok(Ok(Some(chunk))) => {
                    self.download.receive(&chunk)?;
                    self.pass_on_items(take);
                    continue;
                }
                Ok(Ok(None)) => return Ok(self.download.end_reply()?),
                Ok(Err(cause)) => NoReply::from(cause).into(),
                Err(_) => silence(),
            };
            return Err(
                cause.context(format!("the download was cut off after {} games", self.games))
            );
        }
    }

    fn pass_on_items(&mut self, take: &mut impl FnMut(Item)) {
        while let Some(item) = self.download.poll_item() {
            self.games += u32::from(matches!(item, Item::Game { .. }));
            take(item);
        }
    }
}

fn silence() -> anyhow::Error {
    anyhow!("nothing came for {} s", LONGEST_SILENCE.as_secs())
}

/// The cause, with the flag that may help.
fn explain(cause: &anyhow::Error, has_token: bool) -> String {
    let advice = match cause.downcast_ref() {
        Some(Error::Refused(Site::Lichess, _)) if has_token => "; check --token, or leave it out",
        Some(Error::Refused(Site::Lichess, _)) => "; it may want a --token",
        Some(Error::Unexplained(Site::Lichess, _)) if !has_token => ", or with a --token",
        Some(Error::Refused(..)) => "; it may want an e-mail address in --contact",
        _ => "",
    };
    format!("{cause:#}{advice}")
}
