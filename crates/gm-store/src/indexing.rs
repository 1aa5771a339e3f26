//! Giving the games of an earlier release their facts. It goes in steps, so a kill loses only one.

use std::time::{Duration, Instant};

use gm_proto::{GameId, bulk::MAX_GAMES, facts::Facts};
use tracing::info;

use crate::{DatabaseError, connection::Connection, session::Session};

const LOG_INTERVAL: Duration = Duration::from_secs(5);

pub(crate) async fn finish(connection: &mut Connection) -> Result<(), DatabaseError> {
    let mut has_more = connection.run(async |session| session.has_unindexed_games().await).await?;
    let mut last_line = Instant::now();
    while has_more {
        let left = connection.run(index_some).await?;
        has_more = left > GameId::FIRST;
        if last_line.elapsed() > LOG_INTERVAL {
            info!("reading the names in the stored games, which is done once; {left} are left");
            last_line = Instant::now();
        }
    }
    Ok(())
}

/// Returns the id below which games are left.
async fn index_some(session: &mut Session) -> sqlx::Result<GameId> {
    session.begin().await?;
    let end = session.lock_store().await?.unindexed_below;
    let start = GameId((end.0 - MAX_GAMES as i64).max(0));
    let ids = || (start.0..end.0).map(GameId);
    let (games, imports) = (session.games(ids()).await?, session.imported_pgns(ids()).await?);
    let mut facts = Vec::new();
    for (id, game) in games {
        let imported = imports.get(&id).map(String::as_str);
        if imported.is_some() || game.record.plies > 0 {
            facts.push((id, Facts::of_stored(&game.record, imported)));
        }
    }
    session.save_facts(facts.iter().map(|(id, facts)| (*id, facts)), None).await?;
    session.set_unindexed_below(start).await?;
    session.commit().await?;
    Ok(start)
}
