//! One player over many games.

use game_report::{
    Format,
    review::{Digest, NoPlayer, Reviewer},
};
use serde_json::{Value, json};

use crate::report;

/// A game of one move each, in which nothing happens.
pub(crate) fn calm(white: &str, black: &str, moves: &str, result: &str) -> Digest {
    let pgn = format!("[White \"{white}\"] [Black \"{black}\"] {moves} {result}");
    Digest::of(&report(&pgn, &["15", "15", "15"]))
}

pub(crate) fn reviewer_of(names: &[&str], games: &[Digest]) -> Reviewer {
    let mut reviewer = Reviewer::new(names.iter().map(|&name| name.into()).collect());
    games.iter().for_each(|game| reviewer.add(game));
    reviewer
}

pub(crate) fn review_of(games: &[Digest]) -> Value {
    reviewer_of(&["me"], games).review().unwrap().to_json().parse().unwrap()
}

pub(crate) fn findings_in(games: &[Digest]) -> Vec<String> {
    let review = review_of(games);
    review["findings"]
        .as_array()
        .unwrap()
        .iter()
        .map(|finding| finding["text"].as_str().unwrap().into())
        .collect()
}

#[test]
fn the_player_is_the_one_named_or_whoever_is_in_every_game() {
    let game = |white, black| calm(white, black, "e4 e5", "1-0");
    let player = |names: &[&str], games: &[Digest]| {
        let review = reviewer_of(names, games).review()?;
        let json: Value = review.to_json().parse().unwrap();
        Ok((json["player"].as_str().unwrap().to_owned(), json["total"]["games"].clone()))
    };
    let games = [game("Morphy, Paul", "B"), game("C", "paul morphy"), game("B", "Other")];
    assert_eq!(player(&[], &games[..2]), Ok(("paul morphy".into(), json!([1, 2]))));
    assert_eq!(player(&["b"], &games), Ok(("B".into(), json!([1, 3]))));
    assert_eq!(player(&["c", "OTHER"], &games), Ok(("C and Other".into(), json!([2, 3]))));
    assert_eq!(player(&[], &games), Err(NoPlayer::NobodyInEveryGame));
    assert_eq!(player(&[], &[game("?", "?"), game("?", "?")]), Err(NoPlayer::NobodyInEveryGame));
    assert_eq!(
        player(&[], &[game("A", "B"), game("B", "A")]),
        Err(NoPlayer::Both("A".into(), "B".into()))
    );
    assert_eq!(
        player(&["Pawl"], &games).unwrap_err().to_string(),
        r#"no game has a player called "Pawl"; the first has ["Morphy, Paul", "B"]"#
    );
    assert_eq!(
        player(&["Morphy"], &[game("A", "B"), game("C", "Morphy,P")]).unwrap_err().to_string(),
        r#"no game has a player called "Morphy"; did you mean "Morphy,P"?"#
    );
    assert!(!reviewer_of(&[], &games).may_have_player());
}

#[test]
fn games_are_counted_by_colour_and_opening_and_an_unfinished_one_has_no_score() {
    let review = review_of(&[
        calm("Me", "A", "e4 c5", "1-0"),
        calm("Me", "B", "e4 c5", "1/2-1/2"),
        calm("Me", "C", "e4 c5", "*"),
        calm("D", "Me", "e4 c5", "1-0"),
    ]);
    let figures = |group: &Value| json!([group["label"], group["games"], group["score"]]);
    assert_eq!(figures(&review["total"]), json!(["All games", [1, 2, 3, 4], 50.0]));
    assert_eq!(figures(&review["by_color"][1]), json!(["Black", [4], 0.0]));
    assert_eq!(
        figures(&review["by_opening"][0]),
        json!(["Sicilian Defense as White", [1, 2, 3], 75.0])
    );
    assert_eq!([&review["findings"], &review["over_time"], &review["by_clock"]], [&json!([]); 3]);
}

