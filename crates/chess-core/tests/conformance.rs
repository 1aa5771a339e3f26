//! Real PGN files, from the folder in `ROOKERY_CONFORMANCE_DATA`.
#![cfg(test)]
#![cfg(feature = "variants")]

use std::{collections::BTreeMap, env, fs, path::PathBuf};

use chess_core::{
    Variant,
    pgn::{Game, Reader},
};

fn read(name: &str) -> String {
    let folder = env::var_os("ROOKERY_CONFORMANCE_DATA")
        .expect("set ROOKERY_CONFORMANCE_DATA to the folder that holds pgn/");
    let path = PathBuf::from(folder).join(name);
    saved_text::decode(&fs::read(&path).unwrap_or_else(|e| panic!("{}: {e}", path.display())))
}

fn games(text: &str) -> Vec<Game> {
    let mut reader = Reader::new();
    reader.feed(text);
    reader.finish();
    std::iter::from_fn(|| reader.next_game()).collect::<Result<_, _>>().unwrap()
}

/// Pockets are compared as sets, since programs order them differently.
fn with_sorted_pocket(fen: &str) -> String {
    let mut parts: Vec<Vec<char>> = fen.split(['[', ']']).map(|p| p.chars().collect()).collect();
    if let Some(pocket) = parts.get_mut(1) {
        pocket.sort_unstable();
    }
    parts.concat().into_iter().collect()
}

#[test]
#[ignore = "needs ROOKERY_CONFORMANCE_DATA"]
fn real_games_reach_their_last_position_and_survive_writing() {
    let mut files = BTreeMap::<String, Vec<serde_json::Value>>::new();
    for line in read("pgn/expected.jsonl").lines() {
        let expected: serde_json::Value = serde_json::from_str(line).unwrap();
        // That file has three games. python-chess needs a blank line before the second one's tags,
        // and so takes its opening comment for a game without moves.
        if expected["file"] == "test-stalemate.pgn" && expected["plies"] == 0 {
            continue;
        }
        files.entry(expected["file"].as_str().unwrap().into()).or_default().push(expected);
    }
    assert!(files.len() > 10);
    for (file, expectations) in files {
        let read = games(&read(&format!("pgn/{file}")));
        assert_eq!(read.len(), expectations.len(), "games in {file}");
        for (game, expected) in read.iter().zip(expectations) {
            let mut position = game.start.clone();
            for node in &game.mainline.nodes {
                position.play_san(node.played.san()).unwrap();
            }
            let variant: Variant = expected["variant"].as_str().unwrap().parse().unwrap();
            assert!(position.variant() == variant || position.variant() == Variant::Chess960);
            assert_eq!(game.mainline.nodes.len(), expected["plies"], "{expected}");
            let fen = with_sorted_pocket(expected["fen"].as_str().unwrap());
            assert_eq!(with_sorted_pocket(&position.to_string()), fen, "{expected}");
            assert_eq!(games(&game.to_string()), std::slice::from_ref(game));
        }
    }
}
