//! How an order for a game becomes a game: by a seek, an open challenge or the computer.

use lch_session::{Config, ConsoleId, Event, Matchmaking};
use lch_wire::{ConsoleMessage, GameFlags, GameResult, GatewayError, Reason, Side};
use lichess_proto::ApiError;
use serde_json::json;

use crate::simulation::*;

#[test]
fn an_order_that_lichess_would_refuse_is_refused_without_a_request() {
    let mut sim = Simulation::new();
    let console = sim.login(1);
    for (order, refusal) in [
        (new_game(PERSON, 5, 3), GatewayError::TooFast { min_minutes: 8 }),
        (new_game(PERSON, 0, 0), GatewayError::TooFast { min_minutes: 8 }),
        (new_game(COMPUTER_LEVEL_1, 2, 1), GatewayError::TooFast { min_minutes: 3 }),
        (new_game(PERSON, 181, 0), GatewayError::OutOfRange),
        (new_game(COMPUTER_LEVEL_1, 10, 61), GatewayError::OutOfRange),
        (new_game(GameFlags::new(false, None, 9), 10, 0), GatewayError::OutOfRange),
    ] {
        sim.send(console, order);
        assert_eq!(sim.received(console), [error(refusal)], "{order:?}");
    }
    assert!(sim.open_calls.is_empty());
}

#[test]
fn an_earlier_game_or_a_friends_is_not_taken_for_the_result_of_a_seek() {
    let mut sim = Simulation::new();
    let console = sim.login(1);
    sim.send(console, SEEK_RAPID);
    sim.handle(Event::Opened(sim.call_id(EVENT_STREAM)));
    sim.reply(RUNNING_GAMES, json!({ "nowPlaying": [game_info("OldGame1", "white")] }));
    sim.announce_game("OldGame1", "white");
    let mut friendly = game_info("Friendly", "white");
    friendly["source"] = json!("friend");
    sim.stream_line(EVENT_STREAM, &json!({ "type": "gameStart", "game": friendly }));
    assert!(sim.is_open(SEEK) && !sim.is_open(GAME_STREAM));
    sim.announce_game("NewGame1", "black");
    sim.stream_line("NewGame1", &game_full("e2e4"));
    assert_eq!(sim.received(console), ["start black NewGame1 10+0 0x00", "move e2e4"]);
}

#[test]
fn a_game_whose_event_was_lost_is_found_in_the_list_of_running_games() {
    let mut sim = Simulation::new();
    let console = sim.login(1);
    sim.seek(console);
    sim.reply_ok(SEEK);
    sim.wait(3);
    sim.reply(RUNNING_GAMES, json!({ "nowPlaying": [game_info("NewGame1", "white")] }));
    assert!(sim.is_open("NewGame1"));
}

#[test]
fn an_expired_seek_is_made_again_but_one_closed_at_once_is_reported() {
    let mut sim = Simulation::new();
    let console = sim.login(1);
    sim.seek(console);
    for (lifetime, expected) in [(600, vec![]), (1, vec![error(GatewayError::RemoteClosed)])] {
        sim.wait(lifetime);
        sim.reply_ok(SEEK);
        sim.wait(3);
        sim.reply(RUNNING_GAMES, json!({ "nowPlaying": [] }));
        assert_eq!(sim.received(console), expected);
    }
    assert!(!sim.is_open(SEEK));
}

#[test]
fn a_game_that_starts_just_after_an_abort_is_aborted_and_not_given_to_the_next_console() {
    let mut sim = Simulation::new();
    let (first, second) = (sim.login(1), sim.login(2));
    sim.seek(first);
    sim.send(second, SEEK_RAPID);
    sim.send(first, ConsoleMessage::Abort);
    assert!(!sim.is_open(SEEK));
    sim.announce_game("Unwanted", "white");
    sim.reply_ok("/Unwanted/abort");
    assert_eq!(sim.received(first), [end(GameResult::Aborted, Reason::Aborted)]);
    assert_eq!(sim.received(second), NOTHING);
    sim.reply(RUNNING_GAMES, json!({ "nowPlaying": [] }));
    assert!(sim.is_open(SEEK) && !sim.is_open(GAME_STREAM));
}

