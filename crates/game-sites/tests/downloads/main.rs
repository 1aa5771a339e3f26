//! Sources, requests and replies.
#![cfg(test)]

mod failures;

use std::{iter, time::Duration};

use chess_core::pgn::Reader;
use game_sites::{BadSource, Download, Error, Filter, Item, Site, Source, Speed};
use serde_json::{Value, json};

/// 2026-03-01, in seconds from 1970.
const MARCH: u64 = 1_772_323_200;

fn parse(text: &str) -> Option<Result<String, BadSource>> {
    Some(Source::parse(text, "http://localhost:9663")?.map(|source| source.to_string()))
}

fn download(source: &str, change: impl FnOnce(&mut Filter)) -> Download {
    let mut filter = Filter::default();
    change(&mut filter);
    Download::new(Source::parse(source, "https://lichess.org").unwrap().unwrap(), filter)
}

/// Answers the next request, a byte at a time, and returns its path.
fn reply(download: &mut Download, body: impl ToString) -> Result<String, Error> {
    let path = download.next_request().unwrap().path;
    assert_eq!(download.begin_reply(200, None), Ok(None));
    body.to_string().bytes().try_for_each(|byte| download.receive(&[byte]))?;
    download.end_reply().map(|()| path)
}

/// The id of each game, or the words about it.
fn items(download: &mut Download) -> Vec<String> {
    let text = |item| match item {
        Item::Game { id, .. } | Item::LeftOut(id) | Item::Missing(id) => id,
        other => panic!("{other:?}"),
    };
    iter::from_fn(|| download.poll_item()).map(text).collect()
}

fn pgn(site: &str, rest: &str) -> String {
    format!("[Site \"{site}\"]\n[White \"Réti\"]\n\n1. Nf3 {rest}\n\n\n")
}

fn months(months: &[&str]) -> Value {
    json!({ "archives": Vec::from_iter(months.iter().map(|month| format!("https://elsewhere.example/pub/player/a/games/{month}"))) })
}

fn listed(url: &str, day: u64, speed: &str) -> Value {
    json!({ "url": url, "pgn": pgn("Chess.com", "1-0"), "end_time": MARCH + day * 86_400, "time_class": speed, "rules": "chess" })
}

#[test]
fn a_source_is_read_as_people_type_or_paste_it() {
    for (texts, expected) in [
        (
            &[
                "lichess:Ab_c",
                " Lichess: @Ab_c ",
                "lichess.org:Ab_c",
                "https://lichess.org/@/Ab_c/all",
            ][..],
            "lichess:Ab_c",
        ),
        (&["chess.com:A-1", "CHESSCOM:A-1", "https://www.chess.com/member/A-1?x"], "chess.com:A-1"),
        (
            &[
                "https://lichess.org/abcD1234",
                "lichess.org/abcD1234/black#12",
                "HTTP://Lichess.org/abcD1234_xyz",
                "http://localhost:9663/abcD1234",
            ],
            "lichess.org/abcD1234",
        ),
    ] {
        for text in texts.iter().chain([&expected]) {
            assert_eq!(parse(text), Some(Ok(expected.into())), "{text}");
        }
    }
    for file in ["games.pgn", "-", "lichess_2026.pgn", "C:\\lichess", "é"] {
        assert_eq!(parse(file), None);
    }
    for name in ["lichess:", "lichess:a/../b", "lichess:a?max=1", "chess.com:é", "lichess:a b"] {
        assert_eq!(parse(name), Some(Err(BadSource::Name)), "{name}");
    }
    for address in [
        "https://example.org/abcD1234",
        "lichess.org/study/abcD1234",
        "lichess.org/analysis",
        "lichess.org/abcdefgé12",
    ] {
        assert_eq!(parse(address), Some(Err(BadSource::Address)), "{address}");
    }
}

#[test]
fn lichess_is_asked_for_clocks_and_gets_the_whole_filter() {
    let download = download("lichess:Name", |filter| {
        (filter.since, filter.until) = (Some(Duration::ZERO), Some(Duration::from_secs(MARCH)));
        filter.speeds = ["UltraBullet", "daily"].map(|name| name.parse().unwrap()).into();
    });
    assert_eq!(
        download.next_request().unwrap().path,
        "/api/games/user/Name?clocks=true&evals=false&max=100&since=1356998400070&until=1772323200000&perfType=ultraBullet,correspondence"
    );
}

#[test]
fn a_game_of_the_stream_comes_out_only_when_it_is_whole() {
    let mut download = download("lichess:Name", |_| {});
    download.begin_reply(200, None).unwrap();
    download.receive((pgn("a", "1-0") + &pgn("b", "d5")).as_bytes()).unwrap();
    assert_eq!(items(&mut download), ["a"]);
}

#[test]
fn known_unfinished_and_unreadable_games_are_left_out() {
    let mut download = download("lichess:Name", |filter| {
        (filter.max, filter.known) = (3.try_into().unwrap(), ["b".into()].into());
    });
    let games =
        [("a", "1-0"), ("b", "1-0"), ("c", "*"), ("d", "Ke3 1-0"), ("e", "0-1"), ("f", "1-0")];
    reply(&mut download, games.map(|(site, rest)| pgn(site, rest)).concat()).unwrap();
    let unreadable = "left out a game that cannot be read: move 1... Ke3 is not a legal move";
    assert_eq!(
        items(&mut download),
        ["a", "left out a game that is not finished", unreadable, "e"]
    );
    assert_eq!(download.next_request(), None);
}

