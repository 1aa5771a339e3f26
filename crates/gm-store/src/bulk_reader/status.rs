//! The sizes of the queues, for `/status`.

use std::time::Duration;

use fishnet_proto::wire::{Queue, Status};
use gm_proto::bulk::{JobCounts, Selection};
use tokio::time::Instant;

use crate::{DatabaseError, clock, connection::Connection};

const SHORTEST_LIFE: Duration = Duration::from_secs(1);
/// A status is kept this many times as long as it took to count.
const LIFE_FACTOR: u32 = 20;

/// Anybody may ask for the status, and some clients do so before each job.
#[derive(Default)]
pub(super) struct StatusCache {
    kept_until: Option<Instant>,
    status: Status,
}

impl StatusCache {
    pub(super) async fn status(
        &mut self,
        connection: &mut Connection,
    ) -> Result<Status, DatabaseError> {
        let started = Instant::now();
        if self.kept_until.is_none_or(|end| end <= started) {
            let all = Selection::All { player: None, after: None };
            let jobs = connection
                .run_or_retry(async |session| session.count_jobs(&all, clock::now()).await)
                .await?;
            self.status.user = sum(&[jobs.moves, jobs.single]);
            self.status.system = sum(&[jobs.bulk]);
            self.kept_until =
                Some(Instant::now() + SHORTEST_LIFE.max(started.elapsed() * LIFE_FACTOR));
        }
        Ok(self.status)
    }
}

fn sum(parts: &[JobCounts]) -> Queue {
    let mut queue = Queue::default();
    for part in parts {
        queue.acquired += part.running;
        queue.queued += part.waiting;
        queue.oldest = queue.oldest.max(Duration::from_secs(part.oldest));
    }
    queue
}
