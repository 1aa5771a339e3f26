//! Today's engines and real tablebases, which `make conformance` takes from packages.

use std::fs;

use serde_json::json;
use tempfile::TempDir;
use testkit::{
    engine::from_packages,
    fishnet::{Generation, Job, KEY, Server},
    package::{release_of, sha256},
    process::{Finished, RunningProgram},
};

use crate::{NODES, analyse_as_json, assert_has, at_home, run_to_end};

/// A home in which `engine install --from` has put each of these programs.
fn home_with(engines: &[(&str, &str)]) -> TempDir {
    let home = tempfile::tempdir().unwrap();
    for (engine, program) in engines {
        let script = fs::read_to_string(from_packages(program)).unwrap();
        let file = if *engine == "stockfish" { release_of(&script) } else { script.into() };
        fs::write(home.path().join("package"), &file).unwrap();
        let flags = ["engine", "install", engine, "--from", "package", "--sha256", &sha256(&file)];
        let Finished { code, log, .. } = run_to_end(at_home(&home).args(flags));
        assert_eq!(code, 0, "{log}");
    }
    home
}

#[test]
#[ignore = "needs the engines that `make conformance` fetches"]
fn stockfish_19_and_a_fairy_stockfish_with_atomic_serve_every_variant() {
    let home = home_with(&[("stockfish", "stockfish-19"), ("fairy-stockfish", "fairy-stockfish")]);
    let Finished { output: list, .. } = run_to_end(at_home(&home).args(["engine", "list"]));
    assert_has(&list, "also for lichess.org");
    assert_has(&list, "move jobs, and all variants\n");

    let variants = [
        "standard",
        "antichess",
        "atomic",
        "crazyhouse",
        "horde",
        "kingOfTheHill",
        "racingKings",
        "threeCheck",
    ];
    let mut jobs = Vec::new();
    for (n, variant) in variants.into_iter().enumerate() {
        let job = Job::analysis(&format!("job{n}"), "", NODES).in_variant(variant, None);
        jobs.push(job.with_arbitrary_moves(8, n));
    }
    // Stockfish 19 would exit on the first two as they are, and on the third at all.
    for (n, fen) in [
        "4k3/8/8/8/8/8/4P3/R3K3 w Q - 40000 65535",
        "4k3/8/8/8/8/8/4P3/R3K3 w KQkq e6 0 1",
        "4k3/pppppppp/p7/8/8/8/PPPPPPPP/4K3 w - - 0 1",
        "bqnb1rkr/pp3ppp/3ppn2/2p5/5P2/P2P4/NPP1P1PP/BQ1BNRKR w HFhf - 2 9",
    ]
    .into_iter()
    .enumerate()
    {
        let variant = if n == 3 { "chess960" } else { "fromPosition" };
        let job = Job::analysis(&format!("fen{n}"), "", NODES).in_variant(variant, Some(fen));
        jobs.push(job.with_arbitrary_moves(2, n));
    }
    let server = Server::start(Generation::Lila, jobs.clone());
    let mut command = at_home(&home);
    command.args(["run", "--endpoint", &server.endpoint(), "--key", KEY, "--user-backlog", "0"]);
    let worker =
        RunningProgram::start(command.args(["--cores", "2", "--cpu-priority", "unchanged"]));
    server.wait_until("every job", |state| state.results.len() + state.aborted.len() == jobs.len());
    assert_has(&worker.log(), "x Stockfish 19");
    assert!(!worker.log().contains("warning"), "{}", worker.log());

    let atomic = "[Variant \"Atomic\"]\n1. Nf3 a6 2. Ng5 a5 3. Nxf7#";
    let (code, report, log) = analyse_as_json(&home, atomic, &["--nodes", "20000"]);
    assert_eq!((code, &report["moves"][3]["eval"]), (0, &json!({ "mate": 1 })), "{log}");
}

#[test]
#[ignore = "needs the engines that `make conformance` fetches"]
fn stockfish_19_analyses_without_a_flag() {
    let home = home_with(&[("stockfish", "stockfish-19")]);
    let (code, report, log) = analyse_as_json(&home, "1. f3 e5 2. g4 Qh4#", &["--nodes", "20000"]);
    assert_eq!((code, &report["moves"][2]["judgement"]), (0, &json!("blunder")));
    assert!(log.contains("x Stockfish 19") && !log.contains("engine install"), "{log}");
}

#[test]
#[ignore = "needs the engines that `make conformance` fetches"]
fn a_lite_build_does_not_count_for_lichess() {
    let home = home_with(&[("stockfish", "stockfish-19-lite")]);
    let Finished { output: list, .. } = run_to_end(at_home(&home).args(["engine", "list"]));
    let lite = list.split("\n\n").find(|entry| entry.starts_with("Stockfish 19 Lite")).unwrap();
    assert_has(lite, "but lichess.org needs Stockfish 16 or later, not a Lite build");
}

#[test]
#[ignore = "needs the tablebases that `make conformance` fetches"]
fn a_tablebase_win_is_reported_as_a_win() {
    let (home, tables) = (tempfile::tempdir().unwrap(), from_packages("syzygy"));
    let game = "[FEN \"8/8/8/4k3/8/8/8/KBN5 w - - 0 1\"]\n1. Kb2 Kd4 2. Be4 Kxe4 *";
    let flags = ["--nodes", "5000", "--syzygy", tables.to_str().unwrap()];
    let (code, report, _) = analyse_as_json(&home, game, &flags);
    let moves = &report["moves"];
    assert_eq!((code, &moves[2]["judgement"]), (0, &json!("blunder")));
    assert_eq!(
        [&moves[0]["eval"]["tablebase"], &moves[1]["eval"]["tablebase"]],
        ["white", "white"]
    );
    assert_eq!(moves[3]["eval"], json!({ "cp": 0 }));

    let Finished { output: pgn, .. } =
        run_to_end(at_home(&home).args(["analyse", "game.pgn", "--format", "pgn"]).args(flags));
    assert_has(&pgn, "1. Kb2 { White wins by tablebase.");
    let (_, without, _) = analyse_as_json(&home, game, &flags[..2]);
    assert!(!without.to_string().contains("tablebase"));
}
