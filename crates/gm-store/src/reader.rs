//! Serving the requests that change nothing.

use gm_proto::{RefusalKind, Reply, Request};

use crate::{
    connection::Connection,
    health::Health,
    queue::{Outcome, Queue, fail_queued},
    session::Session,
};

/// Runs until the queue is closed.
pub(crate) async fn serve(
    connection: &mut Connection,
    queue: &mut Queue<Request>,
    health: &Health<'_>,
) {
    while let Some(job) = queue.recv().await {
        match connection.run_or_retry(async |session| read(session, &job.request).await).await {
            Ok(outcome) => job.finish(outcome),
            Err(cause) => {
                job.finish(Err(health.refusal(&cause, "nothing could be read")));
                fail_queued(queue);
            }
        }
    }
}

async fn read(session: &mut Session, request: &Request) -> sqlx::Result<Outcome> {
    Ok(match *request {
        Request::GetGame { game, ply } => Reply::game(game, session.game(game).await?, ply),
        Request::ListGames(listing) => Ok(Reply::list(listing, &session.list(listing).await?)),
        _ => Err(RefusalKind::UnknownKind.because("this server does not serve it")),
    })
}
