//! `gm_keys`, which has the digests of the workers' keys.

use std::collections::BTreeMap;

use fishnet_proto::{server::Timestamp, wire::Key};
use sha2::{Digest, Sha256};
use sqlx::Result;

use crate::{
    KeyEntry, KeyName, clock,
    session::{
        Session,
        Value::{Integer, Text},
    },
};

/// A key is long and random, so a fast hash without salt is enough.
pub(crate) fn digest(key: &Key) -> String {
    Sha256::digest(key.reveal()).iter().map(|byte| format!("{byte:02x}")).collect()
}

impl Session {
    /// Returns `false` if a valid key has that name already.
    pub(crate) async fn add_key(&mut self, name: &KeyName, key: &Key) -> Result<bool> {
        let sql = "INSERT INTO gm_keys (digest, name, added_at, revoked_at) VALUES ($1, $2, $3, 0) \
            ON CONFLICT DO NOTHING RETURNING name";
        let digest = digest(key);
        let values = [Text(&digest), Text(name.as_str()), Integer(clock::now().0)];
        Ok(!self.query(sql, &values).await?.is_empty())
    }

    /// Returns `false` if no valid key has that name.
    pub(crate) async fn revoke_key(&mut self, name: &KeyName) -> Result<bool> {
        let sql =
            "UPDATE gm_keys SET revoked_at = $1 WHERE name = $2 AND revoked_at = 0 RETURNING name";
        let values = [Integer(clock::now().0.max(1)), Text(name.as_str())];
        Ok(!self.query(sql, &values).await?.is_empty())
    }

    pub(crate) async fn list_keys(&mut self) -> Result<Vec<KeyEntry>> {
        let sql = "SELECT name, added_at, revoked_at FROM gm_keys ORDER BY added_at, name";
        let time = |millis| clock::to_system_time(Timestamp(millis));
        let mut keys = Vec::new();
        for row in self.query(sql, &[]).await? {
            let revoked = Some(row.integer(2)?).filter(|&millis| millis != 0).map(time);
            keys.push(KeyEntry {
                name: row.text(0)?.into(),
                added: time(row.integer(1)?),
                revoked,
            });
        }
        Ok(keys)
    }

    /// For each key its name, if it is valid.
    pub(crate) async fn key_names(&mut self, keys: &[Option<&Key>]) -> Result<Vec<Option<String>>> {
        let digests: Vec<_> = keys.iter().map(|key| key.map(digest)).collect();
        let values: Vec<_> = digests.iter().flatten().map(|digest| Text(digest)).collect();
        let select = "SELECT digest, name FROM gm_keys WHERE revoked_at = 0 AND digest";
        let rows = self.query_in(select, &values, "").await?;
        let mut names = BTreeMap::new();
        for row in &rows {
            names.insert(row.text(0)?, row.text(1)?);
        }
        let name_of = |digest: &Option<String>| Some(names.get(digest.as_deref()?)?.to_string());
        Ok(digests.iter().map(name_of).collect())
    }

    /// Revoked keys count too.
    pub(crate) async fn has_any_key(&mut self) -> Result<bool> {
        Ok(!self.query("SELECT name FROM gm_keys LIMIT 1", &[]).await?.is_empty())
    }
}
