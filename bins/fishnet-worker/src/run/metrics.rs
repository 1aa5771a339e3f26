//! What `--metrics` exports.

use std::sync::atomic::AtomicU64;

use fishnet_proto::{Engines, GiveUp, Notice, Worker, wire::RequestError};
use prometheus_client::{
    metrics::{counter::Counter, gauge::Gauge},
    registry::Registry,
};
use service::Counters;
use uci_filter::SearchResult;

#[derive(Default)]
pub(super) struct Metrics {
    jobs: Counters<2>,
    jobs_given_up: Counters<1>,
    request_failures: Counters<2>,
    searches: Counter,
    nodes: Counter,
    search_seconds: Counter<f64, AtomicU64>,
    engine_failures: Counter,
    jobs_held: Gauge,
    engines_busy: Gauge,
}

impl Metrics {
    pub(super) fn register(&self, registry: &mut Registry, engines: &Engines) {
        registry.register("jobs", "Results that the server accepted", self.jobs.clone());
        registry.register("jobs_given_up", "Jobs not delivered", self.jobs_given_up.clone());
        registry.register("request_failures", "Failed requests", self.request_failures.clone());
        registry.register("searches", "Positions searched", self.searches.clone());
        registry.register("nodes", "Nodes searched", self.nodes.clone());
        registry.register(
            "search_seconds",
            "Time that engines searched",
            self.search_seconds.clone(),
        );
        registry.register("engine_failures", "Engines replaced", self.engine_failures.clone());
        registry.register("jobs_held", "Jobs in hand", self.jobs_held.clone());
        registry.register("engines_busy", "Engines searching", self.engines_busy.clone());
        let slots: Gauge = Gauge::default();
        slots.set(engines.slots.get() as i64);
        registry.register("engines", "Engines that may search at once", slots);
    }

    pub(super) fn notice(&self, notice: &Notice) {
        match notice {
            Notice::Finished(finished) => {
                let kind = if finished.job.level.is_some() { "move" } else { "analysis" };
                self.jobs
                    .get_or_create(&[("type", kind), ("variant", finished.job.variant.key())])
                    .inc();
            }
            Notice::GivenUp { cause, .. } => {
                self.jobs_given_up.get_or_create(&[("reason", reason(cause))]).inc();
                if matches!(cause, GiveUp::Engine { .. }) {
                    self.engine_failures.inc();
                }
            }
            Notice::EngineReplaced { .. } => {
                self.engine_failures.inc();
            }
            Notice::ServerTrouble { request, cause, .. } => {
                let cause = match cause {
                    RequestError::RateLimited => "rate_limit",
                    RequestError::NotFound | RequestError::Rejected(_) => "refused",
                    _ => "trouble",
                };
                self.request_failures
                    .get_or_create(&[("cause", cause), ("request", request)])
                    .inc();
            }
            _ => {}
        }
    }

    pub(super) fn searched(&self, result: &SearchResult) {
        self.searches.inc();
        self.nodes.inc_by(result.nodes);
        self.search_seconds.inc_by(result.time.as_secs_f64());
    }

    pub(super) fn observe(&self, worker: &Worker) {
        self.jobs_held.set(worker.jobs_held() as i64);
        self.engines_busy.set(worker.busy_slots() as i64);
    }
}

fn reason(cause: &GiveUp) -> &'static str {
    match cause {
        GiveUp::Invalid(_) => "invalid",
        GiveUp::Unplayable(_) => "unplayable",
        GiveUp::Engine { .. } => "engine",
        GiveUp::TooSlow => "too_slow",
        GiveUp::Undelivered => "undelivered",
        GiveUp::Refused(_) | GiveUp::Released(_) => "refused",
        _ => "unwanted",
    }
}
