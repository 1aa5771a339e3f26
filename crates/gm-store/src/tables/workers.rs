//! `gm_workers`, which has a row for each key at each address.

use std::{collections::BTreeMap, time::Duration};

use fishnet_proto::server::{Holder, Timestamp};
use gm_proto::bulk::WorkerTotals;
use sqlx::Result;

use crate::session::{
    Session,
    Value::{Integer, Text},
};

const LISTED_WORKERS: usize = 100;
const KEPT_FOR: Duration = Duration::from_secs(30 * 24 * 3600);

/// What a worker has done in one transaction.
#[derive(Default)]
pub(crate) struct Activity {
    pub(crate) done: u32,
    pub(crate) failed: u32,
    /// Nodes a second in its last analysis, or 0 if it has sent none.
    pub(crate) speed: u32,
    /// The time is `None` if only its lease has ended.
    pub(crate) seen: Option<Timestamp>,
}

impl Session {
    pub(crate) async fn add_activity(
        &mut self,
        workers: &BTreeMap<Holder, Activity>,
    ) -> Result<()> {
        let mut rows = Vec::new();
        for (holder, activity) in workers {
            rows.push([
                Text(&holder.key_name),
                Text(&holder.address),
                Integer(activity.done.into()),
                Integer(activity.failed.into()),
                Integer(activity.speed.into()),
                Integer(activity.seen.map_or(0, |time| time.0)),
            ]);
        }
        let update = "ON CONFLICT (key_name, address) DO UPDATE SET \
            done = gm_workers.done + excluded.done, failed = gm_workers.failed + excluded.failed, \
            speed = coalesce(nullif(excluded.speed, 0), gm_workers.speed), \
            last_seen = coalesce(nullif(excluded.last_seen, 0), gm_workers.last_seen)";
        self.insert("gm_workers (key_name, address, done, failed, speed, last_seen)", &rows, update)
            .await
    }

    pub(crate) async fn forget_old_workers(&mut self, now: Timestamp) -> Result<()> {
        let sql = format!(
            "DELETE FROM gm_workers WHERE (key_name, address) IN \
             (SELECT key_name, address FROM gm_workers WHERE last_seen < $1{})",
            self.skip_locked_clause()
        );
        self.execute(&sql, &[Integer(now.0 - KEPT_FOR.as_millis() as i64)]).await
    }

    pub(crate) async fn workers(&mut self, now: Timestamp) -> Result<Vec<WorkerTotals>> {
        let sql = format!(
            "SELECT key_name, address, coalesce(running, 0), done, failed, speed, last_seen FROM gm_workers \
             LEFT JOIN (SELECT lease_key, lease_address, count(*) AS running FROM gm_jobs \
             WHERE state = 'leased' GROUP BY lease_key, lease_address) AS leases \
             ON lease_key = key_name AND lease_address = address \
             ORDER BY last_seen DESC, key_name, address LIMIT {LISTED_WORKERS}"
        );
        let mut workers = Vec::new();
        for row in self.query(&sql, &[]).await? {
            let mut worker = WorkerTotals::default();
            worker.key = row.text(0)?.into();
            worker.address = row.text(1)?.into();
            worker.running = row.number(2)?;
            worker.done = row.number(3)?;
            worker.failed = row.number(4)?;
            worker.nodes_per_second = row.number(5)?;
            worker.last_seen = now.since(Timestamp(row.integer(6)?)).as_secs();
            workers.push(worker);
        }
        Ok(workers)
    }
}
