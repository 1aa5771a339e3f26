//! The one thread that makes all reviews.
//!
//! The system's allocator keeps freed memory for the thread that had taken it. On a pool, each
//! thread would soon hold the room for a whole review.

use std::{
    panic::{AssertUnwindSafe, catch_unwind},
    sync::mpsc,
    thread,
};

use tokio::sync::oneshot;

use crate::{Problem, problem::Result};

type Work = Box<dyn FnOnce() + Send>;

/// The thread ends when this is dropped.
#[derive(Debug)]
pub(crate) struct ReviewThread(mpsc::Sender<Work>);

impl ReviewThread {
    pub(crate) fn start() -> ReviewThread {
        let (sender, works) = mpsc::channel::<Work>();
        // If there is no thread, or work panics, its caller gets an error.
        let _ = thread::Builder::new().spawn(move || {
            works.into_iter().for_each(|work| _ = catch_unwind(AssertUnwindSafe(work)))
        });
        ReviewThread(sender)
    }

    /// Work is skipped if its caller has left before its turn.
    pub(crate) async fn run<T: Send + 'static>(
        &self,
        work: impl FnOnce() -> T + Send + 'static,
    ) -> Result<T> {
        let (reply, outcome) = oneshot::channel();
        let _ = self.0.send(Box::new(move || {
            if !reply.is_closed() {
                let _ = reply.send(work());
            }
        }));
        outcome.await.map_err(|_| Problem::failure("the review's thread has failed"))
    }
}
