use std::fs;

use serde_json::json;
use testkit::{
    board::{Color, Game},
    process::{Signal, eventually},
};

use crate::rig::{RAPID, Site};

#[test]
fn defect_11_a_lost_stream_is_reopened_and_a_long_line_is_read_whole() {
    let site = Site::new();
    let (_gateway, mut console) = (site.start(&[]), site.login(1));
    let id = site.begin(&mut console, Color::Black);
    site.game(&id, |game| {
        game.close_stream();
        game.play("e4");
    });
    console.expect(&["move e2e4"]);
    let line = json!({ "padding": "x".repeat(50_000), "type": "chatLine", "username": "Bo", "text": "hi" });
    site.game(&id, |game| game.send(&line));
    console.expect(&["chat 0 Bo: hi"]);
}

#[test]
fn an_outage_is_reported_and_the_game_goes_on_after_it() {
    let mut site = Site::new();
    let (_gateway, mut console) = (site.start(&[]), site.login(1));
    let id = site.begin(&mut console, Color::Black);
    site.lichess.stop_listening();
    console.expect(&["error 7 0 0"]);
    site.game(&id, |game| game.play("e4"));
    site.lichess.listen_again();
    console.expect(&["move e2e4"]);
    site.play(&mut console, &id, "e7e5 g1f3");
}

#[test]
fn a_silent_stream_is_given_up_and_reopened() {
    let site = Site::new();
    let (_gateway, mut console) = (site.start(&[]), site.login(1));
    let id = site.begin(&mut console, Color::Black);
    site.game(&id, |game| {
        game.freeze_stream();
        game.play("e4");
    });
    console.expect(&["move e2e4"]);
}

#[test]
fn a_console_that_reconnects_resumes_and_its_old_tunnel_is_told() {
    let site = Site::new();
    let (_gateway, mut old) = (site.start(&[]), site.login(7));
    let id = site.begin(&mut old, Color::White);
    site.play(&mut old, &id, "e2e4 e7e5");
    let mut new = site.login(7);
    new.expect(&["start white Game0001 10+0 0x00", "move e2e4", "move e7e5"]);
    old.expect(&["error 7 0 0"]);
    drop(old);
    site.play(&mut new, &id, "g1f3 b8c6");
}

#[test]
fn after_a_stop_or_a_crash_users_of_one_token_resume_their_own_games() {
    for signal in [Signal::TERM, Signal::KILL] {
        let site = Site::new();
        let mut gateway = site.start(&[]);
        let ids = [(7, "e2e4"), (8, "d2d4")].map(|(user, uci)| {
            let mut console = site.login(user);
            let id = site.begin(&mut console, Color::Black);
            site.play(&mut console, &id, uci);
            id
        });
        let seats = || fs::read_to_string(site.socket().with_added_extension("seats")).ok();
        eventually(|| seats().filter(|seats| seats.contains(&ids[1])), || "the seats file".into());
        gateway.signal(signal);
        gateway.wait();

        let _gateway = site.start(&[]);
        site.login(8).expect(&["start black Game0002 10+0 0x00", "move d2d4"]);
        site.login(7).expect(&["start black Game0001 10+0 0x00", "move e2e4"]);
        site.login(9).expect_no_more();
    }
}

#[test]
fn a_personal_account_resumes_a_game_that_the_gateway_never_saw() {
    let site = Site::new();
    let id = site.lichess.with(|state| state.start_game("Al", Color::Black, "lobby"));
    site.game(&id, |game| game.play("c4"));
    let (_gateway, mut console) = (site.start(&[]), site.login(1));
    console.send(&RAPID);
    console.expect(&["start black Game0001 10+0 0x00", "move c2c4", "error 4 0 0"]);
}

#[test]
fn a_game_that_ended_while_its_console_was_away_does_not_block_the_next() {
    let site = Site::new();
    let _gateway = site.start(&[]);
    let id = site.begin(&mut site.login(7), Color::White);
    site.await_game(&id, |game| !Game::has_open_stream(game));
    site.game(&id, |game| game.end("outoftime", Some(Color::Black)));
    assert_eq!(site.begin(&mut site.login(7), Color::White), "Game0002");
}
