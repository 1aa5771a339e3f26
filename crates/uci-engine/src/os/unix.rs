//! Processes, permissions and the terminal on Unix.

use std::{ffi::OsStr, io, process::Stdio};

use rustix::process::{Pid, Signal, kill_process_group, setpriority_pgrp, setpriority_process};
use tokio::process::{Child, Command};

use crate::machine::CpuPriority;

const HIGHEST_NICE_VALUE: i32 = 19;
/// A shell or the dynamic linker exits with these when it cannot run a program.
pub(crate) const CANNOT_RUN: [i32; 2] = [126, 127];

pub(crate) fn shell_command(line: &OsStr) -> Command {
    let mut command = Command::new("/bin/sh");
    command.arg("-c").arg(line);
    command
}

pub(crate) fn decode_message(bytes: &[u8]) -> String {
    String::from_utf8_lossy(bytes).into()
}

/// A process group that cannot outlive this process.
///
/// The group is led by a shell that waits on a pipe from us and then kills the whole group. The
/// kernel closes that pipe however we die. Unlike Linux's parent-death signal, this also reaches
/// an engine behind a wrapper script. Being in its own group keeps the terminal's Ctrl-C from the
/// engine, so that held jobs can be finished.
///
/// A small container has no shell. The engine then leads the group, and ends with its input.
#[derive(Debug)]
pub(crate) struct Group {
    leader: Option<Child>,
}

impl Group {
    /// Starts `command` in a new group.
    pub(crate) fn spawn(
        command: &mut Command,
        priority: CpuPriority,
    ) -> io::Result<(Group, Child)> {
        let leader = shell_command("trap '' HUP INT TERM; read _; kill -s KILL 0".as_ref())
            .env_clear()
            .stdin(Stdio::piped())
            .stdout(Stdio::null())
            .stderr(Stdio::null())
            .process_group(0)
            .spawn();
        let group = match leader {
            Err(cause) if cause.kind() == io::ErrorKind::NotFound => Group { leader: None },
            leader => Group { leader: Some(leader?) },
        };
        let child = command.process_group(group.id().map_or(0, Pid::as_raw_pid)).spawn()?;
        // The group's priority is that of every thread in it, and later ones inherit it.
        if priority == CpuPriority::Min
            && let Some(id) = group.id().or(id_of(&child))
            && let Err(cause) = setpriority_pgrp(Some(id), HIGHEST_NICE_VALUE)
        {
            tracing::warn!("cannot lower the engine's CPU priority: {cause}");
        }
        Ok((group, child))
    }

    pub(crate) async fn kill_and_wait(mut self) {
        self.kill();
        if let Some(leader) = &mut self.leader {
            // The status of a process that we killed is of no use.
            let _ = leader.wait().await;
        }
    }

    fn id(&self) -> Option<Pid> {
        id_of(self.leader.as_ref()?)
    }

    fn kill(&self) {
        if let Some(id) = self.id() {
            // This fails only if the group is gone already.
            let _ = kill_process_group(id, Signal::KILL);
        }
    }
}

impl Drop for Group {
    fn drop(&mut self) {
        self.kill();
    }
}

/// `None` once the process has been waited for, so a reused id is never signalled.
fn id_of(process: &Child) -> Option<Pid> {
    Pid::from_raw(process.id()?.try_into().ok()?)
}

pub(crate) fn lower_priority() -> io::Result<()> {
    Ok(setpriority_process(None, HIGHEST_NICE_VALUE)?)
}

#[cfg(feature = "install")]
pub(crate) fn make_executable(path: &std::path::Path) -> io::Result<()> {
    use std::{fs, os::unix::fs::PermissionsExt};

    fs::set_permissions(path, fs::Permissions::from_mode(0o755))
}

/// A job in the background is stopped when it reads from its terminal.
#[cfg(feature = "cli")]
pub(crate) fn is_in_foreground() -> bool {
    let foreground = rustix::termios::tcgetpgrp(io::stdin()).ok();
    foreground.is_none_or(|group| group == rustix::process::getpgrp())
}

/// Gives up after a minute, since a worker may be started in a terminal that nobody watches.
#[cfg(feature = "cli")]
pub(crate) fn wait_for_input() -> bool {
    use rustix::event::{PollFd, PollFlags, Timespec, poll};

    let (stdin, minute) = (io::stdin(), Timespec { tv_sec: 60, tv_nsec: 0 });
    poll(&mut [PollFd::new(&stdin, PollFlags::IN)], Some(&minute)).is_ok_and(|ready| ready > 0)
}
