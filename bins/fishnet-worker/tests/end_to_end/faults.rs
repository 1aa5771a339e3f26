//! Engines and servers that fail.

use testkit::{
    engine::{BadEngine, Behaviour},
    fishnet::{ACQUIRE_PATH, ANALYSIS_PATH, Generation, Job, KEY, Server},
    process::{RunningProgram, Signal, assert_all_end},
    stand_in::Fault,
};

use crate::{NODES, assert_has, worker};

fn worker_with(server: &Server, engine: &BadEngine, timeout: &str) -> RunningProgram {
    let engine = engine.path();
    let flags = ["--engine", engine.to_str().unwrap(), "--engine-timeout", timeout];
    worker(server, &[&flags[..], &["--cores", "1", "--variant-engine", "none"]].concat())
}

#[test]
fn a_failed_engine_is_replaced_and_the_position_searched_again() {
    for (behaviour, words) in Behaviour::ALL {
        let engine = BadEngine::new(behaviour, 1);
        let server = Server::start(Generation::Lila, [Job::analysis("job", "e4", NODES)]);
        let is_timed_out = matches!(behaviour, Behaviour::Hang | Behaviour::SearchForever);
        let worker = worker_with(&server, &engine, if is_timed_out { "3s" } else { "30s" });
        server.wait_for_result("job00000");
        assert_has(&worker.wait_for_log("trying ply 1 again"), words);
        assert_eq!(engine.starts().len(), 2);
        assert_all_end(&[&engine.starts()[..1], &engine.children()].concat());
    }
}

#[test]
fn a_second_failure_gives_the_job_up_and_names_the_position() {
    let engine = BadEngine::new(Behaviour::Crash, 2);
    let jobs = [Job::analysis("first", "e4", NODES), Job::analysis("second", "d4", NODES)];
    let server = Server::start(Generation::Lila, jobs);
    let worker = worker_with(&server, &engine, "30s");
    server.wait_for_result("second00");
    server.wait_until("the abort", |state| state.aborted == ["first000"]);
    let fen = "rnbqkbnr/pppppppp/8/8/4P3/8/PPPP1PPP/RNBQKBNR b KQkq - 0 1";
    assert_has(&worker.wait_for_log("job first000 given up"), &format!("at ply 1 ({fen})"));
}

#[test]
fn bad_replies_are_survived_and_the_result_is_sent_again() {
    let server = Server::start(Generation::Lila, [Job::analysis("job", "e4", NODES)]);
    let faults = [
        (Fault::Status(503), "HTTP 503: no luck for [key]"),
        (Fault::HtmlPage, "the reply is not JSON"),
        (Fault::CutJson, "the reply was cut off"),
        (Fault::OversizedJson, "the reply is larger than"),
    ];
    for (fault, _) in faults {
        server.inject_once(ACQUIRE_PATH, fault);
        server.inject_once(ANALYSIS_PATH, fault);
    }
    // Only the first failure of an outage is a warning.
    let worker = worker(&server, &["-v"]);
    server.wait_for_result("job00000");
    for (_, words) in faults {
        worker.wait_for_log(&format!("acquire failed: {words}"));
        worker.wait_for_log(&format!("submit failed: {words}"));
    }
    assert!(!worker.log().contains(KEY));
}

#[test]
fn a_server_that_is_down_is_waited_for() {
    let mut server = Server::start(Generation::Lila, [Job::analysis("job", "e4", NODES)]);
    server.stop_listening();
    let worker = worker(&server, &[]);
    worker.wait_for_log("idle: the server is not answering");
    server.listen_again();
    server.wait_for_result("job00000");
}

/// fishnet-proto's simulation checks that the pause really lasts a minute.
#[test]
fn the_pause_after_a_429_is_logged_and_does_not_delay_a_stop() {
    let server = Server::start(Generation::Lila, [Job::analysis("job", "e4", NODES)]);
    server.inject_once(ACQUIRE_PATH, Fault::Status(429));
    let mut worker = worker(&server, &[]);
    worker.wait_for_log("next try in 60.0s");
    worker.signal(Signal::TERM);
    assert!(worker.wait().success());
    server.with(|state| assert_eq!(state.queue.len(), 1));
}

#[test]
fn a_rejection_stops_the_worker_with_the_reason() {
    for status in [400, 401, 403, 406] {
        let server = Server::start(Generation::Lila, []);
        server.inject_once(ACQUIRE_PATH, Fault::Status(status));
        let mut worker = worker(&server, &["--cores", "1"]);
        assert_eq!(worker.wait().code(), Some(3));
        assert_has(&worker.log(), &format!("refuses this worker: HTTP {status}: no luck"));
    }
}

#[test]
fn a_wrong_key_is_noticed_at_start_and_never_logged() {
    let server = Server::start(Generation::Lila, []);
    let mut worker = worker(&server, &["--key", "wr0ngKey", "-vv"]);
    assert_eq!(worker.wait().code(), Some(3));
    assert_has(&worker.log(), "does not confirm the key");
    assert_has(&worker.log(), "invalid key or disabled client");
    assert!(!worker.log().contains("wr0ngKey"));
}
