//! Signals, the terminal and limits on Unix.

use std::{
    io, mem, ptr,
    sync::{
        Arc, LazyLock,
        atomic::{AtomicBool, Ordering::Relaxed},
    },
};

use rustix::{
    event::{PollFd, PollFlags, Timespec, poll},
    io::Errno,
};
use tokio::signal::unix::{Signal as Stream, SignalKind, signal};

use crate::Signal;

/// The signal handlers set this.
static IS_STOP_REQUESTED: LazyLock<Arc<AtomicBool>> = LazyLock::new(Arc::default);

#[derive(Debug)]
pub(crate) struct SignalStreams {
    interrupt: Stream,
    terminate: Stream,
    hangup: Option<Stream>,
}

impl SignalStreams {
    pub(crate) fn listen() -> io::Result<SignalStreams> {
        Ok(SignalStreams {
            interrupt: listen_to(SignalKind::interrupt())?,
            terminate: listen_to(SignalKind::terminate())?,
            hangup: hangup_would_kill().then(|| listen_to(SignalKind::hangup())).transpose()?,
        })
    }

    pub(crate) async fn next(&mut self) -> Signal {
        tokio::select! {
            Some(()) = async { self.hangup.as_mut()?.recv().await } => Signal::Terminate,
            _ = self.interrupt.recv() => Signal::Interrupt,
            _ = self.terminate.recv() => Signal::Terminate,
        }
    }
}

fn listen_to(kind: SignalKind) -> io::Result<Stream> {
    let stream = signal(kind)?;
    signal_hook::flag::register(kind.as_raw_value(), IS_STOP_REQUESTED.clone())?;
    Ok(stream)
}

/// Under `nohup` SIGHUP is ignored, and a handler would undo that.
#[allow(unsafe_code, reason = "no safe call only reads a signal's action")]
fn hangup_would_kill() -> bool {
    // SAFETY: zeros are a valid `sigaction`. Without a new action, the call only writes the current one.
    unsafe {
        let mut action: libc::sigaction = mem::zeroed();
        libc::sigaction(libc::SIGHUP, ptr::null(), &mut action) == 0
            && action.sa_sigaction != libc::SIG_IGN
    }
}

/// Here it is for the terminal's own settings to keep a window open.
pub(crate) fn window_closes_at_exit() -> bool {
    false
}

/// Waits until a write would not block. After a signal to stop, it gives up with an error.
pub(crate) fn wait_for_room(stderr: &io::StderrLock<'_>) -> io::Result<()> {
    // A reader that is only slow gets this second once, and not again for every line.
    static HAS_GIVEN_UP: AtomicBool = AtomicBool::new(false);
    loop {
        let wait = Timespec { tv_sec: if HAS_GIVEN_UP.load(Relaxed) { 0 } else { 1 }, tv_nsec: 0 };
        match poll(&mut [PollFd::new(stderr, PollFlags::OUT)], Some(&wait)) {
            Ok(0) if IS_STOP_REQUESTED.load(Relaxed) => {
                HAS_GIVEN_UP.store(true, Relaxed);
                return Err(io::ErrorKind::WouldBlock.into());
            }
            Ok(0) | Err(Errno::INTR) => {}
            // If `poll` has failed, the write will show whether that matters.
            _ => return Ok(()),
        }
    }
}

/// Raises the limit on open files as far towards `wanted` as it may. Returns how many are allowed.
#[cfg(feature = "file-limit")]
pub(crate) fn allow_open_files(wanted: u64) -> u64 {
    use rustix::process::{Resource, Rlimit, getrlimit, setrlimit};

    let limit = getrlimit(Resource::Nofile);
    let Some(current) = limit.current.filter(|&current| current < wanted) else { return wanted };
    let allowed = limit.maximum.map_or(wanted, |maximum| maximum.min(wanted));
    let raised = setrlimit(Resource::Nofile, Rlimit { current: Some(allowed), ..limit });
    raised.map_or(current, |()| allowed)
}
