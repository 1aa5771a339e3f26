//! `analyse` with engines that are not Stockfish, or do not behave as it does.

use std::{env, fs, path::PathBuf};

use serde_json::Value;
use testkit::engine::{BadEngine, Behaviour, altered_stockfish, installed};

use crate::{analyse_as_json, assert_has};

const LEGALS_MATE: &str =
    "1. e4 e5 2. Nf3 d6 3. Bc4 Bg4 4. Nc3 g6 5. Nxe5 Bxd1 6. Bxf7+ Ke7 7. Nd5#";

/// Analyses Legal's mate with Stockfish behind two sed scripts.
fn analyse_altered(input: &str, output: &str, flags: &[&str]) -> (i32, Value, String) {
    let home = tempfile::tempdir().unwrap();
    fs::write(home.path().join("engine"), altered_stockfish("Odd 1.0", input, output)).unwrap();
    let common = ["--engine", "sh engine", "--variant-engine", "none", "--cores", "1"];
    analyse_as_json(&home, LEGALS_MATE, &[&common, flags].concat())
}

fn evaluated(report: &Value) -> usize {
    report["moves"].as_array().unwrap().iter().filter(|mv| !mv["eval"].is_null()).count()
}

#[track_caller]
fn assert_blames_the_loser((code, report, log): &(i32, Value, String)) {
    assert_eq!((*code, evaluated(report)), (0, 12), "{log}");
    let (sacrifice, capture) = (&report["moves"][8], &report["moves"][9]);
    assert_eq!(
        (&capture["san"], &capture["judgement"]),
        (&"Bxd1".into(), &"blunder".into()),
        "{log}"
    );
    assert_eq!(sacrifice["judgement"], Value::Null, "{log}");
}

#[test]
fn an_engine_that_ignores_a_limit_gets_another_and_the_log_says_so() {
    for (input, ignored, effort) in [
        ("s/^go nodes.*/go depth 1/", "ignores `go nodes`,", " ms a position"),
        ("s/^go nodes.*/go infinite/", "ignores `go nodes`,", " ms a position"),
        ("/^go nodes/Q", "ignores `go nodes`,", " ms a position"),
        ("s/^go [nm].*/go infinite/; /^stop/d", "`go nodes` and `go movetime`", "at depth "),
        ("s/^go.*/go infinite/", "obeys no limit", " ms a position"),
    ] {
        let outcome = analyse_altered(input, "", &["--nodes", "200000"]);
        assert_blames_the_loser(&outcome);
        assert_has(&outcome.2, ignored);
        assert_has(&outcome.2, effort);
    }
}

#[test]
fn an_engine_that_obeys_gets_the_limits_as_they_are() {
    let (_, _, log) = analyse_altered("", "", &["--nodes", "2000", "--movetime", "9s"]);
    assert_has(&log, "at 2,000 nodes a position or 9000 ms a position with");
    assert!(!log.contains("warning"), "{log}");
}

#[test]
fn a_move_without_a_score_loses_nothing() {
    // No score comes with a line that starts with one of these, as if from a book or forced.
    let silent = r"/^info .* pv \(e2e4\|d2d4\|g1f3\|e8e7\|c3d5\)/d";
    assert_blames_the_loser(&analyse_altered("", silent, &["--nodes", "100000"]));
}

#[test]
fn a_position_that_fails_twice_is_the_only_gap() {
    let (code, report, log) = analyse_altered("/ b KQkq - [0-9]* 4$/Q", "", &["--nodes", "3000"]);
    assert_eq!((code, evaluated(&report)), (1, 11));
    assert_has(&log, "game.pgn:1: the search failed twice before Black's move 4");
}

#[test]
fn an_engine_that_always_fails_is_given_up_after_three_positions() {
    let (home, engine) = (tempfile::tempdir().unwrap(), BadEngine::new(Behaviour::Refuse, 99));
    let path = engine.path();
    let (code, report, log) =
        analyse_as_json(&home, LEGALS_MATE, &["--engine", path.to_str().unwrap(), "--cores", "1"]);
    assert_eq!((code, evaluated(&report), engine.starts().len()), (1, 0, 6));
    assert_has(&log, "CRITICAL ERROR: Unsupported position.");
}

#[test]
fn an_engine_that_is_slow_to_load_names_the_flag() {
    for unanswered in ["/^uciok/d", "/^readyok/d"] {
        let (code, _, log) = analyse_altered("", unanswered, &["--engine-timeout", "300ms"]);
        assert_eq!(code, 1);
        assert_has(&log, "raise --engine-timeout");
    }
}

#[test]
fn a_wrong_folder_of_tablebases_is_refused() {
    let home = tempfile::tempdir().unwrap();
    for (folder, words) in [("missing", "cannot read missing"), (".", "no .rtbw file")] {
        let (code, _, log) = analyse_as_json(&home, LEGALS_MATE, &["--syzygy", folder]);
        assert_eq!(code, 2);
        assert_has(&log, words);
    }
}

#[test]
#[ignore = "needs ROOKERY_CONFORMANCE_DATA, and engines that `make conformance` installs"]
fn debians_other_engines_blame_the_right_move_and_can_castle() {
    let data = env::var_os("ROOKERY_CONFORMANCE_DATA").expect("set ROOKERY_CONFORMANCE_DATA");
    let game = fs::read_to_string(PathBuf::from(data).join("legals-mate.pgn")).unwrap();
    let home = tempfile::tempdir().unwrap();
    for (name, ignores_nodes) in
        [("ethereal-chess", true), ("toga2", true), ("gnuchess", true), ("glaurung", false)]
    {
        let engine = installed(name);
        let flags = ["--engine", engine.to_str().unwrap(), "--cores", "2", "--nodes", "200000"];
        let outcome = analyse_as_json(&home, &game, &flags);
        assert_blames_the_loser(&outcome);
        assert_eq!(outcome.2.contains("ignores `go nodes`"), ignores_nodes, "{}", outcome.2);

        let ending = "[FEN \"8/8/8/4k3/8/8/4P3/4K2R w - - 0 1\"]\n1. Rh5+ Ke4 2. Re5+ Kxe5 3. Kd2 Ke4 4. e3 Kd5";
        let (code, _, log) = analyse_as_json(&home, ending, &flags);
        assert_eq!(code, 0, "{name}: {log}");

        // The mate needs the rook on f1.
        let castling = "[FEN \"7k/p5pp/8/8/8/8/8/4K2R w K - 0 1\"]\n1. O-O a6 2. Rf8#";
        let (code, report, log) = analyse_as_json(&home, castling, &flags);
        assert_eq!((code, &report["moves"][1]["eval"]["mate"]), (0, &1.into()), "{name}: {log}");
    }
}
