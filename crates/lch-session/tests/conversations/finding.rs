use lch_session::Event;
use serde_json::json;

use crate::rig::{EVENTS, GAME, NOTHING, PLAYING, RAPID, Rig, SEEK, full, game_info};

#[test]
fn an_order_that_lichess_would_refuse_is_answered_without_asking() {
    let mut rig = Rig::new();
    let console = rig.login(1);
    for (order, error) in [
        ([2, 0, 5, 3], "error 8 8 0"),
        ([2, 0, 0, 0], "error 8 8 0"),
        ([2, 0x10, 2, 1], "error 8 3 0"),
        ([2, 0, 181, 0], "error 9 0 0"),
        ([2, 0x10, 10, 61], "error 9 0 0"),
        ([2, 0x90, 10, 0], "error 9 0 0"),
    ] {
        rig.send(console, &order);
        assert_eq!(rig.heard(console), [error], "{order:?}");
    }
    assert!(rig.open.is_empty());
}

#[test]
fn a_running_game_is_no_match_however_late_its_event_comes() {
    let mut rig = Rig::new();
    let console = rig.login(1);
    rig.send(console, &RAPID);
    rig.handle(Event::Opened(rig.call(EVENTS)));
    rig.reply(PLAYING, json!({ "nowPlaying": [game_info("OldGame1", "white")] }));
    rig.find("OldGame1", "white");
    let mut friendly = game_info("Friendly", "white");
    friendly["source"] = json!("friend");
    rig.line(EVENTS, &json!({ "type": "gameStart", "game": friendly }));
    assert!(rig.is_open(SEEK) && !rig.is_open(GAME));
    rig.find("NewGame1", "black");
    rig.line("NewGame1", &full("e2e4"));
    assert_eq!(rig.heard(console), ["start black NewGame1 10+0 0x00", "move e2e4"]);
}

#[test]
fn a_match_whose_event_was_lost_is_found() {
    let mut rig = Rig::new();
    let console = rig.login(1);
    rig.seek(console);
    rig.accept(SEEK);
    rig.wait(3);
    rig.reply(PLAYING, json!({ "nowPlaying": [game_info("NewGame1", "white")] }));
    assert!(rig.is_open("NewGame1"));
}

#[test]
fn an_expired_seek_is_made_again_but_one_closed_at_once_is_reported() {
    let mut rig = Rig::new();
    let console = rig.login(1);
    rig.seek(console);
    for (lifetime, expected) in [(600, &[][..]), (1, &["error 7 0 0"])] {
        rig.wait(lifetime);
        rig.accept(SEEK);
        rig.wait(3);
        rig.reply(PLAYING, json!({ "nowPlaying": [] }));
        assert_eq!(rig.heard(console), expected);
    }
    assert!(!rig.is_open(SEEK));
}

#[test]
fn a_match_that_crosses_an_abort_is_aborted_and_not_given_to_the_next_in_line() {
    let mut rig = Rig::new();
    let (first, second) = (rig.login(1), rig.login(2));
    rig.seek(first);
    rig.send(second, &RAPID);
    rig.send(first, &[5]);
    assert!(!rig.is_open(SEEK));
    rig.find("Unwanted", "white");
    rig.accept("/Unwanted/abort");
    assert_eq!(rig.heard(first), ["end 4 9 0"]);
    assert_eq!(rig.heard(second), NOTHING);
    rig.reply(PLAYING, json!({ "nowPlaying": [] }));
    assert!(rig.is_open(SEEK) && !rig.is_open(GAME));
}

#[test]
fn a_computer_game_for_a_console_that_left_is_aborted() {
    let mut rig = Rig::new();
    let console = rig.login(1);
    rig.send(console, &[2, 0x10, 5, 0]);
    rig.handle(Event::Disconnected(console));
    rig.reply("/challenge/ai", json!({ "id": "Unwanted" }));
    assert!(rig.is_open("/Unwanted/abort"));
}

#[test]
fn the_event_stream_closes_a_minute_after_its_last_use_and_no_timer_is_left() {
    let (mut rig, _) = Rig::playing("white");
    rig.wait(59);
    assert!(rig.is_open(EVENTS));
    rig.wait(1);
    assert!(!rig.is_open(EVENTS));
    assert_eq!(rig.gateway.poll_timeout(), None);
}

#[test]
fn an_order_that_waits_for_a_resumed_game_goes_with_its_console() {
    let (mut rig, first) = Rig::playing("white");
    rig.handle(Event::Disconnected(first));
    rig.wait(100);
    let replaced = rig.login(1);
    rig.send(replaced, &RAPID);
    let gone = rig.login(1);
    rig.send(gone, &RAPID);
    rig.handle(Event::Disconnected(gone));
    assert_eq!(rig.open, []);
}
