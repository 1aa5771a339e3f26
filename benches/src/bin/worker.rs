//! Measures the release binary against the stand-in for lila: `worker PATH_TO_FISHNET_WORKER`.

use std::{env, fs, process::Command, time::Duration};

use benches::{
    corpus::Corpus,
    process::{children, cpu_seconds, memory_and_files, peak_megabytes},
};
use testkit::{
    fishnet::{Generation, Job, KEY, Server},
    process::RunningProgram,
};

const GAMES: usize = 6;
const PLIES: usize = 40;
const NODES: u64 = 60_000;
const ROUND_TRIP: Duration = Duration::from_millis(100);
const ROUNDS: usize = 3;
const LONG_RUN_JOBS: usize = 10_000;

fn start(binary: &str, server: &Server, cores: usize, flags: &[&str]) -> RunningProgram {
    let mut command = Command::new(binary);
    command.args(["run", "--endpoint", &server.endpoint(), "--key", KEY, "--no-conf"]);
    RunningProgram::start(command.args(["--cores", &cores.to_string()]).args(flags))
}

#[derive(Clone, Copy, Debug)]
enum Queue {
    User,
    System,
}

fn measure_efficiency(binary: &str, jobs: &[Job], queue: Queue, cores: usize) {
    let (queued, backlog) = match queue {
        Queue::User => (jobs.to_vec(), "short"),
        Queue::System => (jobs.iter().cloned().map(Job::in_system_queue).collect(), "long"),
    };
    let server = Server::start(Generation::Lila, queued);
    server.set_latency(ROUND_TRIP);
    // The jobs are old enough for the backlog setting, so its status requests are measured too.
    server.with(|state| state.oldest_job_seconds = 600);
    let worker = start(binary, &server, cores, &["--no-stats-file", "--user-backlog", backlog]);
    server.wait_until("all results", |state| state.results.len() == jobs.len());

    let engines: f64 = children(worker.pid()).into_iter().map(cpu_seconds).sum();
    let own_share = cpu_seconds(worker.pid()) / engines;
    server.with(|state| {
        let times = |route| {
            state.requests.iter().filter(move |seen| seen.route == route).map(|seen| seen.at)
        };
        // From sending the first acquire to the answer to the last result.
        let span =
            times("analysis").next_back().unwrap() - times("acquire").next().unwrap() + ROUND_TRIP;
        let parts = || state.results.values().flat_map(|parts| parts.as_array().unwrap());
        let sum = |field| parts().filter_map(|part| part[field].as_f64()).sum::<f64>();
        // A forced mate ends early, at a high depth that would distort the mean.
        let full = || parts().filter(|part| part["nodes"].as_u64() >= Some(NODES));
        let depths = full().filter_map(|part| part["depth"].as_f64());
        // No worker can answer sooner than its engines need, together, for a job's searches.
        let least = sum("time") / 1000.0 / cores as f64;
        println!(
            "  {queue:?} jobs, cores {cores}: {:.1}% of core time in reported searches; the wait is \
             {:.2} times the least; mean depth {:.2} in the {} of {} that reached the limit; the \
             worker used {:.2}% of the engines' CPU and {:.1} MB",
            100.0 * least / span.as_secs_f64(),
            state.times_to_result.values().sum::<Duration>().as_secs_f64() / least,
            depths.sum::<f64>() / full().count() as f64,
            full().count(),
            parts().count(),
            own_share * 100.0,
            peak_megabytes(worker.pid()),
        );
    });
}

fn measure_long_run(binary: &str) {
    let jobs = (0..LONG_RUN_JOBS).map(|n| {
        let variant = if n % 4 == 0 { "crazyhouse" } else { "standard" };
        Job::analysis(&format!("{n:08}"), "", 100)
            .in_variant(variant, None)
            .with_arbitrary_moves(4, n)
    });
    let server = Server::start(Generation::Lila, jobs);
    let stats = env::temp_dir().join(format!("fishnet-bench-{}", std::process::id()));
    let flags = [
        "--user-backlog",
        "0",
        "--metrics",
        "127.0.0.1:0",
        "--stats-file",
        stats.to_str().unwrap(),
    ];
    let worker = start(binary, &server, 2, &flags);
    for done in (1..=5).map(|fifth| fifth * LONG_RUN_JOBS / 5) {
        server.wait_until("more results", |state| state.results.len() >= done);
        println!("  after {done:5} jobs: {}", memory_and_files(worker.pid()));
    }
    drop(worker);
    fs::remove_file(stats).unwrap();
}

fn main() {
    let binary = env::args().nth(1).expect("the path of fishnet-worker");
    let mut games = Corpus::load().sans();
    if games.iter().any(|game| game.len() > PLIES) {
        games.retain(|game| game.len() > PLIES);
    }
    let job = |(n, game): (usize, &Vec<String>)| {
        Job::analysis(&format!("game{n}"), &game[..game.len().min(PLIES)].join(" "), NODES)
    };
    let jobs: Vec<_> = games.iter().take(GAMES).enumerate().map(job).collect();

    println!(
        "{GAMES} games of {PLIES} plies at {NODES} nodes, {ROUND_TRIP:?} to the server and back"
    );
    for _ in 0..ROUNDS {
        measure_efficiency(&binary, &jobs, Queue::User, 2);
        measure_efficiency(&binary, &jobs, Queue::System, 2);
    }
    // One engine searches each game backwards without a gap, which gives the greatest depth.
    measure_efficiency(&binary, &jobs, Queue::System, 1);
    println!("{LONG_RUN_JOBS} small jobs");
    measure_long_run(&binary);
}