#[test]
fn an_opening_stands_out_only_with_enough_games_and_a_clear_difference() {
    let games = |count, sicilian_wins| {
        let result = |index, wins| if index < wins { "1-0" } else { "0-1" };
        let sicilians =
            (0..count).map(|index| calm("Me", "A", "e4 c5", result(index, sicilian_wins)));
        let others = (0..30).map(|index| {
            calm("Me", "A", ["d4 d5", "c4 e5", "e4 e6", "e4 c6"][index % 4], result(index, 21))
        });
        sicilians.chain(others).collect::<Vec<_>>()
    };
    assert_eq!(
        findings_in(&games(10, 1)),
        [
            "You scored 10% in the Sicilian Defense as White (10 games), and 70% in your other games."
        ]
    );
    assert_eq!(review_of(&games(10, 1))["findings"][0]["games"], json!(Vec::from_iter(1..=10)));
    assert_eq!([findings_in(&games(9, 0)).len(), findings_in(&games(10, 4)).len()], [0, 0]);
}

#[test]
fn winning_needs_both_the_chances_and_the_material() {
    let game = |fen: &str, eval, result| {
        let pgn = format!("[White \"Me\"] [FEN \"{fen} w - - 0 1\"] 1. Kb1 {result}");
        Digest::of(&report(&pgn, &[eval, eval]))
    };
    let (ahead, behind, level) = ("k7/8/8/8/8/8/8/K6R", "k6r/8/8/8/8/8/8/K7", "k7/8/8/8/8/8/7P/K7");
    let mut games =
        vec![game(ahead, "500", "1/2-1/2"), game(level, "500", "0-1"), game(ahead, "100", "0-1")];
    games.extend([
        game(behind, "-500", "1-0"),
        game(behind, "-500", "0-1"),
        game(ahead, "500", "*"),
    ]);
    let review = review_of(&games);
    assert_eq!(review["winning"], json!({ "games": [1], "turned": [1] }));
    assert_eq!(review["losing"], json!({ "games": [4, 5], "turned": [4] }));
    assert_eq!(review["findings"], json!([]));
}

#[test]
fn errors_in_time_trouble_and_a_change_over_time_are_found() {
    // White's third move is made with two seconds left, and is a blunder in the later games.
    let game = |day: usize| {
        let pgn = format!(
            "[White \"Me\"] [Date \"2026.01.{day:02}\"] [TimeControl \"60+0\"] 1. Nf3 {{[%clk 0:01:00]}} Nf6 \
             {{[%clk 0:01:00]}} 2. Ng1 {{[%clk 0:00:02]}} Ng8 {{[%clk 0:00:59]}} 3. Nf3 {{[%clk 0:00:01]}} 1-0"
        );
        Digest::of(&report(
            &pgn,
            &["15", "15", "15", "15", "15 e4", if day > 10 { "-500" } else { "15" }],
        ))
    };
    let games: Vec<_> = (1..=20).rev().map(game).collect();
    let review = review_of(&games);
    let labels = |name: &str| {
        Vec::from_iter(
            review[name].as_array().unwrap().iter().map(|group| group["label"].as_str().unwrap()),
        )
    };
    assert_eq!(labels("over_time"), ["2026-01-01 to 2026-01-10", "2026-01-11 to 2026-01-20"]);
    assert_eq!(labels("by_clock"), ["Over 50%", "3 to 10%"]);
    let findings = findings_in(&games);
    assert!(
        findings[0].starts_with("Your accuracy fell from 100% in the first 10 games to "),
        "{findings:?}"
    );
    let short_of_time = "Mistakes and blunders with under 10% of the time left: 10 by you and 0 by your opponents, in 20 games.";
    let index = findings.iter().position(|text| text == short_of_time).unwrap();
    assert_eq!(review["findings"][index]["games"], json!(Vec::from_iter(1..=10)));

    let text = Format::Text.epilogue(&reviewer_of(&[], &games).review().unwrap());
    assert!(
        text.starts_with("Summary for Me\nGames 20: won 20, drawn 0, lost 0.")
            && text.contains("    game 1, 2026-01-20\n"),
        "{text}"
    );
    assert!(text.lines().all(|line| line.chars().count() < 80), "{text}");
}

#[test]
fn a_name_stays_text_in_the_epilogue() {
    let name = "</script><b>\u{1b}[2J";
    let review = reviewer_of(&[], &[calm(name, "A", "e4 e5", "*"), calm("B", name, "e4 e5", "*")])
        .review()
        .unwrap();
    assert_eq!(Format::Html.epilogue(&review).matches('<').count(), 6);
    assert!(!Format::Text.epilogue(&review).contains('\u{1b}'));
    assert_eq!([Format::Json, Format::Pgn].map(|format| format.epilogue(&review)), ["", ""]);
}
