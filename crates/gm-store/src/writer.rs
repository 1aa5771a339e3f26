//! Storing changes. Those that arrive during one transaction share the next.

use std::time::Duration;

use gm_proto::{Batch, Change, Refusal};
use tokio::time::timeout;

use crate::{
    connection::Connection,
    health::Health,
    queue::{Job, Outcome, Queue, fail_queued},
    session::Session,
};

const MAX_BATCH: usize = 256;
/// How often an idle store checks its database.
const PROBE_INTERVAL: Duration = Duration::from_secs(2);

/// Runs until the queue is closed.
pub(crate) async fn serve(
    connection: &mut Connection,
    queue: &mut Queue<Change>,
    health: &Health<'_>,
) {
    let mut jobs = Vec::new();
    loop {
        let Ok(count) = timeout(PROBE_INTERVAL, queue.recv_many(&mut jobs, MAX_BATCH)).await else {
            probe(connection, health).await;
            continue;
        };
        if count == 0 {
            return;
        }
        match store(connection, &jobs, health).await {
            Ok(outcomes) => {
                for (job, outcome) in jobs.drain(..).zip(outcomes) {
                    job.finish(outcome);
                }
            }
            Err(refusal) => {
                for job in jobs.drain(..) {
                    job.finish(Err(refusal.clone()));
                }
                fail_queued(queue);
            }
        }
    }
}

/// Makes the changes in one transaction, and returns the outcome of each.
async fn store(
    connection: &mut Connection,
    jobs: &[Job<Change>],
    health: &Health<'_>,
) -> Result<Vec<Outcome>, Refusal> {
    // PostgreSQL has no timeout for a commit that waits for a replica, so each try would leave a
    // backend behind. Probes wait for each other's lock instead, and that has a timeout.
    if health.is_failing() {
        let probed = connection.run_or_retry(async |session| session.probe_write().await).await;
        probed.map_err(|cause| health.refusal(&cause, "nothing was changed"))?;
    }
    let changes: Vec<_> = jobs.iter().map(|job| &job.request).collect();
    let prepared = connection.run_or_retry(async |session| prepare(session, &changes).await).await;
    let outcomes = prepared.map_err(|cause| health.refusal(&cause, "nothing was changed"))?;
    let committed = connection.run(async |session| session.commit().await).await;
    committed.map_err(|cause| health.refusal(&cause, "the change may or may not be stored"))?;
    if outcomes.iter().any(Result::is_ok) {
        health.record_commit();
    }
    Ok(outcomes)
}

/// Runs the whole transaction except its commit.
async fn prepare(session: &mut Session, changes: &[&Change]) -> sqlx::Result<Vec<Outcome>> {
    session.begin().await?;
    let next_id = if changes.iter().any(|change| change.makes_game()) {
        Some(session.lock_store().await?.next_id)
    } else {
        None
    };
    let ids = changes.iter().filter_map(|change| change.game()).collect();
    let games = session.lock_games(ids).await?;
    let mut batch = match next_id {
        Some(next_id) => Batch::new(next_id, games),
        None => Batch::without_new_games(games),
    };
    let mut outcomes = Vec::with_capacity(changes.len());
    for change in changes {
        outcomes.push(batch.apply(change));
        // A fork replays its whole game, so a batch of them must let other tasks run in between.
        if matches!(change, Change::Fork { .. }) {
            tokio::task::yield_now().await;
        }
    }
    session.save(&batch).await?;
    if let Some(next_id) = batch.changed_next_id() {
        session.set_next_id(next_id).await?;
    }
    Ok(outcomes)
}

/// A failing database is tested with a write, since a full disk can still be read.
async fn probe(connection: &mut Connection, health: &Health<'_>) {
    if health.is_failing() {
        match connection.run(async |session| session.probe_write().await).await {
            Ok(()) => health.record_write(),
            Err(cause) => health.record_failure(&cause),
        }
    } else if let Err(cause) =
        connection.run_or_retry(async |session| session.probe_read().await).await
    {
        health.record_failure(&cause);
    }
}
