//! The same for Windows.

use std::io;

use tokio::signal::windows::{CtrlC, CtrlClose, ctrl_c, ctrl_close};

use crate::Signal;

#[derive(Debug)]
pub(crate) struct SignalStreams {
    interrupt: CtrlC,
    close: CtrlClose,
}

impl SignalStreams {
    pub(crate) fn listen() -> io::Result<SignalStreams> {
        Ok(SignalStreams { interrupt: ctrl_c()?, close: ctrl_close()? })
    }

    pub(crate) async fn next(&mut self) -> Signal {
        tokio::select! {
            _ = self.interrupt.recv() => Signal::Interrupt,
            _ = self.close.recv() => Signal::Terminate,
        }
    }
}

/// Windows cannot say whether a pipe has room, so a write may block.
pub(crate) fn wait_for_room(_: &io::StderrLock<'_>) -> io::Result<()> {
    Ok(())
}

/// A lock would also keep a browser from reading the file.
#[cfg(feature = "files")]
pub(crate) fn open_as_only_writer(
    options: &mut std::fs::OpenOptions,
    path: &std::path::Path,
) -> io::Result<std::fs::File> {
    use std::os::windows::fs::OpenOptionsExt;

    const FILE_SHARE_READ: u32 = 1;
    const FILE_SHARE_DELETE: u32 = 4;
    const ERROR_SHARING_VIOLATION: i32 = 32;
    match options.share_mode(FILE_SHARE_READ | FILE_SHARE_DELETE).open(path) {
        Err(cause) if cause.raw_os_error() == Some(ERROR_SHARING_VIOLATION) => {
            Err(io::ErrorKind::WouldBlock.into())
        }
        outcome => outcome,
    }
}

/// A file keeps the rights that it has from its folder.
#[cfg(feature = "files")]
pub(crate) fn make_private(_: &std::path::Path) -> Option<io::Result<()>> {
    None
}

/// Windows has no such limit.
#[cfg(feature = "file-limit")]
pub(crate) fn allow_open_files(wanted: u64) -> u64 {
    wanted
}
