//! An open connection to either kind of database.

use std::num::TryFromIntError;

use serde::{Serialize, de::DeserializeOwned};
use sqlx::{
    AssertSqlSafe, Connection, Error, Result, Row as _, SqliteConnection, postgres::PgRow,
    sqlite::SqliteRow,
};

use crate::{postgres::PostgresSession, sqlite};

#[derive(Debug)]
pub(crate) enum Session {
    Sqlite(SqliteConnection),
    Postgres(PostgresSession),
}

/// A parameter of a query.
#[derive(Clone, Copy)]
pub(crate) enum Value<'a> {
    Integer(i64),
    /// An integer or NULL.
    Optional(Option<i64>),
    Text(&'a str),
}

pub(crate) enum Row {
    Sqlite(SqliteRow),
    Postgres(PgRow),
}

impl Session {
    pub(crate) async fn begin(&mut self) -> Result<()> {
        match self {
            Session::Sqlite(_) => self.execute(sqlite::BEGIN, &[]).await,
            Session::Postgres(session) => session.begin().await,
        }
    }

    /// Returns once the changes are on disk.
    pub(crate) async fn commit(&mut self) -> Result<()> {
        match self {
            Session::Sqlite(_) => self.execute("COMMIT", &[]).await,
            Session::Postgres(session) => session.commit().await,
        }
    }

    /// `sql` must hold no text from outside. That belongs in `values`.
    pub(crate) async fn query(&mut self, sql: &str, values: &[Value<'_>]) -> Result<Vec<Row>> {
        Ok(match self {
            Session::Sqlite(connection) => {
                query_sqlite(connection, sql, values).await?.into_iter().map(Row::Sqlite).collect()
            }
            Session::Postgres(session) => {
                session.query(sql, values).await?.into_iter().map(Row::Postgres).collect()
            }
        })
    }

    /// Like `query`, for a statement that returns nothing.
    pub(crate) async fn execute(&mut self, sql: &str, values: &[Value<'_>]) -> Result<()> {
        self.query(sql, values).await?;
        Ok(())
    }

    /// The end of a `SELECT` that keeps other writers from its rows.
    pub(crate) fn lock_clause(&self) -> &'static str {
        match self {
            Session::Sqlite(_) => "",
            Session::Postgres(_) => " FOR UPDATE",
        }
    }

    /// Like `lock_clause`, but it passes over the rows that another writer has.
    pub(crate) fn skip_locked_clause(&self) -> &'static str {
        match self {
            Session::Sqlite(_) => "",
            Session::Postgres(_) => " FOR UPDATE SKIP LOCKED",
        }
    }

    /// A parameter of a statement that uses each once, in order. SQLite takes numbers too, but
    /// then needs quadratic time to bind them.
    pub(crate) fn parameter(&self, number: usize) -> String {
        match self {
            Session::Sqlite(_) => "?".into(),
            Session::Postgres(_) => format!("${number}"),
        }
    }

    pub(crate) async fn close(self) -> Result<()> {
        match self {
            Session::Sqlite(connection) => connection.close().await,
            Session::Postgres(session) => session.close().await,
        }
    }
}

async fn query_sqlite(
    connection: &mut SqliteConnection,
    sql: &str,
    values: &[Value<'_>],
) -> Result<Vec<SqliteRow>> {
    let mut query = sqlx::query(AssertSqlSafe(sql));
    for value in values {
        query = match *value {
            Value::Integer(integer) => query.bind(integer),
            Value::Optional(integer) => query.bind(integer),
            Value::Text(text) => query.bind(text),
        };
    }
    query.fetch_all(connection).await
}

impl Row {
    pub(crate) fn integer(&self, column: usize) -> Result<i64> {
        match self {
            Row::Sqlite(row) => row.try_get(column),
            Row::Postgres(row) => row.try_get(column),
        }
    }

    /// An integer that must fit a smaller type.
    pub(crate) fn number<T>(&self, column: usize) -> Result<T>
    where
        T: TryFrom<i64, Error = TryFromIntError>,
    {
        self.integer(column)?.try_into().map_err(Error::decode)
    }

    pub(crate) fn json<T: DeserializeOwned>(&self, column: usize) -> Result<T> {
        serde_json::from_str(self.text(column)?).map_err(Error::decode)
    }

    /// The reverse of [`json_unless_default`].
    pub(crate) fn json_or_default<T: DeserializeOwned + Default>(
        &self,
        column: usize,
    ) -> Result<T> {
        if self.text(column)?.is_empty() { Ok(T::default()) } else { self.json(column) }
    }

    pub(crate) fn text(&self, column: usize) -> Result<&str> {
        match self {
            Row::Sqlite(row) => row.try_get(column),
            Row::Postgres(row) => row.try_get(column),
        }
    }
}

pub(crate) fn json(value: &impl Serialize) -> String {
    // It fails only for keys that are not strings.
    serde_json::to_string(value).unwrap_or_default()
}

/// The default is an empty text.
pub(crate) fn json_unless_default<T: Serialize + Default + PartialEq>(value: &T) -> String {
    if *value == T::default() { String::new() } else { json(value) }
}
