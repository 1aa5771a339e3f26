//! Where the games are, and all that differs between SQLite and PostgreSQL.

use std::{fmt, fs::File, io::Read, path::Path, time::Duration};

use anyhow::{Context, Result, bail};
use service::Misconfigured;
use sqlx::{
    AnyConnection, ConnectOptions, SqlSafeStr,
    any::{AnyConnectOptions, install_default_drivers},
    migrate::{MigrateError, Migration, MigrationType, Migrator},
};
use tokio::time::timeout;

/// For connecting, and for one transaction or query.
pub(super) const TIMEOUT: Duration = Duration::from_secs(10);

#[derive(Debug)]
pub(super) struct Dialect {
    /// The schema's versions from 1. A released one never changes.
    migrations: &'static [&'static str],
    pub(super) session: &'static str,
    pub(super) begin: &'static str,
    /// Makes a `SELECT` keep other writers from its rows.
    pub(super) lock: &'static str,
    /// Before a parameter's number.
    pub(super) parameter: char,
}

const SQLITE: Dialect = Dialect {
    migrations: &[include_str!("../../migrations/sqlite/1_games.sql")],
    session: "PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL; PRAGMA fullfsync = ON",
    begin: "BEGIN IMMEDIATE",
    lock: "",
    parameter: '?',
};

const POSTGRES: Dialect = Dialect {
    migrations: &[include_str!("../../migrations/postgres/1_games.sql")],
    // A frozen server must not keep its locks, nor a plan made for an empty table be kept. The
    // penalty on scans would in turn make it compile the query for `gm_store`, which takes 30 ms.
    session: "SET idle_in_transaction_session_timeout = '10s'; SET enable_seqscan = off; \
              SET jit = off; \
              SELECT set_config('synchronous_commit', 'on', false) \
              WHERE current_setting('synchronous_commit') = 'off'",
    begin: "BEGIN ISOLATION LEVEL READ COMMITTED",
    lock: " FOR UPDATE",
    parameter: '$',
};

/// It displays without a password.
#[derive(Clone)]
pub(crate) struct Database {
    pub(super) options: AnyConnectOptions,
    pub(super) dialect: &'static Dialect,
    name: String,
}

impl Database {
    pub(crate) fn locate(place: &Path) -> Result<Database> {
        install_default_drivers();
        let text = place.to_str().ok_or_else(|| misconfigured("the path is not UTF-8"))?.trim();
        let Some((scheme, _)) = text.split_once("://") else {
            // A URL that lacks a slash would put its password in a file's name, and in the log.
            if text.is_empty()
                || text == ":memory:"
                || text.contains('@') && text.contains(':')
                || text.contains("password=")
            {
                return Err(misconfigured(
                    "expected a file's path, or a URL that starts with postgres://",
                ));
            }
            let path = std::path::absolute(text)?.display().to_string();
            if holds_something_else(&path) {
                return Err(misconfigured(&format!("{path} is not a SQLite database")));
            }
            let escaped = path.replace('%', "%25").replace('?', "%3F").replace('#', "%23");
            let options = format!("sqlite://{escaped}?mode=rwc").parse()?;
            return Ok(Database { options, dialect: &SQLITE, name: path });
        };
        if !["postgres", "postgresql"].contains(&scheme.to_lowercase().as_str()) {
            return Err(misconfigured(
                "a URL must start with postgres://; for SQLite, give a path",
            ));
        }
        let options: AnyConnectOptions = text
            .parse()
            .map_err(|_| misconfigured("the URL is malformed; percent-encode its password"))?;
        Ok(Database { options, dialect: &POSTGRES, name: "PostgreSQL".into() })
    }

    pub(super) async fn connect(&self) -> Result<AnyConnection> {
        in_time(async {
            let mut connection = self.options.connect().await?;
            sqlx::raw_sql(self.dialect.session).execute(&mut connection).await?;
            Ok(connection)
        })
        .await
    }

    /// Connects, and brings the schema up to date.
    pub(super) async fn prepare(&self) -> Result<AnyConnection> {
        let mut connection = self.connect().await.with_context(|| format!("cannot open {self}"))?;
        let migration = |(version, sql): (i64, &&'static str)| {
            Migration::new(
                version,
                "gm-server".into(),
                MigrationType::Simple,
                sql.into_sql_str(),
                false,
            )
        };
        let mut migrator =
            Migrator::with_migrations((1..).zip(self.dialect.migrations).map(migration).collect());
        migrator.dangerous_set_table_name("gm_migrations");
        match migrator.run(&mut connection).await {
            Ok(()) => Ok(connection),
            Err(MigrateError::VersionMissing(version)) => bail!(Misconfigured(format!(
                "{self} has schema version {version}, from a newer gm-server; this one knows up to {}",
                self.dialect.migrations.len()
            ))),
            Err(cause) => bail!("cannot set up {self}: {cause}"),
        }
    }
}

impl fmt::Display for Database {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.name)
    }
}

/// SQLite makes a database of a file that is missing or empty.
fn holds_something_else(path: &str) -> bool {
    const HEADER: &[u8] = b"SQLite format 3\0";
    let mut start = Vec::new();
    let read =
        File::open(path).and_then(|file| file.take(HEADER.len() as u64).read_to_end(&mut start));
    read.map_or(Path::new(path).is_dir(), |len| len > 0 && start != HEADER)
}

fn misconfigured(cause: &str) -> anyhow::Error {
    Misconfigured(format!("--database: {cause}")).into()
}

/// sqlx's errors repeat their causes, so only the text is kept.
pub(super) async fn in_time<T>(work: impl Future<Output = sqlx::Result<T>>) -> Result<T> {
    match timeout(TIMEOUT, work).await {
        Ok(outcome) => outcome.map_err(|cause| anyhow::anyhow!("{cause}")),
        Err(_) => bail!("the database has not answered in {TIMEOUT:?}"),
    }
}
