//! How long a client may take.

use std::time::Duration;

use tokio::{
    sync::watch,
    time::{sleep, timeout},
};

const USUAL: Duration = Duration::from_secs(10);
/// This applies while other clients wait for a connection, or the server is stopping.
const SHORT: Duration = Duration::from_millis(250);

/// The time for a whole request, and again for a whole reply.
#[derive(Default)]
pub(super) struct ClientTimeout {
    is_short: watch::Sender<bool>,
}

impl ClientTimeout {
    /// Switches to the short timeout, or back, for the clients that are connected already too.
    pub(super) fn set_short(&self, is_short: bool) {
        if *self.is_short.borrow() != is_short {
            self.is_short.send_replace(is_short);
        }
    }

    /// Returns `None` if the time is up before `work` is done.
    pub(super) async fn limit<T>(&self, work: impl Future<Output = T>) -> Option<T> {
        tokio::select! {
            biased;
            value = work => Some(value),
            () = self.wait() => None,
        }
    }

    async fn wait(&self) {
        sleep(SHORT).await;
        let mut is_short = self.is_short.subscribe();
        let _ = timeout(USUAL - SHORT, is_short.wait_for(|&is_short| is_short)).await;
    }
}

#[cfg(test)]
mod tests {
    use std::future::pending;

    use tokio::time::Instant;

    use super::*;

    async fn millis_until_given_up(timeout: &ClientTimeout) -> u128 {
        let started = Instant::now();
        assert_eq!(timeout.limit(pending::<()>()).await, None);
        started.elapsed().as_millis()
    }

    #[tokio::test(start_paused = true)]
    async fn a_silent_client_gets_ten_seconds_or_less_once_others_wait() {
        let timeout = ClientTimeout::default();
        assert_eq!(millis_until_given_up(&timeout).await, 10_000);
        let shorten = async {
            sleep(Duration::from_secs(3)).await;
            timeout.set_short(true);
        };
        assert_eq!(tokio::join!(millis_until_given_up(&timeout), shorten).0, 3000);
        assert_eq!(millis_until_given_up(&timeout).await, 250);
    }
}
