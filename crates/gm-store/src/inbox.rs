//! The requests that wait for the database.

use gm_proto::{Refusal, RefusalKind, Reply};
use tokio::sync::{mpsc, oneshot};

pub(crate) type Outcome<T = Reply> = Result<T, Refusal>;
pub(crate) type Inbox<R, T = Reply> = mpsc::UnboundedReceiver<Pending<R, T>>;
pub(crate) type Sender<R, T = Reply> = mpsc::UnboundedSender<Pending<R, T>>;

/// A request, and where its outcome goes.
#[derive(Debug)]
pub(crate) struct Pending<R, T = Reply> {
    pub(crate) request: R,
    reply: oneshot::Sender<Outcome<T>>,
}

impl<R, T> Pending<R, T> {
    pub(crate) fn is_awaited(&self) -> bool {
        !self.reply.is_closed()
    }

    pub(crate) fn finish(self, outcome: Outcome<T>) {
        // The caller may have stopped waiting.
        let _ = self.reply.send(outcome);
    }
}

/// Puts a request into an inbox, and waits for its outcome.
pub(crate) async fn ask<R, T>(sender: &Sender<R, T>, request: R) -> Outcome<T> {
    let (reply, outcome) = oneshot::channel();
    let is_sent = sender.send(Pending { request, reply }).is_ok();
    if is_sent && let Ok(outcome) = outcome.await {
        return outcome;
    }
    Err(RefusalKind::Storage.because("the server is stopping"))
}

/// Fails the waiting requests at once, so that each does not wait for its own database timeout.
pub(crate) fn fail_all<R, T>(inbox: &mut Inbox<R, T>) {
    while let Ok(pending) = inbox.try_recv() {
        pending.finish(Err(database_failing()));
    }
}

fn database_failing() -> Refusal {
    RefusalKind::Storage.because("nothing was changed: the database is failing")
}
