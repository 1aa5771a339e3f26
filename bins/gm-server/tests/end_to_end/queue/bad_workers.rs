//! One bad worker harms nobody else.

use std::fs;

use serde_json::json;
use testkit::{
    engine::altered_stockfish,
    process::{Signal, assert_has, eventually},
};

use super::{Queue, scripted_worker::route};
use crate::installation::{Installation, on_every_database};

on_every_database! {
    a_worker_with_wrong_results_is_paused_and_fails_no_job,
    the_job_of_a_silent_worker_is_free_again_and_its_result_still_counts,
}

fn queue_games<'a>(
    installation: &'a Installation,
    args: &[&str],
    count: usize,
    nodes: u32,
) -> Queue<'a> {
    let queue = Queue::start(installation, args);
    queue.import("", &"1. e4 e5 *\n\n".repeat(count));
    queue.output(&format!("analyse --all --nodes {nodes}"));
    queue
}

fn wait_for_bulk(queue: &Queue<'_>, field: &str, count: u64) {
    eventually(|| (queue.state()["bulk"][field] == count).then_some(()), || queue.output("queue"));
}

#[test]
fn a_worker_whose_engine_exits_at_every_search_stops_asking_until_that_is_mended() {
    let installation = Installation::sqlite();
    let queue = queue_games(&installation, &[], 40, 1000);
    let engine = installation.home.path().join("engine");
    // At its start the worker searches to a depth, or with other nodes.
    fs::write(&engine, altered_stockfish("Stockfish 15.1", "/^go nodes 1000/Q", "")).unwrap();
    let bad = queue.start_worker(&["--engine", "sh engine"]);
    bad.wait_for_log("no job is taken until the engine can search");
    queue.server.wait_for_log("waits again, after a try by 127.0.0.1: the search failed twice");
    let healthy = queue.start_worker(&[]);
    assert_has(&queue.output("analyse --all --nodes 1000 --wait"), "queued 0 games");
    assert_eq!(queue.output("report --all --format json").lines().count(), 40);

    drop(healthy);
    fs::write(&engine, altered_stockfish("Stockfish 15.1", "", "")).unwrap();
    bad.wait_for_log("the engine searches again");
    queue.output("queue --retry");
    queue.output("analyse 0 --nodes 2000 --wait");
}

fn a_worker_with_wrong_results_is_paused_and_fails_no_job(installation: &Installation) {
    let queue = queue_games(installation, &[], 5, 1000);
    let (bad, mut games) = (queue.scripted_worker("").called("bad"), Vec::new());
    while let Some(job) = bad.acquire() {
        assert_eq!(bad.report(&job, i32::MAX), 409);
        games.push(job["game_id"].clone());
    }
    assert_eq!(games, ["0", "1", "2"]);
    let table = queue.output("queue");
    assert_has(&table, "  127.0.0.1 is paused for ");
    assert_has(
        &table,
        "after 3 jobs in a row without a result; the last: position 0 has an impossible score\n",
    );
    queue.server.wait_for_log("warning: 127.0.0.1 is paused for 20 s");
    assert_eq!(queue.do_all_jobs(), [0, 1, 2, 3, 4]);

    queue.output("analyse 0 --nodes 2000");
    assert!(!queue.output("queue --retry").contains("paused") && bad.acquire().is_some());
}

#[test]
fn a_worker_that_is_stopped_costs_its_job_no_try() {
    let installation = Installation::sqlite();
    let queue = queue_games(&installation, &["--tries", "1"], 1, 1_000_000_000);
    for _ in 0..3 {
        let mut worker = queue.start_worker(&[]);
        wait_for_bulk(&queue, "running", 1);
        worker.signal(Signal::TERM);
        worker.wait();
        wait_for_bulk(&queue, "waiting", 1);
    }
    assert_eq!((queue.do_all_jobs(), &queue.state()["workers"][0]["failed"]), (vec![0], &json!(0)));
}

fn the_job_of_a_silent_worker_is_free_again_and_its_result_still_counts(
    installation: &Installation,
) {
    let queue = queue_games(installation, &["--silence", "200ms"], 1, 1000);
    let (slow, other) = (queue.scripted_worker(""), queue.scripted_worker("").called("other"));
    let job = slow.acquire().unwrap();
    queue
        .server
        .wait_for_log("game 0 waits again, after a try by 127.0.0.1: the worker has been silent");
    let second = other.acquire().unwrap();
    assert_eq!([slow.report(&job, -11), other.report(&second, -22)], [204, 204]);
    assert_has(&queue.output("report 0 --format pgn"), "[%eval 0.11]");
    assert_eq!(other.acquire(), None);
}

#[test]
fn progress_takes_a_job_back_and_heartbeats_keep_one_until_the_worker_is_killed() {
    let installation = Installation::sqlite();
    let queue = queue_games(&installation, &["--silence", "6s"], 2, 1_000_000_000);
    let worker = queue.start_worker(&[]);
    wait_for_bulk(&queue, "running", 1);
    // This one is silent for twice as long as the real worker may be, whose one search never ends.
    let slow = queue.scripted_worker("");
    let job = slow.acquire().unwrap();
    queue.server.wait_for_log("game 1 waits again");
    slow.post(&route("analysis", &job), &json!({ "analysis": [null] }));
    assert_eq!(queue.state()["bulk"]["running"], 2);
    assert!(!queue.server.log().contains("game 0 waits again"));
    drop(worker);
    queue.server.wait_for_log("game 0 waits again");
}

#[test]
fn a_position_with_an_impossible_check_fails_at_once() {
    let installation = Installation::sqlite();
    let queue = Queue::start(&installation, &[]);
    queue.client.new_game("[FEN \"R3k2R/8/8/8/8/8/8/K7 b - - 0 1\"] 1... Ke7");
    queue.output("analyse 0");
    assert_eq!(queue.scripted_worker("").acquire(), None);
    assert_has(&queue.output("queue"), "game 0, analysis: its position has a check that no game");
}
