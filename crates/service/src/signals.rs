//! Requests to stop.

use std::io;

#[cfg(unix)]
use tokio::signal::unix::{Signal as Stream, SignalKind, signal};
#[cfg(windows)]
use tokio::signal::windows::{CtrlC, CtrlClose, ctrl_c, ctrl_close};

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
pub struct Signals {
    #[cfg(unix)]
    streams: (Stream, Stream),
    #[cfg(windows)]
    streams: (CtrlC, CtrlClose),
    #[cfg(unix)]
    hangup: Option<Stream>,
}

impl Signals {
    /// Starts listening. It needs a running tokio runtime.
    pub fn listen() -> io::Result<Signals> {
        #[cfg(unix)]
        let streams = (listen_to(SignalKind::interrupt())?, listen_to(SignalKind::terminate())?);
        #[cfg(windows)]
        let streams = (ctrl_c()?, ctrl_close()?);
        Ok(Signals {
            streams,
            #[cfg(unix)]
            hangup: hangup_would_kill().then(|| listen_to(SignalKind::hangup())).transpose()?,
        })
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
        let hangup = async {
            #[cfg(unix)]
            return self.hangup.as_mut()?.recv().await;
            #[cfg(windows)]
            None
        };
        tokio::select! {
            Some(()) = hangup => Signal::Terminate,
            _ = self.streams.0.recv() => Signal::Interrupt,
            _ = self.streams.1.recv() => Signal::Terminate,
        }
    }
}

#[cfg(unix)]
fn listen_to(kind: SignalKind) -> io::Result<Stream> {
    let stream = signal(kind)?;
    signal_hook::flag::register(kind.as_raw_value(), crate::stderr::IS_STOP_REQUESTED.clone())?;
    Ok(stream)
}

/// Under `nohup` SIGHUP is ignored, and a handler would undo that. Without `/proc` we cannot know,
/// and add no handler.
#[cfg(unix)]
fn hangup_would_kill() -> bool {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let ignored = status
        .lines()
        .find_map(|line| u64::from_str_radix(line.strip_prefix("SigIgn:")?.trim(), 16).ok());
    ignored.is_some_and(|mask| mask & 1 == 0)
}
