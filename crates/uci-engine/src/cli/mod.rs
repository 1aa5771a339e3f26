//! What a program built on `service` needs to get its engines: the `engine` command, the flags for
//! builds and downloads, and the offer of one.

mod builds;
mod command;
mod download;
mod download_offer;
mod list;
mod terminal;

pub use builds::BuildFlags;
pub use command::EngineCommand;
pub use download::DownloadFlags;
pub use download_offer::DownloadOffer;
pub use list::Role;
use service::Misconfigured;

use crate::{Error, StartError};

/// An engine's failure in words, with the flag that may help.
pub fn explain(cause: &Error) -> String {
    format!("{cause}{}", flag_advice(cause))
}

fn flag_advice(cause: &Error) -> &'static str {
    match cause {
        Error::Silent { .. } | Error::Overdue(_) => "; if it is only slow, raise --engine-timeout",
        _ => "",
    }
}

/// The message for an engine that does not start, with the flag that may help.
pub fn explain_start(error: &StartError) -> String {
    format!("{error}{}", flag_advice(&error.cause))
}

/// The same as an error that ends a program, with exit status 2 if a setting is at fault.
pub fn start_error(error: &StartError) -> anyhow::Error {
    let message = explain_start(error);
    if error.cause.is_permanent() {
        Misconfigured(message).into()
    } else {
        anyhow::Error::msg(message)
    }
}

/// Such as `1,250 knps`.
fn describe_speed(nodes_per_second: Option<u64>) -> String {
    match nodes_per_second {
        Some(speed @ 10_000..) => format!("{} knps", indicatif::HumanCount(speed / 1000)),
        Some(speed) => format!("{speed} nps"),
        None => "unknown speed".into(),
    }
}
