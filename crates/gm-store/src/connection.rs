//! A connection that is made again after any failure.

use crate::{Database, DatabaseError, OpenError, session::Session};

#[derive(Debug)]
pub(crate) struct Connection {
    database: Database,
    session: Option<Session>,
}

impl Connection {
    pub(crate) async fn open(database: &Database) -> Result<Connection, OpenError> {
        let session = database.connect().await.map_err(|cause| database.connect_error(cause))?;
        Ok(Connection { database: database.clone(), session: Some(session) })
    }

    /// The connection connects when it is first used.
    pub(crate) fn unopened(database: &Database) -> Connection {
        Connection { database: database.clone(), session: None }
    }

    pub(crate) fn database(&self) -> &Database {
        &self.database
    }

    pub(crate) fn is_pooled(&self) -> bool {
        matches!(&self.session, Some(Session::Postgres(session)) if session.is_pooled())
    }

    /// Runs queries within the database's timeout.
    pub(crate) async fn run<T>(
        &mut self,
        work: impl AsyncFnOnce(&mut Session) -> sqlx::Result<T>,
    ) -> Result<T, DatabaseError> {
        let timeouts = self.database.timeouts;
        self.run_without_timeout(async |session| timeouts.limit(work(session)).await).await
    }

    /// Tries twice, since a connection may have died while it was idle. Use it only for work that
    /// can be repeated.
    pub(crate) async fn run_or_retry<T>(
        &mut self,
        work: impl AsyncFn(&mut Session) -> sqlx::Result<T>,
    ) -> Result<T, DatabaseError> {
        let was_open = self.session.is_some();
        match self.run(&work).await {
            Err(_) if was_open => self.run(&work).await,
            outcome => outcome,
        }
    }

    /// A failure drops the connection, which also rolls back any open transaction.
    pub(crate) async fn run_without_timeout<T, E: From<DatabaseError>>(
        &mut self,
        work: impl AsyncFnOnce(&mut Session) -> Result<T, E>,
    ) -> Result<T, E> {
        let mut session = match self.session.take() {
            Some(session) => session,
            None => self.database.connect().await?,
        };
        let value = work(&mut session).await?;
        self.session = Some(session);
        Ok(value)
    }

    pub(crate) async fn close(self) {
        if let Some(session) = self.session {
            // An error changes nothing, since every answered change has been committed.
            let _ = self.database.timeouts.limit(session.close()).await;
        }
    }
}
