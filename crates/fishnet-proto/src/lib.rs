//! A fishnet worker without IO. [`Worker`] is the whole client: tell it the time and what
//! happened, and it says which requests to send and which searches to run. [`Scheduler`] is the
//! part that shares games among engines, and also works alone.
//!
//! ```
//! use std::time::Instant;
//!
//! use fishnet_proto::{Action, Engines, Worker, WorkerConfig};
//! use uci_filter::EngineProfile;
//!
//! let config = WorkerConfig::new(Engines::new(8.try_into()?, EngineProfile::default(), None));
//! let mut worker = Worker::new(Instant::now(), config);
//! while let Some(action) = worker.poll_action() {
//!     if let Action::Send { request, .. } = action {
//!         assert_eq!(request.path, "/acquire");
//!     }
//! }
//! let wake_at = worker.poll_timeout();
//! # Ok::<(), std::num::TryFromIntError>(())
//! ```
//!
//! The messages themselves are in [`wire`].

#![forbid(unsafe_code)]

mod engines;
pub mod scheduler;
pub mod wire;
mod worker;

pub use engines::{EngineKind, Engines, UnfitForLichess};
pub use scheduler::Scheduler;
pub use worker::{
    Action, Backlog, CallId, Event, Exit, Finished, GiveUp, Idle, JobLabel, Notice, Worker,
    WorkerConfig,
};
