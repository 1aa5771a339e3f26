//! Runs a program on a pseudo-terminal, as if a person had started it.

use std::{
    ffi::OsStr,
    fs::File,
    io::Write,
    os::unix::{ffi::OsStrExt, fs::OpenOptionsExt},
    process::{Command, Stdio},
};

use rustix::pty::{OpenptFlags, grantpt, openpt, ptsname, unlockpt};

use crate::process::RunningProgram;

/// Starts a program on a pseudo-terminal, on which `typed` is waiting to be read.
pub fn start_on_terminal(command: &mut Command, typed: &str) -> RunningProgram {
    let flags = OpenptFlags::RDWR | OpenptFlags::NOCTTY;
    // macOS lacks this flag.
    #[cfg(target_os = "linux")]
    let flags = flags | OpenptFlags::CLOEXEC;
    let mut controller = File::from(openpt(flags).unwrap());
    grantpt(&controller).unwrap();
    unlockpt(&controller).unwrap();
    let name = ptsname(&controller, Vec::new()).unwrap();
    let mut options = File::options();
    options.read(true).write(true).custom_flags(OpenptFlags::NOCTTY.bits() as i32);
    let terminal = options.open(OsStr::from_bytes(name.as_bytes())).unwrap();
    controller.write_all(typed.as_bytes()).unwrap();

    let copy = || terminal.try_clone().unwrap();
    command.env("TERM", "xterm").stdin(copy()).stdout(copy()).stderr(copy());
    let child = command.spawn().unwrap();
    // The command has copies of the terminal. The output ends only when they are closed too.
    command.stdin(Stdio::null()).stdout(Stdio::null()).stderr(Stdio::null());
    RunningProgram::from_child(child, controller)
}
