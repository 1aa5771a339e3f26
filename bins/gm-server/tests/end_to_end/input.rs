//! Requests that are malformed, slow or missing.

use std::{io::Write, net::Shutdown};

use serde_json::json;
use testkit::{
    conventions::wait_for_page,
    gm::{frame, read_reply},
    process::Signal,
};

use crate::installation::{Installation, assert_refused};

#[test]
fn bad_bytes_get_an_error() {
    let installation = Installation::sqlite();
    let (_server, client) = installation.start(&[]);
    let deep = [&100_000u32.to_be_bytes()[..], &[b'['; 100_000]].concat();
    let oversized = [&3_000_000u32.to_be_bytes()[..], &vec![b' '; 3_000_000]].concat();
    for (bytes, start) in [
        (&b"\xff\xff\xff\xff"[..], "invalid message length: -1 "),
        (b"\0\0\0\0", "invalid message length: 0 "),
        (&oversized, "invalid message length: 3000000 "),
        (br#"{"kind": "new_game"}"#, "invalid message length: four bytes of length"),
        (b"\0\0\0\x02\xc3\x28", "couldn't parse json: invalid utf-8"),
        (&deep, "couldn't parse json: recursion limit"),
        (&frame(&json!({ "kind": "move", "game_id": [] })), "missing field game_id: "),
    ] {
        let mut stream = client.connect().unwrap();
        stream.write_all(bytes).unwrap();
        assert_refused(&read_reply(&mut stream).unwrap(), start);
    }
    let mut stream = client.connect().unwrap();
    stream.write_all(b"\0\0\0\x09{}").unwrap();
    stream.shutdown(Shutdown::Write).unwrap();
    assert_refused(&read_reply(&mut stream).unwrap(), "incomplete request: it ended after 6 bytes");
    assert_eq!(client.new_game(""), 0);
}

#[test]
fn a_request_may_come_a_byte_at_a_time_while_others_are_served() {
    let installation = Installation::sqlite();
    let (_server, client) = installation.start(&[]);
    let (game, mut slow) = (client.new_game("e4"), client.connect().unwrap());
    slow.set_nodelay(true).unwrap();
    for byte in frame(&json!({ "kind": "get_game", "game_id": game })) {
        client.state(game);
        slow.write_all(&[byte]).unwrap();
    }
    assert_eq!(read_reply(&mut slow).unwrap()["state"]["pgn"], "1.e4");
}

#[test]
fn at_the_limit_silent_clients_make_room() {
    let installation = Installation::sqlite();
    let (server, client) =
        installation.start(&["--max-connections", "3", "--metrics", "127.0.0.1:0"]);
    // At ten seconds each, these would take longer than the next client waits.
    let mut silent: Vec<_> = (0..45).map(|_| client.connect().unwrap()).collect();
    wait_for_page(&server, "/metrics", "gm_connections 3\n");
    assert_eq!(client.new_game(""), 0);
    assert_refused(&read_reply(&mut silent[0]).unwrap(), "incomplete request: ");
}

#[test]
fn a_stop_answers_who_is_connected_and_leaves_one_file() {
    let installation = Installation::sqlite();
    let (mut server, client) = installation.start(&[]);
    let mut silent = client.connect().unwrap();
    client.state(client.new_game(""));
    server.signal(Signal::INT);
    assert_refused(&read_reply(&mut silent).unwrap(), "incomplete request: ");
    assert!(server.wait().success());
    assert_eq!(installation.home.path().read_dir().unwrap().count(), 1);
}
