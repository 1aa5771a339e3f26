//! What the server counts.

use anyhow::Result;
use gm_proto::{Refusal, RefusalKind, Reply};
use gm_store::TryOutcome;
use prometheus_client::{
    metrics::{counter::Counter, gauge::Gauge},
    registry::Registry,
};
use service::Counters;

#[derive(Clone, Default)]
pub(super) struct Metrics {
    pub(super) connections: Gauge,
    pub(super) commits: Counter,
    requests: Counters<1>,
    tries: Counters<1>,
}

impl Metrics {
    pub(super) fn register(&self, registry: &mut Registry) {
        registry.register("connections", "Connections being served", self.connections.clone());
        registry.register("commits", "Transactions that stored changes", self.commits.clone());
        registry.register("requests", "Requests answered", self.requests.clone());
        registry.register("tries", "Workers' tries at jobs that have ended", self.tries.clone());
    }

    pub(super) fn count_try(&self, outcome: TryOutcome) {
        let outcome = match outcome {
            TryOutcome::Done => "done",
            TryOutcome::Returned => "returned",
            _ => "failed",
        };
        self.tries.get_or_create(&[("outcome", outcome)]).inc();
    }

    pub(super) fn count(&self, outcome: &Result<Reply, Refusal>) {
        let outcome = match outcome.as_ref().map_err(Refusal::kind) {
            Ok(_) => "done",
            Err(RefusalKind::Storage) => "failed",
            Err(RefusalKind::Incomplete) => "incomplete",
            Err(_) => "refused",
        };
        self.requests.get_or_create(&[("outcome", outcome)]).inc();
    }
}
