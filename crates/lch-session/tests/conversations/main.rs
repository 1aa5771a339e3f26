//! The gateway on a simulated clock, with the test as both the consoles and Lichess.
#![cfg(test)]

mod absence;
mod chat;
mod endings;
mod limits;
mod matchmaking;
mod moves;
mod offers;
mod properties;
mod seats;
mod simulation;
mod starts;
