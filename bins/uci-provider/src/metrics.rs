//! What `--metrics` exports, and the health check.

use std::{io, net::SocketAddr};

use lichess_proto::ApiError;
use prometheus_client::{
    metrics::{counter::Counter, gauge::Gauge},
    registry::Registry,
};
use service::{Counters, Monitor};
use tokio::sync::watch;

#[derive(Clone, Default)]
pub(crate) struct Counts {
    pub(crate) clients: Gauge,
    pub(crate) searches: Counter,
    pub(crate) commands_refused: Counter,
    pub(crate) clients_dropped: Counter,
    pub(crate) engine_failures: Counter,
    request_failures: Counters<1>,
}

impl Counts {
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

/// Each can be in trouble without the other.
#[derive(Clone, Copy)]
pub(crate) enum Part {
    Engine,
    Lichess,
}

#[derive(Clone)]
pub(crate) struct Metrics {
    pub(crate) counts: Counts,
    monitor: Monitor,
    troubles: watch::Sender<[Option<&'static str>; 2]>,
}

impl Metrics {
    pub(crate) async fn start(address: Option<SocketAddr>) -> io::Result<Metrics> {
        let counts = Counts::default();
        let monitor =
            Monitor::start(env!("CARGO_PKG_NAME"), address, |registry| counts.register(registry))
                .await?;
        Ok(Metrics { counts, monitor, troubles: watch::Sender::default() })
    }

    pub(crate) fn request_failed(&self, cause: &ApiError) {
        self.counts.request_failures.get_or_create(&[("cause", cause.label())]).inc();
    }

    pub(crate) fn set_trouble(&self, part: Part, trouble: Option<&'static str>) {
        self.troubles.send_modify(|troubles| {
            troubles[part as usize] = trouble;
            self.monitor.set_trouble(troubles.iter().flatten().next().map(|&reason| reason.into()));
        });
    }
}
