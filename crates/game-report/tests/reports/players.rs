//! Which games are one person's, and which of them a summary counts.

use std::time::Duration;

use chess_core::Variant;
use game_review::{Date, Digest, Name, NoPlayer, Reviewer};
use serde_json::{Value, json};

use crate::report;

const MOVES: &str = "1. e3 e6 2. d3 d6";

fn reviewer_of(names: &[&str], games: &[impl AsRef<str>]) -> Reviewer {
    let mut reviewer = Reviewer::new(names.iter().map(|&name| name.into()).collect());
    for game in games {
        reviewer.add(&Digest::of(&report(game.as_ref(), &[])));
    }
    reviewer
}

fn summary(reviewer: &Reviewer) -> Value {
    reviewer.review().unwrap().to_json().parse().unwrap()
}

#[test]
fn one_person_stays_one_however_the_name_is_typed() {
    for spellings in [
        &["Nesøy, Tor", "tor nesoy", " TOR\u{a0}NESØY "][..],
        &["Réti, R.", "Re\u{301}ti R", "R.Reti", "Reti,R"],
        &["Łukasz Weiß", "Weiss, Lukasz"],
        &["O’Kelly, J. R.", "JR O'Kelly", "J.R. O´Kelly"],
        &["İnce, Işık", "isik ince"],
        &["Андрей", "андреи\u{306}"],
    ] {
        assert!(
            spellings.iter().all(|text| Name::new(text) == Name::new(spellings[0])),
            "{spellings:?}"
        );
    }
    for (one, other) in
        [("a_b", "b_a"), ("ab-c", "ab_c"), ("Example, R.", "Example, S."), ("张伟", "章伟")]
    {
        assert_ne!(Name::new(one), Name::new(other));
    }
}

#[test]
fn a_name_that_is_nearly_the_players_is_pointed_out_and_not_counted() {
    let game = |name| format!("[White \"{name}\"] [Black \"Rival\"] {MOVES}");
    let like = ["Müller, H.", "Mueller, Hans", "Muller", "Hans Peter Müller", "Müller, Hnas"];
    let unlike = ["Müller, Karl", "Hans Meier", "H"];
    let games =
        Vec::from_iter(["Hans Müller"].iter().chain(&like).chain(&like).chain(&unlike).map(game));
    let reviewer = reviewer_of(&["Müller, Hans"], &games);
    assert_eq!(
        Vec::from_iter(reviewer.near_misses().iter().map(|miss| miss.name.to_string())),
        like
    );
    assert_eq!(summary(&reviewer)["total"]["games"], json!([1]));
    assert_eq!(
        reviewer.near_misses()[0].to_string(),
        r#""Müller, H.", first in game 2, is taken for another person than "Hans Müller""#
    );

    let against_a_brother = format!("[White \"Hans Müller\"] [Black \"Müller, H.\"] {MOVES}");
    assert_eq!(reviewer_of(&["Hans Müller"], &[against_a_brother]).near_misses(), []);
    let unnamed =
        reviewer_of(&[], &[game(&"Hans Müller"), format!("[White \"Müller, H.\"] {MOVES}")]);
    assert_eq!(unnamed.near_misses().len(), 1);
}

#[test]
fn a_game_that_comes_twice_counts_once() {
    let first = format!(
        "[White \"Me\"] [Black \"Réti, R.\"] [Date \"2026.03.01\"] [Round \"1\"] {MOVES} 1-0"
    );
    let count_with = |second: String| {
        let summary = summary(&reviewer_of(&["me"], &[first.clone(), second]));
        json!([summary["total"]["games"], summary["left_out"]["duplicates"]])
    };
    for copy in [
        first.clone(),
        first.replace("Réti, R.", "R Reti").replace("e3", "e3 {good}"),
        first.replace("[Round \"1\"]", "[Site \"https://lichess.org/abcd1234\"]"),
        first.replace("2026.03.01", "????.??.??"),
    ] {
        assert_eq!(count_with(copy), json!([[1], [2]]));
    }
    for (part, other) in
        [("03.01", "03.02"), ("\"1\"", "\"2\""), ("Réti", "Tal"), ("d6", "d5"), ("1-0", "0-1")]
    {
        assert_eq!(count_with(first.replace(part, other)), json!([[1, 2], []]), "{other}");
    }
    let text = reviewer_of(&["me"], &[&first, &first]).review().unwrap().to_string();
    assert!(text.contains("Left out: 1 game that came a second time."), "{text}");
}

#[test]
fn a_summary_has_one_variant_and_counts_the_others() {
    let start = "[FEN \"rnbqkbnr/pppppppp/8/8/8/8/PPPPPPPP/RNBQKBNR w KQkq - 0 1\"]";
    let games = ["Atomic", "Standard", "Crazyhouse", "Crazyhouse", "Chess960"].iter().enumerate();
    let games = Vec::from_iter(games.map(|(round, variant)| {
        format!("[White \"Me\"] [Round \"{round}\"] [Variant \"{variant}\"] {start} {MOVES}")
    }));
    let counted = |games: &[String], variant| {
        let summary = summary(&reviewer_of(&["me"], games).with_variant(variant));
        json!([
            summary["variants"],
            summary["total"]["games"],
            summary["left_out"]["other_variants"]
        ])
    };
    assert_eq!(counted(&games, None), json!([["standard", "chess960"], [2, 5], [1, 3, 4]]));
    assert_eq!(counted(&games, Some(Variant::Atomic)), json!([["atomic"], [1], [2, 3, 4, 5]]));
    assert_eq!(counted(&games[2..4], None), json!([["crazyhouse"], [1, 2], []]));
    let text = reviewer_of(&["me"], &games).review().unwrap().to_string();
    assert!(text.contains("Left out: 3 games of another variant."), "{text}");
    let without = reviewer_of(&["me"], &games).with_variant(Some(Variant::Horde)).review();
    assert_eq!(without.unwrap_err(), NoPlayer::NotInVariant("Me".into(), Variant::Horde));
}

#[test]
fn a_game_has_the_date_of_its_play_and_not_of_its_import() {
    let date = |local: &str, utc: &str| {
        Date::of(report(&format!("[Date \"{local}\"] [UTCDate \"{utc}\"] *"), &[]).game())
    };
    for (local, utc, expected) in [
        ("1998.04.02", "2026.05.28", "1998-04-02"),
        ("1998.??.??", "2026.05.28", "1998"),
        ("02.04.1998", "2026.05.28", "1998"),
        ("2026.??.??", "2026.05.28", "2026-05-28"),
        ("????.??.??", "2026.05.28", "2026-05-28"),
        ("2024.02.29", "2024.03.01", "2024-03-01"),
        ("2026-3-99", "?", "2026-03"),
    ] {
        assert_eq!(date(local, utc).unwrap().to_string(), expected);
    }
    let noon_of_march_1 = Duration::from_secs(1_772_323_200 + 43_200);
    let is_recent = |local| date(local, "?").unwrap().is_on_or_after(noon_of_march_1);
    assert_eq!(
        ["2026.03.01", "2026.02.28", "2026", "2027", "1858"].map(is_recent),
        [true, false, false, true, false]
    );
}
