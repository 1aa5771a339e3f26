//! A program that believes that a person sits in front of it.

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
    let flags = OpenptFlags::RDWR | OpenptFlags::NOCTTY | OpenptFlags::CLOEXEC;
    let mut keyboard_and_screen = File::from(openpt(flags).unwrap());
    grantpt(&keyboard_and_screen).unwrap();
    unlockpt(&keyboard_and_screen).unwrap();
    let name = ptsname(&keyboard_and_screen, Vec::new()).unwrap();
    let mut options = File::options();
    options.read(true).write(true).custom_flags(OpenptFlags::NOCTTY.bits() as i32);
    let terminal = options.open(OsStr::from_bytes(name.as_bytes())).unwrap();
    keyboard_and_screen.write_all(typed.as_bytes()).unwrap();

    let copy = || terminal.try_clone().unwrap();
    command.env("TERM", "xterm").stdin(copy()).stdout(copy()).stderr(copy());
    let child = command.spawn().unwrap();
    // The output ends only once the command has let go of the terminal too.
    command.stdin(Stdio::null()).stdout(Stdio::null()).stderr(Stdio::null());
    RunningProgram::around(child, keyboard_and_screen)
}
