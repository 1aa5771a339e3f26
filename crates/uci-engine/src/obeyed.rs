//! Converting the limits of a search to ones that an engine obeys.

use std::time::Duration;

use uci_filter::Go;

/// A hundredth of a modern core. A search that is slower than this is taken to be stuck.
const SLOWEST_NODES_PER_SECOND: u64 = 10_000;
/// Assumed of an engine that does not count its nodes.
const USUAL_NODES_PER_SECOND: u64 = 1_000_000;
/// Many engines look at their clock too seldom for a shorter search.
const SHORTEST_TIME: Duration = Duration::from_millis(50);
/// The time that replaces a depth limit that the engine would ignore.
const TIME_FOR_A_DEPTH: Duration = Duration::from_secs(1);
/// About how many times longer a search takes with each further ply.
const GROWTH_PER_PLY: f64 = 2.5;

/// Which limits of `go` an engine obeys, and how fast it is. The default obeys them all.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ObeyedLimits {
    pub(crate) nodes: bool,
    pub(crate) movetime: bool,
    pub(crate) depth: bool,
    pub(crate) nodes_per_second: Option<u64>,
    /// A depth and the time that it took, for an engine that obeys nothing but depth.
    pub(crate) timed_depth: Option<(u32, Duration)>,
    /// The default depth limit, for an engine that crashes in deeper searches.
    pub(crate) max_depth: Option<u32>,
}

impl Default for ObeyedLimits {
    fn default() -> ObeyedLimits {
        ObeyedLimits {
            nodes: true,
            movetime: true,
            depth: true,
            nodes_per_second: None,
            timed_depth: None,
            max_depth: None,
        }
    }
}

impl ObeyedLimits {
    /// The limits that the engine ignores, by their names in UCI.
    pub fn ignored(&self) -> Vec<&'static str> {
        let all = [("nodes", self.nodes), ("movetime", self.movetime), ("depth", self.depth)];
        all.into_iter().filter(|(_, is_obeyed)| !is_obeyed).map(|(name, _)| name).collect()
    }

    /// Whether the engine searches so few nodes a second, as Lc0 does, that a number of nodes
    /// meant for Stockfish would take it hours.
    pub fn has_slow_nodes(&self) -> bool {
        self.nodes_per_second.is_some_and(|speed| speed < SLOWEST_NODES_PER_SECOND)
    }

    /// Limits that the engine obeys, and that ask about as much of it as `wanted`.
    pub fn adapt(&self, wanted: &Go) -> Go {
        let speed = self.nodes_per_second.unwrap_or(USUAL_NODES_PER_SECOND).max(1);
        let mut limits = wanted.clone();
        if let Some(nodes) = limits.nodes.take_if(|_| !self.nodes) {
            let millis = u128::from(nodes) * 1000 / u128::from(speed);
            let time = Duration::from_millis(millis.try_into().unwrap_or(u64::MAX));
            limits.movetime = Some(least(limits.movetime, time.max(SHORTEST_TIME)));
        }
        let has_lost_depth = limits.depth.take_if(|_| !self.depth).is_some();
        if has_lost_depth && limits.nodes.is_none() {
            limits.movetime.get_or_insert(TIME_FOR_A_DEPTH);
        }
        if let Some(time) = limits.movetime.take_if(|_| !self.movetime && !self.needs_stop()) {
            if let Some((depth, took)) = self.timed_depth {
                let further = time.div_duration_f64(took).log(GROWTH_PER_PLY).round();
                let depth = (f64::from(depth) + further).max(1.0) as u32;
                limits.depth = Some(least(limits.depth, depth));
            } else {
                let nodes = (time.as_secs_f64() * speed as f64) as u64;
                limits.nodes = Some(least(limits.nodes, nodes));
            }
        }
        limits.depth = limits.depth.or(self.max_depth);
        limits
    }

    /// Whether it obeys no limit, so that it must be told to stop when its time is up.
    pub fn needs_stop(&self) -> bool {
        !self.nodes && !self.movetime && !self.depth
    }

    /// The longest that a search with these limits can take on a working engine.
    pub(crate) fn longest_search(&self, limits: &Go) -> Duration {
        let slowest = match self.nodes_per_second {
            Some(speed) => (speed / 10).clamp(1, SLOWEST_NODES_PER_SECOND),
            None => SLOWEST_NODES_PER_SECOND,
        };
        let by_nodes = limits.nodes.map(|nodes| Duration::from_secs(nodes / slowest));
        by_nodes.into_iter().chain(limits.movetime).min().unwrap_or(Duration::MAX)
    }
}

fn least<T: Ord + Copy>(given: Option<T>, other: T) -> T {
    given.map_or(other, |given| given.min(other))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_ignored_limit_becomes_one_that_is_obeyed() {
        let all = ObeyedLimits { nodes_per_second: Some(500_000), ..ObeyedLimits::default() };
        let by_time = ObeyedLimits { nodes: false, depth: false, ..all };
        let by_nodes = ObeyedLimits { movetime: false, depth: false, ..all };
        let timed_depth = Some((6, Duration::from_millis(128)));
        let by_depth = ObeyedLimits { nodes: false, movetime: false, timed_depth, ..all };
        for (obeyed, wanted, adapted) in [
            (all, "go depth 9 nodes 1000000", "go depth 9 nodes 1000000"),
            (by_time, "go nodes 1000000", "go movetime 2000"),
            (by_time, "go nodes 1", "go movetime 50"),
            (by_time, "go movetime 70 depth 5 nodes 1000000", "go movetime 70"),
            (by_time, "go depth 12", "go movetime 1000"),
            (by_nodes, "go movetime 100", "go nodes 50000"),
            (by_nodes, "go depth 12", "go nodes 500000"),
            (by_depth, "go nodes 1000000", "go depth 9"),
            (by_depth, "go depth 3 nodes 1000000", "go depth 3"),
            (by_depth, "go movetime 1", "go depth 1"),
            (ObeyedLimits { movetime: false, ..by_time }, "go nodes 50000", "go movetime 100"),
        ] {
            let Ok(uci_filter::Command::Go(limits)) = wanted.parse() else { panic!("{wanted}") };
            assert_eq!(obeyed.adapt(&limits).to_string(), adapted, "{wanted}");
        }
    }
}
