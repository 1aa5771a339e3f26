//! Every kind of job, from every generation of server.

use serde_json::json;
use testkit::{
    fishnet::{Generation, Job, Server, Work},
    process::Signal,
};

use crate::{NODES, worker};

/// Both sides castle, and it ends in mate.
const MATE: &str = "e4 e5 Nf3 Nf6 Bd3 Bd6 O-O O-O Ng5 Ne8 Qh5 a6 Qxh7#";
const CHESS960: &str = "rk2r3/pppppppp/8/8/8/8/PPPPPPPP/RK2R3 w KQkq - 0 1";

fn analysis_jobs() -> Vec<Job> {
    vec![
        Job::analysis("mate", MATE, NODES),
        Job::analysis("stale", "Qb6", NODES)
            .in_variant("fromPosition", Some("k7/8/8/8/8/8/1Q6/K7 w - - 0 1")),
        Job::analysis("fischer", "O-O O-O-O", NODES).in_variant("chess960", Some(CHESS960)),
        Job::analysis("house", "e4 d5 exd5 Qxd5 P@e4", NODES).in_variant("crazyhouse", None),
    ]
}

fn move_jobs() -> Vec<Job> {
    let special = [
        Job::best_move("promote", "", 8)
            .in_variant("fromPosition", Some("7k/1P4pp/8/8/8/8/8/K7 w - - 0 1")),
        Job::best_move("castle", "", 8)
            .in_variant("fromPosition", Some("8/8/8/8/8/8/2RPPP2/k3K2R w K - 0 1")),
        Job::best_move("hill", "e4 e5", 3).in_variant("kingOfTheHill", None),
        Job::best_move("random", "", 5).in_variant("chess960", Some(CHESS960)),
    ];
    (1..=8)
        .map(|level| Job::best_move(&format!("level{level}"), "e4 e5", level))
        .chain(special)
        .collect()
}

/// The stand-in checks every line of every result; this checks that they come, and their ends.
fn serve(generation: Generation, protocol: &str) {
    let (has_analysis, has_moves) =
        (generation != Generation::LilaFishnet, generation != Generation::Lila);
    let jobs = [(has_analysis, analysis_jobs()), (has_moves, move_jobs())];
    let jobs: Vec<_> =
        jobs.into_iter().filter(|(has, _)| *has).flat_map(|(_, jobs)| jobs).collect();
    let server = Server::start(generation, jobs.clone());
    let mut worker = worker(&server, &["--protocol", protocol]);
    server.wait_until("all results", |state| state.results.len() == jobs.len());

    if has_analysis {
        let mate = server.wait_for_result("mate0000");
        assert_eq!(mate[13], json!({ "depth": 0, "score": { "mate": 0 } }));
        assert_eq!((&mate[12]["score"], &mate[12]["pv"]), (&json!({ "mate": 1 }), &json!("h5h7")));
        assert!(mate[0]["nodes"].as_u64().unwrap() >= NODES);
        assert_eq!(
            server.wait_for_result("stale000")[1],
            json!({ "depth": 0, "score": { "cp": 0 } })
        );
    }
    if has_moves {
        let promotion =
            server.wait_for_result("promote0").as_str().unwrap().to_lowercase().replace('=', "");
        assert!(["b7b8q", "b7b8r"].contains(&promotion.as_str()), "{promotion}");
        let is_2016 = matches!(generation, Generation::Document2016 | Generation::Client2016);
        assert_eq!(server.wait_for_result("castle00"), if is_2016 { "e1g1" } else { "e1h1" });
    }
    worker.signal(Signal::INT);
    assert!(worker.wait().success());
    assert!(worker.log().contains(&format!("this run: jobs {},", jobs.len())));
}

#[test]
fn the_document_of_2016() {
    serve(Generation::Document2016, "auto");
    serve(Generation::Document2016, "2016");
}

#[test]
fn the_server_of_2016() {
    serve(Generation::Client2016, "auto");
}

#[test]
fn the_document_of_2021() {
    serve(Generation::Document2021, "auto");
    serve(Generation::Document2021, "2021");
}

#[test]
fn lila() {
    serve(Generation::Lila, "auto");
    serve(Generation::Lila, "2026");
}

#[test]
fn lila_fishnet() {
    serve(Generation::LilaFishnet, "auto");
}

#[test]
fn depth_and_multipv_give_a_matrix() {
    let work = Work::Analysis {
        nodes: 9_000_000,
        skip: vec![1],
        depth: Some(5),
        multipv: Some(3),
        system: true,
    };
    let server =
        Server::start(Generation::Document2021, [Job { work, ..Job::analysis("lines", MATE, 0) }]);
    let _worker = worker(&server, &[]);
    let first = &server.wait_for_result("lines000")[0];
    assert_eq!(first["depth"], 5);
    assert!(first["score"][2][5].is_object() && first["pv"][2][5].is_array());
    assert!(first["score"][3].is_null() && first["score"][0][0].is_null());
}
