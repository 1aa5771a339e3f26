//! Where the games are, and all that differs between SQLite and PostgreSQL.

use std::{fmt, fs::File, io::Read, path::Path, time::Duration};

use sqlx::{
    AnyConnection, ConnectOptions, SqlSafeStr,
    any::{AnyConnectOptions, install_default_drivers},
    migrate::{MigrateError, Migration, MigrationType, Migrator},
};
use tokio::time::timeout;

use crate::{DatabaseError, InvalidDatabase, OpenError};

/// For connecting, and for one transaction or query.
pub(crate) const TIMEOUT: Duration = Duration::from_secs(10);

#[derive(Debug)]
pub(crate) struct Dialect {
    /// The SQL for each version of the schema, from 1. A released one must never change.
    migrations: &'static [&'static str],
    /// What each new connection runs first.
    session: &'static str,
    pub(crate) begin: &'static str,
    /// Makes a `SELECT` keep other writers from its rows.
    pub(crate) lock: &'static str,
    /// The character before a parameter's number.
    pub(crate) parameter: char,
}

const SQLITE: Dialect = Dialect {
    migrations: &[include_str!("../migrations/sqlite/1_games.sql")],
    session: "PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL; PRAGMA fullfsync = ON",
    begin: "BEGIN IMMEDIATE",
    lock: "",
    parameter: '?',
};

const POSTGRES: Dialect = Dialect {
    migrations: &[include_str!("../migrations/postgres/1_games.sql")],
    // The timeout frees the locks of a frozen server. Scans are off, so that a plan made for an empty
    // table still uses the index. That makes `gm_store` look costly, and JIT would add 30 ms to it.
    session: "SET idle_in_transaction_session_timeout = '10s'; SET enable_seqscan = off; \
              SET jit = off; \
              SELECT set_config('synchronous_commit', 'on', false) \
              WHERE current_setting('synchronous_commit') = 'off'",
    begin: "BEGIN ISOLATION LEVEL READ COMMITTED",
    lock: " FOR UPDATE",
    parameter: '$',
};

/// A SQLite file or a PostgreSQL database. It displays without its password.
#[derive(Clone)]
pub struct Database {
    options: AnyConnectOptions,
    pub(crate) dialect: &'static Dialect,
    name: String,
}

impl Database {
    /// Takes the path of a SQLite file, or a `postgres://` URL. It does not connect yet.
    pub fn locate(place: &Path) -> Result<Database, InvalidDatabase> {
        install_default_drivers();
        let text = place.to_str().ok_or(InvalidDatabase::NotUtf8)?.trim();
        let Some((scheme, _)) = text.split_once("://") else { return Database::sqlite(text) };
        if !["postgres", "postgresql"].contains(&scheme.to_lowercase().as_str()) {
            return Err(InvalidDatabase::UnknownScheme);
        }
        let options = text.parse().map_err(|_| InvalidDatabase::MalformedUrl)?;
        Ok(Database { options, dialect: &POSTGRES, name: "PostgreSQL".into() })
    }

    fn sqlite(text: &str) -> Result<Database, InvalidDatabase> {
        // A mistyped URL must not become a file's name, since its password would reach the log.
        let has_login = (text.contains('@') && text.contains(':')) || text.contains("password=");
        if has_login || text == ":memory:" {
            return Err(InvalidDatabase::NeitherPathNorUrl);
        }
        let path = std::path::absolute(text).map_err(|_| InvalidDatabase::NeitherPathNorUrl)?;
        if holds_something_else(&path) {
            return Err(InvalidDatabase::NotSqlite(path));
        }
        let name = path.display().to_string();
        let escaped = name.replace('%', "%25").replace('?', "%3F").replace('#', "%23");
        let options = format!("sqlite://{escaped}?mode=rwc").parse();
        let options = options.map_err(|_| InvalidDatabase::NeitherPathNorUrl)?;
        Ok(Database { options, dialect: &SQLITE, name })
    }

    pub(crate) async fn connect(&self) -> Result<AnyConnection, DatabaseError> {
        with_timeout(async {
            let mut connection = self.options.connect().await?;
            sqlx::raw_sql(self.dialect.session).execute(&mut connection).await?;
            Ok(connection)
        })
        .await
    }

    /// Like `connect`, with an error that names the database.
    pub(crate) async fn open(&self) -> Result<AnyConnection, OpenError> {
        let connection = self.connect().await;
        connection.map_err(|cause| OpenError::Connect { database: self.to_string(), cause })
    }

    /// Brings the schema up to date.
    pub(crate) async fn migrate(&self, connection: &mut AnyConnection) -> Result<(), OpenError> {
        let mut migrations = Vec::new();
        for (version, sql) in (1..).zip(self.dialect.migrations) {
            let (description, kind) = ("gm-server".into(), MigrationType::Simple);
            migrations.push(Migration::new(version, description, kind, sql.into_sql_str(), false));
        }
        let known = migrations.len();
        let mut migrator = Migrator::with_migrations(migrations);
        migrator.dangerous_set_table_name("gm_migrations");
        let database = self.to_string();
        match migrator.run(connection).await {
            Ok(()) => Ok(()),
            Err(MigrateError::VersionMissing(found)) => {
                Err(OpenError::NewerSchema { database, found, known })
            }
            Err(cause) => Err(OpenError::Migrate {
                database,
                cause: DatabaseError::Failed(cause.to_string()),
            }),
        }
    }
}

impl fmt::Display for Database {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.name)
    }
}

impl fmt::Debug for Database {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Database({self})")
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

pub(crate) async fn with_timeout<T>(
    work: impl Future<Output = sqlx::Result<T>>,
) -> Result<T, DatabaseError> {
    match timeout(TIMEOUT, work).await {
        Ok(outcome) => outcome.map_err(DatabaseError::from_sqlx),
        Err(_) => Err(DatabaseError::TimedOut),
    }
}
