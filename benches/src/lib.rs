//! What the benchmarks share: the chess workloads, and ways to measure a running program.

pub mod corpus;
pub mod gm_load;
mod libraries;
mod library;
pub mod process;
pub mod queue_load;
mod replay;
mod search;
pub mod worker;
pub mod workloads;

pub fn median<T: PartialOrd>(samples: impl IntoIterator<Item = T>) -> T {
    let mut samples: Vec<_> = samples.into_iter().collect();
    samples.sort_unstable_by(|a, b| a.partial_cmp(b).unwrap());
    samples.swap_remove(samples.len() / 2)
}
