//! The store's two halves: a handle that takes requests, and the driver that serves them.

use std::{net::IpAddr, path::Path, sync::Arc};

use fishnet_proto::{
    server::{Route, Rules, response},
    wire::{HttpResponse, Status},
};
use gm_proto::{
    Change, Refusal, RefusalKind, Reply, Request,
    bulk::{Format, Query, Selection},
};
use tokio::{
    sync::{Semaphore, mpsc::unbounded_channel},
    task::spawn_blocking,
};

use crate::{
    Database, DatabaseError, Event, ImportError, OpenError,
    bulk_reader::{self, Rows},
    connection::Connection,
    health::Health,
    inbox::{Inbox, Sender, ask},
    indexing, migration, original_log, reader,
    records::{self, Records},
    writer::{self, BulkChange, QueueSettings, WorkerCall, Writer},
};

/// Each takes a thread, and up to 50 games in memory.
const PAGES_AT_ONCE: usize = 4;

/// Takes requests for the games and jobs in one database. Clones share their [`Driver`].
///
/// Its queues have no bound, so limit the number of requests that wait at once.
#[derive(Clone, Debug)]
pub struct Store {
    changes: Sender<Change>,
    orders: Sender<BulkChange>,
    calls: Sender<WorkerCall, HttpResponse>,
    reads: Sender<Request>,
    queries: Sender<Query>,
    pages: Sender<(Selection, Option<Format>), Rows>,
    page_writers: Arc<Semaphore>,
    statuses: Sender<(), Status>,
    records: Records,
}

/// Holds the connections of a [`Store`]. No request is answered until [`Driver::run`] is called.
#[derive(Debug)]
pub struct Driver {
    writer: Connection,
    /// Reads have their own connection, so that they wait for no commit.
    reader: Connection,
    bulk_reader: Connection,
    writes: writer::Inboxes,
    reads: Inbox<Request>,
    bulk_reads: bulk_reader::Inboxes,
    records: records::Driver,
    queue_settings: Option<QueueSettings>,
}

/// Which workers may use the queue.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Access {
    /// Those with a valid key.
    #[default]
    KeyRequired,
    /// All, as long as the database has never had a key. This is for a loopback address.
    OpenUntilFirstKey,
    /// All. This is for one person's own worker in the same process, when no address serves others.
    /// Where only one side of a game has a name that was given by hand, only that side's exercises
    /// get further searches.
    OnePerson,
}

impl Store {
    /// Connects, and brings the schema up to date. A missing SQLite file is created.
    pub async fn open(database: &Database) -> Result<(Store, Driver), OpenError> {
        migration::migrate(database).await?;
        let mut writer = Connection::open(database).await?;
        let indexed = indexing::finish(&mut writer).await;
        indexed.map_err(|cause| OpenError::Migrate { database: database.to_string(), cause })?;
        // It is opened now, since on a full disk SQLite may be unable to open the file again.
        let reader = match Connection::open(database).await {
            Err(OpenError::Connect { cause: DatabaseError::TimedOut(_), .. })
                if writer.is_pooled() =>
            {
                return Err(OpenError::PoolFull);
            }
            reader => reader?,
        };
        let ((changes, change_inbox), (orders, order_inbox)) =
            (unbounded_channel(), unbounded_channel());
        let ((calls, call_inbox), (reads, read_inbox)) = (unbounded_channel(), unbounded_channel());
        let ((queries, query_inbox), (statuses, status_inbox)) =
            (unbounded_channel(), unbounded_channel());
        let ((pages, page_inbox), page_writers) =
            (unbounded_channel(), Arc::new(Semaphore::new(PAGES_AT_ONCE)));
        let (records, records_driver) = Records::new(database);
        let driver = Driver {
            writer,
            reader,
            bulk_reader: Connection::unopened(database),
            writes: writer::Inboxes {
                changes: change_inbox,
                orders: order_inbox,
                calls: call_inbox,
            },
            reads: read_inbox,
            bulk_reads: bulk_reader::Inboxes {
                queries: query_inbox,
                pages: page_inbox,
                statuses: status_inbox,
            },
            records: records_driver,
            queue_settings: None,
        };
        Ok((
            Store {
                changes,
                orders,
                calls,
                reads,
                queries,
                pages,
                page_writers,
                statuses,
                records,
            },
            driver,
        ))
    }

    /// What an app keeps beside the games.
    pub fn records(&self) -> &Records {
        &self.records
    }

    /// Answers a request. A change is answered only once it is on disk. If the wait is cancelled,
    /// the change may still be made.
    pub async fn answer(&self, request: Request) -> Result<Reply, Refusal> {
        match request {
            Request::Change(Change::Import(games)) => {
                ask(&self.orders, BulkChange::Import(games)).await
            }
            Request::Change(change) => ask(&self.changes, change).await,
            Request::Order(order) => ask(&self.orders, BulkChange::Order(order)).await,
            Request::Query(Query::Export(selection)) => self.page(selection, None).await,
            Request::Query(Query::Report(selection, format)) => {
                self.page(selection, Some(format)).await
            }
            Request::Query(query) => ask(&self.queries, query).await,
            request => ask(&self.reads, request).await,
        }
    }

    async fn page(&self, selection: Selection, format: Option<Format>) -> Result<Reply, Refusal> {
        let turn = self.page_writers.clone().acquire_owned().await;
        let rows = ask(&self.pages, (selection, format)).await?;
        let written = spawn_blocking(move || (rows.write(), turn).0).await;
        written.unwrap_or_else(|cause| Err(RefusalKind::Storage.because(cause)))
    }

    /// Answers the worker at `address`, once its result and its next lease are on disk. Call
    /// [`Driver::serve_workers`] first, or no lease ever ends.
    pub async fn answer_worker(&self, route: Route, address: IpAddr) -> HttpResponse {
        let outcome = match route {
            Route::Status => ask(&self.statuses, ()).await.map(response::status),
            Route::Call(call) => ask(&self.calls, WorkerCall { call, address }).await,
        };
        // The cause is in the log. It may name the database's host, and the key is not checked yet.
        outcome.unwrap_or_else(|_| response::error(503, "the database is not available"))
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

    /// Sets the rules for [`Store::answer_worker`], and makes the driver end overdue leases.
    pub fn serve_workers(&mut self, rules: Rules, access: Access) {
        self.queue_settings = Some(QueueSettings { rules, access });
    }

    /// Whether the database has a key that is not revoked.
    pub async fn has_valid_key(&mut self) -> Result<bool, DatabaseError> {
        let keys = self.reader.run_or_retry(async |session| session.list_keys().await).await?;
        Ok(keys.iter().any(|key| key.revoked.is_none()))
    }

    /// Serves requests until every [`Store`] is dropped, and then closes the database. The future
    /// is not `Send`, so join it with the code that uses the store.
    pub async fn run(mut self, on_event: impl Fn(Event<'_>)) {
        let health = Health::new(&on_event);
        let writer = Writer {
            connection: &mut self.writer,
            inboxes: &mut self.writes,
            health: &health,
            settings: self.queue_settings,
        };
        tokio::join!(
            writer.serve(),
            reader::serve(&mut self.reader, &mut self.reads, &health),
            bulk_reader::serve(&mut self.bulk_reader, &mut self.bulk_reads, &health),
            self.records.serve(),
        );
        // SQLite merges its WAL into the file when the last connection closes. If two close at
        // once, neither is the last.
        self.bulk_reader.close().await;
        self.reader.close().await;
        self.writer.close().await;
    }
}
