//! Serving the requests that read one game, or one page of the list.

use gm_proto::{Refusal, RefusalKind, Reply, Request};

use crate::{
    connection::Connection,
    health::Health,
    inbox::{Inbox, Outcome, fail_all},
    session::Session,
    tables::StoredGame,
};

/// Runs until the inbox is closed.
pub(crate) async fn serve(
    connection: &mut Connection,
    inbox: &mut Inbox<Request>,
    health: &Health<'_>,
) {
    while let Some(pending) = inbox.recv().await {
        match connection.run_or_retry(async |session| read(session, &pending.request).await).await {
            Ok(outcome) => pending.finish(outcome),
            Err(cause) => {
                pending.finish(Err(health.refusal(&cause, "nothing could be read")));
                fail_all(inbox);
            }
        }
    }
}

async fn read(session: &mut Session, request: &Request) -> sqlx::Result<Outcome> {
    Ok(match *request {
        Request::GetGame { game, ply } => match session.games([game]).await?.remove(&game) {
            Some(StoredGame { record, levels }) => {
                Reply::game_with_levels(game, record, levels, ply)
            }
            None => Err(Refusal::no_game(game)),
        },
        Request::ListGames(listing) => {
            // One game more than the limit shows whether there is another page.
            let count = usize::from(listing.limit) + 1;
            Ok(Reply::list(listing, &session.list(listing.player, listing.after, count).await?))
        }
        _ => Err(RefusalKind::UnknownKind.because("this server does not serve it")),
    })
}
