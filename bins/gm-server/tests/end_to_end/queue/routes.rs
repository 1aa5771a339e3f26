//! The status, and the limits of the workers' address.

use std::{io::Write, net::TcpStream};

use serde_json::{Value, json};
use testkit::{
    http::{self, status_and_body},
    process::{Signal, assert_has},
};

use super::{
    Queue,
    scripted_worker::{report_for, route},
};
use crate::installation::Installation;

#[test]
fn the_status_counts_waiting_and_running_jobs() {
    let installation = Installation::sqlite();
    let queue = Queue::start(&installation, &[]);
    installation.run(queue.client, "import -", "1. e4 *\n\n".repeat(5).as_bytes());
    queue.output("analyse --all");
    queue.output("analyse 3 4");
    queue.scripted_worker("").acquire().unwrap();
    for path in ["/fishnet/status", "/status"] {
        let (code, body) = status_and_body(&http::get(&queue.address, path));
        let status: Value = body.parse().unwrap();
        assert_eq!((code, &status["jobs"]), (200, &json!(5)));
        for (name, counts) in [("user", [1, 1]), ("system", [0, 3])] {
            let jobs = &status["analysis"][name];
            assert_eq!([&jobs["acquired"], &jobs["queued"]], counts);
            assert!(jobs["oldest"].is_u64(), "{status}");
        }
    }
}

#[test]
fn a_wrong_request_is_refused_with_its_cause_and_takes_no_job() {
    let installation = Installation::sqlite();
    let queue = Queue::start(&installation, &[]);
    queue.new_computer_game();
    let post = |path, headers, body| http::post(&queue.address, path, headers, body);
    let too_long = "POST /fishnet/acquire HTTP/1.1\nHost: a\nContent-Length: 16777217";
    for ((status, body), expected, words) in [
        (post("/acquire", "", "{}"), 404, "a worker's endpoint ends in /fishnet"),
        (post("/fishnet/acquire", "", "{"), 400, "the body is not JSON"),
        (post("/fishnet/acquire", "Origin: https://example.org", "{}"), 403, "web pages"),
        (status_and_body(&http::raw_request(&queue.address, too_long)), 413, "at most 16777216"),
    ] {
        assert_has(&body, words);
        assert_eq!(status, expected);
    }
    assert_eq!(queue.state()["moves"]["waiting"], 1);
}

#[test]
fn a_report_of_several_megabytes_is_read() {
    let installation = Installation::sqlite();
    let queue = Queue::start(&installation, &[]);
    queue.client.new_game("e4");
    queue.output("analyse 0");
    let worker = queue.scripted_worker("");
    let job = worker.acquire().unwrap();
    let mut report = report_for(&job, 1);
    report["stockfish"] = json!({ "name": "x".repeat(5 << 20) });
    assert_eq!(worker.post(&route("analysis", &job), &report).0, 204);
    queue.output("report 0");
}

#[test]
fn a_silent_worker_does_not_delay_a_stop() {
    let installation = Installation::sqlite();
    let mut queue = Queue::start(&installation, &[]);
    let mut silent = TcpStream::connect(&queue.address).unwrap();
    silent.write_all(b"POST /fishnet/acquire HTTP/1.1\r\n").unwrap();
    assert_eq!(queue.scripted_worker("").acquire(), None);
    queue.server.signal(Signal::TERM);
    assert!(queue.server.wait().success());
    assert!(!installation.home.path().join("gm.sqlite-wal").exists());
}
