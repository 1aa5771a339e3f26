//! Clients that take turns, an engine that fails, and the limits on both.

use std::time::Duration;

use uci_filter::arbiter::{Activity, ConnectError, Event, MAX_CLIENTS, MAX_SESSIONS, StopReason};

use crate::simulation::{IDLE_TIMEOUT, Simulation};

#[test]
fn a_takeover_ends_the_search_and_each_session_keeps_its_own_options_and_position() {
    let mut sim = Simulation::new();
    let (first, second) = (sim.connect("first"), sim.connect("second"));
    sim.send(first, "setoption name Hash value 64;position startpos moves e2e4;go infinite");
    assert_eq!(sim.send(second, "stop;ponderhit;quit"), "");
    assert_eq!(sim.arbiter.sessions(), [Activity::Searching, Activity::Connected]);

    assert_eq!(
        sim.send(second, "go"),
        "stop;ucinewgame;setoption name Hash value 16;position fen START;go"
    );
    assert_eq!(sim.received(first), "info string hash 64 after e2e4.;bestmove a2a3");

    let again = sim.connect("first");
    let restored = "stop;ucinewgame;setoption name Hash value 64;position fen START moves e2e4;go";
    assert_eq!(sim.send(again, "go"), restored);
    assert_eq!(sim.received(first), "closed");
}

#[test]
fn options_wait_until_the_clients_own_search_has_ended() {
    let mut sim = Simulation::new();
    let client = sim.connect("client");
    sim.send(client, "go ponder");
    assert_eq!(
        sim.send(client, "setoption name Hash value 32;ucinewgame;isready;ponderhit;ponderhit"),
        "isready;ponderhit"
    );
    assert_eq!(
        sim.send(client, "go"),
        "stop;ucinewgame;setoption name Hash value 32;position fen START;go"
    );
}

#[test]
fn a_disconnection_stops_the_search_and_the_session_is_remembered() {
    let mut sim = Simulation::new();
    let client = sim.connect("client");
    sim.send(client, "go");
    sim.handle(Event::Disconnected(client));
    assert_eq!(sim.engine_log, ["stop"]);
    assert_eq!(sim.arbiter.sessions(), [Activity::Away]);
    sim.received(client);
    assert_eq!(sim.send(client, "go"), "stop");
    assert_eq!(sim.received(client), "");

    let again = sim.connect("client");
    assert_eq!(sim.send(again, "go"), "position fen START;go");
    assert_eq!(sim.received(client), "");
}

#[test]
fn every_accepted_command_of_another_client_stops_the_search() {
    for command in ["uci", "ucinewgame", "setoption name Hash value 8", "position startpos"] {
        let mut sim = Simulation::new();
        let (first, second) = (sim.connect("first"), sim.connect("second"));
        sim.send(first, "go");
        assert_eq!(sim.send(first, command), "", "{command}");
        assert_eq!(sim.send(second, command), "stop", "{command}");
    }
}

#[test]
fn ucinewgame_reaches_the_engine_once() {
    let mut sim = Simulation::new();
    let client = sim.connect("client");
    assert_eq!(sim.send(client, "ucinewgame;isready;isready"), "ucinewgame;isready;isready");
    sim.send(client, "go;ucinewgame;isready;stop");
    assert_eq!(sim.send(client, "isready;isready"), "ucinewgame;isready;isready");
}

#[test]
fn stop_and_ponderhit_also_affect_a_search_that_waits() {
    for (commands, expected) in
        [("go ponder", "go ponder"), ("go ponder;ponderhit", "go"), ("go ponder;stop", "go;stop")]
    {
        let mut sim = Simulation::new();
        let (first, second) = (sim.connect("first"), sim.connect("second"));
        sim.send(first, "go");
        let sent = sim.send(second, commands);
        assert_eq!(sent, format!("stop;ucinewgame;position fen START;{expected}"));
    }
}

#[test]
fn a_crashed_hung_or_idle_engine_is_restarted_with_the_sessions_options() {
    let mut sim = Simulation::new();
    let client = sim.connect("client");
    let fresh = "setoption name Hash value 32;position fen START;go";
    assert_eq!(sim.send(client, "setoption name Hash value 32;go"), fresh);
    assert_eq!(sim.arbiter.poll_timeout(), None);
    sim.crash();
    assert!(sim.is_starting && sim.received(client).ends_with("signal 11;bestmove (none)"));
    assert_eq!(sim.send(client, "go"), fresh);

    sim.handle(Event::Message(client, "stop".into()));
    sim.wait_for_timeout();
    assert!(sim.received(client).ends_with("stopped answering;bestmove (none)"));
    assert_eq!(sim.send(client, "go;stop"), format!("stop;{fresh};stop"));

    sim.wait_for_timeout();
    assert!(sim.engine.is_none() && !sim.is_starting);
    assert_eq!(sim.send(client, "go"), fresh);
    assert_eq!(sim.stop_reasons, [StopReason::Hung, StopReason::Idle]);
}

