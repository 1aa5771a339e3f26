#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]

mod backoff;
pub mod board;
pub mod external_engine;
mod names;
mod reply;
mod request;

pub use backoff::Backoff;
pub use names::{Id, InvalidId, Secret, UnusableSecret};
pub use reply::{ApiError, RATE_LIMIT_PAUSE, check_reply, read_reply};
pub use request::{Method, Request};
