//! Prints chess-core's speed beside its peers': `ratios [ROUNDS] [WORKLOAD...]`.
//!
//! The libraries take turns at each case, round after round, so that other load on the machine
//! slows them all equally. Each one's best run counts.

use std::{
    env,
    time::{Duration, Instant},
};

use benches::{
    corpus::Corpus,
    workloads::{self, Case, Workload},
};

const SHORTEST_TURN: Duration = Duration::from_millis(100);

/// Millions of units a second, in the best run of one turn.
fn rate(case: &Case) -> f64 {
    let (turn, mut best) = (Instant::now(), Duration::MAX);
    while turn.elapsed() < SHORTEST_TURN {
        let run = Instant::now();
        case.run();
        best = best.min(run.elapsed());
    }
    case.units as f64 / best.as_secs_f64() / 1e6
}

fn geometric_mean(rates: &[f64]) -> f64 {
    rates.iter().product::<f64>().powf(1.0 / rates.len() as f64)
}

fn compare(workload: &Workload, rounds: u32) {
    workload.check();
    let cases = workload.competitors[0].cases.len();
    let mut best = vec![vec![0.0f64; cases]; workload.competitors.len()];
    for case in (0..rounds).flat_map(|_| 0..cases) {
        for (competitor, best) in workload.competitors.iter().zip(&mut best) {
            best[case] = best[case].max(rate(&competitor.cases[case]));
        }
    }
    println!("{}, in millions of {} a second", workload.name, workload.unit);
    for (competitor, rates) in workload.competitors.iter().zip(&best) {
        let each = if cases > 1 { format!("  {rates:5.0?}") } else { String::new() };
        println!("  {:<12}{:8.1}{each}", competitor.name, geometric_mean(rates));
    }
    let means = Vec::from_iter(best.iter().map(|rates| geometric_mean(rates)));
    let peers =
        workload.competitors.iter().zip(&means).filter(|(competitor, _)| competitor.is_peer);
    let best_peer = peers.map(|(_, &mean)| mean).fold(0.0, f64::max);
    println!("  {:.2}x the best peer", means[0] / best_peer);
    if let Some(released) = workload.competitors.iter().position(|other| other.name == "f8d1172") {
        let each = best[0].iter().zip(&best[released]).map(|(ours, old)| ours / old);
        println!(
            "  {:.2}x the last release  {:.2?}",
            means[0] / means[released],
            Vec::from_iter(each)
        );
    }
}

fn main() {
    let mut arguments = env::args().skip(1);
    let rounds = arguments.next().map_or(5, |rounds| rounds.parse().expect("a number of rounds"));
    let wanted: Vec<_> = arguments.collect();
    for workload in workloads::all(&Corpus::load()) {
        if wanted.is_empty() || wanted.iter().any(|name| name == workload.name) {
            compare(&workload, rounds);
        }
    }
}
