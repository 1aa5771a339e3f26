//! A program's start and its exit status.

use std::{
    error::Error,
    io::{self, IsTerminal, Write},
    iter,
    process::ExitCode,
    sync::mpsc,
    thread,
    time::Duration,
};

use crate::{CommandLine, Console, command_line, os};

/// A scheduled task has a window that nobody sees, and must end in spite of it.
const LONGEST_TIME_TO_READ: Duration = Duration::from_secs(600);

/// How a program ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Status {
    /// The program did what it was asked.
    Success = 0,
    /// Something failed that may work another time.
    Failure = 1,
    /// The flags or the configuration are wrong. clap uses this number too.
    Usage = 2,
    /// The server wants another key, token or version.
    Rejected = 3,
    /// A signal has stopped it. Shells use this number for Ctrl-C.
    Interrupted = 130,
}

impl Status {
    /// Logs an error with its causes, and returns the exit status for it.
    pub fn after(error: &(dyn Error + 'static)) -> Status {
        let causes = || iter::successors(Some(error), |&cause| cause.source());
        // A broken pipe only means that the reader has seen enough, as with `| head`.
        let mut io_errors = causes().filter_map(|cause| cause.downcast_ref::<io::Error>());
        if !io_errors.any(|error| error.kind() == io::ErrorKind::BrokenPipe) {
            tracing::error!("{}", causes().map(ToString::to_string).collect::<Vec<_>>().join(": "));
        }
        if causes().any(|cause| cause.is::<Misconfigured>()) {
            Status::Usage
        } else {
            Status::Failure
        }
    }
}

/// A mistake that only the user can correct, so a restart does not help.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct Misconfigured(pub String);

/// Reads the command line, sets up the log, and runs `program` on a runtime of one thread.
pub fn run<C: CommandLine, E: AsRef<dyn Error + 'static>>(
    program: impl AsyncFnOnce(C, &Console) -> Result<Status, E>,
) -> ExitCode {
    let (flags, console) = command_line::read();
    let status = match tokio::runtime::Builder::new_current_thread().enable_all().build() {
        Ok(runtime) => {
            let outcome = runtime.block_on(program(flags, &console));
            // A name lookup that hangs must not delay the exit.
            runtime.shutdown_background();
            console.close();
            outcome.unwrap_or_else(|error| Status::after(error.as_ref()))
        }
        Err(error) => Status::after(&error),
    };
    if !matches!(status, Status::Success | Status::Interrupted) {
        keep_error_on_screen();
    }
    ExitCode::from(status as u8)
}

pub(crate) fn keep_error_on_screen() {
    if io::stdin().is_terminal() && io::stderr().is_terminal() && os::window_closes_at_exit() {
        let _ = writeln!(io::stderr(), "\nPress Enter to close this window.");
        let (pressed, enter) = mpsc::channel();
        thread::spawn(move || pressed.send(io::stdin().read_line(&mut String::new())));
        let _ = enter.recv_timeout(LONGEST_TIME_TO_READ);
    }
}
