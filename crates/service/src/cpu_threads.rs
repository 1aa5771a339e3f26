//! Work that takes too long for the thread that serves every client.

use std::{num::NonZeroUsize, sync::Arc};

use tokio::{
    sync::Semaphore,
    task::{JoinError, spawn_blocking},
};

/// Runs work on a limited number of other threads, so that many slow requests cannot take every
/// core either. Clones share the limit.
#[derive(Clone, Debug)]
pub struct CpuThreads {
    permits: Arc<Semaphore>,
}

impl CpuThreads {
    /// At most `count` pieces of work run at once. The others wait, in order.
    pub fn new(count: NonZeroUsize) -> CpuThreads {
        CpuThreads { permits: Arc::new(Semaphore::new(count.get().min(Semaphore::MAX_PERMITS))) }
    }

    /// Runs `work`, and returns an error only if it panics. If the wait is cancelled, work that has
    /// begun still runs to its end.
    pub async fn run<T: Send + 'static>(
        &self,
        work: impl FnOnce() -> T + Send + 'static,
    ) -> Result<T, JoinError> {
        let permit = self.permits.clone().acquire_owned().await;
        spawn_blocking(move || {
            let _permit = permit;
            work()
        })
        .await
    }
}

#[cfg(test)]
mod tests {
    use std::sync::mpsc;

    use tokio::{sync::oneshot, task::yield_now};

    use super::*;

    #[tokio::test]
    async fn work_leaves_this_thread_free_and_keeps_its_turn_when_its_caller_is_gone() {
        let threads = CpuThreads::new(NonZeroUsize::MIN);
        let (began, has_begun) = oneshot::channel();
        let (finish, may_finish) = mpsc::channel();
        let first = threads.run(move || (began.send(()), may_finish.recv()));
        tokio::select! {
            _ = first => panic!("the work has not waited"),
            _ = has_begun => yield_now().await,
        }
        assert_eq!(threads.permits.available_permits(), 0);
        finish.send(()).unwrap();
        assert_eq!(threads.run(|| 2).await.unwrap(), 2);
    }
}
