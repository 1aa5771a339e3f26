//! The requests that a client writes, and the replies that it reads.

use gm_proto::{
    GameId, Listing, Page, PlayerId, Players, Reply, ReplyError, Request, Snapshot, Summary,
    Termination,
};
use serde_json::{Value, json};

use crate::Server;

fn parse(request: Value) -> Request {
    Request::parse(request.to_string().as_bytes()).unwrap()
}

fn new_game(pgn: &str) -> Value {
    json!({ "kind": "new_game", "player_white": 1, "player_black": 2, "pgn": pgn })
}

#[test]
fn every_request_is_read_as_it_was_written() {
    for request in [
        new_game(""),
        new_game("1. e4 {!} e5 0-1"),
        new_game("[Result \"1-0\"] 1-0"),
        new_game("[Result \"1/2-1/2\"] 1/2-1/2"),
        new_game("[FEN \"k7/8/8/8/8/8/7P/K7 b - - 0 9\"] 0-1"),
        new_game("[FEN \"k7/8/1Q6/8/8/8/8/K7 b - - 0 9\"]"),
        // The warning about this result is not a part of the game.
        new_game("1.f3 e5 2.g4 Qh4# 1-0"),
        json!({ "kind": "move", "game_id": 3, "player": 1, "move": "e4" }),
        json!({ "kind": "end_game", "game_id": 3, "player": 1, "termination": "taken_draw_white" }),
        json!({ "kind": "fork_game", "game_id": 3, "ply": 2, "player_black": 9 }),
        json!({ "kind": "get_game", "game_id": 3 }),
        json!({ "kind": "list_games", "player": 4, "after": 5, "limit": 7 }),
    ] {
        let request = parse(request);
        assert_eq!(Request::parse(&request.to_json()), Ok(request));
    }
}

#[test]
fn a_game_with_moves_is_written_as_game_from_pgn() {
    for (pgn, kind) in [("", "new_game"), ("1.e4", "game_from_pgn")] {
        let written: Value = serde_json::from_slice(&parse(new_game(pgn)).to_json()).unwrap();
        assert_eq!(written["kind"], kind);
    }
}

#[test]
fn a_snapshot_has_what_the_reply_says() {
    let mut server = Server::with_game("1.Nf3 Nf6 2.Ng1 Ng8 3.Nf3 Nf6 4.Ng1");
    let reply = server.answer(br#"{"kind": "get_game", "game_id": 0}"#);
    let game = Snapshot::parse(reply.json()).unwrap();
    assert_eq!(game.id, Some(GameId::FIRST));
    assert_eq!(game.players, Some(Players { white: PlayerId(1), black: PlayerId(2) }));
    assert_eq!(game.pgn, "1.Nf3 Nf6 2.Ng1 Ng8 3.Nf3 Nf6 4.Ng1");
    assert_eq!((game.termination, game.may_draw), (Termination::AvailableMove, false));

    let reply = server.answer(br#"{"kind": "move", "game_id": 0, "player": 2, "move": "Ng8"}"#);
    let game = Snapshot::parse(reply.json()).unwrap();
    assert_eq!((game.id, game.players, game.may_draw), (None, None, true));
    assert_eq!(game.position.fullmoves(), 5);
}

#[test]
fn a_page_is_read_as_it_was_written() {
    let games = [3, 5, 8].map(|id| Summary {
        game_id: GameId(id),
        players: Players { white: PlayerId(1), black: PlayerId(-2) },
        ply_index: 7,
        termination: Termination::Stalemate,
    });
    for (limit, next) in [(2, Some(GameId(5))), (3, None)] {
        let mut listing = Listing::default();
        listing.limit = limit;
        let page = Page::parse(Reply::list(listing, &games).json()).unwrap();
        assert_eq!((&page.games[..], page.next), (&games[..limit.into()], next));
    }
    assert_eq!(Page::parse(br#"{"error": "no"}"#), Err(ReplyError::Refused("no".into())));
    assert!(matches!(Page::parse(b"{}"), Err(ReplyError::Malformed(_))));
}

#[test]
fn a_reply_without_a_game_is_an_error() {
    assert_eq!(Snapshot::parse(br#"{"error": "no"}"#), Err(ReplyError::Refused("no".into())));
    for body in ["", "{}", r#"{"games": [], "error": null}"#] {
        assert!(matches!(Snapshot::parse(body.as_bytes()), Err(ReplyError::Malformed(_))));
    }
}

#[test]
fn every_termination_is_read_from_its_name_in_any_case() {
    for (name, result) in [
        ("available_move", None),
        ("victory_white", Some("1-0")),
        ("victory_black", Some("0-1")),
        ("stalemate", Some("1/2-1/2")),
        ("taken_draw_white", Some("1/2-1/2")),
        ("taken_draw_black", Some("1/2-1/2")),
        ("resignation_white", Some("0-1")),
        ("resignation_black", Some("1-0")),
    ] {
        let termination: Termination = format!(" {} ", name.to_uppercase()).parse().unwrap();
        assert_eq!(termination.to_string(), name);
        assert_eq!(termination.outcome().map(|outcome| outcome.to_string()).as_deref(), result);
    }
}
