//! The same for Windows, as far as it has been written.

use std::io;

use tokio::process::{Child, Command};

pub(crate) const SHELL: [&str; 2] = ["cmd", "/C"];

/// There is no group: an engine is killed when dropped, and otherwise quits when its input closes.
#[derive(Debug)]
pub(crate) struct Group;

impl Group {
    pub(crate) fn create_for(_: &mut Command) -> io::Result<Group> {
        Ok(Group)
    }

    pub(crate) fn spawn_at_lowest_priority(&self, command: &mut Command) -> io::Result<Child> {
        const IDLE_PRIORITY_CLASS: u32 = 0x40;
        command.creation_flags(IDLE_PRIORITY_CLASS).spawn()
    }

    pub(crate) async fn kill_and_wait(self) {}
}

pub(crate) fn lower_priority() -> io::Result<()> {
    Ok(())
}

#[cfg(feature = "install")]
pub(crate) fn make_executable(_: &std::path::Path) -> io::Result<()> {
    Ok(())
}

#[cfg(feature = "cli")]
pub(crate) fn is_in_foreground() -> bool {
    true
}

#[cfg(feature = "cli")]
pub(crate) fn wait_for_input() -> bool {
    true
}
