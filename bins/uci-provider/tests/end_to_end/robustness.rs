//! Clients and engines that fail.

use std::io::Write;

use testkit::{
    engine::{BadEngine, Behaviour},
    http::raw_request,
    process::{Signal, assert_all_end, assert_has, signal},
};

use crate::{Provider, send_and_read};

fn provider_with(engine: &BadEngine, flags: &[&str]) -> Provider {
    Provider::start(&[&["--engine", engine.path().to_str().unwrap()], flags].concat())
}

#[test]
fn the_search_of_a_client_that_disconnects_is_stopped() {
    let provider = Provider::start(&["-vv"]);
    let mut tab = provider.connect("tab");
    send_and_read(&mut tab, "go infinite", " pv ");
    assert!(!provider.process.log().contains("<< stop"));
    drop(tab);
    provider.process.wait_for_log("<< stop");
}

#[test]
fn a_killed_engine_is_restarted_with_the_sessions_options() {
    let engine = BadEngine::new(Behaviour::Crash, 0);
    let provider = provider_with(&engine, &[]);
    let mut tab = provider.connect("tab");
    send_and_read(&mut tab, "setoption name MultiPV value 2;go infinite", " pv ");
    signal(engine.starts()[0], Signal::KILL);
    assert_has(&tab.receive_until("bestmove"), "info string the engine failed");
    assert_has(&send_and_read(&mut tab, "go depth 3", "bestmove"), "multipv 2");
}

#[test]
fn an_engine_that_ignores_stop_is_replaced() {
    for behaviour in [Behaviour::Hang, Behaviour::FloodBounds, Behaviour::EndlessLine] {
        let engine = BadEngine::new(behaviour, 1);
        let provider = provider_with(&engine, &["--engine-timeout", "2s"]);
        let mut tab = provider.connect("tab");
        assert!(
            send_and_read(&mut tab, "go infinite;stop", "bestmove").ends_with("bestmove (none)")
        );
        assert_has(&send_and_read(&mut tab, "go depth 2", "bestmove"), "info depth 2");
        assert_all_end(&engine.starts()[..1]);
    }
}

#[test]
fn a_client_that_does_not_read_stalls_nobody() {
    let provider = Provider::start(&[]);
    let mut not_reading = provider.connect("not-reading");
    std::thread::scope(|scope| {
        // Each of these is answered with a dozen lines, until the provider disconnects.
        let flood = scope
            .spawn(|| (0..1_000_000).position(|_| not_reading.raw.send("uci".into()).is_err()));
        send_and_read(&mut provider.connect("other"), "go depth 5", "bestmove");
        assert!(flood.join().unwrap().is_some());
    });
}

#[test]
fn a_burst_of_commands_is_answered_in_full() {
    let provider = Provider::start(&[]);
    let mut tab = provider.connect("tab");
    let replies = send_and_read(&mut tab, &("go depth 1;isready;".repeat(300) + "uci"), "uciok");
    // The last search may end after the reply to `uci`.
    let replies = replies
        + &send_and_read(&mut tab, "go perft 1", "bestmove (none)")
        + &send_and_read(&mut tab, "isready", "readyok");
    assert_eq!(
        (replies.matches("bestmove").count(), replies.matches("readyok").count()),
        (301, 301)
    );
}

#[test]
fn a_message_that_cannot_be_read_ends_in_a_close_frame_that_names_the_cause() {
    let provider = Provider::start(&[]);
    // The larger one does not fit in the system's buffers, so it is refused while it is being sent.
    for len in [17 << 10, 16 << 20] {
        let mut tab = provider.connect("tab");
        tab.send(&"x".repeat(len));
        assert_eq!(tab.receive_close(), (1009, "a message is over 16 KiB".into()));
    }
    for (frame, code, reason) in [
        (&b"\x81\x81\0\0\0\0\xff"[..], 1007, "a text message is not UTF-8"),
        (b"\x81\x03uci", 1002, "a frame breaks the WebSocket protocol"),
    ] {
        let mut tab = provider.connect("tab");
        tab.raw.get_mut().write_all(&frame.repeat(10_000)).unwrap();
        assert_eq!(tab.receive_close(), (code, reason.into()));
    }
}

#[test]
fn a_request_that_is_too_large_gets_its_refusal_and_no_reset() {
    let provider = Provider::start(&[]);
    let text = "x".repeat(16 << 20);
    let head = format!("Content-Type: application/json\nContent-Length: {}", text.len());
    for (request, status) in [
        (format!("POST /board HTTP/1.1\n{head}\n\n{text}"), " 413 "),
        (format!("GET / HTTP/1.1\nCookie: {text}"), " 431 "),
    ] {
        assert_has(&raw_request(&provider.address, &request), status);
    }
}

#[test]
fn the_number_of_clients_is_limited() {
    let provider = Provider::start(&[]);
    let mut tabs: Vec<_> = (0..64).map(|number| provider.connect(&number.to_string())).collect();
    assert_eq!(provider.try_connect("one-more").err(), Some(503));
    tabs.pop();
    send_and_read(&mut tabs[1], "isready", "readyok");
    testkit::process::eventually(
        || provider.try_connect("one-more").ok(),
        || "the free place".into(),
    );
}

#[test]
fn an_idle_engine_is_stopped_and_no_engine_outlives_the_provider() {
    for last in [Signal::TERM, Signal::KILL] {
        let engine = BadEngine::new(Behaviour::Crash, 0);
        let mut provider = provider_with(&engine, &["--keep-alive", "1"]);
        provider.process.wait_for_log("until it is needed");
        assert_all_end(&engine.starts());
        let mut tab = provider.connect("tab");
        send_and_read(&mut tab, "go infinite", " pv ");
        provider.process.signal(last);
        assert_eq!(provider.process.wait().success(), last == Signal::TERM);
        assert_all_end(&engine.starts());
    }
}
