//! The requests that wait for the database.

use gm_proto::{Refusal, RefusalKind, Reply};
use tokio::sync::{mpsc, oneshot};

pub(crate) type Outcome = Result<Reply, Refusal>;
pub(crate) type Queue<R> = mpsc::UnboundedReceiver<Job<R>>;

/// A request, and where its outcome goes.
#[derive(Debug)]
pub(crate) struct Job<R> {
    pub(crate) request: R,
    pub(crate) reply: oneshot::Sender<Outcome>,
}

impl<R> Job<R> {
    pub(crate) fn finish(self, outcome: Outcome) {
        // The caller may have stopped waiting.
        let _ = self.reply.send(outcome);
    }
}

/// Fails the queued jobs at once, so that each does not wait for its own database timeout.
pub(crate) fn fail_queued<R>(queue: &mut Queue<R>) {
    while let Ok(job) = queue.try_recv() {
        let refusal = RefusalKind::Storage.because("nothing was changed: the database is failing");
        job.finish(Err(refusal));
    }
}
