//! The messages of every generation of the protocol.
#![cfg(test)]

use std::ops::ControlFlow;

use chess_core::{CastlingNotation, Outcome, Variant};
use fishnet_proto::wire::{
    Client, Flavor, HttpResponse, Job, JobFault, Key, KeyCheck, KeyVerdict, Level, MAX_PLIES, Next,
    Part, Protocol, Request, RequestError, VERSION, Work, WorkId,
};
use serde_json::{Value, json};
use uci_filter::{EngineProfile, Go, Goal, Output, SearchRequest, Session};

const ENGINE: &str = "id name Stockfish 17\nid author the developers
    option name UCI_Chess960 type check default false";

fn profile(reply: &str) -> EngineProfile {
    reply.lines().map(Output::parse).collect()
}

fn client(protocol: Protocol) -> Client {
    let mut client = Client::default();
    client.protocol = protocol;
    client.key = "abcd1234".parse().ok();
    client
}

fn reply(status: u16, body: impl ToString) -> HttpResponse {
    HttpResponse::new(status, body.to_string())
}

/// Reads an analysis job that has the fields of `top`, and in its `work` the fields of `work`.
fn read(protocol: Protocol, top: Value, work: Value) -> Result<Job, JobFault> {
    let mut job = top;
    job["work"] = json!({ "type": "analysis", "id": "workid00" });
    job["work"].as_object_mut().unwrap().extend(work.as_object().cloned().unwrap_or_default());
    let offered = reply(202, job).offer(&client(protocol)).unwrap().unwrap();
    offered.map_err(|invalid| {
        assert_eq!(invalid.id.to_string(), "workid00");
        invalid.fault
    })
}

fn searched(job: &Job, ply: usize, goal: Goal, output: &str) -> Part {
    let request = SearchRequest::new(job.game.clone(), ply, goal, Go::nodes(1));
    let (_, mut search) = Session::new(profile(ENGINE)).begin(&request).unwrap();
    Part::Searched(
        output.lines().find_map(|line| search.handle(Output::parse(line)).unwrap()).unwrap(),
    )
}

/// The request as it goes over the wire, without what changes with the machine or the release.
fn show(protocol: Protocol, request: Request<'_>) -> String {
    let http = client(protocol).encode(request, &profile(ENGINE));
    let method = if http.body.is_some() { "POST" } else { "GET" };
    let headers: String =
        http.headers.iter().map(|(name, value)| format!("{name}: {value}\n")).collect();
    format!("{method} {}\n{headers}{}\n\n", http.path, http.body.unwrap_or_default())
        .replace(VERSION, "VERSION")
        .replace(&format!("{}-{}", std::env::consts::OS, std::env::consts::ARCH), "OS-ARCH")
}

#[test]
fn each_generation_gets_its_own_form_of_every_request() {
    for (name, protocol) in [
        ("auto", Protocol::Auto),
        ("2016", Protocol::Y2016),
        ("2021", Protocol::Y2021),
        ("2026", Protocol::Y2026),
    ] {
        let game = json!({
            "position": "k7/4P3/8/8/8/8/8/4K2R w K - 0 1",
            "moves": "h1h7 a8b8 e7e8q",
            "skipPositions": [1],
        });
        let job = &read(protocol, game, json!({})).unwrap();
        let first = "info depth 9 seldepth 12 score cp 900 nodes 5000 tbhits 0 time 20 pv e1h1 a8b7
            bestmove e1h1";
        let third = "info depth 4 score mate 1 nodes 70 time 0 pv e7e8q\nbestmove e7e8q";
        let done = [
            searched(job, 0, Goal::BestLine, first),
            Part::Skipped,
            searched(job, 2, Goal::BestLine, third),
            Part::GameOver(Outcome::Win(chess_core::Color::White)),
        ];
        let pending = [done[0].clone(), Part::Skipped, Part::Pending, done[3].clone()];
        let (id, castling, flavor) = (&job.id, job.castling, Flavor::Nnue);
        let mut requests = vec![
            Request::Acquire(Next::Any),
            Request::Acquire(Next::Slow),
            Request::Analysis { job, flavor, parts: &done, next: Next::Stop },
            Request::Move { id, best: Some(job.game.moves()[2]), castling, next: Next::Any },
        ];
        if protocol != Protocol::Y2016 {
            requests.extend([
                Request::Analysis { job, flavor, parts: &pending, next: Next::Stop },
                Request::Move { id, best: None, castling, next: Next::Stop },
                Request::Abort(id),
                Request::Status,
                Request::CheckKey,
                Request::CheckKeyInPath,
            ]);
        }
        let text: String = requests.into_iter().map(|request| show(protocol, request)).collect();
        insta::assert_snapshot!(name, text);
    }
}

