//! The messages of the three generations of the protocol: March 2016, 2021 and 2026.
//!
//! A [`Client`] turns a [`Request`] into an [`HttpRequest`]. To read the reply, call the method of
//! [`HttpResponse`] for that kind of request.

mod ids;
mod job;
mod key_check;
mod limits;
mod reply;
mod report;
mod request;

pub use ids::{InvalidKey, Key, WorkId};
pub use job::{Analysis, InvalidJob, Job, JobFault, MAX_PLIES, Play, Work, WorkKind};
pub use key_check::{KeyCheck, KeyVerdict};
pub use limits::{Centis, Clock, Flavor, Level, NodeLimits};
pub(crate) use reply::excerpt;
pub use reply::{HttpResponse, MAX_REPLY_BYTES, Offer, Queue, Refusal, RequestError, Status};
pub use report::Part;
pub use request::{Client, HttpRequest, Next, Protocol, Request, UnknownProtocol, VERSION};
