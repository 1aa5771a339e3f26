#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]

mod assets;
mod exercise;
mod game;
mod packed;
mod position;
mod reason;
#[doc(hidden)]
pub mod released_view;
mod review;
pub mod rules;
mod tree;

pub use assets::{APP, Assets, BOARD, PROVIDER, REPORT};
pub use exercise::Answer;
pub use game::{ListedGame, StoredGame};
pub use review::{Narrowed, StoredReview};
