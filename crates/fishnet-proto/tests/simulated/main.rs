//! The worker, the scheduler and a server's queue on a simulated clock.
#![cfg(test)]

mod failures;
mod jobs;
mod memory_queue;
mod queue_rules;
mod requests;
mod scheduler_alone;
mod scheduling;
mod simulation;
