//! How long a worker may hold a job, and how often a job is tried.

use std::{num::NonZeroU8, time::Duration};

use super::{Task, WorkerId};

/// The time for a position grows in step with the nodes above this number.
const USUAL_NODES: u32 = 1_000_000;
/// lila gives a short game as much time as one of this length, and so our worker expects that.
pub(super) const MIN_POSITIONS: u32 = 20;
/// The time that a result may take to arrive.
const DELIVERY_TIME: Duration = Duration::from_secs(3);
const DEFAULT_TRIES: NonZeroU8 = NonZeroU8::MIN.saturating_add(2);
/// A job states its time in milliseconds, which the official client reads into 32 bits.
const MAX_POSITION_TIME: Duration = Duration::from_millis(u32::MAX as u64);

/// A server's settings.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Rules {
    /// The time for a move, and for a position of up to a million nodes. lila gives 7 s.
    pub position_time: Duration,
    /// How often a job is handed out before it counts as failed.
    pub tries: NonZeroU8,
    /// How long a worker may say nothing of an analysis before others may have it too. Rookery's
    /// worker sends heartbeats, and gets half of it.
    pub silence: Duration,
}

impl Default for Rules {
    /// 7 s, three tries and 50 s.
    fn default() -> Rules {
        let [position_time, silence] = [7, 50].map(Duration::from_secs);
        Rules { position_time, tries: DEFAULT_TRIES, silence }
    }
}

impl Rules {
    pub(super) fn time_for_nodes(self, nodes: u32) -> Duration {
        let time = self.position_time.saturating_mul(nodes.max(USUAL_NODES)) / USUAL_NODES;
        time.min(MAX_POSITION_TIME)
    }

    pub(super) fn silence_for(self, worker: &WorkerId) -> Duration {
        if worker.is_rookery() { self.silence / 2 } else { self.silence }
    }

    pub(super) fn heartbeat(self) -> Duration {
        self.silence / 10
    }

    /// The official client reports after about six positions, and with several lines not at all.
    pub(super) fn shows_progress(task: Task) -> bool {
        let Task::Analysis(effort) = task else { return false };
        effort.lines.get() == 1 && effort.nodes.get() <= USUAL_NODES
    }

    /// How long a worker may hold a job. No client's own deadline for an analysis is later.
    pub fn lease_time(self, task: Task) -> Duration {
        self.search_time(task) + DELIVERY_TIME
    }

    pub(super) fn search_time(self, task: Task) -> Duration {
        match task {
            Task::Move(_) => self.time_for_nodes(USUAL_NODES),
            Task::Analysis(effort) => {
                let positions = effort.plies.saturating_add(1).max(MIN_POSITIONS);
                self.time_for_nodes(effort.nodes.get()) * positions
            }
        }
    }
}
