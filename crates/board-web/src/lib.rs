#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]

mod assets;
mod game;
mod position;
#[doc(hidden)]
pub mod released_view;
pub mod rules;
mod tree;

pub use assets::{Assets, BOARD, PROVIDER, REPORT};
pub use game::StoredGame;
