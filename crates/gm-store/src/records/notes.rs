//! `gm_notes`: small values under a kind and a name.

use serde::{Serialize, de::DeserializeOwned};

use super::{Outcome, Records};
use crate::session::{Value::Text, json};

impl Records {
    /// All notes of a kind, by their names.
    pub async fn notes<T>(&self, kind: &'static str) -> Outcome<Vec<(String, T)>>
    where
        T: DeserializeOwned + Send + 'static,
    {
        self.run(async move |session| {
            let sql = "SELECT name, value FROM gm_notes WHERE kind = $1 ORDER BY name";
            let rows = session.query(sql, &[Text(kind)]).await?;
            rows.iter().map(|row| Ok((row.text(0)?.into(), row.json(1)?))).collect()
        })
        .await
    }

    /// Adds, changes or removes a note, while no other server can. It returns the note as it was.
    pub async fn change_note<T>(
        &self,
        kind: &'static str,
        name: String,
        change: impl Fn(&mut Option<T>) + Send + 'static,
    ) -> Outcome<Option<T>>
    where
        T: Clone + DeserializeOwned + Serialize + Send + 'static,
    {
        self.run(async move |session| {
            let (key, place) =
                ([Text(kind), Text(&name)], "gm_notes WHERE kind = $1 AND name = $2");
            session.begin().await?;
            // A note that does not exist yet cannot be locked.
            session.lock_store().await?;
            let row = session.query(&format!("SELECT value FROM {place}"), &key).await?.pop();
            let old: Option<T> = row.map(|row| row.json(0)).transpose()?;
            let mut new = old.clone();
            change(&mut new);
            match new.as_ref().map(json) {
                Some(value) => {
                    let update = "ON CONFLICT (kind, name) DO UPDATE SET value = excluded.value";
                    session
                        .insert(
                            "gm_notes (kind, name, value)",
                            &[[key[0], key[1], Text(&value)]],
                            update,
                        )
                        .await?;
                }
                None => session.execute(&format!("DELETE FROM {place}"), &key).await?,
            }
            session.commit().await?;
            Ok(old)
        })
        .await
    }
}
