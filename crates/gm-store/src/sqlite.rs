//! Opening a SQLite file.

use std::{
    fs::File,
    io::Read,
    path::{Component, Path, PathBuf},
    time::Duration,
};

use sqlx::{ConnectOptions, SqliteConnection, sqlite::SqliteConnectOptions};
use tokio::time::{Instant, sleep};

use crate::{
    InvalidDatabase, error::is_lock_timeout, statements::PREPARED_STATEMENTS, timeouts::Timeouts,
};

/// This statement takes the write lock at once. SQLite does not wait for a lock that a transaction needs later.
pub(crate) const BEGIN: &str = "BEGIN IMMEDIATE";
const SETTINGS: &str =
    "PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL; PRAGMA fullfsync = ON";
const RETRY_DELAY: Duration = Duration::from_millis(10);

#[derive(Clone)]
pub(crate) struct Sqlite {
    pub(crate) path: PathBuf,
}

impl Sqlite {
    pub(crate) fn locate(text: &str) -> Result<Sqlite, InvalidDatabase> {
        // A mistyped URL must not become a file's name, since its password would reach the log.
        // The colon of a drive is not that of a password.
        let has_drive = matches!(Path::new(text).components().next(), Some(Component::Prefix(_)));
        let has_login =
            (text.contains('@') && text.contains(':') && !has_drive) || text.contains("password=");
        if has_login || text == ":memory:" {
            return Err(InvalidDatabase::NeitherPathNorUrl);
        }
        let path = std::path::absolute(text).map_err(|_| InvalidDatabase::NeitherPathNorUrl)?;
        if holds_something_else(&path) {
            return Err(InvalidDatabase::NotSqlite(path));
        }
        Ok(Sqlite { path })
    }

    pub(crate) async fn connect(&self, timeouts: Timeouts) -> sqlx::Result<SqliteConnection> {
        let options = SqliteConnectOptions::new()
            .filename(&self.path)
            .create_if_missing(true)
            .statement_cache_capacity(PREPARED_STATEMENTS)
            // Each full buffer makes two threads wake each other.
            .row_buffer_size(1024)
            .busy_timeout(timeouts.lock);
        let mut connection = options.connect().await?;
        let deadline = Instant::now() + timeouts.lock;
        // If two processes switch a new file to WAL at once, one fails without waiting.
        while let Err(error) = sqlx::raw_sql(SETTINGS).execute(&mut connection).await {
            if !is_lock_timeout(&error) || Instant::now() >= deadline {
                return Err(error);
            }
            sleep(RETRY_DELAY).await;
        }
        Ok(connection)
    }
}

/// A missing or empty file is accepted, since SQLite makes a database of it.
fn holds_something_else(path: &Path) -> bool {
    const HEADER: &[u8] = b"SQLite format 3\0";
    let mut start = Vec::new();
    let read =
        File::open(path).and_then(|file| file.take(HEADER.len() as u64).read_to_end(&mut start));
    match read {
        Ok(len) => len > 0 && start != HEADER,
        Err(_) => path.is_dir(),
    }
}
