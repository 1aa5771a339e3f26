//! Draws and takebacks, for consoles of both versions.

use lch_session::ConsoleId;
use lch_wire::{Capabilities, ConsoleMessage, GatewayError, GatewayMessage, Offers};
use serde_json::json;

use crate::simulation::*;

const NONE: Offers = Offers { opponent: false, own: false };
const BY_OPPONENT: Offers = Offers { opponent: true, own: false };
const OWN: Offers = Offers { opponent: false, own: true };

fn draw(offers: Offers) -> String {
    text_of(GatewayMessage::DrawOffers(offers))
}

fn takeback(offers: Offers) -> String {
    text_of(GatewayMessage::TakebackOffers(offers))
}

fn too_early(wait_plies: u8) -> String {
    error(GatewayError::OfferTooEarly { wait_plies })
}

/// White's console after 1. e4 e5, with Black's draw offer open.
fn offered_a_draw() -> (Simulation, ConsoleId) {
    let (mut sim, console) = Simulation::after_two_plies(Capabilities::VERSION_2);
    sim.stream_state(TWO_PLIES, json!({ "bdraw": true }));
    assert_eq!(sim.received(console), [draw(BY_OPPONENT)]);
    (sim, console)
}

/// White's console after 1. e4 e5, with its own draw offer open.
fn offering_a_draw() -> (Simulation, ConsoleId) {
    let (mut sim, console) = Simulation::after_two_plies(Capabilities::VERSION_2);
    sim.send(console, ConsoleMessage::Draw(true));
    sim.reply_ok("/draw/yes");
    sim.stream_state(TWO_PLIES, json!({ "wdraw": true }));
    assert_eq!(sim.received(console), [draw(OWN)]);
    (sim, console)
}

#[test]
fn version_1_gets_no_offers_and_the_gateway_declines_a_takeback_once() {
    let (mut sim, console) = Simulation::after_two_plies(Capabilities::NONE);
    sim.stream_state(TWO_PLIES, json!({ "bdraw": true, "btakeback": true }));
    sim.reply_ok("/takeback/no");
    sim.stream_state(TWO_PLIES, json!({ "btakeback": true }));
    assert!(!sim.is_open("/takeback/"));
    sim.send(console, ConsoleMessage::Draw(true));
    assert_eq!(sim.received(console), [error(GatewayError::UnknownMessage { message_type: 0x0a })]);
}

#[test]
fn version_2_is_told_of_each_change_once_and_decides_itself() {
    let (mut sim, console) = offered_a_draw();
    sim.stream_state(TWO_PLIES, json!({ "bdraw": true, "btakeback": true }));
    sim.wait(400);
    assert!(!sim.is_open("/takeback/"));
    sim.stream_state(TWO_PLIES, json!({ "wdraw": true }));
    assert_eq!(sim.received(console), [takeback(BY_OPPONENT), draw(OWN), takeback(NONE)]);
}

#[test]
fn a_console_gets_only_the_capabilities_it_asks_for() {
    let (mut sim, console) = Simulation::after_two_plies(Capabilities::DRAWS);
    sim.stream_state(TWO_PLIES, json!({ "bdraw": true, "btakeback": true }));
    sim.stream_line(
        GAME_STREAM,
        &json!({ "type": "opponentGone", "gone": true, "claimWinInSeconds": 5 }),
    );
    assert_eq!(sim.received(console), [draw(BY_OPPONENT)]);
    assert!(sim.is_open("/takeback/no"));
}

#[test]
fn only_the_servers_notice_about_the_right_side_closes_a_draw_offer() {
    let (mut sim, console) = offering_a_draw();
    sim.stream_chat("Bo", "Black declines draw");
    sim.stream_chat("Bo", "lichess: Black declines draw");
    sim.stream_chat("lichess", "White declines draw");
    assert!(sim.received(console).iter().all(|message| message.starts_with("chat")));
    sim.stream_chat("lichess", "Black declines draw");
    assert_eq!(sim.received(console), ["chat 0 lichess: Black declines draw", &draw(NONE)]);
}

