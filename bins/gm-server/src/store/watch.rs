//! The database's health, for the log and the monitor.

use std::cell::Cell;

use gm_proto::{Refusal, RefusalKind};
use prometheus_client::metrics::counter::Counter;
use service::Monitor;

pub(crate) struct Watch {
    monitor: Monitor,
    commits: Counter,
    is_healthy: Cell<bool>,
}

impl Watch {
    pub(crate) fn new(monitor: Monitor, commits: Counter) -> Watch {
        Watch { monitor, commits, is_healthy: Cell::new(true) }
    }

    pub(super) fn is_healthy(&self) -> bool {
        self.is_healthy.get()
    }

    pub(super) fn committed(&self) {
        self.commits.inc();
        self.recovered();
    }

    pub(super) fn recovered(&self) {
        if !self.is_healthy.replace(true) {
            tracing::info!("the database works again");
            self.monitor.set_trouble(None);
        }
    }

    /// Returns what a client is told.
    pub(super) fn failed(&self, cause: &anyhow::Error, consequence: &str) -> Refusal {
        if self.is_healthy.replace(false) {
            tracing::warn!("the database has failed: {cause}");
            self.monitor.set_trouble(Some(cause.to_string()));
        }
        RefusalKind::Storage.because(format_args!("{consequence}: {cause}"))
    }
}
