//! What Rookery's tests share: a strict stand-in for each Lichess server, a misbehaving engine, a
//! browser, and a handle on a running program. It checks chess with shakmaty, so as not to trust
//! the code under test.

#![allow(
    clippy::expect_used,
    clippy::panic,
    clippy::unwrap_used,
    reason = "that is how tests fail"
)]

pub mod board;
pub mod browser;
pub mod conventions;
pub mod engine;
pub mod external_engine;
pub mod fishnet;
pub mod game_sites;
pub mod github;
pub mod gm;
pub mod http;
pub mod package;
pub mod postgres;
pub mod process;
pub mod release;
pub mod socket;
pub mod stand_in;
pub mod terminal;
pub mod uzebox;

/// How long a test waits for a condition before it fails.
pub const WAIT_TIMEOUT: std::time::Duration = std::time::Duration::from_secs(120);
