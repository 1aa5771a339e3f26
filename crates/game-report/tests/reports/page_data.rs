//! What the page's script is given.

use std::{env, fs};

use board_web::{StoredReview, rules::Request};
use game_report::review::{Digest, Reviewer};
use serde_json::{Value, json};

use crate::{FOOLS_MATE, page_data, page_details, report};

const SAMPLE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../board-web/web/test/sample.js");

fn ask(question: Value) -> Value {
    json!(serde_json::from_value::<Request>(question).unwrap().answer().unwrap())
}

/// `tsc` checks that file against the script's own types, and the script's tests use it.
#[test]
fn the_sample_for_the_script_is_what_is_written_today() {
    let game = report(
        "[White \"Réti\"] [Black \"Rival\"] [WhiteElo \"1500\"] [Date \"2026.03.01\"] [TimeControl \"60+0\"] \
        {Before} 1. f3 {[%clk 0:01:00]} (1. e4 e5 (1... c5) 2. Nf3) e5 {[%clk 0:01:00] Mine} 2. g4 {[%clk 0:00:48]} Qh4#",
        &FOOLS_MATE,
    );
    let mut stored = page_data(&game);
    // The packed bytes depend on the version of the library that packs them.
    stored["details"] = "".into();
    let mut reviewer = Reviewer::new(vec!["Réti".into()]);
    reviewer.add(&Digest::of(&game));
    reviewer.add(&Digest::of(&report("[White \"Réti\"] [WhiteElo \"1490\"] [Date \"2026.03.02\"] [TimeControl \"60+0\"] f3 e5 g4 Qh4#", &FOOLS_MATE)));
    let study = |variant, text| {
        ask(json!({ "kind": "study", "variant": variant, "text": text, "added": [] }))
    };
    let fen = "3r3k/2P5/8/3pP3/8/1pN3N1/B1P5/R3K3 w Q d6 0 1";
    let place = |kind| json!({ "kind": kind, "variant": "chess", "fen": fen, "moves": [], "output": ["info depth 9 score cp 20000 tbhits 1 pv c7d8q"] });
    let samples = [
        ("game", "StoredGame", stored),
        ("details", "GameDetails", page_details(&game)),
        ("review", "StoredReview", json!(StoredReview::new(&reviewer.review().unwrap()))),
        ("crazyhouse", "Study", study("crazyhouse", "e4 d5 exd5 Qxd5 P@e4")),
        ("threeCheck", "Study", study("3check", "e4 d5 Bb5+")),
        ("options", "Options", ask(place("options"))),
        ("lines", "EngineLine[]", ask(place("lines"))),
    ];
    let mut script = String::from(
        "// Written by the test `page_data` of game-report, with INSTA_UPDATE=always.\n",
    );
    for (name, kind, value) in samples {
        let file = if name == "review" { "review" } else { "data" };
        script += &format!(
            "\n/** @type {{import(\"../{file}.d.ts\").{kind}}} */\nexport const {name} = {value};\n"
        );
    }
    if env::var("INSTA_UPDATE").is_ok_and(|update| update == "always") {
        fs::write(SAMPLE, &script).unwrap();
    }
    assert_eq!(fs::read_to_string(SAMPLE).unwrap(), script);
}

#[test]
fn a_game_without_an_analysis_says_why_and_has_no_value() {
    let mut unplayed = report("f3 e5 g4 Qh4#", &[]);
    unplayed.set_failure("no installed engine plays Atomic".into());
    let data = page_data(&unplayed);
    assert_eq!(data["caveats"], json!(["There is no analysis: no installed engine plays Atomic."]));
    assert_eq!(data["isAnalysed"], false);
    assert!(!page_details(&unplayed).to_string().contains("value"));
}

#[test]
fn what_an_earlier_analysis_has_added_is_not_shown_as_the_users_own() {
    let annotated = game_report::Format::Pgn.write(&report("f3 e5 g4 {Mine} Qh4#", &FOOLS_MATE));
    assert_eq!(
        page_details(&report(&annotated, &FOOLS_MATE)),
        page_details(&report("f3 e5 g4 {Mine} Qh4#", &FOOLS_MATE))
    );
}

#[test]
fn a_count_of_errors_leads_only_to_games_that_have_one() {
    let mut reviewer = Reviewer::new(vec!["Me".into()]);
    reviewer.add(&Digest::of(&report("[White \"Me\"] e4 e5", &["20 e4", "20 e5", "20 Nf3"])));
    reviewer.add(&Digest::of(&report("[White \"Me\"] f3 e5 g4 Qh4#", &FOOLS_MATE)));
    let review = reviewer.review().unwrap();
    assert!(review.facts[0].text.starts_with("Mistakes and blunders: 1"));
    let opening = &review.by_phase[0];
    assert_eq!(
        [&opening.games[..], &opening.games_with_errors, &review.facts[0].games],
        [&[1, 2][..], &[2], &[2]]
    );
}
