//! Making and changing games.

use gm_proto::Change;

use crate::{inbox::Outcome, session::Session, tables::batch_of};

/// Returns the outcome of each change.
pub(super) async fn store(
    session: &mut Session,
    changes: &[&Change],
) -> sqlx::Result<Vec<Outcome>> {
    let next_id = if changes.iter().any(|change| change.makes_game()) {
        Some(session.lock_store().await?.next_id)
    } else {
        None
    };
    let games = session.lock_games(changes.iter().filter_map(|change| change.game())).await?;
    let mut batch = batch_of(next_id, games);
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
