//! The keys that let workers use the queue.

use std::{fmt, str::FromStr, time::SystemTime};

use fishnet_proto::wire::Key;

use crate::{Database, DatabaseError, OpenError, connection::Connection, migration, random};

const MAX_NAME_CHARS: usize = 64;

/// What a key is called in lists and in the log.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct KeyName(String);

/// A text is not a [`KeyName`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("expected 1 to {MAX_NAME_CHARS} letters, digits or any of - _ . @")]
#[non_exhaustive]
pub struct InvalidKeyName;

impl KeyName {
    pub(crate) fn as_str(&self) -> &str {
        &self.0
    }
}

impl FromStr for KeyName {
    type Err = InvalidKeyName;

    fn from_str(text: &str) -> Result<KeyName, InvalidKeyName> {
        let name = text.trim();
        let is_plain = name.chars().all(|c| c.is_alphanumeric() || "-_.@".contains(c));
        let fits = (1..=MAX_NAME_CHARS).contains(&name.chars().count());
        if is_plain && fits { Ok(KeyName(name.into())) } else { Err(InvalidKeyName) }
    }
}

impl fmt::Display for KeyName {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

/// What the database knows of a key.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct KeyEntry {
    /// Its name. Only one valid key has it.
    pub name: String,
    /// When it was added.
    pub added: SystemTime,
    /// When it was revoked, if it was.
    pub revoked: Option<SystemTime>,
}

/// The keys in a database. A change applies at once to every server that uses it.
#[derive(Debug)]
pub struct Keys {
    connection: Connection,
}

impl Keys {
    /// Connects as [`Store::open`](crate::Store::open) does.
    pub async fn open(database: &Database) -> Result<Keys, OpenError> {
        migration::migrate(database).await?;
        Ok(Keys { connection: Connection::open(database).await? })
    }

    /// Makes a key, and stores only its hash. Returns `None` if a valid key has that name already.
    pub async fn add(&mut self, name: &KeyName) -> Result<Option<Key>, DatabaseError> {
        self.connection
            .run(async |session| {
                let key = random::key()?;
                Ok(session.add_key(name, &key).await?.then_some(key))
            })
            .await
    }

    /// Stores the hash of a key that the caller has made. Returns whether that is now the valid key
    /// of this name, so a second call changes nothing.
    pub async fn add_given(&mut self, name: &KeyName, key: &Key) -> Result<bool, DatabaseError> {
        self.connection
            .run(async |session| {
                session.add_key(name, key).await?;
                Ok(session.key_names(&[Some(key)]).await? == [Some(name.0.clone())])
            })
            .await
    }

    /// All keys, the oldest first.
    pub async fn list(&mut self) -> Result<Vec<KeyEntry>, DatabaseError> {
        self.connection.run(async |session| session.list_keys().await).await
    }

    /// Returns `false` if no valid key has that name.
    pub async fn revoke(&mut self, name: &KeyName) -> Result<bool, DatabaseError> {
        self.connection.run(async |session| session.revoke_key(name).await).await
    }

    /// Closes the connection, which leaves a SQLite database in one file if no server has it open.
    pub async fn close(self) {
        self.connection.close().await;
    }
}
