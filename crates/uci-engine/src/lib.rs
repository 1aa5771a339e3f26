#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]

mod engine;
mod error;
mod group;
mod process;
mod program;

pub use engine::{Engine, EngineConfig};
pub use error::Error;
pub use program::{KnownEngine, Program};
