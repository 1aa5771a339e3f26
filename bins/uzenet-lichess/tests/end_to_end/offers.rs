//! Draws, takebacks and claims.

use testkit::{board::Color, uzebox::Uzebox};

use crate::setup::{HELLO_VERSION_2, Setup};

const DRAW_YES: [u8; 4] = [0x0a, 1, 0, 0];
const DRAW_NO: [u8; 4] = [0x0a, 0, 0, 0];
const TAKEBACK_YES: [u8; 4] = [0x0b, 1, 0, 0];
const CLAIM_WIN: [u8; 4] = [0x0c, 0, 0, 0];

/// A version 2 console as White after 1. e4 e5, and its game's id.
fn version_2_game(setup: &Setup) -> (Uzebox, String) {
    let mut console = setup.login(1);
    console.send(&HELLO_VERSION_2);
    console.expect(&["hello 2 7 0"]);
    let id = setup.start_game(&mut console, Color::White);
    setup.play_moves(&mut console, &id, "e2e4 e7e5");
    (console, id)
}

#[test]
fn a_version_2_console_accepts_a_takeback_and_a_draw() {
    let setup = Setup::new();
    let _gateway = setup.start_gateway(&[]);
    let (mut console, id) = version_2_game(&setup);
    setup.with_game(&id, |game| game.offer_takeback(Color::Black));
    console.expect(&["chat 0 lichess: Takeback sent", "takeback 1 0 0"]);
    console.send(&TAKEBACK_YES);
    console.expect(&["taken-back 0 0 1", "takeback 0 0 0"]);
    setup.play_moves(&mut console, &id, "c7c5");
    setup.with_game(&id, |game| game.offer_draw(Color::Black));
    console.expect(&["chat 0 lichess: Black offers draw", "draw 1 0 0"]);
    console.send(&DRAW_YES);
    console.expect(&["end 3 5 0"]);
}

#[test]
fn a_declined_draw_is_closed_and_cannot_be_offered_again_at_once() {
    let setup = Setup::new();
    let _gateway = setup.start_gateway(&[]);
    let (mut console, id) = version_2_game(&setup);
    console.send(&DRAW_YES);
    console.expect(&["chat 0 lichess: White offers draw", "draw 2 0 0"]);
    setup.with_game(&id, |game| game.decline_draw(Color::Black));
    console.expect(&["chat 0 lichess: Black declines draw", "draw 0 0 0"]);
    console.send(&DRAW_YES);
    console.expect(&["error 10 2 21"]);

    setup.with_game(&id, |game| game.offer_draw(Color::Black));
    console.expect(&["chat 0 lichess: Black offers draw", "draw 1 0 0"]);
    console.send(&DRAW_NO);
    // The reply and the chat line may come in either order.
    let mut received = [console.receive(), console.receive()];
    received.sort();
    assert_eq!(received, ["chat 0 lichess: White declines draw", "draw 0 0 0"]);
}

#[test]
fn a_takeback_that_a_players_preferences_forbid_gets_an_error() {
    let setup = Setup::new();
    let _gateway = setup.start_gateway(&[]);
    let (mut console, id) = version_2_game(&setup);
    setup.with_game(&id, |game| game.forbids_takebacks = true);
    console.send(&TAKEBACK_YES);
    console.expect(&["error 10 1 0"]);
}

#[test]
fn a_claim_needs_a_move_first_and_an_opponent_who_moves_is_back() {
    let setup = Setup::new();
    let _gateway = setup.start_gateway(&[]);
    let (mut console, id) = version_2_game(&setup);
    setup.with_game(&id, |game| game.make_opponent_leave());
    console.expect(&["gone 1 0 0"]);
    console.send(&CLAIM_WIN);
    console.expect(&["error 11 0 0"]);
    setup.play_moves(&mut console, &id, "g1f3 b8c6");
    console.expect(&["gone 0 0 0"]);

    setup.with_game(&id, |game| game.make_opponent_leave());
    console.expect(&["gone 1 0 0"]);
    console.play("f1b5");
    console.send(&CLAIM_WIN);
    console.expect(&["end 1 11 0"]);
    assert_eq!(setup.lichess.with(|state| state.count_requests("/claim-victory")), 1);
}

#[test]
fn for_a_version_1_console_the_gateway_declines_a_takeback_and_claims_a_win() {
    let setup = Setup::new();
    let _gateway = setup.start_gateway(&[]);
    let mut console = setup.login(1);
    let id = setup.start_game(&mut console, Color::White);
    setup.play_moves(&mut console, &id, "e2e4 e7e5");
    setup.with_game(&id, |game| {
        game.make_opponent_leave();
        game.offer_takeback(Color::Black);
    });
    console.expect(&["chat 0 lichess: Takeback sent", "chat 0 lichess: Takeback declined"]);
    console.play("g1f3");
    console.expect(&["end 1 3 0"]);
    assert_eq!(setup.lichess.with(|state| state.count_requests("/claim-victory")), 1);
}
