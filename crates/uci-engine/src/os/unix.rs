//! Processes, permissions and the terminal on Unix.

use std::{io, process::Stdio};

use rustix::process::{Pid, Signal, kill_process_group, setpriority_pgrp, setpriority_process};
use tokio::process::{Child, Command};

const HIGHEST_NICE_VALUE: i32 = 19;
/// The shell, and its flag for a command line.
pub(crate) const SHELL: [&str; 2] = ["/bin/sh", "-c"];

/// A process group that cannot outlive this process.
///
/// The group is led by a shell that waits on a pipe from us and then kills the whole group. The
/// kernel closes that pipe however we die. Unlike Linux's parent-death signal, this also reaches
/// an engine behind a wrapper script. Being in its own group keeps the terminal's Ctrl-C from the
/// engine, so that held jobs can be finished.
#[derive(Debug)]
pub(crate) struct Group {
    leader: Child,
}

impl Group {
    /// Makes a group, which `command` joins when it is spawned.
    pub(crate) fn create_for(command: &mut Command) -> io::Result<Group> {
        let leader = Command::new("/bin/sh")
            .args(["-c", "trap '' HUP INT TERM; read _; kill -s KILL 0"])
            .env_clear()
            .stdin(Stdio::piped())
            .stdout(Stdio::null())
            .stderr(Stdio::null())
            .process_group(0)
            .spawn()?;
        let group = Group { leader };
        command.process_group(group.id().ok_or(io::ErrorKind::NotFound)?.as_raw_pid());
        Ok(group)
    }

    /// The group's priority is that of every thread in it, and later ones inherit it.
    pub(crate) fn spawn_at_lowest_priority(&self, command: &mut Command) -> io::Result<Child> {
        let child = command.spawn()?;
        if let Some(Err(cause)) = self.id().map(|id| setpriority_pgrp(Some(id), HIGHEST_NICE_VALUE))
        {
            tracing::warn!("cannot lower the engine's CPU priority: {cause}");
        }
        Ok(child)
    }

    pub(crate) async fn kill_and_wait(mut self) {
        self.kill();
        // The status of a process that we killed is of no use.
        let _ = self.leader.wait().await;
    }

    /// `None` once the leader has been waited for, so a reused id is never signalled.
    fn id(&self) -> Option<Pid> {
        Pid::from_raw(self.leader.id()?.try_into().ok()?)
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
