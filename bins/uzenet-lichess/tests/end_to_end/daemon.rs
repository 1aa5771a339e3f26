use std::{fs, os::unix::net::UnixListener};

use testkit::{
    board::Color,
    conventions,
    process::{Finished, Signal, assert_has, run_to_end},
    uzebox::Uzebox,
};

use crate::rig::{RAPID, Site, listening};

fn account_of(site: &Site, user: u16) -> String {
    let id = site.begin(&mut site.login(user), Color::White);
    site.game(&id, |game| game.account.clone())
}

#[test]
fn a_stale_socket_is_replaced_and_a_live_one_or_a_file_is_not() {
    let site = Site::new();
    fs::write(site.socket(), "precious").unwrap();
    let Finished { code, log, .. } = run_to_end(&mut site.program());
    assert_eq!((code, fs::read_to_string(site.socket()).unwrap().as_str()), (2, "precious"));
    assert_has(&log, "is not a socket");

    fs::remove_file(site.socket()).unwrap();
    drop(UnixListener::bind(site.socket()).unwrap());
    let _gateway = site.start(&[]);
    let Finished { code, log, .. } = run_to_end(&mut site.program());
    assert_eq!(code, 1);
    assert_has(&log, "is in use");
    site.login(1).expect_no_more();
}

#[test]
fn a_users_own_token_comes_first_then_the_shared_one_then_an_error() {
    let site = Site::new();
    site.write_token_file(0xffff, br#"{"token": "lip_NotForGuests"}"#);
    let gateway = site.start(&[]);
    assert_eq!([1, 7, 0xffff].map(|user| account_of(&site, user)), ["Al", "Club", "Club"]);
    drop(gateway);

    let (_gateway, mut console) =
        (listening(site.program().env_remove("LICHESS_SHARED_TOKEN")), site.login(8));
    console.send(&RAPID);
    console.expect(&["error 2 0 0"]);
}

#[test]
fn a_token_file_is_read_however_it_was_saved() {
    let site = Site::new();
    let utf16 = "\u{feff}{\r\n  \"Token\" : \" lip_Di \"\r\n}\r\n"
        .encode_utf16()
        .flat_map(u16::to_le_bytes);
    site.write_token_file(3, &utf16.collect::<Vec<_>>());
    site.write_token_file(4, b"\xef\xbb\xbf{\"token\": \"lip_Ed\"}");
    site.write_token_file(5, b"{\"name\": \"Ren\xe9\", \"token\": \"lip_Fay\"}");
    let _gateway = site.start(&[]);
    assert_eq!([3, 4, 5].map(|user| account_of(&site, user)), ["Di", "Ed", "Fay"]);
}

#[test]
fn a_broken_token_file_is_logged_with_its_cause_and_no_token_ever_is() {
    let site = Site::new();
    let gateway = site.start(&["-vv"]);
    for (user, text, cause) in [
        (3, r#"{"token": "lip_Hidden"#, "3.json: not JSON"),
        (4, r#""lip_Hidden""#, "4.json: it has no \"token\""),
        (5, r#"{"token": ["lip_Hidden"]}"#, "5.json: \"token\" is not a string"),
        (6, r#"{"token": "lip_Hidden\r\nHost: x"}"#, "6.json: \"token\": "),
    ] {
        site.write_token_file(user, text.as_bytes());
        assert_eq!(account_of(&site, user), "Club");
        gateway.wait_for_log(cause);
    }
    site.write_token_file(7, br#"{"token": "Hidden"}"#);
    let mut console = site.login(7);
    console.send(&RAPID);
    console.expect(&["error 3 2 0"]);
    let log = gateway.log();
    assert!(!log.contains("Hidden") && !log.contains("lip_"), "{log}");
}

#[test]
fn the_user_id_can_be_big_endian() {
    let site = Site::new();
    let _gateway = site.start(&["--big-endian-id"]);
    assert_eq!(account_of(&site, 0x0100), "Al");
}

#[test]
fn a_tunnel_ping_gets_a_pong() {
    let site = Site::new();
    let (_gateway, mut console) = (site.start(&[]), Uzebox::connect(&site.socket()));
    console.send_frame(3, b"hi");
    assert_eq!(console.receive_frame(), (4, b"hi".to_vec()));
}

#[test]
fn metrics_count_and_health_follows_lichess() {
    let mut site = Site::new();
    let (gateway, mut console) = (site.start(&["--metrics", "127.0.0.1:0"]), site.login(1));
    let wait_for_page = |path, words| conventions::wait_for_page(&gateway, path, words);
    let id = site.begin(&mut console, Color::White);
    wait_for_page("/metrics", "uzenet_consoles 1\n");
    wait_for_page("/metrics", "uzenet_games 1\n");
    site.lichess.stop_listening();
    wait_for_page("/health", " 503 ");
    site.game(&id, |game| game.end("resign", Some(Color::White)));
    site.lichess.listen_again();
    wait_for_page("/health", " 200 ");
    wait_for_page("/metrics", "uzenet_games_ended_total{result=\"win\"} 1\n");
    wait_for_page("/metrics", "uzenet_games 0\n");
}

#[test]
fn a_stop_withdraws_challenges_and_removes_the_socket() {
    let site = Site::new();
    let (mut gateway, mut console) = (site.start(&["--matchmaking", "open"]), site.login(1));
    console.send(&[2, 2, 5, 0]);
    console.expect(&["start white Game0001 5+0 0x02"]);
    gateway.signal(Signal::TERM);
    assert!(gateway.wait().success());
    assert!(site.lichess.with(|state| state.challenges.is_empty()) && !site.socket().exists());
}

#[test]
fn it_keeps_the_conventions() {
    let site = Site::new();
    conventions::check("uzenet-lichess", || site.program(), "listening on");
}