#[test]
fn chess_com_is_read_from_the_newest_game_back_until_there_are_enough() {
    let mut download = download("chess.com:Name", |filter| {
        (filter.max, filter.speeds) = (3.try_into().unwrap(), vec!["blitz".parse().unwrap()]);
    });
    let list = months(&["2026/02", "2026/03", "2026/05", "2026/04", "2026/06"]);
    assert_eq!(reply(&mut download, list).unwrap(), "/pub/player/name/games/archives");
    assert_eq!(download.begin_reply(404, None), Ok(Some(Duration::ZERO)));
    let (mut without_pgn, mut bughouse) = (listed("x", 70, "blitz"), listed("y", 70, "blitz"));
    without_pgn.as_object_mut().unwrap().remove("pgn");
    bughouse["rules"] = "bughouse".into();
    let may = json!({ "games": [without_pgn, bughouse] });
    assert_eq!(reply(&mut download, may).unwrap(), "/pub/player/name/games/2026/05");
    reply(&mut download, json!({ "games": [listed("b", 32, "blitz"), listed("z", 33, "rapid"), listed("a", 34, "blitz")] })).unwrap();
    reply(&mut download, json!({ "games": [listed("d", 1, "blitz"), listed("c", 2, "blitz")] }))
        .unwrap();
    let remarks = [
        "2026/06 is listed, but its games are missing",
        "left out 1 game without PGN in 2026/05",
        "left out 1 game of a variant in 2026/05",
    ];
    assert_eq!(items(&mut download), [&remarks[..], &["a", "b", "c"]].concat());
    assert_eq!(download.next_request(), None);
}

#[test]
fn months_outside_the_wanted_time_are_not_asked_for() {
    let day = |day: u64| Some(Duration::from_secs(MARCH + day * 86_400));
    let mut download =
        download("chess.com:Name", |filter| (filter.since, filter.until) = (day(10), day(20)));
    reply(&mut download, months(&["2025/03", "2026/02", "2026/03", "2026/04"])).unwrap();
    let games = [9, 10, 20, 21].map(|day| listed(&day.to_string(), day, "daily"));
    assert!(reply(&mut download, json!({ "games": games })).unwrap().ends_with("2026/03"));
    assert_eq!(
        (items(&mut download), download.next_request()),
        (vec!["20".into(), "10".into()], None)
    );
}

#[test]
fn a_429_means_a_pause_and_then_the_same_request_up_to_three_times() {
    for (source, site, pauses) in
        [("lichess:a", Site::Lichess, [60, 60, 90]), ("chess.com:a", Site::ChessCom, [60, 5, 90])]
    {
        let mut download = download(source, |_| {});
        let first = download.next_request();
        for (header, pause) in [None, Some("5"), Some("90")].into_iter().zip(pauses) {
            assert_eq!(download.begin_reply(429, header), Ok(Some(Duration::from_secs(pause))));
            assert_eq!(download.next_request(), first);
        }
        assert_eq!(download.begin_reply(429, None), Err(Error::RateLimited(site)));
    }
    assert_eq!(
        download("lichess:a", |_| {}).begin_reply(429, Some("86400")),
        Err(Error::RateLimited(Site::Lichess))
    );
}

#[test]
fn each_failure_has_its_own_error() {
    let status = |source, status| download(source, |_| {}).begin_reply(status, None).unwrap_err();
    assert_eq!(status("lichess:a", 404), Error::UnknownUser(Site::Lichess));
    assert_eq!(status("lichess.org/abcd1234", 404), Error::UnknownGame);
    assert_eq!(status("chess.com:a", 403), Error::Refused(Site::ChessCom, 403));
    assert_eq!(status("chess.com:a", 301), Error::Status(Site::ChessCom, 301));
    let body = |source, body: &str| reply(&mut download(source, |_| {}), body).unwrap_err();
    assert_eq!(body("lichess:a", "\n"), Error::NoGames(Site::Lichess));
    assert_eq!(body("lichess:a", "\n<html>"), Error::Unexpected("PGN"));
    assert_eq!(body("chess.com:a", r#"{"archives": []}"#), Error::NoGames(Site::ChessCom));
    assert_eq!(
        body("chess.com:a", r#"{"archives": ["2026/13"]}"#),
        Error::Unexpected("a list of months")
    );
    let mut endless = download("chess.com:a", |_| {});
    assert_eq!(
        (0..129).try_for_each(|_| endless.receive(&[0; 1 << 20])),
        Err(Error::TooLarge(128))
    );
}

#[test]
fn a_game_in_a_file_has_the_speed_that_its_site_would_give_it() {
    for (tags, seconds, expected) in [
        ("", Some(15), "ultrabullet"),
        ("", Some(179), "bullet"),
        ("", Some(480), "rapid"),
        ("", Some(1800), "classical"),
        ("[Site \"Chess.com\"]", Some(500), "blitz"),
        ("[Site \"Chess.com\"]", Some(1800), "rapid"),
        ("[Site \"Chess.com\"]", Some(86_400), "daily"),
        ("[Site \"https://lichess.org/abcd1234\"] [TimeControl \"-\"]", None, "daily"),
        ("[TimeControl \"-\"]", None, "unknown"),
    ] {
        let mut reader = Reader::new();
        reader.feed(&format!("{tags} 1. e4 *"));
        reader.finish();
        let speed =
            Speed::of(&reader.next_game().unwrap().unwrap(), seconds.map(Duration::from_secs));
        assert_eq!(speed, expected.parse().ok(), "{tags} {seconds:?}");
    }
}
