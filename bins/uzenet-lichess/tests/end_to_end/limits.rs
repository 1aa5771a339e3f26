//! Lichess's rate limits.

use testkit::{board::Color, stand_in::Fault, uzebox::Uzebox};

use crate::setup::{ABORT, NEW_RAPID_GAME, Setup, new_game};

const NEW_COMPUTER_GAME: [u8; 4] = new_game(0x10, 5, 0);

/// Orders a game against the computer and aborts it. Returns false if the console must wait.
fn start_and_abort(console: &mut Uzebox) -> bool {
    console.send(&NEW_COMPUTER_GAME);
    if console.receive().starts_with("error 3 3 ") {
        return false;
    }
    console.send(&ABORT);
    console.expect(&["end 4 9 0"]);
    true
}

#[test]
fn a_user_who_aborts_and_reconnects_leaves_starts_for_others() {
    let setup = Setup::new();
    let _gateway = setup.start_gateway(&[]);
    let started = [7, 7, 7, 7, 7, 8, 9, 10].map(|user| start_and_abort(&mut setup.login(user)));
    assert_eq!(started, [true, true, true, false, false, true, true, false]);
    assert_eq!(setup.lichess.with(|state| state.count_requests("/challenge/ai")), 5);
}

#[test]
fn an_operator_can_state_another_limit() {
    let setup = Setup::new();
    setup.lichess.with(|state| state.ignores_rate_limit = true);
    let _gateway = setup.start_gateway(&["--starts-per-minute", "8"]);
    let started = (10..20).filter(|&user| start_and_abort(&mut setup.login(user)));
    assert_eq!(started.count(), 8);
}

#[test]
fn a_second_seek_of_one_account_does_not_stop_other_games_from_starting() {
    let setup = Setup::new();
    setup.lichess.with(|state| state.seeking_elsewhere.insert("Al".into()));
    let _gateway = setup.start_gateway(&[]);
    let mut console = setup.login(1);
    console.send(&NEW_RAPID_GAME);
    console.expect(&["error 3 3 60"]);
    assert!(start_and_abort(&mut console));
    setup.start_game(&mut setup.login(2), Color::White);
}

#[test]
fn a_429_on_the_event_stream_does_not_withhold_moves() {
    let setup = Setup::new();
    let _gateway = setup.start_gateway(&[]);
    let id = setup.lichess.with(|state| state.start_game("Al", Color::White, "lobby"));
    let mut playing = setup.login(1);
    playing.expect(&["start white Game0001 10+0 0x00"]);
    setup.write_token_file(3, br#"{"token": "lip_Al"}"#);
    setup.lichess.inject_once("/api/stream/event", Fault::Status(429));
    let mut seeking = setup.login(3);
    seeking.send(&NEW_RAPID_GAME);
    seeking.expect(&["error 3 3 60"]);
    setup.play_moves(&mut playing, &id, "e2e4 e7e5");
}
