//! The files in the folder that `ROOKERY_CONFORMANCE_DATA` names.

use std::{env, fs, path::PathBuf};

use chess_core::{
    CastlingNotation,
    pgn::{Game, Reading},
};
use serde_json::{Value, json};

use crate::{generated, read, read_strictly, sans, summary};

fn folder(name: &str) -> PathBuf {
    PathBuf::from(env::var_os("ROOKERY_CONFORMANCE_DATA").expect("set ROOKERY_CONFORMANCE_DATA"))
        .join(name)
}

fn text_of(path: PathBuf) -> String {
    let mut decoder = saved_text::Decoder::guessing();
    decoder.push(&fs::read(path).unwrap()) + &decoder.finish()
}

fn games(readings: Vec<Reading>) -> Vec<Game> {
    readings.into_iter().flat_map(|reading| reading.game).collect()
}

#[test]
#[ignore = "needs ROOKERY_CONFORMANCE_DATA"]
fn untidy_files_give_their_games() {
    let expectations: Value =
        serde_json::from_str(&text_of(folder("untidy/expected.json"))).unwrap();
    assert!(expectations.as_object().unwrap().len() >= 26);
    for (name, expected) in expectations.as_object().unwrap() {
        let readings = read(&text_of(folder("untidy").join(name)));
        let context = format!("{name}: {}", summary(&readings));
        let reports =
            readings.iter().any(|reading| reading.faults.len() + reading.warnings.len() > 0);
        assert_eq!(reports, expected["reports_a_fault"] == true, "{context}");

        let games = games(readings);
        let uci = |game: &Game| {
            let moves = game
                .mainline
                .nodes
                .iter()
                .map(|node| node.played.to_uci(CastlingNotation::KingTwoSquares));
            json!(moves.map(|mv| mv.to_string()).collect::<Vec<_>>().join(" "))
        };
        let check = |field: &str, of: fn(&Game) -> Value| {
            if let Some(expected) = expected.get(field) {
                assert_eq!(&games.iter().map(of).collect::<Value>(), expected, "{context}");
            }
        };
        check("moves", uci);
        check("white", |game| json!(game.tag("White")));
        check("start", |game| json!(game.start.to_string()));
    }
}

#[test]
#[ignore = "needs ROOKERY_CONFORMANCE_DATA"]
fn real_files_read_as_with_the_strict_reader_with_and_without_the_fast_path() {
    let files = fs::read_dir(folder("pgn")).unwrap().map(|entry| entry.unwrap().path());
    for path in files.filter(|path| path.extension().unwrap() == "pgn") {
        let text = text_of(path.clone());
        let strict = read_strictly(&text);
        // A forum code keeps a game off the fast path, and changes nothing else.
        for text in [text.clone(), text.replace("\n[Site ", "\n[b][Site ")] {
            let readings = read(&text);
            for reading in &readings {
                assert_eq!(reading.faults, [], "{}", path.display());
                assert_eq!(reading.warnings, [], "{}", path.display());
            }
            let games = games(readings);
            assert_eq!(games.len(), strict.len(), "{}", path.display());
            for (game, strict) in games.iter().zip(&strict) {
                assert_eq!(game.to_string(), strict.to_string());
            }
        }
    }
}

#[test]
#[ignore = "needs ROOKERY_CONFORMANCE_DATA"]
fn real_games_that_are_written_untidily_give_the_same_moves() {
    let mut games = games(read(&text_of(folder("pgn/lichess-2025-05.pgn"))));
    // In a short game, the letters of two languages may fit.
    games.retain(|game| game.mainline.nodes.len() >= 30);
    assert!(games.len() > 300);
    generated::assert_untidy_texts_give_the_moves(&games.iter().map(sans).collect::<Vec<_>>(), 10);
}
