//! Bringing the schema up to date, in one transaction that keeps other servers out.

use std::{convert::Infallible, future::pending, time::Duration};

use sqlx::{
    AssertSqlSafe, Connection, PgConnection, SqlSafeStr, SqliteConnection,
    migrate::{MigrateError, Migration, MigrationType, Migrator},
};
use tokio::time::{sleep, timeout};
use tracing::warn;

use crate::{
    Database, DatabaseError, OpenError,
    database::Kind,
    postgres,
    session::{Session, Value},
    sqlite,
    timeouts::Timeouts,
};

/// The SQL for each version of the schema, from 1. A released one must never change.
const SQLITE: [&str; VERSION] = [
    include_str!("../migrations/sqlite/1_games.sql"),
    include_str!("../migrations/sqlite/2_queue.sql"),
    include_str!("../migrations/sqlite/3_people.sql"),
    include_str!("../migrations/sqlite/4_app.sql"),
];
const POSTGRES: [&str; VERSION] = [
    include_str!("../migrations/postgres/1_games.sql"),
    include_str!("../migrations/postgres/2_queue.sql"),
    include_str!("../migrations/postgres/3_people.sql"),
    include_str!("../migrations/postgres/4_app.sql"),
];
const VERSION: usize = 4;

/// The number is arbitrary, but must be the same in every release.
const LOCK_POSTGRES: &str = "SELECT pg_advisory_xact_lock(7100)";
const LOCK_HOLDERS: &str = "SELECT format('process %s (%s)', pid, concat_ws(', ', \
    nullif(application_name, ''), 'user ' || usename, 'from ' || host(client_addr), state)) \
    FROM pg_stat_activity WHERE pid = ANY(pg_blocking_pids($1::int)) ORDER BY pid";
const UNKNOWN_HOLDER: &str = "another program";

pub(crate) async fn migrate(database: &Database) -> Result<(), OpenError> {
    let timeouts = database.timeouts;
    let mut wait = LockWait { database, holder: None };
    let connect_error = |cause| database.connect_error(cause);
    let outcome = match &database.kind {
        Kind::Sqlite(sqlite) => {
            let connection =
                timeouts.limit(sqlite.connect(timeouts)).await.map_err(connect_error)?;
            timeout(timeouts.migration, migrate_sqlite(connection, &mut wait)).await
        }
        Kind::Postgres(postgres) => {
            let connection = timeouts.limit(postgres.connect_for_migration()).await;
            let mut connection = connection.map_err(connect_error)?;
            let encoding = timeouts.limit(postgres::encoding(&mut connection)).await;
            match encoding.map_err(connect_error)? {
                encoding if encoding == "UTF8" => {}
                encoding => return Err(OpenError::NotUtf8(encoding)),
            }
            timeout(timeouts.migration, migrate_postgres(connection, &mut wait)).await
        }
    };
    let database = database.to_string();
    let cause = match outcome {
        Ok(Ok(())) => return Ok(()),
        Ok(Err(MigrateError::VersionMissing(found))) => {
            return Err(OpenError::NewerSchema { database, found, known: VERSION });
        }
        Ok(Err(MigrateError::Execute(cause) | MigrateError::ExecuteMigration(cause, _))) => {
            DatabaseError::from_sqlx(cause)
        }
        Ok(Err(cause)) => DatabaseError::Failed(cause.to_string()),
        Err(_) => DatabaseError::TimedOut(timeouts.migration),
    };
    if cause == DatabaseError::Locked {
        let holder = wait.holder.unwrap_or(UNKNOWN_HOLDER.into());
        return Err(OpenError::Locked { database, holder, waited: timeouts.lock });
    }
    Err(OpenError::Migrate { database, cause })
}

async fn migrate_sqlite(
    mut connection: SqliteConnection,
    wait: &mut LockWait<'_>,
) -> Result<(), MigrateError> {
    let mut transaction = tokio::select! {
        transaction = connection.begin_with(sqlite::BEGIN) => transaction?,
        never = wait.report_for_sqlite() => match never {},
    };
    migrator(SQLITE).run(&mut *transaction).await?;
    transaction.commit().await?;
    Ok(connection.close().await?)
}

async fn migrate_postgres(
    mut connection: PgConnection,
    wait: &mut LockWait<'_>,
) -> Result<(), MigrateError> {
    let timeouts = wait.database.timeouts;
    let begin = postgres::begin_sql(Timeouts { statement: timeouts.migration, ..timeouts });
    let mut transaction = connection.begin_with(AssertSqlSafe(begin).into_sql_str()).await?;
    let backend =
        sqlx::query_scalar("SELECT pg_backend_pid()").fetch_one(&mut *transaction).await?;
    let migrating = async {
        sqlx::raw_sql(LOCK_POSTGRES).execute(&mut *transaction).await?;
        migrator(POSTGRES).run(&mut *transaction).await
    };
    tokio::select! {
        outcome = migrating => outcome?,
        never = wait.report_for_postgres(backend) => match never {},
    }
    transaction.commit().await?;
    Ok(connection.close().await?)
}

fn migrator(versions: [&'static str; VERSION]) -> Migrator {
    let mut migrations = Vec::new();
    for (version, sql) in (1..).zip(versions) {
        let (description, kind) = ("gm-server".into(), MigrationType::Simple);
        migrations.push(Migration::new(version, description, kind, sql.into_sql_str(), false));
    }
    let mut migrator = Migrator::with_migrations(migrations);
    migrator.dangerous_set_table_name("gm_migrations");
    // Its own lock belongs to the connection, so behind a pooler it could stay with a backend.
    migrator.set_locking(false);
    migrator
}

/// Logs who holds the lock that a migration waits for.
struct LockWait<'a> {
    database: &'a Database,
    holder: Option<String>,
}

impl LockWait<'_> {
    /// A second by default. A shorter wait is not worth a warning.
    fn check_interval(&self) -> Duration {
        self.database.timeouts.transaction / 10
    }

    /// SQLite does not tell who has the lock.
    async fn report_for_sqlite(&mut self) -> Infallible {
        sleep(self.check_interval()).await;
        self.report(UNKNOWN_HOLDER.into());
        pending().await
    }

    /// The report asks on a connection of its own. If that fails, the migration goes on without a report.
    async fn report_for_postgres(&mut self, backend: i32) -> Infallible {
        sleep(self.check_interval()).await;
        if let Ok(mut session) = self.database.connect().await {
            while let Ok(holders) = lock_holders(&mut session, backend).await {
                if !holders.is_empty() {
                    self.report(holders.join(" and "));
                }
                sleep(self.check_interval()).await;
            }
        }
        pending().await
    }

    fn report(&mut self, holder: String) {
        if self.holder.is_none() {
            let (database, limit) = (self.database, self.database.timeouts.lock);
            warn!("waiting up to {limit:?} to set up {database}, for a lock held by {holder}");
        }
        self.holder = Some(holder);
    }
}

async fn lock_holders(session: &mut Session, backend: i32) -> sqlx::Result<Vec<String>> {
    let rows = session.query(LOCK_HOLDERS, &[Value::Integer(backend.into())]).await?;
    rows.iter().map(|row| row.text(0).map(String::from)).collect()
}
