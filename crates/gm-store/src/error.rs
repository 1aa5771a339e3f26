//! What can go wrong with a database.

use std::{io, path::PathBuf, time::Duration};

use sqlx::sqlite::SqliteError;

/// A text does not name a [`Database`](crate::Database). No message repeats a URL, which may hold
/// a password.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum InvalidDatabase {
    /// The driver needs a path in UTF-8.
    #[error("the path is not UTF-8")]
    NotUtf8,
    /// The text is empty, or looks like a mistyped URL.
    #[error("expected a file's path, or a URL that starts with postgres://")]
    NeitherPathNorUrl,
    /// The file at this path holds something else.
    #[error("{} is not a SQLite database", .0.display())]
    NotSqlite(PathBuf),
    /// The URL is for another kind of database.
    #[error("a URL must start with postgres://; for SQLite, give a path")]
    UnknownScheme,
    /// The URL cannot be parsed.
    #[error("the URL is malformed; percent-encode its password")]
    MalformedUrl,
    /// A parameter of the URL has a value that cannot be used.
    #[error("{0}")]
    Parameter(String),
}

/// A connection, a query or a transaction has failed.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum DatabaseError {
    /// No answer came in this time.
    #[error("the database has not answered in {0:?}")]
    TimedOut(Duration),
    /// Another connection has held a lock until the wait for it timed out.
    #[error("another connection has held a lock for too long")]
    Locked,
    /// The database is behind a PgBouncer in statement mode.
    #[error("the pooler allows no transactions; set its pool_mode to transaction or session")]
    StatementPooling,
    /// The message of the database or of its driver.
    #[error("{0}")]
    Failed(String),
}

impl DatabaseError {
    /// Only the text is kept, so that the public API does not depend on sqlx's version.
    pub(crate) fn from_sqlx(error: sqlx::Error) -> DatabaseError {
        let message = match error.as_database_error() {
            // sqlx would add a line number in the database's own source code.
            Some(error) => error.message().to_owned(),
            None => error.to_string(),
        };
        if is_lock_timeout(&error) {
            DatabaseError::Locked
        } else if message.contains("statement pooling mode") {
            DatabaseError::StatementPooling
        } else if message.contains("CaUsedAsEndEntity") {
            DatabaseError::Failed(
                "the server's certificate is that of an authority; make it again with \
                 `-addext basicConstraints=CA:FALSE`"
                    .into(),
            )
        } else if message.contains("UnknownIssuer") || message.contains("BadSignature") {
            // The second comes if a root of the system merely has the signer's name.
            DatabaseError::Failed(format!(
                "{message}; no trusted certificate has signed it, so name its signer in sslrootcert"
            ))
        } else {
            DatabaseError::Failed(message)
        }
    }
}

pub(crate) fn is_lock_timeout(error: &sqlx::Error) -> bool {
    const POSTGRES_LOCK_NOT_AVAILABLE: &str = "55P03";
    const SQLITE_BUSY: u32 = 5;
    let Some(error) = error.as_database_error() else { return false };
    let code = error.code().unwrap_or_default();
    if error.try_downcast_ref::<SqliteError>().is_some() {
        // The higher bytes only add detail.
        code.parse().is_ok_and(|code: u32| code & 0xff == SQLITE_BUSY)
    } else {
        code == POSTGRES_LOCK_NOT_AVAILABLE
    }
}

/// Why a store was not opened.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum OpenError {
    /// There is no connection to the database.
    #[error("cannot open {database}: {cause}")]
    Connect {
        /// The database's name.
        database: String,
        /// What went wrong.
        cause: DatabaseError,
    },
    /// A pooler has served one connection, but not the second that a store needs.
    #[error(
        "the pooler has no second connection free; raise its pool_size, or set its pool_mode to transaction"
    )]
    PoolFull,
    /// The database has this encoding, in which not every name can be stored.
    #[error(
        "the database's encoding is {0}, not UTF8; make one with `createdb -E UTF8 -T template0`, and move any games there with pg_dump"
    )]
    NotUtf8(String),
    /// A later release has changed the schema.
    #[error(
        "{database} has schema version {found}, from a newer gm-server; this one knows up to {known}"
    )]
    NewerSchema {
        /// The database's name.
        database: String,
        /// The version that it has.
        found: i64,
        /// The last version that this release knows.
        known: usize,
    },
    /// The schema could not be checked or changed, because another connection holds a lock.
    #[error("cannot set up {database}: gave up after {waited:?} on a lock held by {holder}")]
    Locked {
        /// The database's name.
        database: String,
        /// Who has the lock, as far as the database tells.
        holder: String,
        /// How long the wait was.
        waited: Duration,
    },
    /// The schema could not be brought up to date.
    #[error("cannot set up {database}: {cause}")]
    Migrate {
        /// The database's name.
        database: String,
        /// What went wrong.
        cause: DatabaseError,
    },
}

/// Why the original server's log was not imported. The database is unchanged.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum ImportError {
    /// The file cannot be read.
    #[error("{0}")]
    Read(#[from] io::Error),
    /// The file holds something else.
    #[error("it is not a log of the original gm server")]
    NotALog,
    /// The database already has games, and they did not come from this log.
    #[error(
        "the database has games that are not those of the log as it is now, so the ids cannot be kept"
    )]
    OtherGames,
    /// The database has failed.
    #[error(transparent)]
    Database(#[from] DatabaseError),
}

/// Why there is no backup. Neither the database nor the file has changed.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum BackupError {
    /// PostgreSQL has its own program for that.
    #[error(
        "PostgreSQL is backed up with its own program: `pg_dump --format=custom --file=FILE URL`"
    )]
    Postgres,
    /// There is no such file, or it has no tables of this store.
    #[error("{} is not a database of gm-server", .0.display())]
    NoDatabase(PathBuf),
    /// The file exists, and was not to be replaced.
    #[error("it exists already")]
    Exists,
    /// The file is the database itself, or another one that is in use.
    #[error("it is a database that is in use, or was not closed")]
    InUse,
    /// The file cannot be written.
    #[error("{0}")]
    Write(#[from] io::Error),
    /// The database has failed.
    #[error(transparent)]
    Database(#[from] DatabaseError),
}
