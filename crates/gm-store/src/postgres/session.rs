//! A connection to PostgreSQL, with our settings in force for every statement.

use gm_proto::{GameId, Record};
use sqlx::{AssertSqlSafe, Connection, PgConnection, Result, Row, postgres::PgRow};

use crate::{session::Value, timeouts::Timeouts};

/// These are the settings that the driver asks for when it connects. A backend has them all from
/// its client only if it was started for this connection. A pooler applies them later, with `SET`.
const IS_POOLED: &str = "SELECT count(*) < 4 FROM pg_settings WHERE source = 'client' \
    AND name IN ('application_name', 'client_encoding', 'DateStyle', 'TimeZone')";
const BEGIN: &str = "BEGIN ISOLATION LEVEL READ COMMITTED";
const UPDATE_GAMES: &str = "UPDATE gm_games SET plies = new.plies, termination = new.termination, \
    movetext = new.movetext, anchor_fen = new.anchor_fen, anchor_ply = new.anchor_ply \
    FROM unnest($1, $2, $3, $4, $5, $6) AS new (id, plies, termination, movetext, anchor_fen, anchor_ply) \
    WHERE gm_games.id = new.id";

#[derive(Debug)]
pub(crate) struct PostgresSession {
    connection: PgConnection,
    route: Route,
    is_in_transaction: bool,
}

#[derive(Clone, Copy, Debug)]
enum Route {
    /// One backend serves the connection. It keeps the settings and the prepared statements.
    Direct,
    /// Each transaction may get another backend, which other clients use too. So each makes the
    /// settings for itself, and leaves nothing behind.
    Pooled(Timeouts),
}

#[derive(Clone, Copy, PartialEq)]
enum Scope {
    Connection,
    Transaction,
}

impl PostgresSession {
    pub(super) async fn start(
        mut connection: PgConnection,
        timeouts: Timeouts,
    ) -> Result<PostgresSession> {
        let is_pooled = sqlx::raw_sql(IS_POOLED).fetch_one(&mut connection).await?.try_get(0)?;
        let route = if is_pooled { Route::Pooled(timeouts) } else { Route::Direct };
        let mut session = PostgresSession { connection, route, is_in_transaction: false };
        if !is_pooled {
            session.run(settings_sql(timeouts, Scope::Connection)).await?;
        }
        Ok(session)
    }

    pub(crate) fn is_pooled(&self) -> bool {
        matches!(self.route, Route::Pooled(_))
    }

    pub(crate) async fn begin(&mut self) -> Result<()> {
        self.is_in_transaction = true;
        match self.route {
            Route::Direct => self.run(BEGIN.into()).await,
            Route::Pooled(timeouts) => self.run(begin_sql(timeouts)).await,
        }
    }

    pub(crate) async fn commit(&mut self) -> Result<()> {
        self.is_in_transaction = false;
        self.run("COMMIT".into()).await
    }

    pub(crate) async fn query(&mut self, sql: &str, values: &[Value<'_>]) -> Result<Vec<PgRow>> {
        let needs_transaction = self.is_pooled() && !self.is_in_transaction;
        if needs_transaction {
            self.begin().await?;
        }
        let mut query = sqlx::query(AssertSqlSafe(sql)).persistent(!self.is_pooled());
        for value in values {
            query = match *value {
                Value::Integer(integer) => query.bind(integer),
                Value::Optional(integer) => query.bind(integer),
                Value::Text(text) => query.bind(text),
            };
        }
        let rows = query.fetch_all(&mut self.connection).await?;
        if needs_transaction {
            self.commit().await?;
        }
        Ok(rows)
    }

    /// Stores the moves and results of games that exist, in a transaction. With arrays that is one
    /// statement for any number, and it costs the database less than an `INSERT` that conflicts.
    pub(crate) async fn update_games(&mut self, games: &[(GameId, &Record)]) -> Result<()> {
        if games.is_empty() {
            return Ok(());
        }
        let records = || games.iter().map(|&(_, record)| record);
        let query = sqlx::query(UPDATE_GAMES)
            .persistent(!self.is_pooled())
            .bind(Vec::from_iter(games.iter().map(|(id, _)| id.0)))
            .bind(Vec::from_iter(records().map(|record| i64::from(record.plies))))
            .bind(Vec::from_iter(records().map(|record| record.termination.name())))
            .bind(Vec::from_iter(records().map(|record| record.movetext.as_str())))
            .bind(Vec::from_iter(records().map(|record| record.anchor_fen.as_str())))
            .bind(Vec::from_iter(records().map(|record| i64::from(record.anchor_ply))));
        query.execute(&mut self.connection).await?;
        Ok(())
    }

    pub(crate) async fn close(self) -> Result<()> {
        self.connection.close().await
    }

    async fn run(&mut self, sql: String) -> Result<()> {
        sqlx::raw_sql(AssertSqlSafe(sql)).execute(&mut self.connection).await?;
        Ok(())
    }
}

/// Begins a transaction that has our settings, whatever its backend has.
pub(crate) fn begin_sql(timeouts: Timeouts) -> String {
    format!("{BEGIN}; {}", settings_sql(timeouts, Scope::Transaction))
}

fn settings_sql(timeouts: Timeouts, scope: Scope) -> String {
    let settings = [
        ("lock_timeout", format!("'{}'", timeouts.lock.as_millis())),
        ("statement_timeout", format!("'{}'", timeouts.statement.as_millis())),
        // This frees the locks of a frozen server.
        ("idle_in_transaction_session_timeout", format!("'{}'", timeouts.transaction.as_millis())),
        // A plan that was made for an empty table must still use the index.
        ("enable_seqscan", "'off'".into()),
        // Only a plain index scan marks the dead rows of finished jobs, so that the next skips them.
        ("enable_bitmapscan", "'off'".into()),
        // For the same reason, a join must look each of its few rows up.
        ("enable_hashjoin", "'off'".into()),
        ("enable_mergejoin", "'off'".into()),
        // Every query goes by an index whatever its values are, so planning it anew gains nothing.
        ("plan_cache_mode", "'force_generic_plan'".into()),
        // Without scans `gm_store` looks costly, and JIT would add 30 ms to each query on it.
        ("jit", "'off'".into()),
        // Every value but `off` waits for the disk, and some wait for a replica too.
        (
            "synchronous_commit",
            "coalesce(nullif(current_setting('synchronous_commit'), 'off'), 'on')".into(),
        ),
    ];
    let is_local = scope == Scope::Transaction;
    let calls = settings.map(|(name, value)| format!("set_config('{name}', {value}, {is_local})"));
    format!("SELECT {}", calls.join(", "))
}
