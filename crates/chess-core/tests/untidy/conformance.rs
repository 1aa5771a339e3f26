//! The files in the folder that `ROOKERY_CONFORMANCE_DATA` names.

use std::{env, fs, path::PathBuf};

use chess_core::{
    CastlingNotation,
    pgn::{Game, Reader, Reading},
};
use serde_json::{Value, json};

use crate::{read, sans, spoiling, summary};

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
fn real_files_read_as_with_the_strict_reader_on_the_fast_path_and_off_it() {
    let files = fs::read_dir(folder("pgn")).unwrap().map(|entry| entry.unwrap().path());
    for path in files.filter(|path| path.extension().unwrap() == "pgn") {
        let text = text_of(path.clone());
        let mut reader = Reader::new();
        reader.feed(&text);
        reader.finish();
        let strict: Vec<_> =
            std::iter::from_fn(|| reader.next_game()).map(Result::unwrap).collect();
        // A forum code keeps a game off the fast path, and changes nothing else.
        for text in [text.clone(), text.replace("\n[Site ", "\n[b][Site ")] {
            let readings = read(&text);
            let reported =
                readings.iter().find(|reading| reading.faults.len() + reading.warnings.len() > 0);
            assert_eq!(
                reported.map(|reading| (&reading.faults, &reading.warnings)),
                None,
                "{}",
                path.display()
            );
            let games = games(readings);
            assert_eq!(games.len(), strict.len(), "{}", path.display());
            games
                .iter()
                .zip(&strict)
                .for_each(|(game, strict)| assert_eq!(game.to_string(), strict.to_string()));
        }
    }
}

#[test]
#[ignore = "needs ROOKERY_CONFORMANCE_DATA"]
fn spoilt_real_games_give_the_same_moves() {
    let mut games = games(read(&text_of(folder("pgn/lichess-2025-05.pgn"))));
    // In a short game, the letters of two languages may fit.
    games.retain(|game| game.mainline.nodes.len() >= 30);
    assert!(games.len() > 300);
    spoiling::check(&games.iter().map(sans).collect::<Vec<_>>(), 10);
}
