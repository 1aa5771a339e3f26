#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]

#[cfg(feature = "cli")]
pub mod cli;
mod engine;
mod error;
mod folders;
#[cfg(feature = "install")]
pub mod install;
mod known;
pub mod machine;
mod obeyed;
mod os;
mod probe;
mod process;
mod program;
#[cfg(feature = "share")]
pub mod shared;
mod syzygy;

pub use engine::{Engine, EngineConfig};
pub use error::{Error, StartError};
pub use known::{Found, KnownEngine};
pub use obeyed::ObeyedLimits;
pub use program::Program;
pub use syzygy::{InvalidTablebases, Tablebases};
