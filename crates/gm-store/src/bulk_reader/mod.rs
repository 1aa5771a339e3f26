//! Serving the reads that can take long, on a connection that no player waits for.

mod status;
mod texts;

use fishnet_proto::wire::Status;
use gm_proto::{
    RefusalKind, Reply,
    bulk::{MAX_GAMES, Query, Selection},
};
use status::StatusCache;

use crate::{
    DatabaseError, clock,
    connection::Connection,
    health::Health,
    inbox::{Inbox, Outcome, fail_all},
    session::Session,
};

#[derive(Debug)]
pub(crate) struct Inboxes {
    pub(crate) queries: Inbox<Query>,
    pub(crate) statuses: Inbox<(), Status>,
}

/// Runs until the inboxes are closed.
pub(crate) async fn serve(connection: &mut Connection, inboxes: &mut Inboxes, health: &Health<'_>) {
    let mut cache = StatusCache::default();
    let refusal = |cause| health.refusal(&cause, "nothing could be read");
    loop {
        let has_failed;
        tokio::select! {
            Some(pending) = inboxes.queries.recv() => {
                let outcome = answer(connection, &pending.request).await.map_err(refusal);
                has_failed = outcome.is_err();
                pending.finish(outcome.flatten());
            }
            Some(pending) = inboxes.statuses.recv() => {
                let outcome = cache.status(connection).await.map_err(refusal);
                has_failed = outcome.is_err();
                pending.finish(outcome);
            }
            else => return,
        }
        if has_failed {
            fail_all(&mut inboxes.queries);
            fail_all(&mut inboxes.statuses);
        }
    }
}

async fn answer(connection: &mut Connection, query: &Query) -> Result<Outcome, DatabaseError> {
    match query {
        Query::Export(selection) => texts::page(connection, selection, None).await,
        Query::Report(selection, format) => texts::page(connection, selection, Some(*format)).await,
        Query::Queue(selection) => {
            connection.run_or_retry(async |session| queue_state(session, selection).await).await
        }
        _ => Ok(Err(RefusalKind::UnknownKind.because("this server does not serve it"))),
    }
}

async fn queue_state(session: &mut Session, selection: &Selection) -> sqlx::Result<Outcome> {
    if matches!(selection, Selection::Games(_))
        && let Err(missing) = session.select_games(selection, MAX_GAMES).await?
    {
        return Ok(Err(missing));
    }
    let now = clock::now();
    let mut state = session.count_jobs(selection, now).await?;
    state.failures = session.failed_jobs(selection).await?;
    state.workers = session.workers(now).await?;
    Ok(Ok(Reply::of(&state)))
}
