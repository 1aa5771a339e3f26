use gm_proto::{Batch, GameId, Logged};
use serde_json::json;

use crate::{Server, assert_refused};

#[test]
fn the_board_ends_a_game_first_and_the_result_otherwise() {
    for (pgn, termination) in [
        ("1.e4 *", "available_move"),
        ("1.e4 1-0", "resignation_black"),
        ("[Result \"0-1\"]\n\n1.e4", "resignation_white"),
        ("1.e4 1/2-1/2", "taken_draw_black"),
        ("1.f3 e5 2.g4 Qh4# 0-1", "victory_black"),
        ("1.f3 e5 2.g4 Qh4 1/2-1/2", "victory_black"),
        ("[FEN \"k7/8/3Q4/8/8/8/8/K7 w - - 0 1\"] 1.Qb6 1/2-1/2", "stalemate"),
    ] {
        assert_eq!(Server::default().import(pgn)["state"]["termination"], termination, "{pgn}");
    }
}

#[test]
fn a_fen_tag_is_honoured_and_the_states_pgn_gives_the_game_again() {
    let fen = "r3k3/8/8/8/4P3/8/8/4K2R b Kq e3 0 30";
    let mut server = Server::default();
    assert_eq!(server.import(&format!("[FEN \"{fen}\"]"))["state"]["fen"], fen);
    server.play(2, "O-O-O");
    let state = &server.play(1, "e5")["state"];
    assert_eq!(state["pgn"], format!("[SetUp \"1\"]\n[FEN \"{fen}\"]\n\n30...O-O-O 31.e5"));
    assert_eq!((&state["ply_index"], &state["available_castles"]), (&json!(2), &json!(1)));
    assert_eq!(&server.import(state["pgn"].as_str().unwrap())["state"], state);
}

#[test]
fn a_failed_import_names_its_cause_and_creates_nothing() {
    let mut server = Server::default();
    for (pgn, cause) in [
        ("1.e4 e5\n2.Ke3", "line 2: move 2. Ke3 is not a legal move"),
        ("1.e4 1-0\n\n1.d4 0-1", "line 3: a second game begins"),
        ("[Variant \"Atomic\"] 1.e4", "line 1: the variant atomic is not played here"),
        ("[FEN \"8/8/8/8/8/8/8/8 w - - 0 1\"]", "line 1: bad FEN tag"),
        ("1.e4 -- 2.d4", "-- is not a legal move"),
        ("Dear diary", "the text holds no game"),
    ] {
        assert_refused(&server.import(pgn), &format!("could not parse PGN: {cause}"));
    }
    assert_eq!(server.import("\u{feff}1. e4 {best} (1. d4) e5!\r\n")["game_id"], 0);
}

#[test]
fn new_game_takes_a_pgn_but_not_in_the_originals_log_where_ids_are_kept() {
    let new_game =
        json!({ "kind": "new_game", "player_white": 1, "player_black": 2, "pgn": "1.e4" });
    assert_eq!(Server::default().ask(new_game.clone())["state"]["ply_index"], 1);

    let illegal =
        json!({ "kind": "game_from_pgn", "player_white": 1, "player_black": 2, "pgn": "1.e5" });
    let mut batch = Batch::new(GameId(0), []);
    let outcomes = [illegal, json!("noise"), new_game]
        .map(|record| batch.replay(Logged::parse(record.to_string().as_bytes())).is_ok());
    assert_eq!(outcomes, [false, false, true]);
    assert_eq!(
        batch.changed().map(|(id, record)| (id, record.plies)).collect::<Vec<_>>(),
        [(GameId(1), 0)]
    );
}

#[test]
fn untidy_text_is_read_and_a_cut_game_is_stored_only_on_request() {
    let mut server = Server::default();
    let pasted = server.import("<p>My game: 1.e4e5 2.Sf3 Black resigns</p>");
    assert_eq!((&pasted["state"]["pgn"], pasted.get("warnings")), (&json!("1.e4 e5 2.Nf3"), None));
    assert_eq!(pasted["state"]["termination"], "resignation_black");
    let doubtful = server.import("1.f3 e5 2.g4 Qh4# 1-0");
    assert!(doubtful["warnings"][0].as_str().unwrap().starts_with("line 1: the result is given"));

    let cut = server.ask(json!({
        "kind": "game_from_pgn", "player_white": 1, "player_black": 2, "pgn": "1.e4 e5 2.Ke3", "keep_cut": true,
    }));
    assert_eq!(cut["state"]["pgn"], "1.e4 e5");
    assert_eq!(cut["warnings"], json!(["line 1: move 2. Ke3 is not a legal move"]));
}
