//! The `state` in a reply.

use std::{collections::BTreeSet, env, fs, path::Path};

use serde_json::{Value, json};
use shakmaty::{CastlingMode, Chess, EnPassantMode, Position, Square, fen::Fen, san::SanPlus};

use crate::Server;

#[test]
#[ignore = "needs ROOKERY_CONFORMANCE_DATA"]
fn every_reference_state_matches_when_imported_and_when_played() {
    let folder = env::var("ROOKERY_CONFORMANCE_DATA").expect("ROOKERY_CONFORMANCE_DATA is not set");
    let lines = fs::read_to_string(Path::new(&folder).join("gm/states.jsonl")).unwrap();
    assert_eq!(lines.lines().count(), 170);
    for line in lines.lines() {
        let expected: Value = serde_json::from_str(line).unwrap();
        let pgn = expected["pgn"].as_str().unwrap();
        assert_eq!(Server::default().import(pgn)["state"], expected, "{pgn}");

        let mut server = Server::with_game("");
        for (word, player) in pgn.split_whitespace().zip([1, 2].into_iter().cycle()) {
            server.play(player, word.rsplit('.').next().unwrap());
        }
        assert_eq!(
            server.ask(json!({ "kind": "get_game", "game_id": 0 }))["state"],
            expected,
            "{pgn}"
        );
    }
}

/// The `access_map` as pairs of square indices: from and to.
fn access(state: &Value) -> BTreeSet<(usize, usize)> {
    let map: [[Vec<[usize; 2]>; 8]; 8] =
        serde_json::from_value(state["access_map"].clone()).unwrap();
    let mut moves = BTreeSet::new();
    for (to, sources) in map.iter().flatten().enumerate() {
        for [rank, file] in sources {
            moves.insert((8 * rank + file, to));
        }
    }
    moves
}

#[test]
fn random_games_agree_with_shakmaty() {
    let mut rng = fastrand::Rng::with_seed(1);
    for _ in 0..15 {
        let (mut server, mut position) = (Server::with_game(""), Chess::default());
        for player in [1, 2].into_iter().cycle().take(200) {
            let Some(mv) = rng.choice(position.legal_moves()) else { break };
            let reply = server.play(player, &mv.to_uci(CastlingMode::Standard).to_string());
            let state = &reply["state"];
            let san = SanPlus::from_move_and_play_unchecked(&mut position, mv);
            assert_eq!(state["in_check"], position.is_check());
            assert!(state["pgn"].as_str().unwrap().ends_with(&san.to_string()));
            assert_eq!(
                state["fen"],
                Fen::from_position(&position, EnPassantMode::Always).to_string()
            );
            assert_eq!(
                state["termination"] == "available_move",
                !position.legal_moves().is_empty()
            );
            if let Ok(swapped) = position.clone().swap_turn() {
                let moves = position
                    .legal_moves()
                    .into_iter()
                    .chain(swapped.legal_moves())
                    .filter(|mv| !mv.is_castle());
                assert_eq!(
                    access(state),
                    moves.map(|mv| (mv.from().unwrap() as usize, mv.to() as usize)).collect()
                );
            }
        }
    }
}

#[test]
fn a_pinned_piece_that_gives_check_has_access_to_the_king_alone() {
    let reply = Server::default().import("[FEN \"4r3/8/3k4/8/4N3/8/8/4K3 b - - 0 1\"]");
    let (e4, d6) = (Square::E4 as usize, Square::D6 as usize);
    let from_knight: Vec<_> =
        access(&reply["state"]).into_iter().filter(|&(from, _)| from == e4).collect();
    assert_eq!(from_knight, [(e4, d6)]);
}

#[test]
fn each_castling_right_has_its_own_bit() {
    for (rights, bits) in [("-", 0), ("K", 1), ("Q", 2), ("k", 4), ("q", 8)] {
        let pgn = format!("[FEN \"r3k2r/8/8/8/8/8/8/R3K2R w {rights} - 0 1\"]");
        assert_eq!(Server::default().import(&pgn)["state"]["available_castles"], bits, "{rights}");
    }
}

#[test]
fn the_passant_file_is_shown_only_directly_after_a_double_step() {
    for (pgn, file) in [("1.a4", 0), ("1.a4 h5", 7), ("1.a3", -1), ("1.a4 Nf6", -1)] {
        let mut server = Server::default();
        assert_eq!(server.import(pgn)["state"]["passant_file"], file, "{pgn}");
        let restored = server.ask(json!({ "kind": "get_game", "game_id": 0 }));
        assert_eq!(restored["state"]["passant_file"], file, "{pgn}");
    }
}

#[test]
fn the_access_map_has_a_capture_en_passant() {
    let reply = Server::default().import("1.e4 a6 2.e5 d5");
    assert!(access(&reply["state"]).contains(&(Square::E5 as usize, Square::D6 as usize)));
}
