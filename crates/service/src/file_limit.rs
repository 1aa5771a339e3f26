//! The limit on open files.

use rustix::process::{Resource, Rlimit, getrlimit, setrlimit};

/// What a program needs beside its clients' connections.
const OWN_FILES: u64 = 64;

/// Raises the limit on open files for so many connections. It warns if the system allows fewer.
pub fn raise_file_limit(connections: usize) {
    let (limit, wanted) =
        (getrlimit(Resource::Nofile), (connections as u64).saturating_add(OWN_FILES));
    let Some(current) = limit.current.filter(|&current| current < wanted) else { return };
    let allowed = limit.maximum.map_or(wanted, |maximum| maximum.min(wanted));
    let raised = setrlimit(Resource::Nofile, Rlimit { current: Some(allowed), ..limit });
    let reached = raised.map_or(current, |()| allowed);
    if reached < wanted {
        tracing::warn!("at full load {wanted} files may be open, but the limit is {reached}");
    }
}
