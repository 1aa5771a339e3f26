//! A process group that cannot outlive this process.
//!
//! The group is led by a shell that waits on a pipe from us and then kills the whole group. The
//! kernel closes that pipe however we die. Unlike Linux's parent-death signal, this also reaches
//! an engine behind a wrapper script. Being in its own group keeps the terminal's Ctrl-C from the
//! engine, so that held jobs can be finished.

#[cfg(not(unix))]
pub(crate) use portable::Group;
#[cfg(unix)]
pub(crate) use unix::Group;

#[cfg(unix)]
mod unix {
    use std::{io, process::Stdio};

    use rustix::process::{Pid, Signal, kill_process_group};
    use tokio::process::{Child, Command};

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
}

/// Elsewhere an engine is killed when dropped, and otherwise quits when its input closes.
#[cfg(not(unix))]
mod portable {
    #[derive(Debug)]
    pub(crate) struct Group;

    impl Group {
        pub(crate) fn create_for(_: &mut tokio::process::Command) -> std::io::Result<Group> {
            Ok(Group)
        }

        pub(crate) async fn kill_and_wait(self) {}
    }
}
