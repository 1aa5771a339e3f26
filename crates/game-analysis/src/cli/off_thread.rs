//! Keeping file work off the thread that serves the engines and the signals.

use std::{panic, sync::Arc};

use tokio::sync::{Mutex, MutexGuard};

/// Runs `work` on another thread. It goes on to its end even if the wait is cancelled.
pub(super) async fn run<R: Send + 'static>(work: impl FnOnce() -> R + Send + 'static) -> R {
    match tokio::task::spawn_blocking(work).await.map_err(|failure| failure.try_into_panic()) {
        Ok(result) => result,
        Err(Ok(cause)) => panic::resume_unwind(cause),
        // The runtime is shutting down.
        Err(Err(_)) => std::future::pending().await,
    }
}

/// A value whose methods read or write files.
pub(super) struct OffThread<T>(Arc<Mutex<T>>);

impl<T: Send + 'static> OffThread<T> {
    pub(super) fn new(value: T) -> OffThread<T> {
        OffThread(Arc::new(Mutex::new(value)))
    }

    /// Like [`run`]. Each piece of work waits for the one before, also for a cancelled one.
    pub(super) async fn run<R: Send + 'static>(
        &self,
        work: impl FnOnce(&mut T) -> R + Send + 'static,
    ) -> R {
        let mut value = self.0.clone().lock_owned().await;
        run(move || work(&mut value)).await
    }

    /// The value, for work that needs no file.
    pub(super) async fn lock(&self) -> MutexGuard<'_, T> {
        self.0.lock().await
    }
}