#[test]
fn a_job_with_multipv_is_reported_in_the_matrix_form() {
    let game = json!({ "position": "k7/8/8/8/8/8/1Q6/K7 w - - 0 1", "moves": "b2b6" });
    let job = &read(Protocol::Y2026, game, json!({ "multipv": 2 })).unwrap();
    let output =
        "info depth 1 multipv 1 score cp 5 pv a1a2\ninfo depth 1 multipv 2 score cp 4 pv a1b1
        info depth 3 multipv 1 score mate 7 nodes 90 time 3 pv b2b5 a8a7\nbestmove b2b5";
    let parts = &[
        searched(job, 0, Goal::Lines(2.try_into().unwrap()), output),
        Part::GameOver(Outcome::Draw),
    ];
    let request = Request::Analysis { job, flavor: Flavor::Classical, parts, next: Next::Any };
    insta::assert_snapshot!(show(Protocol::Y2026, request));
}

#[test]
fn jobs_of_every_generation_are_read() {
    let summary = |top, work| {
        let job = read(Protocol::Auto, top, work).unwrap();
        (job.game.current().to_string(), job.game_id, job.is_from_2016, job.castling, job.work)
    };
    insta::assert_debug_snapshot!([
        summary(
            json!({ "game_id": "abcdefgh", "variant": "standard", "moves": "e2e4 c7c5" }),
            json!({})
        ),
        summary(
            json!({ "game_id": "", "variant": "threeCheck", "moves": "", "skipPositions": [1, 4] }),
            json!({ "nodes": { "sf17_1": 1, "classical": 3 }, "timeout": 7000, "depth": 20, "multipv": 1 }),
        ),
        summary(
            json!({ "variant": "King of the Hill" }),
            json!({ "type": "move", "level": 8, "clock": null })
        ),
        summary(
            json!({}),
            json!({ "type": "move", "level": 1, "clock": { "wtime": 18000, "btime": -5, "inc": 2 } })
        ),
    ]);
}

#[test]
fn an_engine_gets_the_node_limit_that_fits_it_best() {
    let today = json!({ "sf18": 18, "sf17_1": 17, "sf16": 16, "classical": 3 });
    for (top, in_work, version, nnue, classical) in [
        (json!(null), json!(null), Some(17), None, None),
        (json!(5), json!(null), Some(17), Some(5), Some(5)),
        (json!(5), json!(6), Some(17), Some(6), Some(6)),
        (json!(5), json!({ "nnue": 1, "classical": 3 }), Some(17), Some(1), Some(3)),
        (
            json!(null),
            json!({ "sf15": 15, "sf14": 14, "classical": 3 }),
            Some(17),
            Some(15),
            Some(3),
        ),
        (json!(null), json!({ "classical": 3, "sf16": 0, "sf": "x" }), Some(17), Some(3), Some(3)),
        (json!(null), today.clone(), Some(15), Some(16), Some(3)),
        (json!(null), today.clone(), Some(17), Some(17), Some(3)),
        (json!(null), today, None, Some(18), Some(3)),
    ] {
        let job =
            read(Protocol::Auto, json!({ "nodes": top }), json!({ "nodes": in_work })).unwrap();
        let Work::Analysis(work) = job.work else { panic!() };
        let limits =
            [Flavor::Nnue, Flavor::Classical].map(|flavor| work.nodes.for_engine(flavor, version));
        assert_eq!(limits, [nnue, classical], "{top} {in_work}");
    }
}

