//! The Board API's requests, and the conclusions drawn from its replies.
#![cfg(test)]

use chess_core::Color;
use lichess_proto::{
    ApiError, Id, Request,
    board::{self, ChatMessage, GameAction, GameFull, GameInfo, TimeControl},
};
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

const TIME: TimeControl = TimeControl { minutes: 10, increment: 5 };

fn id() -> Id {
    Id::try_from("Ab3d".to_owned()).unwrap()
}

/// The method, the path and the body.
fn describe(request: Request) -> String {
    let body = request.body.as_ref().map_or("", |(_, body)| body);
    format!("{request:?} {body}").trim_end().to_owned()
}

/// Parses `base` with the fields of `extra` added.
fn parse_with<T: DeserializeOwned>(mut base: Value, extra: &Value) -> T {
    base.as_object_mut().unwrap().extend(extra.as_object().unwrap().clone());
    serde_json::from_value(base).unwrap()
}

fn game_full(extra: Value) -> GameFull {
    let state = json!({ "moves": "", "wtime": 0, "btime": 0, "status": "started" });
    parse_with(json!({ "state": state }), &extra)
}

#[test]
fn requests_for_finding_a_game_have_the_apis_paths_and_fields() {
    for (request, expected) in [
        (board::stream_events(), "GET /api/stream/event"),
        (board::stream_game(&id()), "GET /api/board/game/stream/Ab3d"),
        (board::account(), "GET /api/account"),
        (board::playing(), "GET /api/account/playing"),
        (
            board::seek(TIME, true, None),
            "POST /api/board/seek time=10&increment=5&rated=true&color=random",
        ),
        (
            board::challenge_computer(TIME, 3, Some(Color::White)),
            "POST /api/challenge/ai level=3&color=white&clock.limit=600&clock.increment=5",
        ),
        (
            board::open_challenge(TIME, false),
            "POST /api/challenge/open clock.limit=600&clock.increment=5&rated=false",
        ),
        (board::take_seat(&id(), Color::Black), "POST /api/challenge/Ab3d/accept?color=black"),
        (board::cancel_challenge(&id()), "POST /api/challenge/Ab3d/cancel"),
    ] {
        assert_eq!(describe(request), expected);
    }
}

#[test]
fn each_game_action_has_its_own_path() {
    for (action, expected) in [
        (GameAction::Move("e7e8q".parse().unwrap()), "move/e7e8q"),
        (GameAction::Resign, "resign"),
        (GameAction::Abort, "abort"),
        (GameAction::Chat("a&b c".into()), "chat room=player&text=a%26b+c"),
        (GameAction::Draw(true), "draw/yes"),
        (GameAction::Takeback(false), "takeback/no"),
        (GameAction::ClaimVictory, "claim-victory"),
        (GameAction::ClaimDraw, "claim-draw"),
    ] {
        let expected = format!("POST /api/board/game/Ab3d/{expected}");
        assert_eq!(describe(board::act(&id(), action)), expected);
    }
}

#[test]
fn the_estimate_counts_forty_increments() {
    assert_eq!(TIME.estimate().as_secs(), 800);
}

#[test]
fn only_some_games_can_be_played_and_fewer_can_come_from_a_seek() {
    for (fields, is_live_standard, may_be_from_seek) in [
        (json!({}), true, true),
        (json!({ "source": "pool", "speed": "rapid", "compat": { "board": true } }), true, true),
        (json!({ "source": "friend" }), true, false),
        (json!({ "speed": "blitz" }), true, false),
        (json!({ "opponent": { "ai": 3 } }), true, false),
        (json!({ "speed": "correspondence" }), false, false),
        (json!({ "compat": { "board": false } }), false, false),
        (json!({ "variant": { "key": "atomic" } }), false, false),
    ] {
        let game: GameInfo = parse_with(json!({ "gameId": "Ab3d" }), &fields);
        assert_eq!(game.is_live_standard(), is_live_standard, "{fields}");
        assert_eq!(game.may_be_from_seek(), may_be_from_seek, "{fields}");
    }
}

#[test]
fn an_unknown_colour_is_read_as_none() {
    for (name, color) in [("white", Some(Color::White)), ("black", Some(Color::Black)), ("?", None)]
    {
        let game: GameInfo = parse_with(json!({ "gameId": "Ab3d" }), &json!({ "color": name }));
        assert_eq!(game.color, color);
    }
}

#[test]
fn a_standard_game_has_no_variant_and_the_usual_start() {
    let from_fen = |fen: &str| game_full(json!({ "initialFen": fen }));
    assert!(game_full(json!({})).is_standard());
    assert!(from_fen("startpos").is_standard());
    assert!(from_fen("rnbqkbnr/pppppppp/8/8/8/8/PPPPPPPP/RNBQKBNR w KQkq - 0 1").is_standard());
    assert!(!from_fen("4k3/8/8/8/8/8/8/4K2R w K - 0 1").is_standard());
    assert!(!game_full(json!({ "variant": { "key": "chess960" } })).is_standard());
}

#[test]
fn a_games_time_control_is_rounded_down_and_limited() {
    let time_control = |initial: u64, increment: u64| {
        game_full(json!({ "clock": { "initial": initial, "increment": increment } })).time_control()
    };
    assert_eq!(time_control(630_000, 5999), TIME);
    assert_eq!(time_control(u64::MAX, 0), TimeControl { minutes: 255, increment: 0 });
}

#[test]
fn the_chat_history_is_a_list_of_names_and_texts() {
    assert_eq!(describe(board::chat_history(&id())), "GET /api/board/game/Ab3d/chat");
    let lines: Vec<ChatMessage> = serde_json::from_str(r#"[{"text":"hi","user":"Bo"}]"#).unwrap();
    assert_eq!((lines[0].user.as_str(), lines[0].text.as_str()), ("Bo", "hi"));
}

#[test]
fn the_429_for_a_second_seek_is_told_from_the_others() {
    let second_seek = br#"{"error":"Please only run 1 request(s) at a time"}"#;
    assert_eq!(board::check_reply(429, second_seek, &[]), Err(ApiError::TooManyAtOnce));
    assert_eq!(board::check_reply(429, b"Too many requests", &[]), Err(ApiError::RateLimited));
    assert_eq!(board::check_reply(200, second_seek, &[]), Ok(()));
    assert_eq!(lichess_proto::check_reply(429, second_seek, &[]), Err(ApiError::RateLimited));
    assert_eq!(ApiError::TooManyAtOnce.label(), "rate_limit");
}