#[test]
fn a_game_from_a_seek_whose_closing_lichess_has_not_noticed_yet_is_aborted() {
    for (seconds, is_aborted) in [(10, true), (11, false)] {
        let mut sim = Simulation::new();
        let console = sim.login(1);
        sim.seek(console);
        sim.send(console, ConsoleMessage::Abort);
        sim.wait(seconds);
        sim.announce_game("LateGame", "white");
        assert_eq!(sim.is_open("/LateGame/abort"), is_aborted);
    }
}

#[test]
fn a_seek_that_collides_with_the_one_just_withdrawn_is_made_again_without_an_error() {
    let mut sim = Simulation::new();
    let (first, second) = (sim.login(1), sim.login(2));
    sim.seek(first);
    sim.send(first, ConsoleMessage::Abort);
    sim.wait(1);
    sim.seek(second);
    sim.fail(SEEK, ApiError::TooManyAtOnce);
    sim.wait(9);
    assert!(!sim.is_open(RUNNING_GAMES));
    sim.wait(1);
    sim.reply(RUNNING_GAMES, json!({ "nowPlaying": [] }));
    assert!(sim.is_open(SEEK));
    assert_eq!(sim.received(second), NOTHING);
}

#[test]
fn a_seek_that_finds_nobody_gives_way_after_a_minute_to_another_with_its_token() {
    let mut sim = Simulation::new();
    let (first, second) = (sim.login(1), sim.login(2));
    sim.seek(first);
    sim.send(second, new_game(PERSON, 20, 0));
    sim.wait(59);
    assert!(sim.is_open(SEEK));
    sim.wait(1);
    assert!(!sim.is_open(SEEK));
    sim.wait(11);
    for _ in 0..2 {
        sim.reply(RUNNING_GAMES, json!({ "nowPlaying": [] }));
    }
    sim.announce_game("Game0001", "white");
    sim.stream_line(GAME_STREAM, &game_full(""));
    assert_eq!(sim.received(second), ["start white Game0001 20+0 0x00"]);

    sim.reply(RUNNING_GAMES, json!({ "nowPlaying": [] }));
    sim.wait(600);
    assert!(sim.is_open(SEEK));
    assert_eq!(sim.received(first), NOTHING);
}

#[test]
fn a_late_game_from_a_seek_that_gave_way_goes_to_its_own_console() {
    let mut sim = Simulation::new();
    let (first, second) = (sim.login(1), sim.login(2));
    sim.seek(first);
    sim.send(second, SEEK_RAPID);
    sim.wait(70);
    sim.announce_game("Game0001", "white");
    sim.stream_line(GAME_STREAM, &game_full(""));
    assert_eq!(sim.received(first), ["start white Game0001 10+0 0x00"]);
}

#[test]
fn a_computer_game_for_a_console_that_left_is_aborted() {
    let mut sim = Simulation::new();
    let console = sim.login(1);
    sim.send(console, PLAY_COMPUTER);
    sim.handle(Event::Disconnected(console));
    sim.reply("/challenge/ai", json!({ "id": "Unwanted" }));
    assert!(sim.is_open("/Unwanted/abort"));
}

#[test]
fn the_event_stream_closes_a_minute_after_its_last_use_and_no_timer_is_left() {
    let (mut sim, _) = Simulation::playing("white");
    sim.wait(59);
    assert!(sim.is_open(EVENT_STREAM));
    sim.wait(1);
    assert!(!sim.is_open(EVENT_STREAM));
    assert_eq!(sim.gateway.poll_timeout(), None);
}

#[test]
fn an_order_that_waits_for_a_resumed_game_is_dropped_when_its_console_leaves() {
    let (mut sim, first) = Simulation::playing("white");
    sim.handle(Event::Disconnected(first));
    sim.wait(100);
    let replaced = sim.login(1);
    sim.send(replaced, SEEK_RAPID);
    let gone = sim.login(1);
    sim.send(gone, SEEK_RAPID);
    sim.handle(Event::Disconnected(gone));
    assert_eq!(sim.open_calls, []);
}

#[test]
fn an_order_at_the_limits_is_sent_to_lichess() {
    for (order, request) in [
        (new_game(PERSON, 8, 0), EVENT_STREAM),
        (new_game(PERSON, 180, 180), EVENT_STREAM),
        (new_game(COMPUTER_LEVEL_1, 3, 0), "/challenge/ai"),
        (new_game(GameFlags::new(false, None, 8), 180, 60), "/challenge/ai"),
    ] {
        let mut sim = Simulation::new();
        let console = sim.login(1);
        sim.send(console, order);
        assert!(sim.is_open(request), "{order:?}");
    }
}

