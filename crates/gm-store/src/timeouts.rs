//! How long the database may take.

use std::time::Duration;

use tokio::time::timeout;

use crate::DatabaseError;

const DEFAULT: Duration = Duration::from_secs(10);
const SHORTEST: Duration = Duration::from_millis(100);
const LONGEST: Duration = Duration::from_secs(3600);

/// The database gets timeouts of its own, since it would go on waiting after this side has left.
/// They are a little shorter, so that its error, which names the cause, comes first.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Timeouts {
    /// For connecting, and for one transaction or query.
    pub(crate) transaction: Duration,
    pub(crate) statement: Duration,
    pub(crate) lock: Duration,
    /// For all of a change to the schema, which may rewrite every game.
    pub(crate) migration: Duration,
}

impl Timeouts {
    pub(crate) fn new(transaction: Duration) -> Timeouts {
        let transaction = transaction.clamp(SHORTEST, LONGEST);
        Timeouts {
            transaction,
            statement: transaction * 9 / 10,
            lock: transaction * 8 / 10,
            migration: transaction * 60,
        }
    }

    /// Gives `work` the time for one transaction.
    pub(crate) async fn limit<T>(
        self,
        work: impl Future<Output = sqlx::Result<T>>,
    ) -> Result<T, DatabaseError> {
        match timeout(self.transaction, work).await {
            Ok(outcome) => outcome.map_err(DatabaseError::from_sqlx),
            Err(_) => Err(DatabaseError::TimedOut(self.transaction)),
        }
    }
}

impl Default for Timeouts {
    fn default() -> Timeouts {
        Timeouts::new(DEFAULT)
    }
}
