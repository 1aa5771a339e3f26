//! `gm_standings`, which has a row for each worker that has had a setback since its last result.

use std::collections::{BTreeMap, BTreeSet};

use fishnet_proto::server::{Standing, Timestamp, WorkerId};
use gm_proto::{GameId, bulk::FailingWorker};
use sqlx::Result;

use crate::session::{
    Session,
    Value::{Integer, Optional, Text},
    json,
};

const LISTED_WORKERS: usize = 100;
/// A day. A worker that has been started again has another id.
const KEPT_MILLIS: i64 = 86_400_000;

impl Session {
    pub(crate) async fn standings(
        &mut self,
        workers: &BTreeSet<WorkerId>,
    ) -> Result<BTreeMap<WorkerId, Standing>> {
        let ids = Vec::from_iter(workers.iter().map(json));
        let select = "SELECT worker, standing FROM gm_standings WHERE worker";
        let rows =
            self.query_in(select, &Vec::from_iter(ids.iter().map(|id| Text(id))), "").await?;
        rows.iter().map(|row| Ok((row.json(0)?, row.json(1)?))).collect()
    }

    /// `None` deletes the row.
    pub(crate) async fn save_standing(
        &mut self,
        now: Timestamp,
        worker: &WorkerId,
        standing: Option<&Standing>,
    ) -> Result<()> {
        let Some(standing) = standing else {
            return self
                .execute("DELETE FROM gm_standings WHERE worker = $1", &[Text(&json(worker))])
                .await;
        };
        let only_game = if let &[game] = standing.games() { Some(game) } else { None };
        let (worker, standing) = (json(worker), json(standing));
        let row = [Text(&worker), Integer(now.0), Optional(only_game), Text(&standing)];
        let update = "ON CONFLICT (worker) DO UPDATE SET \
            changed_at = excluded.changed_at, only_game = excluded.only_game, standing = excluded.standing";
        self.insert("gm_standings (worker, changed_at, only_game, standing)", &[row], update).await
    }

    /// Clears the workers that have failed at nothing but this game, whose own fault that was.
    pub(crate) async fn excuse_workers(&mut self, game: GameId) -> Result<()> {
        self.execute("DELETE FROM gm_standings WHERE only_game = $1", &[Integer(game.0)]).await
    }

    pub(crate) async fn forget_old_standings(&mut self, now: Timestamp) -> Result<()> {
        self.forget_standings_before(Timestamp(now.0 - KEPT_MILLIS)).await
    }

    pub(crate) async fn forget_standings_before(&mut self, time: Timestamp) -> Result<()> {
        let sql = format!(
            "DELETE FROM gm_standings WHERE worker IN (SELECT worker FROM gm_standings WHERE changed_at < $1{})",
            self.skip_locked_clause()
        );
        self.execute(&sql, &[Integer(time.0)]).await
    }

    pub(crate) async fn failing_workers(&mut self, now: Timestamp) -> Result<Vec<FailingWorker>> {
        let sql = format!(
            "SELECT worker, standing FROM gm_standings ORDER BY changed_at DESC LIMIT {LISTED_WORKERS}"
        );
        let mut workers = Vec::new();
        for row in self.query(&sql, &[]).await? {
            let (id, standing): (WorkerId, Standing) = (row.json(0)?, row.json(1)?);
            let mut worker = FailingWorker::default();
            worker.worker = id.holder.to_string();
            worker.setbacks = standing.setbacks().into();
            worker.cause = standing.cause().into();
            worker.paused = standing.pause(now).map_or(0, |pause| pause.as_secs() + 1);
            workers.extend(standing.keeps_failing().then_some(worker));
        }
        Ok(workers)
    }
}
