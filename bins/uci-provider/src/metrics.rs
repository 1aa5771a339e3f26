//! What `--metrics` exports.

use std::{io, net::SocketAddr};

use lichess_proto::ApiError;
use prometheus_client::{
    metrics::{counter::Counter, gauge::Gauge},
    registry::Registry,
};
use service::{Counters, Dependency, Monitor};
use uci_engine::{cli::explain_start, shared::Notice};

#[derive(Clone, Default)]
pub(crate) struct Metrics {
    clients: Gauge,
    searches: Counter,
    commands_refused: Counter,
    clients_dropped: Counter,
    engine_failures: Counter,
    request_failures: Counters<1>,
}

impl Metrics {
    /// Serves the metrics and the health check, if there is an address.
    pub(crate) async fn serve(&self, address: Option<SocketAddr>) -> io::Result<Monitor> {
        Monitor::start(env!("CARGO_PKG_NAME"), address, |registry| self.register(registry)).await
    }

    pub(crate) fn count(&self, notice: Notice, engine: &Dependency) {
        match notice {
            Notice::Clients(count) => _ = self.clients.set(count as i64),
            Notice::SearchBegun => _ = self.searches.inc(),
            Notice::CommandRefused => _ = self.commands_refused.inc(),
            Notice::ClientDropped => _ = self.clients_dropped.inc(),
            Notice::EngineFailed => _ = self.engine_failures.inc(),
            Notice::Started(Ok(())) => engine.report_success(),
            Notice::Started(Err(error)) => engine.report_failure(explain_start(&error)),
            _ => {}
        }
    }

    pub(crate) fn request_failed(&self, cause: &ApiError) {
        self.request_failures.get_or_create(&[("cause", cause.label())]).inc();
    }

    fn register(&self, registry: &mut Registry) {
        registry.register("clients", "Sockets and jobs being served", self.clients.clone());
        registry.register("searches", "Searches begun", self.searches.clone());
        registry.register("commands_refused", "Commands refused", self.commands_refused.clone());
        registry.register(
            "clients_dropped",
            "Clients that did not read",
            self.clients_dropped.clone(),
        );
        registry.register("engine_failures", "Engines replaced", self.engine_failures.clone());
        registry.register("request_failures", "Failed requests", self.request_failures.clone());
    }
}
