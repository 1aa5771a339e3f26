//! The time, as the tables hold it.

use std::time::{Duration, SystemTime, UNIX_EPOCH};

use fishnet_proto::server::Timestamp;

const EPOCH: Timestamp = Timestamp(0);

pub(crate) fn now() -> Timestamp {
    EPOCH.plus(UNIX_EPOCH.elapsed().unwrap_or(Duration::ZERO))
}

pub(crate) fn to_system_time(time: Timestamp) -> SystemTime {
    UNIX_EPOCH.checked_add(time.since(EPOCH)).unwrap_or(UNIX_EPOCH)
}
