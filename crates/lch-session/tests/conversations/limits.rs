//! Lichess's rate limits, and the gateway's own limits on each console.

use lch_wire::{Capabilities, ChatText, ConsoleMessage, GatewayError, Log, Window};
use lichess_proto::ApiError;
use serde_json::json;

use crate::simulation::*;

#[test]
fn a_429_in_a_game_pauses_the_requests_of_its_token_for_a_minute() {
    let (mut sim, console) = Simulation::playing("white");
    sim.play(console, "e2e4");
    sim.fail("/move/", ApiError::RateLimited);
    sim.wait(45);
    sim.play(console, "e2e4");
    assert_eq!(sim.received(console), [rate_limited(60), rate_limited(15)]);
    assert!(!sim.is_open("/move/"));
    sim.wait(15);
    sim.play(console, "e2e4");
    assert!(sim.is_open("/move/"));
}

#[test]
fn a_429_for_a_seek_stops_new_games_but_not_running_ones() {
    let (mut sim, playing) = Simulation::playing("white");
    let (first, second) = (sim.login(2), sim.login(3));
    sim.seek(first);
    sim.fail(SEEK, ApiError::RateLimited);
    sim.wait(10);
    sim.send(second, SEEK_RAPID);
    assert_eq!(
        [sim.received(first), sim.received(second)],
        [[rate_limited(60)], [rate_limited(50)]]
    );
    sim.play(playing, "e2e4");
    assert!(sim.is_open("/move/"));
    sim.wait(50);
    sim.seek(second);
}

#[test]
fn a_console_that_aborts_four_seeks_in_a_minute_must_wait_but_others_need_not() {
    let mut sim = Simulation::new();
    let (aborting, other) = (sim.login(1), sim.login(2));
    for _ in 0..4 {
        sim.seek(aborting);
        sim.send(aborting, ConsoleMessage::Abort);
        sim.wait(1);
    }
    sim.send(aborting, SEEK_RAPID);
    assert_eq!(sim.received(aborting).pop().unwrap(), rate_limited(56));
    sim.seek(other);
}

#[test]
fn a_sixth_chat_line_is_refused_rather_than_lost() {
    let (mut sim, console) = Simulation::playing("white");
    for _ in 0..6 {
        sim.send(console, ConsoleMessage::Chat(ChatText::truncating(b"hi")));
    }
    assert_eq!(sim.received(console)[4..], ["chat 1 You: hi", &rate_limited(10)]);
}

#[test]
fn a_stream_that_stays_down_is_reported_once_and_tried_every_eight_seconds() {
    let (mut sim, console) = Simulation::playing("white");
    sim.fail_unavailable(GAME_STREAM);
    assert_eq!(sim.received(console), NOTHING);
    for _ in 0..20 {
        sim.wait(8);
        sim.fail_unavailable(GAME_STREAM);
    }
    sim.wait(7);
    assert!(!sim.is_open(GAME_STREAM));
    assert_eq!(sim.received(console), [error(GatewayError::RemoteClosed)]);
}

#[test]
fn the_chat_log_keeps_its_newest_lines() {
    let (mut sim, console) = Simulation::playing("white");
    for number in 0..600 {
        let text = number.to_string();
        let line = json!({ "type": "chatLine", "room": "player", "username": "Bo", "text": text });
        sim.stream_line(GAME_STREAM, &line);
    }
    sim.received(console);
    sim.send(console, ConsoleMessage::RequestChat(Window { start: 511, count: 5 }));
    assert_eq!(sim.received(console), ["chat 0 Bo: 599", &info(Log::Chat, 512)]);
}

#[test]
fn an_eleventh_offer_in_ten_seconds_is_refused() {
    let (mut sim, console) = Simulation::playing("white");
    sim.ask_for_version_2(console, Capabilities::DRAWS);
    for _ in 0..11 {
        sim.send(console, ConsoleMessage::Draw(true));
    }
    assert_eq!(sim.received(console), [rate_limited(10)]);
    sim.wait(10);
    sim.send(console, ConsoleMessage::Draw(true));
    assert_eq!(sim.received(console), NOTHING);
}

#[test]
fn actions_are_sent_one_at_a_time_and_only_sixteen_may_wait() {
    let (mut sim, console) = Simulation::playing("white");
    sim.send(console, ConsoleMessage::Abort);
    for _ in 0..17 {
        sim.wait(2);
        sim.send(console, ConsoleMessage::Resign);
    }
    assert_eq!(sim.received(console), [rate_limited(10)]);
    assert!(!sim.is_open("/resign"));
    sim.fail("/abort", ApiError::Rejected("too late".into()));
    assert_eq!(sim.received(console), [error(GatewayError::RequestRefused)]);
    assert!(sim.is_open("/resign"));
}

#[test]
fn a_stream_that_stayed_open_for_30_seconds_is_reopened_after_the_shortest_wait() {
    for (open_seconds, is_reopened) in [(20, false), (30, true)] {
        let (mut sim, _) = Simulation::playing("white");
        for _ in 0..6 {
            sim.fail_unavailable(GAME_STREAM);
            sim.wait(8);
        }
        sim.wait(open_seconds);
        sim.fail_unavailable(GAME_STREAM);
        sim.wait(1);
        assert_eq!(sim.is_open(GAME_STREAM), is_reopened);
    }
}
