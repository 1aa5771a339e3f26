//! How long each position is searched.

use std::{num::NonZeroU64, time::Duration};

use indicatif::HumanCount;
use uci_engine::ObeyedLimits;
use uci_filter::Go;

use super::AnalyseCommand;

/// Lichess searches as many when a user asks for an analysis.
const DEFAULT_NODES: u64 = 1_000_000;
/// About the time that Stockfish needs for the default nodes.
const DEFAULT_TIME: Duration = Duration::from_secs(2);

/// The limits that the flags ask for, whatever the engine is.
pub(super) fn requested(command: &AnalyseCommand) -> Go {
    from_flags(command).unwrap_or(Go::nodes(DEFAULT_NODES))
}

/// The same, except that an engine with very slow nodes gets a time as its default.
pub(super) fn for_engine(command: &AnalyseCommand, obeyed: ObeyedLimits) -> Go {
    if from_flags(command).is_some() || !obeyed.has_slow_nodes() {
        return requested(command);
    }
    tracing::warn!("the usual number of nodes would take this engine hours, so it gets a time");
    let mut limits = Go::default();
    limits.movetime = Some(DEFAULT_TIME);
    limits
}

fn from_flags(command: &AnalyseCommand) -> Option<Go> {
    let mut limits = Go::default();
    limits.nodes = command.nodes.map(NonZeroU64::get);
    limits.depth = command.depth;
    limits.movetime = command.movetime;
    (limits != Go::default()).then_some(limits)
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
