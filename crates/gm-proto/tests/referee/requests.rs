//! Frames, the fields of requests, and the form of replies.

use gm_proto::{RefusalKind, frame};
use serde_json::{Value, json};

use crate::{Server, assert_refused};

#[test]
fn a_frame_is_decoded_only_when_its_last_byte_has_arrived() {
    let bytes = frame::encode(b"{}").unwrap();
    assert_eq!(bytes, b"\0\0\0\x02{}");
    assert!((0..bytes.len()).all(|len| frame::decode(&bytes[..len]) == Ok(None)));
    assert_eq!(frame::decode(b"\0\0\0\x02{}\n"), Ok(Some(&b"{}"[..])));
}

#[test]
fn a_bad_length_is_refused_from_the_header_alone() {
    for len in [-1, 0, i32::MIN, i32::MAX, (1 << 20) + 1] {
        assert_eq!(frame::decode(&len.to_be_bytes()).unwrap_err().kind(), RefusalKind::Length);
    }
    assert_eq!(frame::decode(&(1i32 << 20).to_be_bytes()), Ok(None));
}

#[test]
fn json_without_a_header_is_refused_with_a_hint() {
    let message = |bytes: &[u8]| frame::decode(bytes).unwrap_err().to_string();
    assert!(message(br#"{"kind": "new_game"}"#).ends_with("length must come before the JSON"));
    assert!(message(&[0; 4]).ends_with("0 is not from 1 to 1048576 bytes"));
}

#[test]
fn only_a_body_of_an_allowed_length_is_encoded() {
    let is_encoded = |len| frame::encode(&vec![b' '; len]).is_ok();
    assert!(is_encoded(1) && is_encoded(frame::MAX_BODY_LEN));
    assert!(!is_encoded(0) && !is_encoded(frame::MAX_BODY_LEN + 1));
}

#[test]
fn a_cause_is_shortened_after_300_characters() {
    let message = |chars| RefusalKind::Ply.because("é".repeat(chars)).to_string();
    assert_eq!(message(300), format!("invalid ply: {}", "é".repeat(300)));
    assert_eq!(message(301), message(300) + "...");
}

#[test]
fn errors_begin_with_the_original_servers_text_and_are_short() {
    let long = json!({ "kind": "x".repeat(100_000) }).to_string();
    let deep = "[".repeat(100_000) + &"]".repeat(100_000);
    for (body, start) in [
        (&b"{"[..], "couldn't parse json: "),
        (b"{\"kind\": \"\xff\"}", "couldn't parse json: invalid utf-8"),
        (deep.as_bytes(), "couldn't parse json: recursion limit"),
        (b"[]", "no kind in request: "),
        (br#"{"kind": 1}"#, "no kind in request: "),
        (long.as_bytes(), "unknown kind: "),
        (br#"{"kind": "new_game", "player_white": 1}"#, "missing field player_black: "),
        (
            br#"{"kind": "new_game", "player_white": "1", "player_black": 2}"#,
            "missing field player_white: ",
        ),
        (
            br#"{"kind": "game_from_pgn", "player_white": 1, "player_black": 2}"#,
            "missing field pgn: ",
        ),
        (
            br#"{"kind": "move", "game_id": 0.5, "player": 1, "move": "e4"}"#,
            "missing field game_id: ",
        ),
        (
            br#"{"kind": "move", "game_id": 0, "player": 9223372036854775808}"#,
            "missing field player: ",
        ),
        (br#"{"kind": "move", "game_id": -1, "player": 1, "move": "e4"}"#, "game does not exist: "),
        (br#"{"kind": "get_game", "game_id": 0, "ply": -1}"#, "missing field ply: "),
    ] {
        let reply = Server::default().answer(body);
        assert!(reply.frame().len() < 1000);
        assert_refused(&serde_json::from_slice::<Value>(reply.json()).unwrap(), start);
    }
}

#[test]
fn a_reply_is_compact_and_has_the_original_servers_order_of_fields() {
    let mut server = Server::default();
    let created = server
        .answer(b"\xef\xbb\xbf{\"kind\":\"new_game\",\"player_white\":1,\"player_black\":2}\n\0");
    assert!(created.json().starts_with(br#"{"game_id":0,"state":{"board":[["wR","wN","#));
    let reply = server.answer(br#"{"kind":"move","game_id":0,"player":1,"move":"e4"}"#);
    assert_eq!(frame::decode(reply.frame()), Ok(Some(reply.json())));
    let text = str::from_utf8(reply.json()).unwrap();
    assert!(text.starts_with(r#"{"state":{"board":"#));
    assert!(text.contains(r#""bR"]],"available_castles":15,"passant_file":4,"access_map":[[[],"#));
    assert!(text.ends_with(concat!(
        r#"]],"ply_index":1,"pgn":"1.e4","fen":"rnbqkbnr/pppppppp/8/8/4P3/8/PPPP1PPP/RNBQKBNR b KQkq e3 0 1","#,
        r#""termination":"available_move","draws":0,"in_check":false},"error":null}"#,
    )));
}