#[test]
fn a_rated_game_is_not_taken_for_the_result_of_a_casual_seek() {
    let mut sim = Simulation::new();
    let console = sim.login(1);
    sim.seek(console);
    let mut rated = game_info("RatedOne", "white");
    rated["rated"] = json!(true);
    sim.stream_line(EVENT_STREAM, &json!({ "type": "gameStart", "game": rated }));
    assert!(sim.is_open(SEEK) && !sim.is_open(GAME_STREAM));
}

#[test]
fn an_order_fails_if_the_event_stream_cannot_be_opened() {
    let mut sim = Simulation::new();
    let console = sim.login(1);
    sim.send(console, SEEK_RAPID);
    sim.fail_unavailable(EVENT_STREAM);
    assert_eq!(sim.received(console), [error(GatewayError::LichessUnavailable)]);
    assert_eq!(sim.open_calls, []);
}

#[test]
fn a_seek_continues_when_the_event_stream_is_lost_but_not_when_it_is_refused() {
    let mut sim = Simulation::new();
    let console = sim.login(1);
    sim.seek(console);
    sim.fail_unavailable(EVENT_STREAM);
    sim.wait(1);
    assert!(sim.is_open(SEEK));
    sim.fail(EVENT_STREAM, ApiError::Token("revoked".into()));
    assert!(!sim.is_open(SEEK));
    assert_eq!(sim.received(console), [error(GatewayError::TokenRefused)]);
}

/// A console that has ordered an open challenge as Black. Lichess has not answered yet.
fn creating_challenge() -> (Simulation, ConsoleId) {
    let mut config = Config::default();
    config.matchmaking = Matchmaking::Open;
    let mut sim = Simulation::with_config(config);
    let console = sim.login(1);
    sim.send(console, new_game(GameFlags::new(false, Some(Side::Black), 0), 10, 0));
    sim.handle(Event::Opened(sim.call_id(EVENT_STREAM)));
    (sim, console)
}

/// A console whose open challenge waits for an opponent.
fn awaiting_opponent() -> (Simulation, ConsoleId) {
    let (mut sim, console) = creating_challenge();
    sim.reply("/challenge/open", json!({ "id": "OpenGame" }));
    sim.reply_ok("/OpenGame/accept?color=black");
    assert_eq!(sim.received(console), ["start black OpenGame 10+0 0x04"]);
    (sim, console)
}

#[test]
fn an_open_challenge_is_announced_again_only_if_the_side_has_changed() {
    for (side, expected) in [("black", vec![]), ("white", vec!["start white OpenGame 10+0 0x04"])] {
        let (mut sim, console) = awaiting_opponent();
        sim.announce_game("OpenGame", side);
        sim.stream_line(GAME_STREAM, &game_full(""));
        assert_eq!(sim.received(console), expected);
    }
}

#[test]
fn resigning_cancels_an_open_challenge() {
    let (mut sim, console) = awaiting_opponent();
    sim.send(console, ConsoleMessage::Resign);
    assert!(sim.is_open("/OpenGame/cancel"));
    assert_eq!(sim.received(console), [end(GameResult::Aborted, Reason::Aborted)]);
}

#[test]
fn an_open_challenge_that_lichess_cancels_ends_as_an_aborted_game() {
    let (mut sim, console) = awaiting_opponent();
    let event = json!({ "type": "challengeCanceled", "challenge": { "id": "OpenGame" } });
    sim.stream_line(EVENT_STREAM, &event);
    assert_eq!(
        sim.received(console),
        [error(GatewayError::RemoteClosed), end(GameResult::Aborted, Reason::Aborted)]
    );
}

#[test]
fn an_open_challenge_is_tried_once_more_if_the_token_is_refused() {
    let (mut sim, console) = creating_challenge();
    sim.fail("/challenge/open", ApiError::Token("missing scope".into()));
    assert_eq!(sim.received(console), NOTHING);
    sim.fail("/challenge/open", ApiError::Token("no token".into()));
    assert_eq!(sim.received(console), [error(GatewayError::TokenRefused)]);
}

#[test]
fn an_open_challenge_that_is_created_after_its_console_left_is_cancelled() {
    let (mut sim, console) = creating_challenge();
    sim.handle(Event::Disconnected(console));
    sim.reply("/challenge/open", json!({ "id": "OpenGame" }));
    assert!(sim.is_open("/OpenGame/cancel") && !sim.is_open("/accept"));
}
