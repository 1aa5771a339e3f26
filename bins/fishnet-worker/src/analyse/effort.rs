//! How long each position is searched.

use std::time::Duration;

use indicatif::HumanCount;
use uci_engine::ObeyedLimits;
use uci_filter::Go;

use crate::cli::AnalyseJob;

/// About what the default number of nodes takes Stockfish.
const TIME_FOR_COSTLY_NODES: Duration = Duration::from_secs(2);

pub(super) fn limits(job: &AnalyseJob, obeyed: ObeyedLimits) -> Go {
    if job.has_limit() || !obeyed.has_costly_nodes() {
        return job.limits();
    }
    tracing::warn!("the usual number of nodes would take this engine hours, so it gets a time");
    let mut limits = Go::default();
    limits.movetime = Some(TIME_FOR_COSTLY_NODES);
    limits
}

/// Such as `1,000,000 nodes a position or depth 20`.
pub(super) fn describe(limits: &Go) -> String {
    let parts = [
        limits.nodes.map(|nodes| format!("{} nodes a position", HumanCount(nodes))),
        limits.movetime.map(|time| format!("{} ms a position", time.as_millis())),
        limits.depth.map(|depth| format!("depth {depth}")),
    ];
    parts.into_iter().flatten().collect::<Vec<_>>().join(" or ")
}
