//! What lila's rules ask of a worker, beyond the messages themselves.

use std::time::Duration;

use serde_json::json;
use testkit::{
    conventions::wait_for_page,
    fishnet::{ANALYSIS_PATH, Generation, Job, Server},
    process::{Signal, eventually},
    stand_in::Fault,
};

use crate::{NODES, assert_has, worker};

fn request_count(server: &Server, route: &str) -> usize {
    server.with(|state| state.requests.iter().filter(|seen| seen.route == route).count())
}

#[test]
fn a_persons_job_gets_every_engine() {
    // Each takes hours.
    let jobs = ["one", "two"].map(|id| Job::analysis(id, "e4 e5 Nf3 Nc6", 4_000_000_000));
    let server = Server::start(Generation::Document2021, jobs);
    let worker = worker(&server, &["--metrics", "127.0.0.1:0"]);
    let page = wait_for_page(&worker, "/metrics", "fishnet_engines_busy 2\n");
    assert_has(&page, "fishnet_jobs_held 1\n");
    assert_eq!(request_count(&server, "acquire"), 1);
}

#[test]
fn the_status_is_read_again_after_a_backlog_sleep() {
    let server = Server::start(Generation::Lila, [Job::analysis("job", "e4", NODES)]);
    server.with(|state| state.oldest_job_seconds = 599);
    let _worker = worker(&server, &["--user-backlog", "600", "--system-backlog", "long"]);
    let has_asked_again = || (request_count(&server, "status") >= 3).then_some(());
    eventually(has_asked_again, || "three requests for the status".into());
    assert_eq!(request_count(&server, "acquire"), 0);
    server.with(|state| state.oldest_job_seconds = 600);
    server.wait_for_result("job00000");
}

#[test]
fn a_job_that_is_on_its_way_at_the_first_ctrl_c_is_finished() {
    let server = Server::start(Generation::Lila, [Job::analysis("job", "e4", NODES)]);
    server.set_latency(Duration::from_secs(2));
    let mut worker = worker(&server, &[]);
    server
        .wait_until("the acquire", |state| !state.assigned.is_empty() || !state.results.is_empty());
    worker.signal(Signal::INT);
    assert!(worker.wait().success());
    server.with(|state| assert_eq!((state.results.len(), state.aborted.len()), (1, 0)));
}

#[test]
fn a_report_that_is_refused_does_not_count_as_done() {
    let jobs = [
        Job { fails_to_save: true, ..Job::analysis("refused", "e4", NODES) },
        Job::analysis("good", "e4", NODES),
    ];
    let server = Server::start(Generation::Lila, jobs);
    let mut worker = worker(&server, &[]);
    assert_has(&worker.wait_for_log("job refused0 given up"), "HTTP 500, has saved nothing");
    worker.wait_for_log("job good0000");
    worker.signal(Signal::INT);
    assert!(worker.wait().success());
    assert_has(&worker.log(), "this run: jobs 1,");
    assert_eq!(request_count(&server, "abort"), 0);
}

#[test]
fn a_job_is_dropped_on_404_or_409() {
    for status in [404, 409] {
        let server = Server::start(Generation::Lila, [Job::analysis("job", "e4", NODES)]);
        server.inject_once(ANALYSIS_PATH, Fault::Status(status));
        let mut worker = worker(&server, &[]);
        assert_has(&worker.wait_for_log("job job00000 given up"), &format!("HTTP {status}"));
        worker.signal(Signal::INT);
        assert!(worker.wait().success());
        assert_eq!((request_count(&server, "analysis"), request_count(&server, "abort")), (1, 0));
    }
}

#[test]
fn a_job_that_comes_twice_is_held_once() {
    let job = Job::analysis("job", "", 4_000_000_000);
    let server = Server::start(Generation::Lila, [job.clone(), job]);
    let worker = worker(&server, &[]);
    worker.wait_for_log("job job00000 came again");
    assert_eq!(request_count(&server, "abort"), 0);
}

#[test]
fn old_servers_get_the_engines_options_as_strings() {
    let server = Server::start(Generation::Client2016, [Job::analysis("job", "e4", NODES)]);
    let _worker = worker(&server, &[]);
    server.wait_for_result("job00000");
    let report =
        server.with(|state| state.requests.iter().find(|seen| seen.route == "analysis").cloned());
    assert_eq!(report.unwrap().engine["options"], json!({ "threads": "1", "hash": "16" }));
}

/// The stand-in fails a test whose reports come less than three seconds apart.
#[test]
fn every_held_job_gets_a_progress_report_in_turn() {
    let job = |id| Job::analysis(id, "", 300_000).with_arbitrary_moves(200, 1).in_system_queue();
    let jobs = ["one", "two"].map(job);
    let server = Server::start(Generation::Lila, jobs);
    let _worker = worker(&server, &[]);
    let has_both = |progress: &[String]| progress.iter().any(|id| *id != progress[0]);
    server.wait_until("progress on both", |state| has_both(&state.progress_reports));
}
