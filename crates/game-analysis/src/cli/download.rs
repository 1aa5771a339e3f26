//! Fetching games from the sites, one request at a time.
//!
//! A download does not wait for the engines, since a site would close a stream that lasts for hours.

use std::{sync::mpsc, time::Duration};

use anyhow::{Result, anyhow, ensure};
use game_sites::{Download, Error, Failure, Filter, Item, Next, Request, Site, Source};
use service::{
    Misconfigured,
    client::{NoReply, Remote, Response, Reuse},
    describe_time,
};
use tokio::time::{sleep, timeout};

use super::{progress::Totals, sources::SiteFlags};

/// How long a site may be silent, before its reply or in it.
const LONGEST_SILENCE: Duration = Duration::from_secs(60);
/// A site's own words about a failure come first, and are short.
const MAX_FAILURE_BYTES: usize = 4096;

/// What a download passes on.
pub(super) enum Piece {
    /// As text, a game that waits takes a fifth of the memory.
    Game {
        id: String,
        pgn: String,
    },
    Warning(String),
    /// Some games could not be had, but the download goes on.
    Missing(String),
    /// The download has ended early.
    Failure(String),
}

/// A download that has not begun.
pub(super) struct Fetch {
    source: Source,
    download: Download,
    remote: Remote,
    server: String,
    token: Option<String>,
    user_agent: String,
    pieces: mpsc::Sender<Piece>,
    totals: Totals,
    games: u32,
}

/// Runs the downloads in turn, in the background.
pub(super) fn start(fetches: Vec<Fetch>) {
    tokio::spawn(async {
        for mut fetch in fetches {
            let outcome = fetch.run().await;
            fetch.pass_on_items();
            if let Err(cause) = outcome {
                let _ = fetch.pieces.send(Piece::Failure(explain(&cause, fetch.token.is_some())));
            }
        }
    });
}

impl Fetch {
    pub(super) fn new(
        source: &Source,
        filter: Filter,
        flags: &SiteFlags,
        totals: Totals,
    ) -> Result<(Fetch, mpsc::Receiver<Piece>)> {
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
        let (pieces, receiver) = mpsc::channel();
        let fetch = Fetch {
            source: source.clone(),
            download: Download::new(source.clone(), filter),
            remote: Remote::new(endpoint, Reuse::Connections)?,
            server: endpoint.to_string(),
            token: token.map(String::from),
            user_agent: format!("Rookery/{} (fishnet-worker analyse{contact})", service::RELEASE),
            pieces,
            totals,
            games: 0,
        };
        Ok((fetch, receiver))
    }

    async fn run(&mut self) -> Result<()> {
        let site = self.source.site();
        while let Some(request) = self.download.next_request() {
            let outcome = match self.send(&request).await {
                Ok(response) if response.status() != 200 => {
                    self.handle_failure(response).await?;
                    Ok(())
                }
                Ok(response) => self.read_body(response).await,
                Err(cause) => Err(cause.context(format!("cannot reach {site}"))),
            };
            if let Err(cause) = outcome {
                let words = format!("{cause:#}");
                let next = self.download.retry_month(&words).ok_or(cause)?;
                self.wait(next, &words).await;
            }
            self.pass_on_items();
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

    async fn read_body(&mut self, mut response: Response) -> Result<()> {
        self.download.begin_reply(200, None)?;
        loop {
            let cause = match timeout(LONGEST_SILENCE, response.chunk()).await {
                Ok(Ok(Some(chunk))) => {
                    self.download.receive(&chunk)?;
                    self.pass_on_items();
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

    fn pass_on_items(&mut self) {
        while let Some(item) = self.download.poll_item() {
            let piece = match item {
                Item::Game { id, game, .. } => {
                    self.games += 1;
                    self.totals.add(&game);
                    Piece::Game { id, pgn: game.to_string() }
                }
                Item::LeftOut(sentence) => Piece::Warning(sentence),
                Item::Missing(sentence) => Piece::Missing(sentence),
                _ => continue,
            };
            // If nobody reads, the run is ending.
            let _ = self.pieces.send(piece);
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
