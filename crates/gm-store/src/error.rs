//! What can go wrong with a database.

use std::{io, path::PathBuf};

use crate::database::TIMEOUT;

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
}

/// A connection, a query or a transaction has failed.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum DatabaseError {
    /// No answer came in time.
    #[error("the database has not answered in {TIMEOUT:?}")]
    TimedOut,
    /// The message of the database or of its driver.
    #[error("{0}")]
    Failed(String),
}

impl DatabaseError {
    /// Only the text is kept, so that the public API does not depend on sqlx's version.
    pub(crate) fn from_sqlx(error: sqlx::Error) -> DatabaseError {
        DatabaseError::Failed(error.to_string())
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
