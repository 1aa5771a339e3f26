//! Clients and engines that fail.

use testkit::{
    engine::{BadEngine, Behaviour},
    process::{Signal, assert_all_end, assert_has, signal},
};

use crate::{Provider, talk};

fn provider_with(engine: &BadEngine, flags: &[&str]) -> Provider {
    Provider::start(&[&["--engine", engine.path().to_str().unwrap()], flags].concat())
}

#[test]
fn a_departed_or_dead_clients_search_stops() {
    let provider = Provider::start(&["-vv"]);
    let stops = || provider.process.log().matches("<< stop").count();
    let mut departed = provider.connect("departed");
    talk(&mut departed, "go infinite", " pv ");
    drop(departed);
    provider.process.wait_for_log("<< stop");

    // It stays open, but is never read again and so answers no ping.
    let mut dead = provider.connect("dead");
    talk(&mut dead, "position fen k7/8/1K6/8/8/8/8/7R w;go infinite", " pv ");
    provider.process.wait_for_log("left a ping unanswered");
    testkit::process::eventually(|| (stops() == 2).then_some(()), || "a second stop".into());
}

#[test]
fn a_killed_engine_is_restarted_with_the_sessions_options() {
    let engine = BadEngine::new(Behaviour::Crash, 0);
    let provider = provider_with(&engine, &[]);
    let mut tab = provider.connect("tab");
    talk(&mut tab, "setoption name MultiPV value 2;go infinite", " pv ");
    signal(engine.starts()[0], Signal::KILL);
    assert_has(&tab.receive_until("bestmove"), "info string the engine failed");
    assert_has(&talk(&mut tab, "go depth 3", "bestmove"), "multipv 2");
}

#[test]
fn an_engine_that_ignores_stop_is_replaced() {
    for behaviour in [Behaviour::Hang, Behaviour::FloodBounds, Behaviour::EndlessLine] {
        let engine = BadEngine::new(behaviour, 1);
        let provider = provider_with(&engine, &["--engine-timeout", "2s"]);
        let mut tab = provider.connect("tab");
        assert!(talk(&mut tab, "go infinite;stop", "bestmove").ends_with("bestmove (none)"));
        assert_has(&talk(&mut tab, "go depth 2", "bestmove"), "info depth 2");
        assert_all_end(&engine.starts()[..1]);
    }
}

#[test]
fn a_client_that_does_not_read_stalls_nobody() {
    let provider = Provider::start(&[]);
    let mut deaf = provider.connect("deaf");
    std::thread::scope(|scope| {
        // Each of these is answered with a dozen lines, until the provider hangs up.
        let flood =
            scope.spawn(|| (0..1_000_000).position(|_| deaf.raw.send("uci".into()).is_err()));
        talk(&mut provider.connect("other"), "go depth 5", "bestmove");
        assert!(flood.join().unwrap().is_some());
    });
}

#[test]
fn a_burst_of_commands_is_answered_in_full() {
    let provider = Provider::start(&[]);
    let mut tab = provider.connect("tab");
    let heard = talk(&mut tab, &("go depth 1;isready;".repeat(300) + "uci"), "uciok");
    // The last search may end after the reply to `uci`.
    let heard = heard
        + &talk(&mut tab, "go perft 1", "bestmove (none)")
        + &talk(&mut tab, "isready", "readyok");
    assert_eq!((heard.matches("bestmove").count(), heard.matches("readyok").count()), (301, 301));
}

#[test]
fn message_size_and_clients_are_limited() {
    let provider = Provider::start(&[]);
    let mut tabs: Vec<_> = (0..64).map(|number| provider.connect(&number.to_string())).collect();
    assert_eq!(provider.try_connect("one-more").err(), Some(503));
    tabs[0].send(&"x".repeat(17 << 10));
    assert_eq!(tabs[0].receive(), None);
    talk(&mut tabs[1], "isready", "readyok");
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
        talk(&mut tab, "go infinite", " pv ");
        provider.process.signal(last);
        assert_eq!(provider.process.wait().success(), last == Signal::TERM);
        assert_all_end(&engine.starts());
    }
}
