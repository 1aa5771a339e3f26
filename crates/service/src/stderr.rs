//! Writing to standard error in a way that a signal can still stop the program.
//!
//! A write blocks while nobody reads the pipe, as in `program 2>&1 | less`, and a blocked program
//! cannot handle a signal. So the log waits for room only until a signal comes, and from then on
//! drops what does not fit.

use std::{
    io::{self, Write},
    sync::{Arc, LazyLock, atomic::AtomicBool},
};

/// The signal handlers set this.
pub(crate) static IS_STOP_REQUESTED: LazyLock<Arc<AtomicBool>> = LazyLock::new(Arc::default);

/// A pipe that reports room takes this many bytes without blocking.
const PIPE_BUF: usize = if cfg!(target_os = "linux") { 4096 } else { 512 };

pub(crate) fn write_all(bytes: &[u8]) -> io::Result<()> {
    let mut stderr = io::stderr().lock();
    for piece in bytes.chunks(PIPE_BUF) {
        #[cfg(unix)]
        wait_for_room(&stderr)?;
        stderr.write_all(piece)?;
    }
    Ok(())
}

#[cfg(unix)]
fn wait_for_room(stderr: &io::StderrLock<'_>) -> io::Result<()> {
    use std::sync::atomic::Ordering::Relaxed;

    use rustix::{
        event::{PollFd, PollFlags, Timespec, poll},
        io::Errno,
    };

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
