//! A connection that is made again after any failure.

use sqlx::{AnyConnection, Connection as _};

use crate::{Database, DatabaseError, database::with_timeout, queries::Queries};

#[derive(Debug)]
pub(crate) struct Connection {
    database: Database,
    open: Option<AnyConnection>,
}

impl Connection {
    pub(crate) fn new(database: &Database, open: AnyConnection) -> Connection {
        Connection { database: database.clone(), open: Some(open) }
    }

    pub(crate) fn database(&self) -> &Database {
        &self.database
    }

    /// Runs queries within the database's timeout.
    pub(crate) async fn run<T>(
        &mut self,
        work: impl AsyncFnOnce(&mut Queries<'_>) -> sqlx::Result<T>,
    ) -> Result<T, DatabaseError> {
        self.run_without_timeout(async |queries| with_timeout(work(queries)).await).await
    }

    /// Tries twice, since a connection may have died while it was idle. Use it only for work that
    /// can be repeated.
    pub(crate) async fn run_or_retry<T>(
        &mut self,
        work: impl AsyncFn(&mut Queries<'_>) -> sqlx::Result<T>,
    ) -> Result<T, DatabaseError> {
        let was_open = self.open.is_some();
        match self.run(&work).await {
            Err(_) if was_open => self.run(&work).await,
            outcome => outcome,
        }
    }

    /// A failure drops the connection, which also rolls back any open transaction.
    pub(crate) async fn run_without_timeout<T, E: From<DatabaseError>>(
        &mut self,
        work: impl AsyncFnOnce(&mut Queries<'_>) -> Result<T, E>,
    ) -> Result<T, E> {
        let mut connection = match self.open.take() {
            Some(connection) => connection,
            None => self.database.connect().await?,
        };
        let mut queries = Queries { connection: &mut connection, dialect: self.database.dialect };
        let value = work(&mut queries).await?;
        self.open = Some(connection);
        Ok(value)
    }

    pub(crate) async fn close(self) {
        if let Some(connection) = self.open {
            // An error changes nothing, since every answered change has been committed.
            let _ = with_timeout(connection.close()).await;
        }
    }
}
