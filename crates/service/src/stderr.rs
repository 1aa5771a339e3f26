//! Writing to standard error in a way that a signal can still stop the program.
//!
//! A write blocks while nobody reads the pipe, as in `program 2>&1 | less`, and a blocked program
//! cannot handle a signal. So the log waits for room only until a signal comes, and from then on
//! drops what does not fit.

use std::io::{self, Write};

use crate::os;

/// A pipe that reports room takes this many bytes without blocking.
const PIPE_BUF: usize = if cfg!(target_os = "linux") { 4096 } else { 512 };

pub(crate) fn write_all(bytes: &[u8]) -> io::Result<()> {
    let mut stderr = io::stderr().lock();
    for piece in bytes.chunks(PIPE_BUF) {
        os::wait_for_room(&stderr)?;
        stderr.write_all(piece)?;
    }
    Ok(())
}
