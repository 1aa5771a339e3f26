//! Games from PGN, and from the original server's log.

use gm_proto::{Batch, GameId, Logged};
use serde_json::{Value, json};

use crate::{Server, assert_refused};

fn logged(record: Value) -> Logged {
    Logged::parse(record.to_string().as_bytes())
}

#[test]
fn the_result_ends_a_game_unless_there_is_mate_or_stalemate() {
    for (pgn, termination) in [
        ("1.e4 *", "available_move"),
        ("1.e4 1-0", "resignation_black"),
        ("[Result \"0-1\"]\n\n1.e4", "resignation_white"),
        ("1.e4 1/2-1/2", "taken_draw_black"),
        ("*", "available_move"),
        (" 1-0\r\n", "resignation_black"),
        ("1/2-1/2", "taken_draw_white"),
        ("[Result \"0-1\"]\n\n0-1", "resignation_white"),
        ("1.f3 e5 2.g4 Qh4# 0-1", "victory_black"),
        ("1.f3 e5 2.g4 Qh4 1/2-1/2", "victory_black"),
        ("[FEN \"k7/8/3Q4/8/8/8/8/K7 w - - 0 1\"] 1.Qb6 1/2-1/2", "stalemate"),
    ] {
        assert_eq!(Server::default().import(pgn)["state"]["termination"], termination, "{pgn}");
    }
}

#[test]
fn a_game_with_a_fen_tag_can_be_imported_again_from_its_pgn() {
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
        ("1.e4 -- 2.d4", "move 1 is a null move"),
        ("Dear diary", "the text holds no game"),
    ] {
        assert_refused(&server.import(pgn), &format!("could not parse PGN: {cause}"));
    }
    assert_eq!(server.import("\u{feff}1. e4 {best} (1. d4) e5!\r\n")["game_id"], 0);
}

#[test]
fn the_pgn_of_new_game_is_used_in_a_request_but_not_in_the_log() {
    let new_game =
        json!({ "kind": "new_game", "player_white": 1, "player_black": 2, "pgn": "1.e4" });
    assert_eq!(Server::default().ask(new_game.clone())["state"]["ply_index"], 1);

    let mut batch = Batch::new(GameId::FIRST, []);
    batch.replay(logged(new_game)).unwrap();
    assert_eq!(batch.changed().next().unwrap().1.plies, 0);
}

#[test]
fn a_refused_game_in_the_log_uses_up_its_id() {
    let game =
        |pgn| json!({ "kind": "game_from_pgn", "player_white": 1, "player_black": 2, "pgn": pgn });
    let mut batch = Batch::new(GameId::FIRST, []);
    batch.replay(logged(game("1.e5"))).unwrap_err();
    batch.replay(logged(json!("not a request"))).unwrap_err();
    batch.replay(logged(json!({ "kind": "move" }))).unwrap_err();
    batch.replay(logged(game("1.e4"))).unwrap();
    assert_eq!(batch.changed().map(|(id, _)| id).collect::<Vec<_>>(), [GameId(1)]);
    assert_eq!(batch.next_id(), GameId(2));
}

#[test]
fn a_log_record_names_the_stored_game_that_it_needs() {
    let play = json!({ "kind": "move", "game_id": 3, "player": 1, "move": "e4" });
    assert_eq!(logged(play).game(), Some(GameId(3)));
    assert_eq!(logged(json!({ "kind": "move", "game_id": 3 })).game(), None);
}

#[test]
fn untidy_text_is_read_without_warnings() {
    let reply = Server::default().import("<p>My game: 1.e4e5 2.Sf3 Black resigns</p>");
    assert_eq!(reply["state"]["pgn"], "1.e4 e5 2.Nf3");
    assert_eq!(reply["state"]["termination"], "resignation_black");
    assert_eq!(reply.get("warnings"), None);
}

#[test]
fn a_result_that_contradicts_a_mate_gives_a_warning() {
    let reply = Server::default().import("1.f3 e5 2.g4 Qh4# 1-0");
    assert!(reply["warnings"][0].as_str().unwrap().starts_with("line 1: the result is given"));
}

#[test]
fn the_moves_before_an_illegal_one_are_kept_only_on_request() {
    let import = |keep_cut: Value| {
        Server::default().ask(json!({
            "kind": "game_from_pgn", "player_white": 1, "player_black": 2,
            "pgn": "1.e4 e5 2.Ke3", "keep_cut": keep_cut,
        }))
    };
    let kept = import(json!(true));
    assert_eq!(kept["state"]["pgn"], "1.e4 e5");
    assert_eq!(kept["warnings"], json!(["line 1: move 2. Ke3 is not a legal move"]));
    assert_refused(&import(json!(false)), "could not parse PGN: ");
    assert_refused(&import(json!("yes")), "missing field keep_cut: ");
}
