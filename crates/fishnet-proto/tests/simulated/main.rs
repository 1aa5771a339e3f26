//! The worker and the scheduler on a simulated clock.
#![cfg(test)]

mod failures;
mod jobs;
mod requests;
mod scheduler_alone;
mod scheduling;
mod simulation;
