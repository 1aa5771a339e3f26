//! The filter and the arbiter, with a model of an engine and a simulated clock.
#![cfg(test)]

mod any_order;
mod filter;
mod sharing;
mod simulation;