#[test]
fn levels_suit_the_engines_range_of_skill() {
    let clock = json!({ "wtime": 18000, "btime": 5, "inc": 2 });
    let work = json!({ "type": "move", "level": 1, "clock": clock });
    let Work::Move(play) = read(Protocol::Auto, json!({}), work).unwrap().work else { panic!() };
    let mut table = String::new();
    for (lowest, clock) in [(-20, None), (0, play.clock)] {
        let engine =
            profile(&format!("option name Skill Level type spin default 20 min {lowest} max 20"));
        for level in (0..10).filter_map(Level::new) {
            let (skill, go) = level.settings(&engine, clock);
            table += &format!("level {}: skill {}, {go}\n", level.get(), skill.0);
        }
    }
    insta::assert_snapshot!(table);
}

#[test]
fn castling_is_answered_as_the_server_writes_it() {
    use CastlingNotation::*;
    let position = "4k3/8/8/8/8/8/8/4K2R w K - 0 1";
    for (protocol, variant, moves, is_recent, expected) in [
        (Protocol::Auto, Variant::Standard, "", true, KingTakesRook),
        (Protocol::Auto, Variant::Standard, "", false, KingTwoSquares),
        (Protocol::Auto, Variant::Standard, "e1g1", true, KingTwoSquares),
        (Protocol::Auto, Variant::Standard, "e1h1", false, KingTakesRook),
        (Protocol::Y2026, Variant::Standard, "e1g1", true, KingTakesRook),
        (Protocol::Y2016, Variant::Chess960, "", false, KingTakesRook),
    ] {
        let top = json!({ "position": position, "variant": variant.key(), "moves": moves });
        let work = if is_recent { json!({ "nodes": 1 }) } else { json!({}) };
        assert_eq!(read(protocol, top, work).unwrap().castling, expected, "{protocol:?} {moves}");
    }
}

#[test]
fn a_bad_job_keeps_its_id_and_names_its_fault() {
    let long = "g1f3 g8f6 f3g1 f6g8 ".repeat(501);
    for (top, work, words) in [
        (json!({ "moves": "e2e4 0000" }), json!({}), "illegal move \"0000\" at ply 2"),
        (json!({ "moves": "e2e4\nquit" }), json!({}), "illegal move \"quit\" at ply 2"),
        (json!({ "moves": long }), json!({}), "more than 2000 plies"),
        (json!({ "moves": ["e2e4"] }), json!({}), "malformed job: invalid type"),
        (json!({ "position": "startpos" }), json!({}), "impossible position"),
        (json!({}), json!({ "type": "puzzle" }), "unknown type of work \"puzzle\""),
        (json!({}), json!({ "type": "move", "level": 9 }), "not from 1 to 8"),
    ] {
        let fault = read(Protocol::Auto, top, work).unwrap_err().to_string();
        assert!(fault.contains(words), "{fault}");
    }
}

#[test]
fn each_reply_gives_a_job_or_no_job_or_an_error() {
    let job = |id| json!({ "work": { "type": "analysis", "id": id } }).to_string();
    let table: String = [
        (200, job("workid00")),
        (202, job("workid00")),
        (202, job("../abort")),
        (202, String::new()),
        (204, String::new()),
        (200, "<html>".into()),
        (200, "[".repeat(10_000)),
        (301, String::new()),
        (401, json!({ "error": "abcd1234 is\nunknown" }).to_string()),
        (404, "<html>".into()),
        (406, "update".into()),
        (429, String::new()),
        (502, "<html>".into()),
    ]
    .map(|(status, body)| {
        let offer = reply(status, &body).offer(&client(Protocol::Auto));
        let offer = offer.map(|offer| offer.map(|job| job.unwrap().id));
        format!("{status} {:.45} -> {offer:?}\n", body)
    })
    .concat();
    insta::assert_snapshot!(table);
}

#[test]
fn status_tolerates_negative_counts() {
    let queue = |queued| json!({ "acquired": 93, "queued": queued, "oldest": 5 });
    let status = reply(200, json!({ "analysis": { "user": queue(-1), "system": queue(14886) } }));
    insta::assert_debug_snapshot!(status.queues(&Client::default()));
    assert!(reply(200, "{}").queues(&Client::default()).unwrap_err().is_unavailable());
}

