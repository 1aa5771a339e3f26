//! Where the games are.

use std::{fmt, path::Path, time::Duration};

use crate::{
    DatabaseError, InvalidDatabase, OpenError, postgres::Postgres, session::Session,
    sqlite::Sqlite, timeouts::Timeouts,
};

/// A SQLite file or a PostgreSQL database. It displays without its password.
#[derive(Clone)]
pub struct Database {
    pub(crate) kind: Kind,
    pub(crate) timeouts: Timeouts,
}

#[derive(Clone)]
pub(crate) enum Kind {
    Sqlite(Sqlite),
    Postgres(Postgres),
}

impl Database {
    /// Takes the path of a SQLite file, or a `postgres://` URL. It does not connect yet.
    pub fn locate(place: &Path) -> Result<Database, InvalidDatabase> {
        let text = place.to_str().ok_or(InvalidDatabase::NotUtf8)?.trim();
        let scheme = text.split_once("://").map(|(scheme, _)| scheme.to_lowercase());
        let kind = match scheme.as_deref() {
            None => Kind::Sqlite(Sqlite::locate(text)?),
            Some("postgres" | "postgresql") => Kind::Postgres(Postgres::locate(text)?),
            Some(_) => return Err(InvalidDatabase::UnknownScheme),
        };
        Ok(Database { kind, timeouts: Timeouts::default() })
    }

    /// Sets the time for connecting, and for one transaction or query. It is 10 s by default, and
    /// is kept between 100 ms and an hour.
    #[must_use]
    pub fn with_timeout(self, timeout: Duration) -> Database {
        Database { timeouts: Timeouts::new(timeout), ..self }
    }

    /// The host of a database on another machine, unless TLS proves who that is. Whoever is on the
    /// network can take the place of such a database, so a program should warn of it.
    pub fn unverified_host(&self) -> Option<&str> {
        match &self.kind {
            Kind::Sqlite(_) => None,
            Kind::Postgres(postgres) => postgres.unverified_host(),
        }
    }

    pub(crate) async fn connect(&self) -> Result<Session, DatabaseError> {
        let timeouts = self.timeouts;
        timeouts
            .limit(async {
                Ok(match &self.kind {
                    Kind::Sqlite(sqlite) => Session::Sqlite(sqlite.connect(timeouts).await?),
                    Kind::Postgres(postgres) => {
                        Session::Postgres(postgres.connect(timeouts).await?)
                    }
                })
            })
            .await
    }

    pub(crate) fn connect_error(&self, cause: DatabaseError) -> OpenError {
        OpenError::Connect { database: self.to_string(), cause }
    }
}

impl fmt::Display for Database {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.kind {
            Kind::Sqlite(sqlite) => sqlite.path.display().fmt(f),
            Kind::Postgres(_) => f.write_str("PostgreSQL"),
        }
    }
}

impl fmt::Debug for Database {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Database({self})")
    }
}