#[test]
fn a_cancelled_draw_offer_is_closed() {
    let (mut sim, console) = offered_a_draw();
    sim.stream_chat("lichess", "Draw offer cancelled");
    assert_eq!(sim.received(console)[1..], [draw(NONE)]);
}

#[test]
fn our_own_decline_closes_the_offer_without_a_notice_but_only_if_it_worked() {
    let (mut sim, console) = offered_a_draw();
    sim.send(console, ConsoleMessage::Draw(false));
    sim.fail_unavailable("/draw/no");
    assert_eq!(sim.received(console), [error(GatewayError::LichessUnavailable)]);
    sim.send(console, ConsoleMessage::Draw(false));
    sim.reply_ok("/draw/no");
    assert_eq!(sim.received(console), [draw(NONE)]);
}

#[test]
fn a_move_declines_the_other_sides_offers_although_its_state_carries_them() {
    let (mut sim, console) = offered_a_draw();
    let offers = json!({ "bdraw": true, "btakeback": true });
    sim.stream_state(TWO_PLIES, offers.clone());
    sim.play(console, "g1f3");
    sim.stream_state(THREE_PLIES, offers);
    assert_eq!(sim.received(console), [takeback(BY_OPPONENT), draw(NONE), takeback(NONE)]);
}

#[test]
fn an_offer_stays_open_through_its_makers_move_until_the_answering_move() {
    let (mut sim, console) = offering_a_draw();
    sim.play(console, "g1f3");
    sim.stream_state(THREE_PLIES, json!({ "wdraw": true }));
    sim.wait(60);
    assert_eq!(sim.received(console), NOTHING);
    sim.stream_state(FOUR_PLIES, json!({ "wdraw": true }));
    assert_eq!(sim.received(console), ["move b8c6", &draw(NONE)]);
}

#[test]
fn accepting_an_offer_that_our_move_is_declining_makes_no_new_offer() {
    let (mut sim, console) = offered_a_draw();
    sim.play(console, "g1f3");
    sim.send(console, ConsoleMessage::Draw(true));
    sim.stream_state(THREE_PLIES, json!({ "bdraw": true }));
    assert_eq!(sim.received(console), [draw(NONE), error(GatewayError::NoOpenOffer)]);
    assert!(!sim.is_open("/draw/"));
}

#[test]
fn accepting_an_offer_that_ended_while_the_stream_was_down_makes_no_new_offer() {
    let (mut sim, console) = offered_a_draw();
    sim.fail_unavailable(GAME_STREAM);
    sim.send(console, ConsoleMessage::Draw(true));
    sim.wait(1);
    sim.stream_line(GAME_STREAM, &game_full(TWO_PLIES));
    assert_eq!(sim.received(console), [draw(NONE), error(GatewayError::NoOpenOffer)]);
    assert!(!sim.is_open("/draw/"));
}

#[test]
fn a_resignation_does_not_wait_behind_an_offer_while_the_stream_is_down() {
    let (mut sim, console) = offered_a_draw();
    sim.fail_unavailable(GAME_STREAM);
    sim.send(console, ConsoleMessage::Draw(true));
    sim.send(console, ConsoleMessage::Resign);
    assert!(sim.is_open("/resign"));
}

#[test]
fn an_old_decline_in_the_fetched_chat_does_not_close_a_new_offer() {
    let (mut sim, console) = offered_a_draw();
    sim.reopen_stream(TWO_PLIES, json!({ "bdraw": true }));
    sim.reply_with_chat(&[("lichess", "White declines draw")]);
    assert_eq!(sim.received(console), ["chat 0 lichess: White declines draw"]);
}

