//! One bad client harms nobody else.

use std::{
    io::{Read, Write},
    net::{Shutdown, TcpStream},
};

use serde_json::{Value, json};
use testkit::{conventions::wait_for_page, gm::frame, http};

use super::{
    Queue,
    scripted_worker::{report_for, route},
};
use crate::installation::Installation;

/// A connection on which `start` is sent, and then nothing.
fn stall(address: &str, start: &[u8]) -> TcpStream {
    let mut stream = TcpStream::connect(address).unwrap();
    // The server may close it before all is sent.
    let _ = stream.write_all(start);
    stream
}

fn count_open(streams: &[TcpStream]) -> usize {
    let is_open = |mut stream: &TcpStream| {
        stream.set_nonblocking(true).unwrap();
        stream.read(&mut [0]).is_err_and(|cause| cause.kind() == std::io::ErrorKind::WouldBlock)
    };
    streams.iter().filter(|stream| is_open(stream)).count()
}

#[test]
fn idle_connections_make_room_on_the_fishnet_port_and_on_the_metrics_port() {
    let installation = Installation::sqlite();
    let queue = Queue::start(&installation, &["--metrics", "127.0.0.1:0"]);
    let line = queue.server.wait_for_log("metrics at");
    let metrics = line.split('/').nth(2).unwrap();
    let starts =
        ["", "POST /fishnet/acq", "POST /fishnet/acquire HTTP/1.1\r\nContent-Length: 9\r\n\r\n{"];
    for (address, path, kinds) in [(queue.address.as_str(), "/status", 3), (metrics, "/health", 2)]
    {
        let idle =
            Vec::from_iter((0..300).map(|index| stall(address, starts[index % kinds].as_bytes())));
        assert!(http::get(address, path).starts_with("HTTP/1.1 200"));
        // Had the request waited for their time to end, most would be closed by now.
        assert!(count_open(&idle) >= 250, "{}", count_open(&idle));
    }
    queue.server.wait_for_log(
        "warning: all connections are in use, so stalled ones are closed, the first from 127.0.0.1",
    );
}

#[test]
fn stalled_uploads_hold_up_no_large_report() {
    let installation = Installation::sqlite();
    let queue = Queue::start(&installation, &[]);
    queue.client.new_game("e4");
    queue.output("analyse 0");
    let head = "POST /fishnet/analysis/x HTTP/1.1\r\nContent-Length: 16000000\r\n\r\n";
    let start = [head.as_bytes(), &vec![b' '; 15_000_000]].concat();
    let stalled = Vec::from_iter((0..12).map(|_| stall(&queue.address, &start)));
    queue.server.wait_for_log("uploads take all of their memory");

    let worker = queue.scripted_worker("");
    let job = worker.acquire().unwrap();
    let mut report = report_for(&job, 1);
    report["padding"] = " ".repeat(1_000_000).into();
    assert_eq!(worker.post(&route("analysis", &job), &report).0, 204);
    assert!(count_open(&stalled) >= 7 && queue.output("report 0").contains("Accuracy"));
}

fn slow_request() -> Vec<u8> {
    let pgn = "1. e4 ".to_owned() + &"Then Nf3 and perhaps Nf6, or Ng1 Ng8. ".repeat(25_000);
    frame(
        &json!({ "kind": "new_game", "player_white": 1, "player_black": 2, "pgn": pgn, "keep_cut": true }),
    )
}

#[test]
fn slow_pgn_holds_up_no_report_and_ends_when_its_sender_leaves() {
    let installation = Installation::sqlite();
    let queue = Queue::start(&installation, &["--metrics", "127.0.0.1:0"]);
    let address = queue.client.address.to_string();
    let (request, cores) = (slow_request(), std::thread::available_parallelism().unwrap().get());
    let senders = Vec::from_iter((0..20 * cores).map(|_| stall(&address, &request)));
    let game = queue.client.new_game(&"Nf3 Nf6 Ng1 Ng8 ".repeat(20));
    queue.output(&format!("analyse {game}"));
    assert!(queue.do_all_jobs() == [game] && count_open(&senders) > 10 * cores);
    drop(senders);
    let metrics = wait_for_page(&queue.server, "/metrics", "gm_connections 0\n");
    assert!(
        metrics.contains("incomplete") && installation.count_rows("gm_games") < 10 * cores as i64,
        "{metrics}"
    );
}

#[test]
fn a_sender_of_slow_pgn_that_has_only_finished_sending_gets_its_reply() {
    let installation = Installation::sqlite();
    let (_server, client) = installation.start(&[]);
    let (address, request) = (client.address.to_string(), slow_request());
    let cores = std::thread::available_parallelism().unwrap().get();
    let _earlier = Vec::from_iter((0..5 * cores).map(|_| stall(&address, &request)));
    let (mut stream, mut reply) = (stall(&address, &request), Vec::new());
    stream.shutdown(Shutdown::Write).unwrap();
    stream.read_to_end(&mut reply).unwrap();
    let (header, body) = reply.split_first_chunk().unwrap();
    assert_eq!(u32::from_be_bytes(*header) as usize, body.len());
    assert!(serde_json::from_slice::<Value>(body).unwrap().get("error").is_some());
}

#[test]
fn the_status_does_not_wait_for_a_page_that_is_slow_to_write() {
    let installation = Installation::sqlite();
    let queue = Queue::start(&installation, &[]);
    queue.import("", &format!("1. e4 {} *", "(1. d4) ".repeat(60_000)));
    let request = frame(&json!({ "kind": "export_games", "game_ids": vec![0; 10] }));
    let exports = [(); 2].map(|()| stall(&queue.client.address.to_string(), &request));
    queue.client.state(0);
    assert!(http::get(&queue.address, "/status").starts_with("HTTP/1.1 200"));
    assert_eq!(count_open(&exports), 2);
}
