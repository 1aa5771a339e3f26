//! Games continue after a lost stream, a reconnect or a restart.

use std::fs;

use serde_json::json;
use testkit::{
    board::Color,
    process::{Signal, eventually},
    release::RELEASES,
};

use crate::setup::{NEW_RAPID_GAME, Setup};

#[test]
fn a_lost_stream_is_reopened_and_a_long_line_is_read_whole() {
    let setup = Setup::new();
    let _gateway = setup.start_gateway(&[]);
    let mut console = setup.login(1);
    let id = setup.start_game(&mut console, Color::Black);
    setup.with_game(&id, |game| {
        game.close_stream();
        game.play("e4");
    });
    console.expect(&["move e2e4"]);
    let line = json!({ "padding": "x".repeat(50_000), "type": "chatLine", "username": "Bo", "text": "hi" });
    setup.with_game(&id, |game| game.send(&line));
    console.expect(&["chat 0 Bo: hi"]);
}

#[test]
fn chat_from_while_the_stream_or_the_console_was_away_is_fetched() {
    let setup = Setup::new();
    let _gateway = setup.start_gateway(&[]);
    let mut console = setup.login(1);
    let id = setup.start_game(&mut console, Color::Black);
    setup.with_game(&id, |game| {
        game.send_chat("Bo", "one");
        game.close_stream();
        game.send_chat("Bo", "two");
    });
    setup.wait_for_game(&id, |game| game.has_open_stream());
    setup.with_game(&id, |game| game.send_chat("Bo", "three"));
    console.expect(&["chat 0 Bo: one", "chat 0 Bo: two", "chat 0 Bo: three"]);
    console.expect_no_more();

    let mut resumed = setup.login(1);
    resumed.expect(&["start black Game0001 10+0 0x00"]);
    resumed.expect(&["chat 0 Bo: one", "chat 0 Bo: two", "chat 0 Bo: three"]);
}

#[test]
fn a_resumed_game_shows_its_chat_unless_the_account_is_in_kid_mode() {
    let setup = Setup::new();
    setup.write_token_file(2, br#"{"token": "lip_kid"}"#);
    let _gateway = setup.start_gateway(&[]);
    let [mut kid, mut adult] = [(2, "kid"), (1, "Al")].map(|(user, account)| {
        let id = setup.lichess.with(|state| state.start_game(account, Color::White, "lobby"));
        setup.with_game(&id, |game| game.send_chat("Bo", "hi"));
        let mut console = setup.login(user);
        console.expect(&[&format!("start white {id} 10+0 0x00")]);
        let request = format!("{account} GET /api/account ");
        setup.lichess.wait_until("the account", |state| state.count_requests(&request) == 1);
        console
    });
    adult.expect(&["chat 0 Bo: hi"]);
    kid.expect_no_more();
}

#[test]
fn an_outage_is_reported_and_the_game_continues_after_it() {
    let mut setup = Setup::new();
    let _gateway = setup.start_gateway(&[]);
    let mut console = setup.login(1);
    let id = setup.start_game(&mut console, Color::Black);
    setup.lichess.stop_listening();
    console.expect(&["error 7 0 0"]);
    setup.with_game(&id, |game| game.play("e4"));
    setup.lichess.listen_again();
    console.expect(&["move e2e4"]);
    setup.play_moves(&mut console, &id, "e7e5 g1f3");
}

#[test]
fn a_silent_stream_is_given_up_and_reopened() {
    let setup = Setup::new();
    let _gateway = setup.start_gateway(&[]);
    let mut console = setup.login(1);
    let id = setup.start_game(&mut console, Color::Black);
    setup.with_game(&id, |game| {
        game.freeze_stream();
        game.play("e4");
    });
    console.expect(&["move e2e4"]);
}

#[test]
fn a_console_that_reconnects_resumes_and_its_old_connection_gets_an_error() {
    let setup = Setup::new();
    let _gateway = setup.start_gateway(&[]);
    let mut old = setup.login(7);
    let id = setup.start_game(&mut old, Color::White);
    setup.play_moves(&mut old, &id, "e2e4 e7e5");
    let mut new = setup.login(7);
    new.expect(&["start white Game0001 10+0 0x00", "move e2e4", "move e7e5"]);
    old.expect(&["error 7 0 0"]);
    drop(old);
    setup.play_moves(&mut new, &id, "g1f3 b8c6");
}

#[test]
fn after_a_stop_or_a_crash_users_of_one_token_resume_their_own_games() {
    for signal in [Signal::TERM, Signal::KILL] {
        let setup = Setup::new();
        let mut gateway = setup.start_gateway(&[]);
        let ids = [(7, "e2e4"), (8, "d2d4")].map(|(user, uci)| {
            let mut console = setup.login(user);
            let id = setup.start_game(&mut console, Color::Black);
            setup.play_moves(&mut console, &id, uci);
            id
        });
        let seats = || fs::read_to_string(setup.seats_file()).ok();
        eventually(|| seats().filter(|seats| seats.contains(&ids[1])), || "the seats file".into());
        gateway.signal(signal);
        gateway.wait();

        let _gateway = setup.start_gateway(&[]);
        setup.login(8).expect(&["start black Game0002 10+0 0x00", "move d2d4"]);
        setup.login(7).expect(&["start black Game0001 10+0 0x00", "move e2e4"]);
        setup.login(9).expect_no_more();
    }
}

#[test]
fn the_seats_file_of_each_release_gives_users_their_own_games() {
    for release in RELEASES {
        let setup = Setup::new();
        release.copy("lichess.sock.seats", &setup.seats_file());
        for _ in 0..2 {
            setup.lichess.with(|state| state.start_game("Club", Color::Black, "lobby"));
        }
        let _gateway = setup.start_gateway(&[]);
        setup.login(8).expect(&["start black Game0002 10+0 0x00"]);
        setup.login(7).expect(&["start black Game0001 10+0 0x00"]);
    }
}

#[test]
fn a_broken_seats_file_is_copied_aside_and_ignored() {
    let setup = Setup::new();
    fs::write(setup.seats_file(), "{broken").unwrap();
    let gateway = setup.start_gateway(&[]);
    gateway.wait_for_log("kept as .corrupt");
    let copy = setup.seats_file().with_added_extension("corrupt");
    assert_eq!(fs::read_to_string(copy).unwrap(), "{broken");
    setup.start_game(&mut setup.login(7), Color::White);
}

#[test]
fn a_personal_account_resumes_a_game_that_the_gateway_never_saw() {
    let setup = Setup::new();
    let id = setup.lichess.with(|state| state.start_game("Al", Color::Black, "lobby"));
    setup.with_game(&id, |game| game.play("c4"));
    let _gateway = setup.start_gateway(&[]);
    let mut console = setup.login(1);
    console.send(&NEW_RAPID_GAME);
    console.expect(&["start black Game0001 10+0 0x00", "move c2c4", "error 4 0 0"]);
}

#[test]
fn a_game_that_ended_while_its_console_was_away_does_not_block_the_next() {
    let setup = Setup::new();
    let _gateway = setup.start_gateway(&[]);
    let id = setup.start_game(&mut setup.login(7), Color::White);
    setup.wait_for_game(&id, |game| !game.has_open_stream());
    setup.with_game(&id, |game| game.end("outoftime", Some(Color::Black)));
    assert_eq!(setup.start_game(&mut setup.login(7), Color::White), "Game0002");
}
