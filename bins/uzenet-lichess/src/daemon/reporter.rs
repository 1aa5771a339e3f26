//! The log, the metrics and the health check.

use std::{net::SocketAddr, time::Duration};

use anyhow::Result;
use lch_session::Notice;
use lch_wire::GameResult;
use lichess_proto::ApiError;
use prometheus_client::{
    metrics::{counter::Counter, gauge::Gauge},
    registry::Registry,
};
use service::{Counters, Monitor};
use tokio::time::Instant;
use tracing::{debug, info, warn};

use super::sleep_until;

/// One outage fails every console's requests, and is worth only a line now and then. It also
/// counts against the health for this long, unless a request succeeds sooner.
const TROUBLE_MEMORY: Duration = Duration::from_secs(30);

/// Why the gateway has closed a console's connection.
pub(super) enum DropReason {
    TooSlow,
    GatewayFull,
}

#[derive(Default)]
struct Metrics {
    consoles: Gauge,
    games: Gauge,
    consoles_dropped: Counters<1>,
    games_started: Counter,
    games_ended: Counters<1>,
    request_failures: Counters<1>,
    streams_lost: Counter,
}

pub(super) struct Reporter {
    metrics: Metrics,
    monitor: Monitor,
    /// When the health check turns good again by itself.
    troubled_until: Option<Instant>,
    quiet_until: Option<Instant>,
}

impl Metrics {
    fn register(&self, registry: &mut Registry) {
        registry.register("consoles", "Consoles connected", self.consoles.clone());
        registry.register("games", "Consoles in a game", self.games.clone());
        registry.register(
            "consoles_dropped",
            "Consoles turned away",
            self.consoles_dropped.clone(),
        );
        registry.register("games_started", "Games begun or resumed", self.games_started.clone());
        registry.register("games_ended", "Games ended", self.games_ended.clone());
        registry.register("request_failures", "Failed requests", self.request_failures.clone());
        registry.register("streams_lost", "Game streams reopened", self.streams_lost.clone());
    }
}

impl Reporter {
    pub(super) async fn start(address: Option<SocketAddr>) -> Result<Reporter> {
        let metrics = Metrics::default();
        let monitor =
            Monitor::start(env!("CARGO_PKG_NAME"), address, |registry| metrics.register(registry))
                .await?;
        Ok(Reporter { metrics, monitor, troubled_until: None, quiet_until: None })
    }

    pub(super) fn report(&mut self, notice: &Notice) {
        match notice {
            Notice::GameStarted { user, game, is_resumed } => {
                let verb = if *is_resumed { "resumed" } else { "started" };
                info!("user {}: game {game} {verb}", user.0);
                self.metrics.games_started.inc();
            }
            Notice::GameEnded { user, game, result, reason } => {
                let result = result_label(*result);
                let reason = format!("{reason:?}").to_lowercase();
                info!("user {}: game {game} ended: {result}, {reason}", user.0);
                increment(&self.metrics.games_ended, "result", result);
            }
            Notice::StreamLost { game } => {
                debug!("game {game}: opening its stream again");
                self.metrics.streams_lost.inc();
            }
            Notice::RequestFailed { request, cause } => self.request_failed(request, cause),
            _ => {}
        }
    }

    fn request_failed(&mut self, request: &str, cause: &ApiError) {
        let now = Instant::now();
        increment(&self.metrics.request_failures, "cause", cause.label());
        let is_trouble = matches!(cause, ApiError::Trouble(_));
        if is_trouble {
            self.troubled_until = Some(now + TROUBLE_MEMORY);
            self.monitor.set_trouble(Some("Lichess is not answering properly".into()));
        }
        if is_trouble && self.quiet_until.is_some_and(|until| until > now) {
            return debug!("{request}: {cause}");
        }
        self.quiet_until = is_trouble.then_some(now + TROUBLE_MEMORY).or(self.quiet_until);
        warn!("{request}: {cause}");
    }

    pub(super) fn end_outage(&mut self) {
        if self.troubled_until.take().is_some() {
            self.monitor.set_trouble(None);
        }
    }

    /// Waits until the last failure is old enough, and then ends the outage. Cancelling is safe.
    pub(super) async fn expire_outage(&mut self) {
        sleep_until(self.troubled_until).await;
        self.end_outage();
    }

    pub(super) fn set_consoles(&self, count: usize) {
        self.metrics.consoles.set(count as i64);
    }

    pub(super) fn set_games(&self, count: usize) {
        self.metrics.games.set(count as i64);
    }

    pub(super) fn count_dropped_console(&self, reason: DropReason) {
        let reason = match reason {
            DropReason::TooSlow => "slow",
            DropReason::GatewayFull => "full",
        };
        increment(&self.metrics.consoles_dropped, "reason", reason);
    }
}

fn result_label(result: GameResult) -> &'static str {
    match result {
        GameResult::Win => "win",
        GameResult::Loss => "loss",
        GameResult::Draw => "draw",
        GameResult::Aborted => "aborted",
        GameResult::Unknown => "unknown",
    }
}

fn increment(family: &Counters<1>, label: &'static str, value: &'static str) {
    family.get_or_create(&[(label, value)]).inc();
}
