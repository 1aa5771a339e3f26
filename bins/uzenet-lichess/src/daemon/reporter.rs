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
use service::{Counters, Dependency, Monitor};
use tokio::time::Instant;
use tracing::{debug, info, warn};

use super::sleep_until;

/// An idle gateway sends no request that could succeed, so an outage also ends by itself this long
/// after the last failure.
const OUTAGE_EXPIRY: Duration = Duration::from_secs(30);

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
    lichess: Dependency,
    outage_expires_at: Option<Instant>,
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
        Ok(Reporter { metrics, lichess: monitor.dependency("Lichess"), outage_expires_at: None })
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
        increment(&self.metrics.request_failures, "cause", cause.label());
        if cause.is_unavailable() {
            self.lichess.report_failure(format_args!("{request}: {cause}"));
            self.outage_expires_at = Some(Instant::now() + OUTAGE_EXPIRY);
        } else {
            warn!("{request}: {cause}");
        }
    }

    /// Call this whenever a request to Lichess succeeds.
    pub(super) fn end_outage(&mut self) {
        self.outage_expires_at = None;
        self.lichess.report_success();
    }

    /// Waits until the last failure is old enough, and then ends the outage. Cancelling is safe.
    pub(super) async fn expire_outage(&mut self) {
        sleep_until(self.outage_expires_at).await;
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
