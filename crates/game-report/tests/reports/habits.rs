//! What a player does again and again: themes, openings and repeated mistakes.

use chess_core::Color;
use game_report::{Format, review::Digest};
use game_review::{Narrowing, Period, Speed};
use serde_json::{Value, json};

use crate::{
    FOOLS_MATE, report,
    review::{review_of, reviewer_of},
};

/// 1... e5 loses about eight points.
fn englund(round: usize, moves: &str) -> Digest {
    let pgn = format!("[Black \"Me\"] [Round \"{round}\"] d4 e5 {moves} 1-0");
    Digest::with_exercises(&report(&pgn, &["20 d4", "20 d5 c4", "110 dxe5 Nc6 Nf3", "110", "110"]))
}

#[test]
fn mistakes_are_counted_by_theme_beside_the_opponents_and_lead_to_their_moves() {
    let mated = |side, round| {
        Digest::of(&report(
            &format!("[{side} \"Me\"] [Round \"{round}\"] f3 e5 g4 Qh4#"),
            &FOOLS_MATE,
        ))
    };
    let unpunished = report(
        "[Black \"Me\"] e4 e5 Ba6 Nf6",
        &["20 e4", "20 e5", "20 Nf3", "-400 Nxa6 Nf3 d6", "0 Be2"],
    );
    let games = [mated("White", 1), mated("White", 2), mated("Black", 3), Digest::of(&unpunished)];
    let review = review_of(&games);
    let figures = |kind: &Value| json!([kind["name"], kind["count"], kind["opponents"]["count"]]);
    assert_eq!(
        Value::from_iter(review["by_theme"].as_array().unwrap().iter().map(figures)),
        json!([
            ["repeated", 4, null],
            ["mate-allowed", 2, 1],
            ["hangingPiece-missed", 1, 0],
            ["unpunished", 1, 0],
            ["hangingPiece-allowed", 0, 1]
        ])
    );
    assert_eq!(
        review["by_theme"][2]["positions"],
        json!([{ "game": 4, "ply": 4, "move": "2... Nf6??", "loss": 31.35 }])
    );
    // The other two kinds are the same moves again.
    assert_eq!(review["work_on"], json!(["repeated", "hangingPiece-missed"]));
    assert_eq!([&review["total"]["errors"], &review["total"]["opponents"]["errors"]], [3, 2]);

    let text = Format::Text.epilogue(&reviewer_of(&["me"], &games).review().unwrap());
    assert!(
        text.contains("2. Free pieces missed: 1 (0), for 31 points\n    game 4, 2... Nf6??\n"),
        "{text}"
    );
}

#[test]
fn a_small_mistake_is_listed_and_is_one_exercise_only_if_it_comes_again() {
    let once = reviewer_of(&["me"], &[englund(1, "dxe5 Nc6")]);
    assert!(once.review().unwrap().repeated.is_empty() && once.exercises().is_empty());

    let games = [englund(1, "dxe5 Nc6"), englund(2, "dxe5 d6"), englund(3, "e3 d5")];
    let [habit] = &review_of(&games)["repeated"].as_array().unwrap().clone()[..] else { panic!() };
    assert_eq!(habit["fen"], "rnbqkbnr/pppppppp/8/8/3P4/8/PPP1PPPP/RNBQKBNR b KQkq - 0 1");
    assert_eq!(
        json!([
            habit["uci"],
            habit["games"],
            habit["line"],
            habit["best"],
            habit["points"],
            habit["why"]
        ]),
        json!(["e7e5", [1, 2, 3], "1. d4 e5", "d5", 24.45, "It allows dxe5, which wins a pawn."])
    );
    assert_eq!(reviewer_of(&["me"], &games).exercises().len(), 1);
}

#[test]
fn the_tree_joins_transpositions_and_ends_where_a_game_is_alone() {
    let game = |moves: &str| {
        Digest::of(&report(&format!("[White \"Me\"] {moves}"), &["20", "20", "20", "35"]))
    };
    let games = [
        "d4 d5 Nf3 Nf6 c4 e6 1-0",
        "Nf3 d5 d4 Nf6 Bf4 c5 1/2-1/2",
        "d4 Nf6 Nc3 Ng8 Nb1 Nf6 Nc3 0-1",
    ];
    let review = reviewer_of(&["me"], &games.map(game)).review().unwrap();
    let [tree] = &review.opening_trees[..] else { panic!() };
    let walk = |line: &str| {
        let step = |index: usize, san| {
            tree.positions[index].moves.iter().find(|mv| mv.san == san).unwrap().to
        };
        &tree.positions[line.split_whitespace().fold(0, step)].moves
    };
    let figures = |line| {
        json!(Vec::from_iter(walk(line).iter().map(|mv| json!([mv.san, mv.games, mv.score]))))
    };
    assert_eq!(figures(""), json!([["d4", [1, 3], 50.0], ["Nf3", [2], 50.0]]));
    for line in ["d4 d5 Nf3", "Nf3 d5 d4"] {
        assert_eq!(figures(line), json!([["Nf6", [1, 2], 75.0]]));
    }
    assert_eq!(walk("d4 d5")[0].value.as_deref(), Some("+0.35"));
    assert_eq!([figures("d4 d5 Nf3 Nf6 c4"), figures("d4 Nf6")], [json!([]), json!([])]);
}

#[test]
fn a_review_is_narrowed_by_speed_colour_and_period_and_has_a_rating_for_each_speed() {
    let game = |(side, control, date, rating)| {
        let tags = format!(
            "[{side} \"Me\"] [TimeControl \"{control}\"] [Date \"{date}\"] [{side}Elo \"{rating}\"]"
        );
        Digest::of(&report(&format!("{tags} e4 e5 1-0"), &["15"; 3]))
    };
    let games = [
        ("White", "300+0", "2026.03.31", "1520"),
        ("Black", "300+0", "2026.03.02", "1500?"),
        ("White", "60+0", "2026.03.01", "1200"),
        ("White", "300+0", "????.??.??", "?"),
    ];
    let review = reviewer_of(&["me"], &games.map(game)).review().unwrap();
    let kept = |speed, color, period| {
        let mut narrowing = Narrowing::default();
        (narrowing.speed, narrowing.color, narrowing.period) = (speed, color, period);
        review.narrowed(narrowing).total.games
    };
    assert_eq!(kept(Some(Speed::Blitz), Some(Color::White), None), [1, 4]);
    assert_eq!(kept(None, None, Some(Period::Month)), [1, 2]);
    assert_eq!(kept(Some(Speed::Bullet), None, Some(Period::Week)), [0; 0]);
    assert_eq!(
        json!(review.ratings),
        json!([{ "label": "Blitz", "points": [
            { "game": 2, "date": "2026-03-02", "rating": 1500 },
            { "game": 1, "date": "2026-03-31", "rating": 1520 },
        ] }])
    );
}
