//! The same for Windows.

use std::io;

use tokio::signal::windows::{
    CtrlBreak, CtrlC, CtrlClose, CtrlShutdown, ctrl_break, ctrl_c, ctrl_close, ctrl_shutdown,
};
use windows_sys::Win32::System::Console::GetConsoleProcessList;

use crate::Signal;

#[derive(Debug)]
pub(crate) struct SignalStreams {
    interrupt: CtrlC,
    breaking: CtrlBreak,
    close: CtrlClose,
    shutdown: CtrlShutdown,
}

impl SignalStreams {
    pub(crate) fn listen() -> io::Result<SignalStreams> {
        Ok(SignalStreams {
            interrupt: ctrl_c()?,
            breaking: ctrl_break()?,
            close: ctrl_close()?,
            shutdown: ctrl_shutdown()?,
        })
    }

    pub(crate) async fn next(&mut self) -> Signal {
        tokio::select! {
            _ = self.interrupt.recv() => Signal::Interrupt,
            _ = self.breaking.recv() => Signal::Terminate,
            _ = self.close.recv() => Signal::Terminate,
            _ = self.shutdown.recv() => Signal::Terminate,
        }
    }
}

/// After a double click, no shell shares the console.
#[allow(unsafe_code, reason = "the standard library does not tell")]
pub(crate) fn window_closes_at_exit() -> bool {
    let mut processes = [0; 2];
    // SAFETY: the list has the stated length.
    unsafe { GetConsoleProcessList(processes.as_mut_ptr(), processes.len() as u32) == 1 }
}

/// Windows cannot say whether a pipe has room, so a write may block.
pub(crate) fn wait_for_room(_: &io::StderrLock<'_>) -> io::Result<()> {
    Ok(())
}

/// Windows has no such limit.
#[cfg(feature = "file-limit")]
pub(crate) fn allow_open_files(wanted: u64) -> u64 {
    wanted
}
