//! The memory that an engine's hash may take.

use std::num::NonZeroU32;

use sysinfo::{MemoryRefreshKind, RefreshKind, System};

/// The largest hash that fits in the free memory, in MiB. It is a power of two, and a container's
/// limit is respected. It is `None` if the system does not say how much memory is free.
pub fn max_hash_mib() -> Option<NonZeroU32> {
    let only_ram = RefreshKind::nothing().with_memory(MemoryRefreshKind::nothing().with_ram());
    let system = System::new_with_specifics(only_ram);
    // Without `/proc` nothing is known, and asking for a container's limit would panic.
    if system.total_memory() == 0 {
        return None;
    }
    let mut free_bytes = system.available_memory();
    if let Some(container) = system.cgroup_limits() {
        free_bytes = free_bytes.min(container.total_memory.saturating_sub(container.rss));
    }
    power_of_two_below(free_bytes >> 20)
}

fn power_of_two_below(limit: u64) -> Option<NonZeroU32> {
    let exponent = limit.checked_sub(1)?.checked_ilog2()?;
    NonZeroU32::new(1u32.checked_shl(exponent)?)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_hash_never_takes_all_of_the_free_memory() {
        let hashes = [0, 2, 1024, 1025].map(|free| power_of_two_below(free).map(NonZeroU32::get));
        assert_eq!(hashes, [None, Some(1), Some(512), Some(1024)]);
    }
}
