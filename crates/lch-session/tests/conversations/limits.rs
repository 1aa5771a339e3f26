//! Lichess's rate limits, and the gateway's own limits on each console.

use lch_wire::{Capabilities, ChatText, ConsoleMessage, GatewayError, Log, Window};
use lichess_proto::ApiError;

use crate::simulation::*;

#[test]
fn a_429_for_a_move_pauses_the_moves_of_its_token_for_a_minute() {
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
fn a_429_for_a_second_seek_pauses_only_the_seeks_of_its_token() {
    let mut sim = Simulation::new();
    let (limited, other) = (sim.login_with_own_token(1), sim.login_with_own_token(2));
    sim.seek(limited);
    sim.fail(SEEK, ApiError::TooManyAtOnce);
    sim.wait(10);
    sim.send(limited, SEEK_RAPID);
    assert_eq!(sim.received(limited), [rate_limited(60), rate_limited(50)]);
    sim.send(limited, PLAY_COMPUTER);
    assert!(sim.is_open(COMPUTER));
    sim.fail_unavailable(EVENT_STREAM);
    sim.seek(other);
}

#[test]
fn a_429_for_any_other_request_withholds_no_move_and_no_resignation() {
    for request in [EVENT_STREAM, RUNNING_GAMES, GAME_STREAM, CHAT] {
        let (mut sim, playing) = Simulation::playing("white");
        let seeking = sim.login(2);
        sim.send(seeking, SEEK_RAPID);
        sim.send(playing, ConsoleMessage::Chat(ChatText::truncating(b"hi")));
        sim.fail(request, ApiError::RateLimited);
        if sim.is_open(CHAT) {
            sim.reply_ok(CHAT);
        }
        sim.play(playing, "e2e4");
        sim.send(playing, ConsoleMessage::Resign);
        assert!(sim.is_open("/move/") && sim.is_open("/resign"), "{request}");
    }
}

#[test]
fn after_a_429_the_event_stream_stays_closed_for_a_minute() {
    let mut sim = Simulation::new();
    let console = sim.login(1);
    sim.send(console, SEEK_RAPID);
    sim.fail(EVENT_STREAM, ApiError::RateLimited);
    sim.wait(59);
    sim.send(console, SEEK_RAPID);
    assert_eq!(sim.received(console), [rate_limited(60), rate_limited(1)]);
    sim.wait(1);
    sim.seek(console);
}

#[test]
fn a_429_for_a_move_does_not_keep_a_lost_stream_closed() {
    let (mut sim, console) = Simulation::playing("white");
    sim.play(console, "e2e4");
    sim.fail("/move/", ApiError::RateLimited);
    sim.fail_unavailable(GAME_STREAM);
    sim.wait(1);
    assert!(sim.is_open(GAME_STREAM));
}

#[test]
fn consoles_with_one_token_share_its_five_chat_lines() {
    let (mut sim, first) = Simulation::playing("white");
    let second = sim.login(2);
    sim.seek(second);
    sim.announce_game("Game0002", "white");
    sim.stream_line("Game0002", &game_full(""));
    for console in [first, first, first, second, second, second] {
        sim.send(console, ConsoleMessage::Chat(ChatText::truncating(b"Hello")));
    }
    assert_eq!(sim.received(second).pop().unwrap(), rate_limited(10));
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
        sim.stream_chat("Bo", &number.to_string());
    }
    sim.received(console);
    sim.send(console, ConsoleMessage::RequestChat(Window { start: 511, count: 5 }));
    assert_eq!(sim.received(console), ["chat 0 Bo: 599", &info(Log::Chat, 512)]);
}

#[test]
fn an_eleventh_offer_in_ten_seconds_is_refused() {
    let (mut sim, console) = Simulation::after_two_plies(Capabilities::DRAWS);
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
