//! Real clients, with the real Stockfish.

use std::fs;

use serde_json::Value;
use testkit::{
    engine::{altered_stockfish, from_packages, installed},
    process::{Finished, RunningProgram, assert_has, isolated_command, run_to_end},
};

use super::{Queue, worker_command};
use crate::installation::{Installation, PROGRAM};

/// A blunder and mate, castling in standard chess and in Chess960, and a game without moves.
const GAMES: &str = "[Event \"Club night\"]\n[Site \"?\"]\n[Date \"2026.01.09\"]\n[Round \"1\"]\n\
    [White \"A\"]\n[Black \"B\"]\n[Result \"0-1\"]\n\n1. f3 { Too early } e5 2. g4 Qh4# 0-1\n\n\
    [FEN \"r3k3/ppp5/8/8/8/8/5PPP/4K2R w Kq - 0 1\"]\n\n1. O-O O-O-O *\n\n\
    [FEN \"rk6/ppp5/8/8/8/8/5PPP/3K3R w Ha - 0 1\"]\n\n1. O-O O-O-O *\n\n\
    [Event \"Not played\"]\n\n*\n";

/// Has the worker that `start` returns analyse games and play one.
fn analyse_and_play(start: impl Fn(&Queue<'_>, &str) -> RunningProgram) {
    let installation = Installation::sqlite();
    let key = run_to_end(installation.command(PROGRAM).args(["key", "add", "club"])).output;
    let queue = Queue::start(&installation, &["--tries", "1"]);
    assert_eq!(installation.run(queue.client, "import -", GAMES.as_bytes()).code, 0);
    queue.output("analyse 0 --nodes 20000 --multipv 2");
    queue.output("analyse --all --nodes 5000");
    queue.output("new --level-white 1");

    let _worker = start(&queue, key.trim());
    queue.output("analyse 0 1 2 3 --nodes 5000 --wait");
    let pgn = queue.output("report 0 --format pgn");
    assert_has(&pgn.replace('\n', " "), "2. g4 $4 { [%eval #-1]");
    let reports = queue.output("report 0 1 2 3 --format json");
    let reports: Vec<Value> = reports.lines().map(|line| line.parse().unwrap()).collect();
    assert_eq!(reports.len(), 4);
    assert_eq!(reports[0]["moves"][2]["lines"].as_array().unwrap().len(), 2);

    queue.output("move 4 Nf6 --wait");
    assert_eq!(queue.client.state(4)["ply_index"], 3);
    let worker = &queue.state()["workers"][0];
    assert!(worker["key"] == "club" && worker["done"].as_u64() >= Some(6), "{worker}");
    // The second look has given a verdict to a move that is neither played nor best.
    assert_has(&reports[0]["moves"][2]["exercise"]["accepted"].to_string(), "e2e3");
}

fn with_our_worker(protocol: &str) {
    analyse_and_play(|queue, key| queue.start_worker(&["--protocol", protocol, "--key", key]));
}

#[test]
fn our_worker_serves_with_every_field() {
    with_our_worker("auto");
}

#[test]
fn our_worker_serves_as_a_client_of_2016() {
    with_our_worker("2016");
}

#[test]
fn our_worker_serves_as_a_client_of_2021() {
    with_our_worker("2021");
}

#[test]
fn our_worker_serves_as_a_client_of_2026() {
    with_our_worker("2026");
}

#[test]
#[ignore = "needs the Python client; run `make conformance`"]
fn the_python_client_serves() {
    // It refuses an engine that does not offer all of Lichess's variants.
    let variants = "chess giveaway atomic crazyhouse horde kingofthehill racingkings 3check";
    let engine = format!(
        "{} | sed -u '/^uciok/i option name UCI_Variant type combo default chess var {}'",
        installed("stockfish").display(),
        variants.replace(' ', " var ")
    );
    let start = |queue: &Queue<'_>, key: &str| {
        let program = from_packages("python-fishnet");
        let mut command =
            isolated_command(program.to_str().unwrap(), queue.installation.home.path());
        command.args(["--no-conf", "--endpoint", &queue.endpoint(), "--key", key]);
        command.args(["--cores", "1", "--threads-per-process", "1", "--memory", "16"]);
        RunningProgram::start(command.args([
            "--fixed-backoff",
            "--stockfish-command",
            &engine,
            "run",
        ]))
    };
    analyse_and_play(start);
}

#[test]
fn each_format_is_what_a_local_analysis_writes() {
    let installation = Installation::sqlite();
    let queue = Queue::start(&installation, &[]);
    let first_game = GAMES.split_inclusive("0-1\n\n").next().unwrap();
    installation.run(queue.client, "import -", first_game.as_bytes());
    fs::write(installation.home.path().join("game.pgn"), first_game).unwrap();
    // With an empty hash for each search, the order of the searches does not matter.
    let engine = altered_stockfish("Stockfish 15.1", "/^position/i ucinewgame", "");
    fs::write(installation.home.path().join("engine"), engine).unwrap();
    let with_engine = ["--engine", "sh engine"];
    let _worker = queue.start_worker(&with_engine);
    // With so few nodes, a local analysis makes no further searches.
    queue.output("analyse 0 --nodes 3000 --wait");
    for format in ["text", "pgn", "json", "html"] {
        let args = ["analyse", "game.pgn", "--nodes", "3000", "--player", "A", "--format", format];
        let Finished { code, output, log } =
            run_to_end(worker_command(&installation).args(args).args(with_engine));
        assert_eq!(code, 0, "{log}");
        assert_eq!(
            queue.output(&format!("report 0 --name A --format {format}")),
            output,
            "{format}"
        );
    }
    let files = "--summary summary.json --exercises exercises.pgn";
    let take_files = || {
        let paths =
            ["summary.json", "exercises.pgn"].map(|name| installation.home.path().join(name));
        paths.map(|path| (fs::read_to_string(&path).unwrap(), fs::remove_file(path).unwrap()).0)
    };
    run_to_end(
        worker_command(&installation)
            .args(format!("analyse game.pgn --nodes 3000 --player A {files}").split(' '))
            .args(with_engine),
    );
    let local = take_files();
    assert_has(&local[1], "2. g4?? was played");
    queue.output(&format!("report 0 --name A {files}"));
    assert_eq!(take_files(), local);
}
