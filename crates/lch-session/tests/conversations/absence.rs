//! An opponent who leaves, and claiming the game.

use lch_session::ConsoleId;
use lch_wire::{
    Capabilities, Claim, ConsoleMessage, GameResult, GatewayError, GatewayMessage, Reason,
};
use lichess_proto::ApiError;
use serde_json::json;

use crate::simulation::*;

fn opponent_leaves(sim: &mut Simulation, seconds: u32) {
    let line = json!({ "type": "opponentGone", "gone": true, "claimWinInSeconds": seconds });
    sim.stream_line(GAME_STREAM, &line);
}

fn gone(seconds: Option<u16>) -> String {
    text_of(GatewayMessage::OpponentGone(seconds))
}

fn on_opponents_turn(wanted: Capabilities) -> (Simulation, ConsoleId) {
    let (mut sim, console) = Simulation::after_two_plies(wanted);
    sim.play(console, "g1f3");
    sim.reply_ok("/move/");
    sim.stream_state(THREE_PLIES, json!({}));
    (sim, console)
}

#[test]
fn for_version_1_the_gateway_claims_the_win_when_it_is_due_unless_the_opponent_returns() {
    let (mut sim, console) = on_opponents_turn(Capabilities::NONE);
    opponent_leaves(&mut sim, 10);
    sim.wait(9);
    sim.stream_line(GAME_STREAM, &json!({ "type": "opponentGone", "gone": false }));
    sim.wait(60);
    opponent_leaves(&mut sim, 10);
    sim.wait(9);
    assert!(!sim.is_open("/claim-victory"));
    sim.wait(1);
    sim.fail_unavailable("/claim-victory");
    sim.wait(3);
    sim.reply_ok("/claim-victory");
    assert_eq!(sim.received(console), NOTHING);
}

#[test]
fn version_2_claims_the_game_itself() {
    let (mut sim, console) = on_opponents_turn(Capabilities::VERSION_2);
    opponent_leaves(&mut sim, 300);
    sim.wait(400);
    assert!(!sim.is_open("/claim"));
    sim.send(console, ConsoleMessage::Claim(Claim::Draw));
    sim.reply_ok("/claim-draw");
    sim.stream_state(THREE_PLIES, json!({ "status": "timeout" }));
    assert_eq!(sim.received(console), [gone(Some(300)), end(GameResult::Draw, Reason::Left)]);
}

#[test]
fn a_claim_on_our_own_turn_gets_an_error_and_is_not_sent() {
    for claim in [Claim::Win, Claim::Draw] {
        let (mut sim, console) = Simulation::after_two_plies(Capabilities::VERSION_2);
        opponent_leaves(&mut sim, 0);
        sim.send(console, ConsoleMessage::Claim(claim));
        assert_eq!(sim.received(console), [gone(Some(0)), error(GatewayError::MoveBeforeClaim)]);
        sim.play(console, "g1f3");
        sim.send(console, ConsoleMessage::Claim(claim));
        assert!(!sim.is_open("/claim"));
        sim.stream_state(THREE_PLIES, json!({}));
        assert!(sim.is_open("/claim"));
    }
}

#[test]
fn a_claim_before_both_sides_have_moved_gets_an_error() {
    let (mut sim, console) = Simulation::playing("black");
    sim.ask_for_version_2(console, Capabilities::VERSION_2);
    sim.send(console, ConsoleMessage::Claim(Claim::Win));
    assert_eq!(sim.received(console), [error(GatewayError::RequestRefused)]);
    assert!(!sim.is_open("/claim"));
}

#[test]
fn the_gateway_claims_only_after_the_player_has_moved() {
    let (mut sim, console) = Simulation::after_two_plies(Capabilities::NONE);
    opponent_leaves(&mut sim, 0);
    sim.wait(60);
    assert!(!sim.is_open("/claim"));
    sim.play(console, "g1f3");
    sim.stream_state(THREE_PLIES, json!({}));
    assert!(sim.is_open("/claim-victory"));
}

#[test]
fn a_move_of_the_opponent_ends_the_absence() {
    for wanted in [Capabilities::NONE, Capabilities::VERSION_2] {
        let (mut sim, console) = on_opponents_turn(wanted);
        opponent_leaves(&mut sim, 10);
        sim.stream_state(FOUR_PLIES, json!({}));
        sim.play(console, "f1b5");
        sim.stream_state(&format!("{FOUR_PLIES} f1b5"), json!({}));
        sim.wait(60);
        assert!(!sim.is_open("/claim"));
        if wanted == Capabilities::VERSION_2 {
            assert_eq!(sim.received(console), [&gone(Some(10)), "move b8c6", &gone(None)]);
        }
    }
}

#[test]
fn after_three_refusals_the_gateway_claims_again_only_if_lichess_repeats_the_absence() {
    let (mut sim, _) = on_opponents_turn(Capabilities::NONE);
    opponent_leaves(&mut sim, 0);
    for _ in 0..3 {
        sim.fail("/claim-victory", ApiError::Rejected("not gone".into()));
        sim.wait(3);
    }
    sim.wait(60);
    assert!(!sim.is_open("/claim"));
    opponent_leaves(&mut sim, 0);
    assert!(sim.is_open("/claim-victory"));
}

#[test]
fn lichesss_countdown_is_passed_on_only_when_the_time_to_claim_changes() {
    let (mut sim, console) = on_opponents_turn(Capabilities::VERSION_2);
    for seconds in [40, 34, 5, 0, 0, 0] {
        opponent_leaves(&mut sim, seconds);
        sim.wait(5);
    }
    assert_eq!(sim.received(console), [gone(Some(40)), gone(Some(5))]);
}
