//! Summing up `gm_jobs`, which takes time in step with the number of selected jobs.

use fishnet_proto::server::{Priority, Timestamp};
use gm_proto::{
    GameId,
    bulk::{FailedJob, QueueState, Selection},
};
use sqlx::Result;

use super::{jobs::read_priority, sorted_ids};
use crate::session::{Row, Session, Value::Integer};

const LISTED_FAILURES: usize = 20;
const TOTALS: &str = "priority, count(*), CAST(sum(plies + 1) AS BIGINT), min(queued_at)";
const OF_PLAYER: &str = "game_id IN (SELECT id FROM gm_games WHERE white = $1 UNION SELECT id FROM gm_games WHERE black = $1)";

impl Session {
    /// The state without its failures and workers. All states are counted in one statement, so that
    /// a job cannot be missed while it changes.
    pub(crate) async fn count_jobs(
        &mut self,
        selection: &Selection,
        now: Timestamp,
    ) -> Result<QueueState> {
        let rows = if matches!(selection, Selection::All { player: None, .. }) {
            // Each state has its own index, which saves sorting the table.
            let selects = ["waiting", "leased", "failed"].map(|state| {
                format!("SELECT '{state}', {TOTALS} FROM gm_jobs WHERE state = '{state}' GROUP BY priority")
            });
            self.query(&selects.join(" UNION ALL "), &[]).await?
        } else {
            let select = format!("SELECT state, {TOTALS} FROM gm_jobs WHERE");
            self.query_selected(&select, selection, "GROUP BY state, priority").await?
        };
        let mut state = QueueState::default();
        for row in rows {
            add_totals(&mut state, &row, now)?;
        }
        Ok(state)
    }

    pub(crate) async fn failed_jobs(&mut self, selection: &Selection) -> Result<Vec<FailedJob>> {
        let select = "SELECT game_id, kind, cause FROM gm_jobs WHERE state = 'failed' AND";
        let order = format!("ORDER BY queued_at, game_id LIMIT {LISTED_FAILURES}");
        let mut jobs = Vec::new();
        for row in
            self.query_selected(select, selection, &order).await?.iter().take(LISTED_FAILURES)
        {
            jobs.push(FailedJob::new(
                GameId(row.integer(0)?),
                row.text(1)?.into(),
                row.text(2)?.into(),
            ));
        }
        Ok(jobs)
    }

    /// Puts the condition for `selection` between `before` and `after`.
    async fn query_selected(
        &mut self,
        before: &str,
        selection: &Selection,
        after: &str,
    ) -> Result<Vec<Row>> {
        match selection {
            Selection::Games(ids) => {
                self.query_in(&format!("{before} game_id"), &sorted_ids(ids.iter().copied()), after)
                    .await
            }
            Selection::All { player: Some(player), .. } => {
                self.query(&format!("{before} {OF_PLAYER} {after}"), &[Integer(player.0)]).await
            }
            Selection::All { player: None, .. } => {
                self.query(&format!("{before} TRUE {after}"), &[]).await
            }
        }
    }
}

fn add_totals(state: &mut QueueState, row: &Row, now: Timestamp) -> Result<()> {
    let counts = match read_priority(row, 1)? {
        Priority::Move => &mut state.moves,
        Priority::Single => &mut state.single,
        Priority::Bulk => &mut state.bulk,
    };
    let (jobs, positions): (u64, u64) = (row.number(2)?, row.number(3)?);
    match row.text(0)? {
        "waiting" => {
            counts.waiting += jobs;
            counts.positions += positions;
            counts.oldest = counts.oldest.max(now.since(Timestamp(row.integer(4)?)).as_secs());
        }
        "leased" => {
            counts.running += jobs;
            counts.positions += positions;
        }
        _ => counts.failed += jobs,
    }
    Ok(())
}
