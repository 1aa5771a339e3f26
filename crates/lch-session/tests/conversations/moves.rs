//! Moves in both directions, with replies and stream lines that are late, lost or wrong.

use lch_wire::{ChatText, ConsoleMessage, GameResult, GatewayError, Log, Reason};
use lichess_proto::ApiError;
use serde_json::json;

use crate::simulation::*;

#[test]
fn an_own_move_is_logged_once_and_not_sent_back_however_late_its_reply_is() {
    for states_before_reply in 0..=2 {
        let (mut sim, console) = Simulation::playing("white");
        sim.play(console, "e2e4");
        let (before, after) = ["e2e4", "e2e4 e7e5"].split_at(states_before_reply);
        for moves in before {
            sim.stream_state(moves, json!({}));
        }
        sim.reply_ok("/move/e2e4");
        for moves in after {
            sim.stream_state(moves, json!({}));
        }
        assert_eq!(sim.received(console), ["move e7e5"]);
        sim.send(console, REQUEST_MOVES);
        assert_eq!(sim.received(console), ["move e2e4", "move e7e5", &info(Log::Moves, 2)]);
    }
}

#[test]
fn a_state_without_a_new_move_does_not_repeat_the_last_one() {
    let (mut sim, console) = Simulation::playing("black");
    sim.stream_state("e2e4", json!({}));
    sim.stream_state("e2e4", json!({ "wdraw": true }));
    sim.stream_state("e2e4", json!({ "status": "resign", "winner": "black" }));
    assert_eq!(sim.received(console), ["move e2e4", &end(GameResult::Win, Reason::Resign)]);
}

#[test]
fn a_late_reply_to_one_move_is_not_taken_for_the_next() {
    let (mut sim, console) = Simulation::playing("white");
    sim.play(console, "e2e4");
    sim.stream_state("e2e4 e7e5", json!({}));
    sim.play(console, "g1f3");
    sim.fail_unavailable("/move/e2e4");
    sim.reply_ok("/move/g1f3");
    sim.stream_state("e2e4 e7e5 g1f3 b8c6", json!({}));
    assert_eq!(sim.received(console), ["move e7e5", "move b8c6"]);
}

#[test]
fn a_move_that_is_illegal_or_out_of_turn_makes_no_request() {
    let (mut sim, console) = Simulation::playing("white");
    for uci in ["e2e5", "e7e5", "e1g1", "e4e4"] {
        sim.play(console, uci);
    }
    // A move from e2 to square 92, which does not exist.
    sim.send_bytes(console, &[3, 12, 92, 0]);
    assert_eq!(sim.received(console), vec![error(GatewayError::BadMove); 5]);
    assert!(!sim.is_open("/move/"));
    sim.play(console, "e2e4");
    sim.play(console, "d2d4");
    assert_eq!(sim.received(console), [error(GatewayError::BadMove)]);
    assert!(!sim.is_open("d2d4"));
}

#[test]
fn a_move_that_failed_can_be_made_again() {
    let (mut sim, console) = Simulation::playing("white");
    for (cause, expected) in [
        (ApiError::Rejected("no".into()), error(GatewayError::BadMove)),
        (ApiError::unavailable("no reply"), error(GatewayError::LichessUnavailable)),
        (ApiError::Token("revoked".into()), error(GatewayError::TokenRefused)),
    ] {
        sim.play(console, "e2e4");
        sim.fail("/move/e2e4", cause);
        sim.send(console, REQUEST_MOVES);
        assert_eq!(sim.received(console), [expected, info(Log::Moves, 0)]);
    }
}

#[test]
fn a_move_that_arrived_though_its_reply_failed_corrects_the_consoles_board() {
    let (mut sim, console) = Simulation::playing("white");
    sim.play(console, "e2e4");
    sim.fail_unavailable("/move/e2e4");
    sim.stream_state("e2e4", json!({}));
    assert_eq!(
        sim.received(console),
        [&error(GatewayError::LichessUnavailable), "start white Game0001 10+0 0x00", "move e2e4"]
    );
}

#[test]
fn a_reopened_stream_gives_only_what_was_missed() {
    let (mut sim, console) = Simulation::playing("black");
    sim.stream_state("e2e4", json!({}));
    sim.fail_unavailable(GAME_STREAM);
    sim.play(console, "e7e5");
    sim.reply_ok("/move/");
    sim.wait(1);
    sim.stream_line(GAME_STREAM, &game_full("e2e4 e7e5 g1f3"));
    assert_eq!(sim.received(console), ["move e2e4", "move g1f3"]);
}

#[test]
fn a_line_that_cannot_be_used_reopens_the_stream() {
    for line in [json!("text"), json!({ "type": "gameState" }), game_state("e2e5", json!({}))] {
        let (mut sim, console) = Simulation::playing("black");
        let first = sim.call_id(GAME_STREAM);
        sim.stream_line(GAME_STREAM, &line);
        sim.wait(1);
        assert_ne!(sim.call_id(GAME_STREAM), first, "{line}");
        assert_eq!(sim.received(console), NOTHING);
    }
}

#[test]
fn an_unknown_kind_of_line_is_ignored() {
    let (mut sim, console) = Simulation::playing("black");
    sim.stream_line(GAME_STREAM, &json!({ "type": "confetti" }));
    sim.stream_state("e2e4", json!({}));
    assert_eq!(sim.received(console), ["move e2e4"]);
}

#[test]
fn clocks_are_clamped_and_come_before_the_move_and_the_end() {
    let (mut sim, console) = Simulation::playing("black");
    sim.stream_state("e2e4", json!({ "wtime": 70_000_000, "btime": 595_999 }));
    sim.stream_state("e2e4", json!({ "btime": -20, "status": "outoftime", "winner": "white" }));
    assert_eq!(
        sim.received_with_clocks(console),
        [
            "clock 1 65535 595",
            "move e2e4",
            "clock 1 600 0",
            &end(GameResult::Loss, Reason::Timeout)
        ]
    );
}

#[test]
fn another_requests_failure_waits_for_the_moves_clock_so_that_the_move_is_not_taken_back() {
    let (mut sim, console) = Simulation::playing("white");
    sim.send(console, ConsoleMessage::Chat(ChatText::truncating(b"hi")));
    sim.play(console, "e2e4");
    sim.fail_unavailable(CHAT);
    sim.reply_ok("/move/");
    sim.stream_state("e2e4", json!({}));
    assert_eq!(
        sim.received_with_clocks(console),
        ["chat 1 You: hi", "clock 1 600 600", &error(GatewayError::LichessUnavailable)]
    );
}
