//! Replies that fail, lead elsewhere, or end too early.

use std::{iter, time::Duration};

use game_sites::{Download, Error, Failure, Next, Site};
use serde_json::json;

use crate::{download, items, listed, months, pgn, reply};

const SERVER: &str = "http://mirror:8080/site";

fn failure(status: u16, body: &str) -> Failure<'_> {
    let mut failure = Failure::default();
    (failure.server, failure.status, failure.body) = (SERVER, status, body.as_bytes());
    failure
}

/// The seconds of each pause, until the download gives up or goes on with another request.
fn pauses(download: &mut Download, failure: &Failure<'_>) -> Vec<u64> {
    let mut seconds = Vec::new();
    while let Ok(Next::RetryAfter(pause)) = download.handle_failure(failure) {
        seconds.push(pause.as_secs());
    }
    seconds
}

#[test]
fn a_fault_of_the_server_is_waited_out_for_longer_than_a_restart_of_lichess_takes() {
    let internal =
        r#"{"code":3024,"message":"An internal error has occurred. Please contact us."}"#;
    for (source, status, body) in
        [("lichess:a", 503, ""), ("chess.com:a", 500, ""), ("chess.com:a", 404, internal)]
    {
        let mut download = download(source, |_| {});
        let first = download.next_request();
        assert_eq!(pauses(&mut download, &failure(status, body)), [1, 2, 4, 8, 16]);
        assert_eq!(download.next_request(), first);
        assert!(matches!(download.handle_failure(&failure(status, body)), Err(Error::Status(..))));
    }
    let mut with_header = failure(503, "");
    with_header.retry_after = Some("5");
    assert_eq!(pauses(&mut download("lichess:a", |_| {}), &with_header), [5, 5, 5, 8, 16]);
}

#[test]
fn a_user_is_unknown_only_if_the_reply_says_so() {
    let error =
        |source, body| download(source, |_| {}).handle_failure(&failure(404, body)).unwrap_err();
    assert_eq!(error("lichess:a", r#"{"error":"Not found"}"#), Error::UnknownUser(Site::Lichess));
    assert_eq!(error("lichess.org/abcd1234", r#"{"error":"Not found"}"#), Error::UnknownGame);
    assert_eq!(
        error("chess.com:a", r#"{"message":"User \"a\" not found."}"#),
        Error::UnknownUser(Site::ChessCom)
    );
    assert_eq!(
        error("lichess:a", "<html>Page not found</html>"),
        Error::Unexplained(Site::Lichess, 404)
    );
    for body in ["", r#"{"message":"Data provider not found for key"}"#] {
        assert_eq!(error("chess.com:a", body), Error::Unexplained(Site::ChessCom, 404));
    }
}

#[test]
fn a_redirect_is_followed_only_under_the_same_server() {
    let redirect = |download: &mut Download, location| {
        let mut failure = failure(301, "");
        failure.location = location;
        download.handle_failure(&failure).map(|_| download.next_request().unwrap().path)
    };
    for (location, path) in [
        ("http://MIRROR:8080/site/new?a=1#b", "/new?a=1"),
        ("/site/new", "/new"),
        ("//mirror:8080/site/new", "/new"),
        ("https://api.chess.com/new", "/new"),
        ("archives/", "/pub/player/a/games/archives/"),
    ] {
        assert_eq!(redirect(&mut download("chess.com:a", |_| {}), Some(location)).unwrap(), path);
    }
    let refused = Err(Error::Redirect(Site::ChessCom));
    for location in [
        "https://example.org/site/new",
        "//example.org/site/new",
        "http://mirror:8081/site/new",
        "http://mirror:8080/site.example.org/",
        "https://api.chess.com.example.org/",
        "https://api.chess.com@example.org/",
        "http://api.chess.com/new",
        "/other",
        "/site/%2E./other",
        "/site/a\r\nHost: b",
    ] {
        assert_eq!(
            redirect(&mut download("chess.com:a", |_| {}), Some(location)),
            refused,
            "{location}"
        );
    }
    assert_eq!(redirect(&mut download("chess.com:a", |_| {}), None), refused);
    let mut circling = download("chess.com:a", |_| {});
    assert_eq!(iter::from_fn(|| redirect(&mut circling, Some("/site/a")).ok()).count(), 5);
}

#[test]
fn a_month_that_keeps_failing_is_named_and_a_later_download_fills_the_gap() {
    let list = months(&["2026/03", "2026/04", "2026/05"]);
    let month = |id, day| json!({ "games": [listed(id, day, "blitz")] });
    let mut first = download("chess.com:a", |filter| filter.max = 1.try_into().unwrap());
    reply(&mut first, &list).unwrap();
    assert_eq!(pauses(&mut first, &failure(502, "")), [1, 2, 4]);
    let retries = [1, 2, 4].map(|seconds| Next::RetryAfter(Duration::from_secs(seconds)));
    for next in retries.into_iter().chain([Next::Skip]) {
        let error = reply(&mut first, "{").unwrap_err();
        assert_eq!(first.retry_month(&error.to_string()), Some(next));
    }
    assert!(reply(&mut first, month("march", 1)).unwrap().ends_with("2026/03"));
    let given = items(&mut first);
    assert_eq!(given[0], "the games of 2026/05 are missing: chess.com has answered HTTP 502");
    assert!(given[1].starts_with("the games of 2026/04 are missing") && given[2] == "march");

    let mut later = download("chess.com:a", |filter| {
        (filter.max, filter.known, filter.fills_gaps) =
            (1.try_into().unwrap(), ["march".into()].into(), true);
    });
    reply(&mut later, &list).unwrap();
    reply(&mut later, month("may", 70)).unwrap();
    assert_eq!((items(&mut later), later.next_request()), (vec!["may".into()], None));
    assert_eq!(download("lichess:a", |_| {}).retry_month("cut off"), None);
}

#[test]
fn a_site_whose_months_all_fail_is_given_up() {
    let mut download = download("chess.com:a", |_| {});
    let all = Vec::from_iter((1..=12).map(|month| format!("2025/{month}")));
    reply(&mut download, months(&Vec::from_iter(all.iter().map(String::as_str)))).unwrap();
    let requests = iter::from_fn(|| download.handle_failure(&failure(500, "")).ok()).count() + 1;
    assert_eq!((requests, items(&mut download).len()), (24, 6));
}

#[test]
fn a_stream_that_ends_anywhere_inside_a_game_is_cut_off_and_that_game_is_not_given() {
    let last = "[Site \"b\"]\n[Result \"1-0\"]\n\n1. d4 { not 0-1 } d5 2. c4 1-0";
    for len in 1..=last.len() {
        let mut download = download("lichess:a", |_| {});
        let outcome = reply(&mut download, pgn("a", "1-0") + &last[..len]).map(drop);
        let expected = if len < last.len() {
            (Err(Error::CutOff), &["a"][..])
        } else {
            (Ok(()), &["a", "b"][..])
        };
        assert!(
            (&outcome, items(&mut download))
                == (&expected.0, Vec::from_iter(expected.1.iter().map(|id| id.to_string()))),
            "{len}"
        );
    }
}
