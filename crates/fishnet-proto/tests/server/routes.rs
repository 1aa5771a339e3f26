//! The requests of each generation of client.

use fishnet_proto::{
    server::{Message, Route},
    wire::WorkId,
};
use serde_json::json;

use crate::post;

#[test]
fn the_key_is_in_the_header_or_else_in_the_body() {
    let with_key = |key| json!({ "fishnet": { "version": "1.11.0", "apikey": key } });
    for (header, body, expected) in [
        (Some("Bearer abc1"), json!({}), Some("abc1")),
        (Some("bearer  abc1 "), with_key("other"), Some("abc1")),
        (None, with_key("abc1"), Some("abc1")),
        (Some("Bearer"), with_key("abc1"), Some("abc1")),
        (Some("Bearer "), with_key(""), None),
        (Some("Basic abc1"), json!([]), None),
    ] {
        let key = post("/acquire", header, &body).key;
        assert_eq!(key.as_ref().map(|key| key.reveal()), expected, "{header:?} {body}");
    }
    let Ok(Route::Call(call)) = Route::parse("GET", "/key/abc1", Some("Bearer other"), b"") else {
        panic!("no call")
    };
    assert_eq!((call.message, call.key.unwrap().reveal()), (Message::CheckKeyInPath, "abc1"));
}

#[test]
fn a_job_goes_only_where_the_client_reads_one() {
    let (done, progress) =
        (json!({ "analysis": [{ "score": { "cp": 1 } }] }), json!({ "analysis": [null] }));
    for (target, body, wants_job) in [
        ("/acquire", &json!({}), true),
        ("//acquire/?slow=true", &json!({}), true),
        ("/analysis/a1", &done, true),
        ("/analysis/a1?slow=false&stop=false", &done, true),
        ("/analysis/a1?slow=false&stop=true", &done, false),
        ("/analysis/a1", &progress, false),
        ("/move/a1", &json!({}), true),
        ("/abort/a1", &json!({}), false),
    ] {
        assert_eq!(post(target, None, body).wants_job, wants_job, "{target} {body}");
    }
}

#[test]
fn a_move_is_read_in_each_of_its_spellings() {
    for (body, expected) in [
        (json!({ "move": { "bestmove": "b7b8q" } }), Some("b7b8q")),
        (json!({ "bestmove": "b7b8=Q" }), Some("b7b8q")),
        (json!({ "move": { "bestmove": null } }), None),
        (json!({ "move": { "bestmove": "(none)" } }), None),
    ] {
        let expected = expected.map(|uci| uci.parse().unwrap());
        let message = Message::Move(WorkId::new("a1").unwrap(), expected);
        assert_eq!(post("/move/a1", None, &body).message, message);
    }
}

#[test]
fn anything_else_is_refused_with_its_cause() {
    assert_eq!(Route::parse("GET", "/status?x", None, b""), Ok(Route::Status));
    assert!(Route::parse("POST", "/acquire", None, b" ").is_ok());
    for (method, target, body, status, words) in [
        ("GET", "/acquire", "", 404, "no such route"),
        ("POST", "/status", "", 404, "no such route"),
        ("POST", "/analysis", "{}", 404, "no such route"),
        ("POST", "/abort/a%20b", "{}", 404, "no such route"),
        ("POST", "/acquire", "slow=true", 400, "the body is not JSON"),
        ("POST", "/analysis/a1", &"[".repeat(10_000), 400, "recursion limit"),
    ] {
        let refusal = Route::parse(method, target, None, body.as_bytes()).unwrap_err();
        let text = String::from_utf8_lossy(&refusal.body);
        assert!(refusal.status == status && text.contains(words), "{target}: {refusal:?} {text}");
    }
}
