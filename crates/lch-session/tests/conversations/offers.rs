//! Draws, takebacks and an opponent who leaves, for consoles of both versions.

use lch_wire::{
    Capabilities, Claim, ConsoleMessage, GameResult, GatewayError, GatewayMessage, Offers, Reason,
};
use serde_json::json;

use crate::simulation::*;

const BY_OPPONENT: Offers = Offers { opponent: true, own: false };
const OWN: Offers = Offers { opponent: false, own: true };

fn opponent_leaves(sim: &mut Simulation, seconds: u32) {
    let line = json!({ "type": "opponentGone", "gone": true, "claimWinInSeconds": seconds });
    sim.stream_line(GAME_STREAM, &line);
}

fn opponent_returns(sim: &mut Simulation) {
    sim.stream_line(GAME_STREAM, &json!({ "type": "opponentGone", "gone": false }));
}

#[test]
fn version_1_gets_no_offers_and_the_gateway_declines_a_takeback_once() {
    let (mut sim, console) = Simulation::playing("white");
    sim.stream_state("", json!({ "bdraw": true, "btakeback": true }));
    sim.reply_ok("/takeback/no");
    sim.stream_state("", json!({ "btakeback": true }));
    assert!(!sim.is_open("/takeback/"));
    sim.send(console, ConsoleMessage::Draw(true));
    assert_eq!(sim.received(console), [error(GatewayError::UnknownMessage { message_type: 0x0a })]);
}

#[test]
fn for_version_1_the_gateway_claims_the_win_when_it_is_due_unless_the_opponent_returns() {
    let (mut sim, console) = Simulation::playing("white");
    opponent_leaves(&mut sim, 10);
    sim.wait(9);
    opponent_returns(&mut sim);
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
fn version_2_is_told_of_each_change_once_and_decides_itself() {
    let (mut sim, console) = Simulation::playing("white");
    sim.ask_for_version_2(console, Capabilities::VERSION_2);
    sim.stream_state("", json!({ "bdraw": true }));
    sim.stream_state("", json!({ "bdraw": true, "btakeback": true }));
    sim.stream_state("", json!({ "wdraw": true }));
    opponent_leaves(&mut sim, 300);
    sim.wait(400);
    assert_eq!(
        sim.received(console),
        [
            GatewayMessage::DrawOffers(BY_OPPONENT),
            GatewayMessage::TakebackOffers(BY_OPPONENT),
            GatewayMessage::DrawOffers(OWN),
            GatewayMessage::TakebackOffers(Offers::default()),
            GatewayMessage::OpponentGone(Some(300))
        ]
        .map(text_of)
    );
    assert!(!sim.is_open("/takeback/") && !sim.is_open("/claim"));
    sim.send(console, ConsoleMessage::Claim(Claim::Draw));
    sim.reply_ok("/claim-draw");
    sim.stream_state("", json!({ "status": "timeout" }));
    assert_eq!(sim.received(console), [end(GameResult::Draw, Reason::Left)]);
}

#[test]
fn a_console_gets_only_the_capabilities_it_asks_for() {
    let (mut sim, console) = Simulation::playing("white");
    sim.ask_for_version_2(console, Capabilities::DRAWS);
    sim.stream_state("", json!({ "bdraw": true, "btakeback": true }));
    opponent_leaves(&mut sim, 5);
    assert_eq!(sim.received(console), [text_of(GatewayMessage::DrawOffers(BY_OPPONENT))]);
    assert!(sim.is_open("/takeback/no"));
}

#[test]
fn a_takeback_corrects_the_board_with_or_without_the_capability() {
    let taken_back = text_of(GatewayMessage::TakenBack { plies: 1 });
    for (wanted, expected) in [
        (Capabilities::TAKEBACKS, vec![taken_back.as_str()]),
        (Capabilities::NONE, vec!["start black Game0001 10+0 0x00", "move e2e4"]),
    ] {
        let (mut sim, console) = Simulation::playing("black");
        sim.ask_for_version_2(console, wanted);
        sim.stream_state("e2e4", json!({}));
        sim.play(console, "e7e5");
        sim.stream_state("e2e4 e7e5 g1f3", json!({}));
        sim.received(console);
        sim.stream_state("e2e4", json!({}));
        assert_eq!(sim.received(console), expected);
        sim.play(console, "c7c5");
        assert!(sim.is_open("/move/c7c5"));
    }
}
