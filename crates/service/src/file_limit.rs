//! The process's own limits.

use rustix::process::{Resource, Rlimit, getrlimit, setrlimit};

/// What a program needs beside its clients' connections.
const OWN_FILES: u64 = 64;

/// Makes room for so many connections, or warns of how far the system lets it go.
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
