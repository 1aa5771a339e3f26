//! Runs the binary between test consoles and the stand-in for Lichess.
#![cfg(test)]

mod daemon;
mod finding;
mod isolation;
mod limits;
mod offers;
mod playing;
mod recovery;
mod setup;
mod terminal;
