//! The limit on open files.

use crate::os;

/// What a program needs beside its clients' connections.
const OWN_FILES: u64 = 64;

/// Raises the limit on open files for so many connections. It warns if the system allows fewer.
pub fn raise_file_limit(connections: usize) {
    let wanted = (connections as u64).saturating_add(OWN_FILES);
    let reached = os::allow_open_files(wanted);
    if reached < wanted {
        tracing::warn!("at full load {wanted} files may be open, but the limit is {reached}");
    }
}
