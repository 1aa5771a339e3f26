//! `gm_store`, which has one row.

use gm_proto::GameId;
use sqlx::{Error, Result};

use crate::session::{
    Session,
    Value::{Integer, Text},
};

pub(crate) struct StoreRow {
    pub(crate) next_id: GameId,
    /// The SHA-256 of the original server's log, if one has been imported. Otherwise it is empty.
    pub(crate) log_digest: String,
    /// The games of an earlier release below this id have no facts yet.
    pub(crate) unindexed_below: GameId,
}

impl Session {
    /// Shows that the database can be read.
    pub(crate) async fn probe_read(&mut self) -> Result<()> {
        self.execute("SELECT probes FROM gm_store", &[]).await
    }

    /// Shows that the database can be written, without changing a game.
    pub(crate) async fn probe_write(&mut self) -> Result<()> {
        self.execute("UPDATE gm_store SET probes = probes + 1", &[]).await
    }

    pub(crate) async fn lock_store(&mut self) -> Result<StoreRow> {
        let sql = format!(
            "SELECT next_id, log_digest, unindexed_below FROM gm_store{}",
            self.lock_clause()
        );
        let row = self.query(&sql, &[]).await?.pop().ok_or(Error::RowNotFound)?;
        Ok(StoreRow {
            next_id: GameId(row.integer(0)?),
            log_digest: row.text(1)?.into(),
            unindexed_below: GameId(row.integer(2)?),
        })
    }

    pub(crate) async fn set_next_id(&mut self, id: GameId) -> Result<()> {
        self.execute("UPDATE gm_store SET next_id = $1", &[Integer(id.0)]).await
    }

    pub(crate) async fn has_unindexed_games(&mut self) -> Result<bool> {
        Ok(!self
            .query("SELECT next_id FROM gm_store WHERE unindexed_below > 0", &[])
            .await?
            .is_empty())
    }

    pub(crate) async fn set_unindexed_below(&mut self, id: GameId) -> Result<()> {
        self.execute("UPDATE gm_store SET unindexed_below = $1", &[Integer(id.0)]).await
    }

    pub(crate) async fn set_log_digest(&mut self, digest: &str) -> Result<()> {
        self.execute("UPDATE gm_store SET log_digest = $1", &[Text(digest)]).await
    }
}
