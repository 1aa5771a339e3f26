//! Which moves and endings the referee allows.

use gm_proto::{GameId, MAX_PLIES, PlayerId, Players};
use serde_json::json;

use crate::{Server, assert_refused};

const KNIGHTS_OUT_AND_BACK: &str = "Nf3 Nf6 Ng1 Ng8 ";

#[test]
fn moves_are_accepted_in_uci_and_in_inexact_san() {
    let start = "[FEN \"5r1k/4P3/8/8/8/5p2/8/R3K1N1 w Q - 0 1\"]";
    for (san, typed) in [
        ("O-O-O", &["0-0-0", "o-o-o", "e1c1", "e1a1"][..]),
        ("e8=Q", &["e8Q", "e8=Q+", "e8=q", "e7e8q"]),
        ("exf8=N", &["ef8N", "e7f8n"]),
        ("Nxf3", &["Nf3!?", " Nxf3+\n", "g1f3", "Ng1xf3"]),
    ] {
        for text in typed {
            let reply = Server::with_game(start).play(1, text);
            assert!(
                reply["state"]["pgn"]
                    .as_str()
                    .is_some_and(|pgn| pgn.ends_with(&format!("\n1.{san}"))),
                "{text}: {reply}"
            );
        }
    }
}

#[test]
fn a_refused_move_names_its_cause_and_changes_nothing() {
    let mut server = Server::with_game("1.d4 d5 2.Nf3 Nf6");
    let before = server.games.clone();
    for (player, text, cause) in [
        (1, "Nd2", "Nd2 is ambiguous: Nbd2 or Nfd2"),
        (1, "e5", "e5 is not a legal move"),
        (1, "--", "-- is not a legal move"),
        (1, "hello", "not a move in algebraic notation: \"hello\""),
        (2, "e4", "it is White's turn, and White is player 1"),
        (3, "e4", "player 3 is not in this game"),
    ] {
        assert_refused(&server.play(player, text), &format!("could not perform move: {cause}"));
    }
    assert_eq!(server.games, before);
}

#[test]
fn a_finished_game_refuses_moves_and_resignations() {
    for pgn in ["1.f3 e5 2.g4 Qh4#", "1.e4 e5 0-1", "1.e4 e5 1/2-1/2"] {
        let mut server = Server::with_game(pgn);
        assert_refused(&server.play(1, "a3"), "could not perform move: the game is over");
        assert_refused(
            &server.end(2, "resignation_black"),
            "invalid termination: the game is over",
        );
    }
}

#[test]
fn a_player_resigns_at_any_time_but_only_for_their_own_side() {
    let mut server = Server::with_game("");
    assert_refused(&server.end(1, "resignation_black"), "cannot end game for other player: ");
    assert_refused(&server.end(3, "resignation_black"), "invalid player: ");
    assert_refused(&server.end(2, "victory_black"), "provided termination cannot be voluntary: ");
    assert_refused(&server.end(2, "boredom"), "invalid termination: ");
    assert_eq!(server.end(2, "resignation_black")["state"]["termination"], "resignation_black");
}

#[test]
fn the_third_occurrence_lets_the_side_to_move_take_a_draw() {
    let mut server = Server::with_game(&format!("{KNIGHTS_OUT_AND_BACK} Nf3 Nf6 Ng1"));
    assert_refused(&server.end(2, "taken_draw_black"), "no draws available: ");
    assert_eq!(server.play(2, "Ng8")["state"]["draws"], 2);
    assert_refused(&server.end(2, "taken_draw_black"), "player can only take draw on their move: ");
    assert_eq!(server.end(1, "taken_draw_white")["state"]["termination"], "taken_draw_white");
}

#[test]
fn a_repetition_ignores_an_en_passant_square_that_no_pawn_can_use() {
    let mut server = Server::with_game("1.e4 Nf6 2.Nf3 Ng8 3.Ng1 Nf6 4.Nf3 Ng8");
    assert_eq!(server.play(1, "Ng1")["state"]["draws"], 2);
}

#[test]
fn fifty_moves_without_a_capture_or_pawn_move_allow_a_draw() {
    let mut server = Server::with_game("[FEN \"k7/8/8/8/8/8/8/KR6 w - - 98 80\"]");
    assert_eq!(server.play(1, "Rb2")["state"]["draws"], 0);
    assert_eq!(server.play(2, "Ka7")["state"]["draws"], 1);
    assert_eq!(server.end(1, "taken_draw_white")["state"]["termination"], "taken_draw_white");
}

#[test]
fn a_game_cannot_grow_beyond_max_plies() {
    let longest = KNIGHTS_OUT_AND_BACK.repeat(MAX_PLIES as usize / 4);
    let mut server = Server::with_game(&longest);
    assert_refused(&server.play(1, "e4"), "could not perform move: a game has at most");
    assert_refused(
        &server.import(&format!("{longest} e4")),
        "could not parse PGN: a game has at most",
    );
    assert_eq!(server.end(1, "taken_draw_white")["state"]["draws"], 3);
}

#[test]
fn a_game_can_be_read_and_forked_at_any_ply() {
    let mut server = Server::with_game("1.e4 e5 2.Nf3 1-0");
    let mut get = |ply| server.ask(json!({ "kind": "get_game", "game_id": 0, "ply": ply }));
    assert_eq!(get(Some(1))["state"], Server::default().import("1.e4")["state"]);
    assert_eq!(get(Some(3)), get(None));
    assert_eq!(get(None)["state"]["termination"], "resignation_black");
    assert_refused(&get(Some(4)), "invalid ply: 4 is past the last, 3");

    let fork =
        server.ask(json!({ "kind": "fork_game", "game_id": 0, "ply": 1, "player_black": 9 }));
    assert_eq!((&fork["game_id"], &fork["state"]["pgn"]), (&json!(1), &json!("1.e4")));
    let moved = server.ask(json!({ "kind": "move", "game_id": 1, "player": 9, "move": "c5" }));
    assert_eq!(moved["state"]["pgn"], "1.e4 c5");
    assert_eq!(server.games[&GameId(0)].movetext, "1.e4 e5 2.Nf3");
}

#[test]
fn a_fork_of_a_resigned_game_has_all_its_moves_and_can_continue() {
    let mut server = Server::with_game("1.e4 e5 0-1");
    let fork = server.ask(json!({ "kind": "fork_game", "game_id": 0, "player_white": 9 }));
    assert_eq!(fork["state"]["pgn"], "1.e4 e5");
    assert_eq!(fork["state"]["termination"], "available_move");
    let players = server.games[&GameId(1)].players;
    assert_eq!(players, Players { white: PlayerId(9), black: PlayerId(2) });
}

#[test]
fn a_record_has_the_position_after_the_last_capture_or_pawn_move() {
    let server = Server::with_game("1.Nf3 e5 2.Nc3 Nc6");
    let record = &server.games[&GameId::FIRST];
    assert_eq!(record.anchor_fen, "rnbqkbnr/pppp1ppp/8/4p3/8/5N2/PPPPPPPP/RNBQKB1R w KQkq e6 0 2");
    assert_eq!((record.anchor_ply, record.plies), (2, 4));
}

#[test]
fn a_damaged_record_is_an_error() {
    let mut server = Server::with_game("1.Nf3");
    server.games.get_mut(&GameId(0)).unwrap().movetext = "1.Nf5".into();
    assert_refused(&server.play(2, "e5"), "storage failure: the stored game is damaged");
}
