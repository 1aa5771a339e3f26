//! Whether the database works, and what has been stored in it.

use std::cell::Cell;

use gm_proto::{Refusal, RefusalKind};

use crate::DatabaseError;

/// What a [`Driver`](crate::Driver) reports, for a log or for metrics.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Event<'a> {
    /// A transaction has stored at least one change.
    Committed,
    /// A query has failed. Until the database works again, this comes every few seconds.
    Failed(&'a DatabaseError),
    /// A write has worked, after one or more failures.
    Recovered,
    /// A worker's try at a job has ended, and that is stored.
    TryEnded(TryOutcome),
}

/// How a worker's try at a job has ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum TryOutcome {
    /// Its result is stored.
    Done,
    /// The try has brought no result, and the job waits again.
    Returned,
    /// The try has brought no result, and was the job's last.
    Failed,
}

pub(crate) struct Health<'a> {
    on_event: &'a dyn Fn(Event<'_>),
    is_failing: Cell<bool>,
}

impl<'a> Health<'a> {
    pub(crate) fn new(on_event: &'a dyn Fn(Event<'_>)) -> Health<'a> {
        Health { on_event, is_failing: Cell::new(false) }
    }

    pub(crate) fn is_failing(&self) -> bool {
        self.is_failing.get()
    }

    pub(crate) fn record_commit(&self) {
        (self.on_event)(Event::Committed);
        self.record_write();
    }

    pub(crate) fn record_try(&self, outcome: TryOutcome) {
        (self.on_event)(Event::TryEnded(outcome));
    }

    pub(crate) fn record_write(&self) {
        if self.is_failing.replace(false) {
            (self.on_event)(Event::Recovered);
        }
    }

    pub(crate) fn record_failure(&self, cause: &DatabaseError) {
        self.is_failing.set(true);
        (self.on_event)(Event::Failed(cause));
    }

    /// Records a failure, and returns the refusal for the requests that it has hit.
    pub(crate) fn refusal(&self, cause: &DatabaseError, consequence: &str) -> Refusal {
        self.record_failure(cause);
        RefusalKind::Storage.because(format_args!("{consequence}: {cause}"))
    }
}
