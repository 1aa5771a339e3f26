//! Mistakes as exercises, on the page and in PGN.

use chess_core::pgn::Reader;
use game_report::{
    Candidate, Eval, Report,
    review::{Digest, MAX_EXERCISES, Reviewer},
};
use serde_json::json;

use crate::{page_data, report};

/// White has four moves, and does not take the knight.
const ENDING: &str =
    "[White \"A\"] [Black \"B\"] [FEN \"8/8/8/8/5k2/7n/6P1/7K w - - 0 1\"] 1. Kh2 Ke3";

fn with_alternatives() -> Report {
    let mut report = report(ENDING, &["300 gxh3", "0 Kg4", "0"]);
    let line = |eval, moves: &str| {
        let mut position = report.game().start.clone();
        let moves = moves.split(' ').map(|san| position.play_san(san.parse().unwrap()).unwrap());
        Candidate::new(Eval::Centipawns(eval), moves.collect())
    };
    let lines = vec![line(900, "Kh2"), line(-9, "gxh3"), line(260, "g3+"), line(0, "g4 Kxg4 Kh2")];
    report.add_alternatives(0, lines);
    report
}

#[test]
fn the_page_has_every_move_and_trusts_the_deeper_search_first() {
    let position = "[FEN \"8/8/8/8/8/4k3/6P1/7K b - - 0 1\"] 1... Kf4";
    assert_eq!(page_data(&report(position, &["0 Kf2", "10"]))["exercises"], json!([]));

    let exercise = page_data(&with_alternatives())["exercises"][0].take();
    let sorted = |index: usize| {
        let mut answers: Vec<_> = exercise[index].as_str().unwrap().split(',').collect();
        answers.sort_unstable();
        answers
    };
    assert_eq!([&exercise[0], &exercise[1]], [1, 25]);
    assert_eq!(sorted(2), ["g2g3 g3+ 72", "g2h3 gxh3 75"]);
    assert_eq!(sorted(3), ["g2g4 g4 50 Kxg4", "h1h2 Kh2 50 Kg4"]);
}

#[test]
fn a_chapter_has_the_position_the_solution_and_the_answers_that_are_known() {
    let mut reviewer = Reviewer::new(Vec::new());
    reviewer.add(&Digest::with_exercises(&with_alternatives()));
    let pgn = reviewer.exercises().concat();
    let mut reader = Reader::new();
    reader.feed(&pgn);
    reader.finish();
    let chapter = reader.next_game().unwrap().unwrap();
    assert_eq!(
        (&chapter.start, chapter.tag("Orientation")),
        (&with_alternatives().game().start, Some("white"))
    );
    assert_eq!(chapter.mainline.comments, ["1. Kh2?? was played. Find a better move for White."]);
    let [solution] = &chapter.mainline.nodes[..] else { panic!("{pgn}") };
    assert_eq!(
        (solution.played.san().to_string().as_str(), solution.variations.len()),
        ("gxh3", 2)
    );
    assert!(
        pgn.contains("As in the game. It is answered by Kg4.") && pgn.contains("good too"),
        "{pgn}"
    );
}

#[test]
fn a_study_gets_the_players_worst_mistakes() {
    let mut reviewer = Reviewer::new(vec!["a".into()]);
    for loss in 0..100 {
        let (before, after) = (format!("{} gxh3", 200 + 5 * loss), "0 Kg4");
        let game = format!("[Date \"{}.01.01\"] {ENDING}", 1900 + loss);
        reviewer.add(&Digest::with_exercises(&report(&game, &[&before, after, "900"])));
    }
    let exercises = reviewer.exercises();
    assert_eq!(exercises.len(), MAX_EXERCISES);
    assert!(exercises[0].contains("1999.01.01") && exercises[63].contains("1936.01.01"));
    assert!(exercises.iter().all(|pgn| pgn.contains("move for White")));
}
