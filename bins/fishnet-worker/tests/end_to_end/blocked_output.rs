//! Stopping `analyse` while nobody reads what it writes, as in `analyse many.pgn | less`.
#![cfg(target_os = "linux")]

use std::{
    io::{self, PipeReader},
    process::{Command, Stdio},
};

use rustix::process::{Pid, kill_process};
use testkit::process::{Signal, eventually};

use crate::reports::{analyse, folder};

/// Linux's pipes hold 64 KiB, of which short writes leave a little unused.
const NEARLY_FULL: u64 = 60_000;

/// Starts the command, sends `signal` once `pipe` is full, and returns the exit code.
fn exit_code_after(signal: Signal, command: &mut Command, pipe: &PipeReader) -> Option<i32> {
    let mut child = command.spawn().unwrap();
    let is_full = || rustix::io::ioctl_fionread(pipe).unwrap() >= NEARLY_FULL;
    eventually(|| is_full().then_some(()), || "the pipe to fill".into());
    kill_process(Pid::from_child(&child), signal).unwrap();
    eventually(|| child.try_wait().unwrap(), || "the program to exit".into()).code()
}

#[test]
fn a_signal_stops_it_while_the_reports_are_not_read() {
    let folder = folder(format!("1. e4 {{{}}} *\n\n", "word ".repeat(2000)).repeat(30));
    for (signal, output) in [(Signal::INT, "-"), (Signal::TERM, "-"), (Signal::INT, "/dev/stdout")]
    {
        let (pipe, writer) = io::pipe().unwrap();
        let mut command =
            analyse(&folder, &format!("games.pgn --nodes 1 --format pgn -o {output}"));
        command.stdout(writer).stderr(Stdio::null());
        assert_eq!(exit_code_after(signal, &mut command, &pipe), Some(130), "{output}");
    }
}

#[test]
fn a_signal_stops_it_while_the_log_is_not_read_and_the_run_can_be_resumed() {
    let folder = folder("1. e4 Ke7 *\n\n".repeat(5000));
    let (pipe, writer) = io::pipe().unwrap();
    let mut command = analyse(&folder, "games.pgn --nodes 1 -o out.pgn -vv");
    assert_eq!(exit_code_after(Signal::TERM, command.stderr(writer), &pipe), Some(130));
    assert!(folder.path().join("out.pgn.resume").exists());
}
