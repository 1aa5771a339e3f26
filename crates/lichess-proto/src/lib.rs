//! Messages of the Lichess API, without IO. A [`Request`] says what to send, and each kind of
//! reply has a type that reads it.
//!
//! ```
//! use lichess_proto::{Method, external_engine};
//!
//! let request = external_engine::list();
//! assert_eq!((request.method, request.path.as_str()), (Method::Get, "/api/external-engine"));
//! ```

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
