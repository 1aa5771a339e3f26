//! Connecting to PostgreSQL.

mod parameters;
mod session;
mod tls;

pub(crate) use session::{PostgresSession, begin_sql};
use sqlx::{ConnectOptions, PgConnection, Row, postgres::PgConnectOptions};
use url::Url;

use crate::{InvalidDatabase, statements::PREPARED_STATEMENTS, timeouts::Timeouts};

/// How the connections appear in `pg_stat_activity`, unless the URL names them.
const APPLICATION_NAME: &str = "gm-server";

#[derive(Clone)]
pub(crate) struct Postgres {
    url: Url,
    unverified_host: Option<String>,
}

impl Postgres {
    pub(crate) fn locate(text: &str) -> Result<Postgres, InvalidDatabase> {
        let url = text.parse().map_err(|_| InvalidDatabase::MalformedUrl)?;
        parameters::check(&url)?;
        let url = tls::with_system_roots_resolved(url);
        let options = PgConnectOptions::from_url(&url).map_err(|cause| parameter_error(&cause))?;
        tls::check_files(&url, &options)?;
        Ok(Postgres { unverified_host: tls::unverified_host(&url, &options), url })
    }

    pub(crate) fn unverified_host(&self) -> Option<&str> {
        self.unverified_host.as_deref()
    }

    pub(crate) async fn connect(&self, timeouts: Timeouts) -> sqlx::Result<PostgresSession> {
        let options = self.options()?.statement_cache_capacity(PREPARED_STATEMENTS);
        PostgresSession::start(options.connect().await?, timeouts).await
    }

    /// The connection keeps no prepared statements, so that any transaction on it also works behind a pooler.
    pub(crate) async fn connect_for_migration(&self) -> sqlx::Result<PgConnection> {
        self.options()?.statement_cache_capacity(0).connect().await
    }

    /// The options are made anew for each connection, which reads a renewed certificate or password file.
    fn options(&self) -> sqlx::Result<PgConnectOptions> {
        // PgBouncer refuses a client that asks for `extra_float_digits`. No column holds a float.
        let options = PgConnectOptions::from_url(&self.url)?.extra_float_digits(None);
        Ok(match options.get_application_name() {
            Some(_) => options,
            None => options.application_name(APPLICATION_NAME),
        })
    }
}

/// The driver wraps the cause in several layers of "error with configuration".
fn parameter_error(mut cause: &dyn std::error::Error) -> InvalidDatabase {
    while let Some(inner) = cause.source() {
        cause = inner;
    }
    InvalidDatabase::Parameter(cause.to_string().replace("`ssl_mode`", "sslmode"))
}

pub(crate) async fn encoding(connection: &mut PgConnection) -> sqlx::Result<String> {
    sqlx::raw_sql("SHOW server_encoding").fetch_one(connection).await?.try_get(0)
}
