//! The daemon's socket, files, flags, metrics and signals.

use std::{fs, os::unix::net::UnixListener};

use testkit::{
    board::Color,
    conventions,
    process::{Finished, RunningProgram, Signal, assert_has, run_to_end},
    uzebox::Uzebox,
};

use crate::setup::{AS_WHITE, GUEST, NEW_RAPID_GAME, Setup, make_fifo, new_game, start_and_wait};

/// Starts a game for `user`, and returns the Lichess account that plays it.
fn account_of(setup: &Setup, user: u16) -> String {
    let id = setup.start_game(&mut setup.login(user), Color::White);
    setup.with_game(&id, |game| game.account.clone())
}

#[test]
fn a_stale_socket_is_replaced_and_a_live_one_or_a_file_is_not() {
    let setup = Setup::new();
    fs::write(setup.socket(), "precious").unwrap();
    let Finished { code, log, .. } = run_to_end(&mut setup.command());
    assert_eq!((code, fs::read_to_string(setup.socket()).unwrap().as_str()), (2, "precious"));
    assert_has(&log, "is not a socket");

    fs::remove_file(setup.socket()).unwrap();
    drop(UnixListener::bind(setup.socket()).unwrap());
    let _gateway = setup.start_gateway(&[]);
    let Finished { code, log, .. } = run_to_end(&mut setup.command());
    assert_eq!(code, 1);
    assert_has(&log, "is in use");
    setup.login(1).expect_no_more();
}

#[test]
fn a_users_own_token_comes_first_then_the_shared_one_then_an_error() {
    let setup = Setup::new();
    setup.write_token_file(GUEST, br#"{"token": "lip_NotForGuests"}"#);
    let gateway = setup.start_gateway(&[]);
    assert_eq!([1, 7, GUEST].map(|user| account_of(&setup, user)), ["Al", "Club", "Club"]);
    drop(gateway);

    let _gateway = start_and_wait(setup.command().env_remove("LICHESS_SHARED_TOKEN"));
    let mut console = setup.login(8);
    console.send(&NEW_RAPID_GAME);
    console.expect(&["error 2 0 0"]);
}

#[test]
fn a_token_file_is_read_however_it_was_saved() {
    let setup = Setup::new();
    let utf16 = "\u{feff}{\r\n  \"Token\" : \" lip_Di \"\r\n}\r\n"
        .encode_utf16()
        .flat_map(u16::to_le_bytes);
    setup.write_token_file(3, &utf16.collect::<Vec<_>>());
    setup.write_token_file(4, b"\xef\xbb\xbf{\"token\": \"lip_Ed\"}");
    setup.write_token_file(5, b"{\"name\": \"Ren\xe9\", \"token\": \"lip_Fay\"}");
    let _gateway = setup.start_gateway(&[]);
    assert_eq!([3, 4, 5].map(|user| account_of(&setup, user)), ["Di", "Ed", "Fay"]);
}

#[test]
fn a_broken_token_file_is_logged_with_its_cause_and_no_token_is_logged() {
    let setup = Setup::new();
    let gateway = setup.start_gateway(&["-vv"]);
    for (user, text, cause) in [
        (3, r#"{"token": "lip_Hidden"#, "3.json: not JSON"),
        (4, r#""lip_Hidden""#, "4.json: it has no \"token\""),
        (5, r#"{"token": ["lip_Hidden"]}"#, "5.json: \"token\" is not a string"),
        (6, r#"{"token": "lip_Hidden\r\nHost: x"}"#, "6.json: \"token\": "),
    ] {
        setup.write_token_file(user, text.as_bytes());
        assert_eq!(account_of(&setup, user), "Club");
        gateway.wait_for_log(cause);
    }
    setup.write_token_file(7, br#"{"token": "Hidden"}"#);
    let mut console = setup.login(7);
    console.send(&NEW_RAPID_GAME);
    console.expect(&["error 3 2 0"]);
    let log = gateway.log();
    assert!(!log.contains("Hidden") && !log.contains("lip_"), "{log}");
}

#[test]
fn the_user_id_can_be_big_endian() {
    let setup = Setup::new();
    let _gateway = setup.start_gateway(&["--big-endian-id"]);
    assert_eq!(account_of(&setup, 0x0100), "Al");
}

#[test]
fn a_tunnel_ping_gets_a_pong() {
    let setup = Setup::new();
    let _gateway = setup.start_gateway(&[]);
    let mut console = Uzebox::connect(&setup.socket());
    console.send_frame(3, b"hi");
    assert_eq!(console.receive_frame(), (4, b"hi".to_vec()));
}

#[test]
fn metrics_follow_the_game_and_health_follows_lichess() {
    let mut setup = Setup::new();
    let gateway = setup.start_gateway(&["--metrics", "127.0.0.1:0"]);
    let mut console = setup.login(1);
    let wait_for_page = |path, words| conventions::wait_for_page(&gateway, path, words);
    let id = setup.start_game(&mut console, Color::White);
    wait_for_page("/metrics", "uzenet_consoles 1\n");
    wait_for_page("/metrics", "uzenet_games 1\n");
    setup.lichess.stop_listening();
    assert_has(&wait_for_page("/health", " 503 "), "Lichess is failing: GET /api/");
    setup.with_game(&id, |game| game.end("resign", Some(Color::White)));
    setup.lichess.listen_again();
    wait_for_page("/health", " 200 ");
    gateway.wait_for_log("Lichess works again");
    wait_for_page("/metrics", "uzenet_games_ended_total{result=\"win\"} 1\n");
    wait_for_page("/metrics", "uzenet_games 0\n");
}

#[test]
fn a_stop_withdraws_challenges_and_removes_the_socket() {
    let setup = Setup::new();
    let mut gateway = setup.start_gateway(&["--matchmaking", "open"]);
    let mut console = setup.login(1);
    console.send(&new_game(AS_WHITE, 5, 0));
    console.expect(&["start white Game0001 5+0 0x02"]);
    assert_eq!(setup.lichess.with(|state| state.challenges.len()), 1);
    gateway.signal(Signal::TERM);
    assert!(gateway.wait().success());
    assert!(setup.lichess.with(|state| state.challenges.is_empty()) && !setup.socket().exists());
}

#[test]
fn a_seats_file_that_hangs_at_the_start_blocks_neither_metrics_nor_a_signal() {
    let setup = Setup::new();
    make_fifo(&setup.seats_file());
    let mut gateway = RunningProgram::start(setup.command().args(["--metrics", "127.0.0.1:0"]));
    conventions::wait_for_page(&gateway, "/metrics", "uzenet_consoles 0\n");
    gateway.signal(Signal::TERM);
    assert!(gateway.wait().success());
    assert!(!setup.socket().exists());
}

#[test]
fn it_follows_the_conventions_of_all_four_programs() {
    let setup = Setup::new();
    conventions::check("uzenet-lichess", || setup.command(), "listening on");
}