#[test]
fn a_key_check_tells_a_bad_key_from_a_server_without_the_check() {
    let queue = json!({ "acquired": 0, "queued": 0, "oldest": 0 });
    let status = json!({ "analysis": { "user": queue, "system": queue } });
    for (statuses, verdict) in [
        (&[204][..], KeyVerdict::Good),
        (&[403], KeyVerdict::Refused("HTTP 403".into())),
        (&[400], KeyVerdict::Unknown(RequestError::Rejected("HTTP 400".into()))),
        (&[404, 200], KeyVerdict::Good),
        (&[404, 404, 200], KeyVerdict::Unlisted),
        (&[404, 404, 404], KeyVerdict::Unsupported),
        (&[500], KeyVerdict::Unknown(RequestError::unavailable("HTTP 500"))),
    ] {
        let answered = statuses.iter().try_fold(KeyCheck::default(), |check, &code| {
            let body = if code == 200 { status.to_string() } else { String::new() };
            check.answer(&client(Protocol::Auto), &reply(code, body))
        });
        assert_eq!(answered, ControlFlow::Break(verdict));
    }
}

#[test]
fn a_job_may_have_exactly_max_plies() {
    let longest = "g1f3 g8f6 f3g1 f6g8 ".repeat(MAX_PLIES / 4);
    let read_moves = |moves: &str| read(Protocol::Auto, json!({ "moves": moves }), json!({}));
    assert!(read_moves(&longest).is_ok());
    assert_eq!(read_moves(&(longest + "e2e4")), Err(JobFault::TooLong));
}

#[test]
fn any_later_field_shows_that_a_job_is_not_of_2016() {
    let is_from_2016 = |top, work| read(Protocol::Auto, top, work).unwrap().is_from_2016;
    assert!(is_from_2016(json!({ "variant": "standard", "nodes": 1 }), json!({})));
    assert!(!is_from_2016(json!({ "variant": "Standard" }), json!({})));
    assert!(!is_from_2016(json!({ "skipPositions": [] }), json!({})));
    for field in ["nodes", "timeout", "depth", "multipv", "clock"] {
        assert!(!is_from_2016(json!({}), json!({ field: null })), "{field}");
    }
}

#[test]
fn ids_and_keys_must_be_safe_in_a_url() {
    for text in ["a", "A-z_0.9~", &"x".repeat(128)] {
        assert!(WorkId::new(text).is_some() && text.parse::<Key>().is_ok(), "{text}");
    }
    for text in ["", ".", "..", "a/b", "a b", "a?b", "é", &"x".repeat(129)] {
        assert!(WorkId::new(text).is_none() && text.parse::<Key>().is_err(), "{text}");
    }
}

#[test]
fn debug_output_hides_the_key() {
    let client = client(Protocol::Auto);
    let request = client.encode(Request::CheckKeyInPath, &profile(ENGINE));
    assert!(!format!("{client:?} {request:?}").contains("abcd1234"));
}

#[test]
fn a_servers_message_is_cut_to_200_characters() {
    let error = reply(500, "x".repeat(201)).success(&Client::default()).unwrap_err();
    assert_eq!(error.to_string(), format!("HTTP 500: {}", "x".repeat(200)));
}

#[test]
fn a_reply_with_status_200_may_still_hold_an_error() {
    let offer = |body| reply(200, body).offer(&Client::default());
    assert_eq!(offer(r#"{"error": "busy"}"#), Err(RequestError::unavailable("HTTP 200: busy")));
    assert_eq!(offer(r#"{"ok": true}"#), Ok(None));
}

#[test]
fn a_protocol_is_read_from_its_name() {
    assert_eq!("AUTO".parse(), Ok(Protocol::Auto));
    assert_eq!("2016".parse(), Ok(Protocol::Y2016));
    assert_eq!("2021".parse(), Ok(Protocol::Y2021));
    assert_eq!("2026".parse(), Ok(Protocol::Y2026));
    assert!("2020".parse::<Protocol>().is_err());
}
