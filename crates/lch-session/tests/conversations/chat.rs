//! Chat that was missed while a game's stream was down.

use lch_session::{ConsoleId, Event};
use lch_wire::{ChatText, ConsoleMessage, GameResult, Reason};
use lichess_proto::ApiError;
use proptest::prelude::*;
use serde_json::json;

use crate::simulation::*;

fn from_bo(texts: &[&str]) -> Vec<String> {
    texts.iter().map(|text| format!("chat 0 Bo: {text}")).collect()
}

fn reply_with_bos_lines(sim: &mut Simulation, texts: &[&str]) {
    sim.reply_with_chat(&texts.iter().map(|&text| ("Bo", text)).collect::<Vec<_>>());
}

/// A console whose stream has just been reopened. It has seen Bo's line `one`.
fn after_a_gap() -> (Simulation, ConsoleId) {
    let (mut sim, console) = Simulation::playing("white");
    sim.stream_chat("Bo", "one");
    sim.reopen_stream("", json!({}));
    assert_eq!(sim.received(console), from_bo(&["one"]));
    (sim, console)
}

#[test]
fn a_missed_line_that_repeats_an_earlier_one_is_not_lost() {
    let (mut sim, console) = after_a_gap();
    reply_with_bos_lines(&mut sim, &["one", "two", "one"]);
    assert_eq!(sim.received(console), from_bo(&["two", "one"]));
    sim.wait(5);
    sim.stream_chat("Bo", "one");
    assert_eq!(sim.received(console), from_bo(&["one"]));
}

#[test]
fn own_lines_and_notices_that_lichess_does_not_store_are_not_repeated() {
    let (mut sim, console) = Simulation::playing("white");
    sim.stream_chat("Bo", "one");
    sim.stream_chat("lichess", "Takeback sent");
    sim.send(console, ConsoleMessage::Chat(ChatText::truncating(b"HELLO")));
    sim.reply_ok(CHAT);
    sim.reopen_stream("", json!({}));
    sim.received(console);
    sim.reply_with_chat(&[("Bo", "one"), ("Al", "hello"), ("Bo", "two")]);
    assert_eq!(sim.received(console), from_bo(&["two"]));
}

#[test]
fn a_history_that_has_lost_its_oldest_lines_still_gives_the_missed_ones() {
    let (mut sim, console) = Simulation::playing("white");
    let numbers: Vec<_> = (0..600).map(|number| number.to_string()).collect();
    for text in &numbers {
        sim.stream_chat("Bo", text);
    }
    sim.reopen_stream("", json!({}));
    sim.received(console);
    let stored: Vec<_> = numbers[452..].iter().map(String::as_str).chain(["400", "new"]).collect();
    reply_with_bos_lines(&mut sim, &stored);
    assert_eq!(sim.received(console), from_bo(&["400", "new"]));
}

#[test]
fn a_failed_fetch_is_repeated_and_the_order_is_kept() {
    let (mut sim, console) = after_a_gap();
    sim.stream_chat("Bo", "three");
    sim.fail_unavailable(CHAT);
    sim.wait(2);
    reply_with_bos_lines(&mut sim, &["one", "two", "three"]);
    assert_eq!(sim.received(console), from_bo(&["two", "three"]));
}

#[test]
fn new_lines_wait_for_ten_seconds_at_most_and_the_missed_ones_then_come_late() {
    let (mut sim, console) = after_a_gap();
    sim.stream_chat("Bo", "three");
    sim.fail(CHAT, ApiError::RateLimited);
    sim.play(console, "e2e4");
    assert!(sim.is_open("/move/"));
    sim.wait(10);
    assert_eq!(sim.received(console), from_bo(&["three"]));
    sim.wait(50);
    reply_with_bos_lines(&mut sim, &["one", "two", "three"]);
    sim.reopen_stream("", json!({}));
    reply_with_bos_lines(&mut sim, &["one", "two", "three"]);
    assert_eq!(sim.received(console), from_bo(&["two"]));
}

#[test]
fn only_64_lines_wait_for_the_fetch() {
    let (mut sim, console) = after_a_gap();
    for number in 0..65 {
        assert_eq!(sim.received(console), NOTHING);
        sim.stream_chat("Bo", &number.to_string());
    }
    assert_eq!(sim.received(console).len(), 65);
}

#[test]
fn a_fetch_that_is_refused_or_unreadable_is_given_up() {
    for outcome in [Err(ApiError::Rejected("no".into())), Ok(b"<html>".to_vec())] {
        let (mut sim, console) = after_a_gap();
        sim.stream_chat("Bo", "three");
        sim.handle(Event::Ended(sim.call_id(CHAT), outcome));
        assert_eq!(sim.received(console), from_bo(&["three"]));
        sim.wait(600);
        assert!(!sim.is_open(CHAT));
    }
}

