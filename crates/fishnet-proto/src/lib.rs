#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]

mod engines;
pub mod scheduler;
pub mod server;
pub mod wire;
mod worker;

pub use engines::{EngineKind, Engines, UnfitForLichess};
pub use scheduler::Scheduler;
pub use worker::{
    Action, Backlog, CallId, Event, Exit, Finished, GiveUp, Idle, JobLabel, Notice, Worker,
    WorkerConfig,
};
