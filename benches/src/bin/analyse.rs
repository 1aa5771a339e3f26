//! Measures `analyse` in the release binary: `analyse PATH_TO_FISHNET_WORKER`.

use std::{
    env, fs,
    io::{self, BufRead, BufReader},
    path::Path,
    process::Command,
    time::Instant,
};

use benches::{
    corpus::Corpus,
    process::{children, cpu_seconds, peak_megabytes},
};
use testkit::process::{RunningProgram, eventually};

const CORES: usize = 2;

struct Measurement {
    /// The percentage of core time that the engines had.
    engine_percent: f64,
    peak_megabytes: f64,
}

/// Analyses the first `plies` words of `count` games.
fn run(games: &[Vec<String>], count: usize, plies: usize, nodes: &str) -> Measurement {
    let folder = tempfile::tempdir().unwrap();
    let text = |game: &Vec<String>| {
        format!("[Event \"?\"]\n\n{} *\n\n", game[..plies.min(game.len())].join(" "))
    };
    let input = folder.path().join("games.pgn");
    fs::write(&input, games.iter().cycle().take(count).map(text).collect::<String>()).unwrap();
    // A last input that never ends keeps the process running, so that it can be measured.
    let (stdin, _open) = io::pipe().unwrap();
    let output = folder.path().join("report.json");
    let mut command = Command::new(env::args().nth(1).expect("the path of fishnet-worker"));
    command.args([
        "analyse",
        "--no-conf",
        "--no-cache",
        "--nodes",
        nodes,
        "--cores",
        &CORES.to_string(),
    ]);
    let worker = RunningProgram::start_with_input(
        command.arg(input).args(["-", "-o"]).arg(&output),
        stdin.into(),
    );
    worker.wait_for_log("analysing at");
    let engine_seconds = || children(worker.pid()).into_iter().map(cpu_seconds).sum::<f64>();
    let (start, before) = (Instant::now(), engine_seconds());
    await_lines(&output, count);
    let share = (engine_seconds() - before) / start.elapsed().as_secs_f64() / CORES as f64;
    Measurement { engine_percent: 100.0 * share, peak_megabytes: peak_megabytes(worker.pid()) }
}

fn await_lines(path: &Path, count: usize) {
    let mut file = BufReader::new(fs::File::open(path).unwrap());
    for _ in 0..count {
        let mut line = Vec::new();
        let is_whole = || file.read_until(b'\n', &mut line).ok().filter(|_| line.ends_with(b"\n"));
        eventually(is_whole, || "the next report".into());
    }
}

fn main() {
    let corpus = Corpus::load();
    let games = corpus.sans();
    println!(
        "the engines have {:.1}% of the core time",
        run(&games, 6, 40, "60000").engine_percent
    );
    for count in [1000, 10_000] {
        println!("{count} games: {:.1} MB", run(&games, count, 8, "100").peak_megabytes);
    }
    for piece in ["(d4)", "{a}", "Nf6 Nf3 Ng8 Ng1 "] {
        let game = vec!["1. e4".into(), piece.repeat(3_160_000 / piece.len())];
        println!(
            "12 games of 3 MB of {piece:?}: {:.0} MB",
            run(&[game], 12, 2, "100").peak_megabytes
        );
    }
}