#[test]
fn the_chat_of_a_game_that_ended_in_the_gap_follows_its_end() {
    let (mut sim, console) = Simulation::playing("white");
    sim.reopen_stream("", json!({ "status": "aborted" }));
    reply_with_bos_lines(&mut sim, &["sorry"]);
    assert_eq!(
        sim.received(console),
        [&end(GameResult::Aborted, Reason::Aborted), "chat 0 Bo: sorry"]
    );
}

#[test]
fn waiting_lines_are_not_lost_when_the_game_ends() {
    let (mut sim, console) = after_a_gap();
    sim.stream_chat("Bo", "bye");
    sim.fail_unavailable(CHAT);
    sim.stream_state("", json!({ "status": "aborted" }));
    sim.fail_unavailable(CHAT);
    assert_eq!(sim.received(console)[1..], from_bo(&["bye"]));
}

#[test]
fn a_resumed_game_gets_its_whole_chat_and_the_old_connection_gets_none() {
    let (mut sim, old) = after_a_gap();
    let new = sim.login(1);
    sim.received(old);
    reply_with_bos_lines(&mut sim, &["one", "two"]);
    sim.stream_line(GAME_STREAM, &game_full(""));
    sim.send(new, ConsoleMessage::Chat(ChatText::truncating(b"back")));
    sim.reply_with_chat(&[("Bo", "one"), ("Al", "hi"), ("Al", "back")]);
    assert_eq!(sim.received(new)[1..], ["chat 1 You: back", "chat 0 Bo: one", "chat 0 You: hi"]);
    assert_eq!(sim.received(old), NOTHING);
}

/// A console that has seen no chat, and for which Bo's line `one` has just been fetched.
fn with_first_line_fetched() -> (Simulation, ConsoleId) {
    let (mut sim, console) = Simulation::playing("white");
    sim.reopen_stream("", json!({}));
    sim.reply(CHAT, json!([{ "user": "Bo", "text": "one" }]));
    (sim, console)
}

#[test]
fn an_account_in_kid_mode_gets_no_fetched_chat() {
    let (mut sim, console) = with_first_line_fetched();
    sim.reply(ACCOUNT, json!({ "id": "al", "kid": true }));
    sim.reopen_stream("", json!({}));
    assert!(!sim.is_open(CHAT));
    assert_eq!(sim.received(console), NOTHING);
}

#[test]
fn fetched_chat_waits_until_kid_mode_is_ruled_out() {
    let (mut sim, console) = with_first_line_fetched();
    sim.fail(ACCOUNT, ApiError::RateLimited);
    sim.wait(60);
    assert_eq!(sim.received(console), NOTHING);
    reply_with_bos_lines(&mut sim, &["one"]);
    assert_eq!(sim.received(console), from_bo(&["one"]));
}

#[test]
fn the_account_is_not_asked_about_if_the_chat_is_empty_or_the_stream_has_shown_some() {
    let (mut quiet, _) = Simulation::playing("white");
    quiet.reopen_stream("", json!({}));
    quiet.reply(CHAT, json!([]));
    let (mut talking, _) = after_a_gap();
    talking.reply(CHAT, json!([{ "user": "Bo", "text": "two" }]));
    assert!(!quiet.is_open(ACCOUNT) && !talking.is_open(ACCOUNT));
}

proptest! {
    /// In each gap, some lines are missed. Of the lines on the new stream, some are in the fetched
    /// history too, and some arrive before that history does.
    #[test]
    fn each_line_comes_once_and_in_order(gaps in prop::collection::vec([0..4usize, 0..4, 0..4], 1..6)) {
        let (mut sim, console) = Simulation::playing("white");
        let texts: Vec<_> = (0..40).map(|number| number.to_string()).collect();
        let texts: Vec<_> = texts.iter().map(String::as_str).collect();
        let mut written = 0;
        for [missed, also_fetched, before_reply] in gaps {
            sim.reopen_stream("", json!({}));
            written += missed;
            let (early, late) = texts[written..written + 3].split_at(before_reply);
            for text in early {
                sim.stream_chat("Bo", text);
            }
            reply_with_bos_lines(&mut sim, &texts[..written + also_fetched]);
            for text in late {
                sim.stream_chat("Bo", text);
            }
            written += 3;
        }
        prop_assert_eq!(sim.received(console), from_bo(&texts[..written]));
    }
}
