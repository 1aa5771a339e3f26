//! What the server counts.

use anyhow::Result;
use gm_proto::{Refusal, RefusalKind, Reply};
use prometheus_client::{
    metrics::{counter::Counter, gauge::Gauge},
    registry::Registry,
};
use service::Counters;

#[derive(Default)]
pub(super) struct Metrics {
    pub(super) connections: Gauge,
    pub(super) commits: Counter,
    requests: Counters<1>,
}

impl Metrics {
    pub(super) fn register(&self, registry: &mut Registry) {
        registry.register("connections", "Connections being served", self.connections.clone());
        registry.register("commits", "Transactions that stored changes", self.commits.clone());
        registry.register("requests", "Requests answered", self.requests.clone());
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
