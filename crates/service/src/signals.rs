//! Requests to stop.

use std::io;

use crate::os::SignalStreams;

/// How the program was asked to stop.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Signal {
    /// Ctrl-C.
    Interrupt,
    /// SIGTERM, or a terminal that closes.
    Terminate,
}

/// Once this exists, the signals no longer kill the program.
#[derive(Debug)]
pub struct Signals(SignalStreams);

impl Signals {
    /// Starts listening. It needs a running tokio runtime.
    pub fn listen() -> io::Result<Signals> {
        SignalStreams::listen().map(Signals)
    }

    /// The outcome of `work`, which is dropped if a signal comes first.
    pub async fn unless_stopped<T>(&mut self, work: impl Future<Output = T>) -> Option<T> {
        tokio::select! {
            outcome = work => Some(outcome),
            _ = self.next() => None,
        }
    }

    /// Waits for the next signal. Cancelling the wait loses none.
    pub async fn next(&mut self) -> Signal {
        self.0.next().await
    }
}
