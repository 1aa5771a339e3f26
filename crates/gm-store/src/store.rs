//! The store's two halves: a handle that takes requests, and the driver that serves them.

use std::path::Path;

use gm_proto::{Change, Refusal, RefusalKind, Reply, Request};
use tokio::sync::{mpsc, oneshot};

use crate::{
    Database, DatabaseError, Event, ImportError, OpenError,
    connection::Connection,
    health::Health,
    migration, original_log,
    queue::{Job, Queue},
    reader, writer,
};

/// Takes requests for the games in one database. Clones share their [`Driver`].
///
/// Its queues have no bound, so limit the number of requests that wait at once.
#[derive(Clone, Debug)]
pub struct Store {
    changes: mpsc::UnboundedSender<Job<Change>>,
    reads: mpsc::UnboundedSender<Job<Request>>,
}

/// Holds the connections of a [`Store`]. No request is answered until [`Driver::run`] is called.
#[derive(Debug)]
pub struct Driver {
    writer: Connection,
    /// Reads have their own connection, so that they wait for no commit.
    reader: Connection,
    changes: Queue<Change>,
    reads: Queue<Request>,
}

impl Store {
    /// Connects, and brings the schema up to date. A missing SQLite file is created.
    pub async fn open(database: &Database) -> Result<(Store, Driver), OpenError> {
        migration::migrate(database).await?;
        let writer = Connection::open(database).await?;
        // It is opened now, since on a full disk SQLite may be unable to open the file again.
        let reader = match Connection::open(database).await {
            Err(OpenError::Connect { cause: DatabaseError::TimedOut(_), .. })
                if writer.is_pooled() =>
            {
                return Err(OpenError::PoolFull);
            }
            reader => reader?,
        };
        let (change_sender, changes) = mpsc::unbounded_channel();
        let (read_sender, reads) = mpsc::unbounded_channel();
        let driver = Driver { writer, reader, changes, reads };
        Ok((Store { changes: change_sender, reads: read_sender }, driver))
    }

    /// Answers a request. A change is answered only once it is on disk. If the wait is cancelled,
    /// the change may still be made.
    pub async fn answer(&self, request: Request) -> Result<Reply, Refusal> {
        let (reply, outcome) = oneshot::channel();
        let is_queued = match request {
            Request::Change(request) => self.changes.send(Job { request, reply }).is_ok(),
            request => self.reads.send(Job { request, reply }).is_ok(),
        };
        if is_queued && let Ok(outcome) = outcome.await {
            return outcome;
        }
        Err(RefusalKind::Storage.because("the server is stopping"))
    }
}

impl Driver {
    /// Stores the games of the original gm server's log, with their ids, in one transaction.
    ///
    /// It does nothing if the file is missing or empty, or has been imported before. A record that
    /// cannot be applied is logged and skipped. The file is never changed.
    pub async fn import_original_log(&mut self, path: &Path) -> Result<(), ImportError> {
        original_log::import(&mut self.writer, path).await
    }

    /// Serves requests until every [`Store`] is dropped, and then closes the database. The future
    /// is not `Send`, so join it with the code that uses the store.
    pub async fn run(mut self, on_event: impl Fn(Event<'_>)) {
        let health = Health::new(&on_event);
        tokio::join!(
            writer::serve(&mut self.writer, &mut self.changes, &health),
            reader::serve(&mut self.reader, &mut self.reads, &health),
        );
        // SQLite merges its WAL into the file when the last connection closes. If two close at
        // once, neither is the last.
        self.reader.close().await;
        self.writer.close().await;
    }
}
