//! Unusual games, and impossible ones.

use serde_json::{Value, json};
use testkit::fishnet::{Generation, Job, Server};

use crate::{NODES, assert_has, worker};

#[test]
fn every_variant_is_analysed_or_given_back() {
    let variants = [
        "antichess",
        "atomic",
        "crazyhouse",
        "horde",
        "kingOfTheHill",
        "racingKings",
        "threeCheck",
    ];
    let job = |variant: &'static str| {
        Job::analysis(&variant[..5], "", 300).in_variant(variant, None).with_arbitrary_moves(120, 7)
    };
    let server = Server::start(Generation::Lila, variants.map(job));
    let worker = worker(&server, &[]);
    server.wait_until("every job", |state| {
        state.results.len() + state.aborted.len() == variants.len()
    });
    // Debian's Fairy-Stockfish 11.1 lacks atomic, and later ones have it.
    let lacks_atomic = worker.log().contains("no installed engine plays atomic");
    let expected: &[&str] = if lacks_atomic { &["atomi000"] } else { &[] };
    server.with(|state| assert_eq!(state.aborted, expected));
}

#[test]
fn a_game_of_300_plies_is_reported_whole() {
    let job = Job::analysis("long", &"Nf3 Nf6 Ng1 Ng8 ".repeat(75), 500);
    let server = Server::start(Generation::Lila, [job]);
    let _worker = worker(&server, &[]);
    assert_eq!(server.wait_for_result("long0000").as_array().unwrap().len(), 301);
}

#[test]
fn odd_but_possible_jobs_are_done() {
    let from =
        |id, variant, fen, moves| Job::analysis(id, moves, NODES).in_variant(variant, Some(fen));
    let jobs = [
        Job::analysis("skipall", "e4 e5", NODES).skipping(0..9),
        Job::analysis("skipsome", "e4 e5 Nf3", NODES).skipping([0, 2]),
        Job::analysis("nomoves", "", NODES),
        from("checks", "threeCheck", "4k3/pppp1ppp/8/8/8/8/PPPP1PPP/R4K2 w - - 0 1 +0+0", "Re1+"),
        from("pocket", "crazyhouse", "6rk/6pp/8/8/8/8/8/4K3/Np w - - 0 1", "N@f7#"),
        from("rights", "fromPosition", "4k3/8/8/8/8/8/8/R3K3 w KQkq e6 0 1", "O-O-O"),
        from(
            "queens",
            "fromPosition",
            "qqqqkqqq/pppppppp/8/8/8/8/PPPPPPPP/QQQQKQQQ w - - 0 1",
            "e4",
        ),
    ];
    let server = Server::start(Generation::Lila, jobs.clone());
    let _worker = worker(&server, &[]);
    server.wait_until("all results", |state| state.results.len() == jobs.len());
    assert_eq!(server.wait_for_result("skipall0"), json!(vec![json!({ "skipped": true }); 3]));
    // An engine that read "+0+0" as no checks left would report a mate.
    let score = server.wait_for_result("checks00")[0]["score"].take();
    assert!(score["cp"].is_i64() || score["mate"].as_i64().is_some_and(|mate| mate > 1), "{score}");
    assert_eq!(server.wait_for_result("pocket00")[0]["pv"], "N@f7");
}

#[test]
fn impossible_jobs_are_given_up_with_their_cause_and_the_worker_goes_on() {
    let jobs = [
        Job::analysis("illegal", "e4 e7e4", NODES),
        Job::analysis("kingless", "", NODES)
            .in_variant("fromPosition", Some("8/8/8/8/8/8/8/R7 w - - 0 1")),
        Job::analysis("atomic", "e4", NODES).in_variant("atomic", None),
        Job::analysis("shogi", "", NODES).in_variant("shogi\nerror: forged", None),
        Job::best_move("mated", "f3 e5 g4 Qh4#", 3),
        Job::best_move("badmove", "e2e5", 3),
        Job::analysis("good", "e4", NODES),
    ];
    let server = Server::start(Generation::Document2021, jobs);
    let worker = worker(&server, &["--variant-engine", "none"]);
    server.wait_until("every job", |state| state.queue.is_empty() && state.assigned.is_empty());

    server.with(|state| assert_eq!(state.aborted.len(), 4));
    assert_eq!(
        [server.wait_for_result("mated000"), server.wait_for_result("badmove0")],
        [Value::Null, Value::Null]
    );
    worker.wait_for_log("job good0000: standard analysis");
    for cause in [
        "no installed engine plays antichess, atomic, crazyhouse",
        "job illegal0 given up: illegal move \"e7e4\" at ply 2",
        "job kingless given up: impossible position: a side has no king",
        "job atomic00 given up: no installed engine plays Atomic",
        "job shogi000 given up: unknown variant \"shogi error: forged\"",
    ] {
        assert_has(&worker.log(), cause);
    }
}

#[test]
fn no_more_engines_search_at_once_than_there_are_cores() {
    let variant = |n| if n % 2 == 0 { "standard" } else { "kingOfTheHill" };
    let jobs = (0..6).map(|n| {
        Job::analysis(&format!("job{n}"), "e4 e5 Nf3 Nc6", NODES).in_variant(variant(n), None)
    });
    let server = Server::start(Generation::Lila, jobs);
    let worker = worker(&server, &["-vv"]);
    server.wait_until("all results", |state| state.results.len() == 6);

    let (mut busy, mut searches) = (0, 0);
    for line in worker.log().lines() {
        if line.contains("<< go ") {
            searches += 1;
            busy += 1;
        } else if line.contains(">> bestmove") {
            busy -= 1;
        }
        assert!(busy <= 2);
    }
    assert_eq!(searches, 6 * 5, "every search is one that is reported");
    assert!(!worker.log().contains(testkit::fishnet::KEY));
}