#[test]
fn offers_before_the_second_ply_and_answers_to_no_offer_get_an_error() {
    let (mut sim, console) = Simulation::playing("black");
    sim.ask_for_version_2(console, Capabilities::VERSION_2);
    sim.stream_state("e2e4", json!({}));
    sim.received(console);
    for (message, expected) in [
        (ConsoleMessage::Draw(true), too_early(1)),
        (ConsoleMessage::Takeback(true), too_early(1)),
        (ConsoleMessage::Draw(false), error(GatewayError::NoOpenOffer)),
        (ConsoleMessage::Takeback(false), error(GatewayError::NoOpenOffer)),
    ] {
        sim.send(console, message);
        assert_eq!(sim.received(console), [expected]);
    }
    assert!(!sim.is_open("/draw/") && !sim.is_open("/takeback/"));
    sim.play(console, "e7e5");
    sim.send(console, ConsoleMessage::Draw(true));
    sim.stream_state(TWO_PLIES, json!({}));
    assert!(sim.is_open("/draw/yes"));
}

#[test]
fn the_next_draw_offer_is_allowed_21_plies_after_the_last() {
    let (mut sim, console) = offering_a_draw();
    sim.send(console, ConsoleMessage::Draw(true));
    assert_eq!(sim.received(console), [error(GatewayError::OfferAlreadyOpen)]);
    let twenty_more = format!("{TWO_PLIES} {}", "g1f3 g8f6 f3g1 f6g8 ".repeat(5));
    sim.stream_state(&twenty_more, json!({}));
    sim.send(console, ConsoleMessage::Draw(true));
    assert_eq!(sim.received(console).pop().unwrap(), too_early(1));
    sim.stream_state(&format!("{twenty_more} d2d4"), json!({}));
    sim.send(console, ConsoleMessage::Draw(true));
    assert!(sim.is_open("/draw/yes"));
}

#[test]
fn a_recent_offer_of_our_own_does_not_prevent_accepting_one() {
    let (mut sim, console) = offering_a_draw();
    sim.stream_chat("lichess", "Black declines draw");
    sim.stream_state(TWO_PLIES, json!({ "bdraw": true }));
    sim.send(console, ConsoleMessage::Draw(true));
    assert!(sim.is_open("/draw/yes"));
}

#[test]
fn the_computer_takes_no_draw_offer_but_grants_a_takeback_at_once() {
    let mut sim = Simulation::new();
    let console = sim.login(1);
    sim.ask_for_version_2(console, Capabilities::VERSION_2);
    sim.send(console, PLAY_COMPUTER);
    sim.reply(COMPUTER, json!({ "id": "Game0001" }));
    let mut full = game_full("e2e4");
    full["black"] = json!({ "aiLevel": 1 });
    sim.stream_line(GAME_STREAM, &full);
    sim.received(console);
    sim.send(console, ConsoleMessage::Draw(true));
    assert_eq!(sim.received(console), [error(GatewayError::NoDrawWithComputer)]);
    sim.send(console, ConsoleMessage::Takeback(true));
    sim.stream_state("", json!({}));
    sim.reply_ok("/takeback/yes");
    sim.wait(60);
    assert_eq!(sim.received(console), [text_of(GatewayMessage::TakenBack { plies: 0 })]);
}

#[test]
fn an_offer_that_no_state_shows_within_five_seconds_was_ignored() {
    for offer in [ConsoleMessage::Draw(true), ConsoleMessage::Takeback(true)] {
        let (mut sim, console) = Simulation::after_two_plies(Capabilities::VERSION_2);
        sim.send(console, offer);
        sim.reply_ok("/yes");
        sim.wait(4);
        assert_eq!(sim.received(console), NOTHING);
        sim.wait(1);
        assert_eq!(sim.received(console), [error(GatewayError::OfferIgnored)]);
        sim.send(console, offer);
        assert!(sim.is_open("/yes"));
    }
}

#[test]
fn a_request_for_a_takeback_can_be_withdrawn() {
    let (mut sim, console) = Simulation::after_two_plies(Capabilities::VERSION_2);
    sim.stream_state(TWO_PLIES, json!({ "wtakeback": true }));
    sim.send(console, ConsoleMessage::Takeback(false));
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