#[test]
fn the_time_to_answer_counts_from_the_oldest_unanswered_command() {
    for (first, second) in [("stop", "isready"), ("isready", "stop"), ("isready", "isready")] {
        let mut sim = Simulation::new();
        let client = sim.connect("client");
        sim.send(client, "go");
        let deadline = sim.now + Duration::from_secs(20);
        sim.send_only(client, first);
        sim.now += Duration::from_secs(19);
        sim.send_only(client, second);
        sim.handle(Event::Timeout);
        assert_eq!(sim.arbiter.poll_timeout(), Some(deadline));
        assert_eq!(sim.stop_reasons, []);
        sim.wait_for_timeout();
        assert_eq!(sim.stop_reasons, [StopReason::Hung]);
        assert!(sim.received(client).ends_with("readyok"));
    }
}

#[test]
fn the_idle_time_counts_from_the_engines_last_answer() {
    let mut sim = Simulation::new();
    let client = sim.connect("client");
    sim.send(client, "go");
    sim.now += 2 * IDLE_TIMEOUT;
    sim.send(client, "stop");
    assert_eq!(sim.arbiter.poll_timeout(), Some(sim.now + IDLE_TIMEOUT));
}

#[test]
fn after_two_crashes_within_ten_seconds_the_engine_starts_only_when_it_is_needed() {
    for (seconds, restarts_at_once) in [(9, false), (10, true)] {
        let mut sim = Simulation::new();
        let client = sim.connect("client");
        sim.crash();
        sim.step_engine();
        sim.now += Duration::from_secs(seconds);
        sim.crash();
        assert_eq!(sim.is_starting, restarts_at_once);
        assert_eq!(sim.send(client, "isready"), "isready");
    }
}

#[test]
fn a_failed_start_answers_every_waiting_command_with_the_cause() {
    let mut sim = Simulation::new();
    let client = sim.connect("client");
    sim.crash();
    sim.send_only(client, "isready;go");
    sim.fail_start();
    let cause = "info string the engine does not start: no such file";
    assert_eq!(sim.received(client), format!("{cause};readyok;{cause};bestmove (none)"));
    assert!(!sim.is_starting);
}

#[test]
fn the_oldest_disconnected_session_is_forgotten_first() {
    let mut sim = Simulation::new();
    sim.connect("connected");
    for number in 0..MAX_SESSIONS {
        let client = sim.connect(&number.to_string());
        sim.send(client, "setoption name Hash value 64");
        sim.handle(Event::Disconnected(client));
    }
    assert_eq!(sim.arbiter.sessions()[0], Activity::Connected);
    let remembered = sim.connect("1");
    assert_eq!(sim.send(remembered, "isready"), "setoption name Hash value 64;isready");
    let forgotten = sim.connect("0");
    assert_eq!(sim.send(forgotten, "isready"), "ucinewgame;setoption name Hash value 16;isready");
}

#[test]
fn a_session_name_may_have_128_bytes() {
    let mut sim = Simulation::new();
    sim.connect(&"x".repeat(128));
    assert_eq!(sim.arbiter.connect(sim.now, &"x".repeat(129)), Err(ConnectError::NameTooLong));
}

#[test]
fn there_is_room_for_256_unanswered_isready_commands() {
    let mut sim = Simulation::new();
    let client = sim.connect("client");
    for _ in 0..256 {
        assert!(sim.arbiter.has_room());
        sim.send_only(client, "isready");
    }
    assert!(!sim.arbiter.has_room());
}

#[test]
fn clients_sessions_and_waiting_steps_are_bounded() {
    let mut sim = Simulation::new();
    for number in 0..1000 {
        let client = sim.connect(&number.to_string());
        if number >= MAX_CLIENTS - 1 {
            sim.handle(Event::Disconnected(client));
        }
    }
    assert_eq!(sim.arbiter.sessions().len(), MAX_SESSIONS);
    sim.connect("last");
    assert_eq!(sim.arbiter.connect(sim.now, "one more"), Err(ConnectError::Full));

    let last = sim.connect("last");
    for command in ["go infinite", "isready"].repeat(200) {
        sim.handle(Event::Message(last, command.into()));
    }
    assert!(!sim.arbiter.has_room());
    while sim.step_engine() {}
    assert!(sim.arbiter.has_room());
}
