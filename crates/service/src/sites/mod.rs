//! A player's games from Lichess or chess.com.

mod fetch;
mod flags;

pub use fetch::Fetch;
pub use flags::{Since, SiteFlags};
