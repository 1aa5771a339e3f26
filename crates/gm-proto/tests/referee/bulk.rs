//! The requests about many games.

use gm_proto::{
    Batch, GameId, PlayerId, Players, Request,
    bulk::{Answer, Imported, import_request},
};
use serde_json::{Value, json};

fn parse(request: &Value) -> Result<Request, String> {
    Request::parse(request.to_string().as_bytes()).map_err(|refusal| refusal.to_string())
}

#[test]
fn each_request_is_written_so_that_it_reads_the_same() {
    for request in [
        json!({ "kind": "analyse", "game_ids": [3, 1], "nodes": 1_000_000_000, "multipv": 20 }),
        json!({ "kind": "analyse", "all": true, "after": 7 }),
        json!({ "kind": "export_games", "player": -4 }),
        json!({ "kind": "report", "game_ids": [1], "format": " HTML" }),
        json!({ "kind": "queue" }),
        json!({ "kind": "cancel_jobs", "player": 3 }),
        json!({ "kind": "retry_jobs" }),
    ] {
        let read = parse(&request).unwrap();
        assert_eq!(Request::parse(&read.to_json()), Ok(read), "{request}");
    }
}

#[test]
fn a_wrong_field_is_named() {
    for (request, field) in [
        (json!({ "kind": "analyse" }), "game_ids"),
        (json!({ "kind": "analyse", "all": false }), "game_ids"),
        (json!({ "kind": "analyse", "game_ids": ["1"] }), "game_ids"),
        (json!({ "kind": "analyse", "game_ids": vec![1; 1001] }), "game_ids"),
        (json!({ "kind": "analyse", "all": true, "nodes": 0 }), "nodes"),
        (json!({ "kind": "analyse", "all": true, "nodes": 1_000_000_001 }), "nodes"),
        (json!({ "kind": "analyse", "all": true, "multipv": 257 }), "multipv"),
        (json!({ "kind": "report", "game_ids": vec![1; 51], "format": "pgn" }), "game_ids"),
        (json!({ "kind": "report", "all": true, "format": "doc" }), "format"),
        (json!({ "kind": "import_games", "player_white": 1, "player_black": 2 }), "pgns"),
    ] {
        let refusal = parse(&request).unwrap_err();
        assert!(refusal.starts_with(&format!("missing field {field}")), "{request}: {refusal}");
    }
}

#[test]
fn an_import_of_many_games_refuses_or_cuts_each_by_itself() {
    let players = Players { white: PlayerId(1), black: PlayerId(2) };
    let pgns =
        ["1. e4 *", "1. e4 e4 *", "1. e4 -- 2. d4 { Threat } *", "1. d4 *"].map(String::from);
    let import = |keep_cut| {
        let Ok(Request::Change(change)) = Request::parse(&import_request(players, &pgns, keep_cut))
        else {
            panic!("no change")
        };
        let mut batch = Batch::new(GameId(5), []);
        let answer = Imported::parse(batch.apply(&change).unwrap().json()).unwrap();
        (json!(answer.games), batch)
    };

    let (games, batch) = import(false);
    assert_eq!([&games[0], &games[3]], [&json!({ "game_id": 5 }), &json!({ "game_id": 6 })]);
    assert_eq!(games[1]["error"], "could not parse PGN: line 1: move 1... e4 is not a legal move");
    assert_eq!(batch.changed().count(), 2);

    let (games, batch) = import(true);
    assert_eq!(games[2]["cut"], "move 1 is a null move, which no game can have");
    let kept: Vec<_> = batch.changed_games().map(|(_, game)| game.imported_pgn()).collect();
    assert!(kept[0].is_none() && kept[2].unwrap().contains("{ -- d4 Threat }"), "{kept:?}");
}
