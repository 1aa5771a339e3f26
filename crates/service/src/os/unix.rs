//! Signals, permissions and limits on Unix.

use std::{
    fs, io,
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

/// Under `nohup` SIGHUP is ignored, and a handler would undo that. Without `/proc` we cannot know,
/// and add no handler.
fn hangup_would_kill() -> bool {
    let status = fs::read_to_string("/proc/self/status").unwrap_or_default();
    let ignored = status
        .lines()
        .find_map(|line| u64::from_str_radix(line.strip_prefix("SigIgn:")?.trim(), 16).ok());
    ignored.is_some_and(|mask| mask & 1 == 0)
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

#[cfg(feature = "files")]
pub(crate) fn open_as_only_writer(
    options: &mut fs::OpenOptions,
    path: &std::path::Path,
) -> io::Result<fs::File> {
    let file = options.open(path)?;
    match file.try_lock() {
        Err(fs::TryLockError::WouldBlock) => Err(io::ErrorKind::WouldBlock.into()),
        // Some network file systems have no locks.
        Ok(()) | Err(fs::TryLockError::Error(_)) => Ok(file),
    }
}

/// Takes all rights to a file from others. Returns `None` if they had none.
#[cfg(feature = "files")]
pub(crate) fn make_private(path: &std::path::Path) -> Option<io::Result<()>> {
    use std::os::unix::fs::PermissionsExt;

    let file = fs::metadata(path).ok()?;
    let is_shared = file.is_file() && file.permissions().mode() & 0o077 != 0;
    is_shared.then(|| fs::set_permissions(path, fs::Permissions::from_mode(0o600)))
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
