#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]

mod accounts;
mod app;
mod engines;
mod http;
mod import;
mod people;
mod problem;
mod queue;
mod review_thread;
mod reviews;
mod settings;
mod start;

pub use app::{App, Audience, Config};
pub use problem::Problem;
pub use queue::serve_own_worker;
pub use start::Start;
