//! Lichess's names and phases.

use std::{env, fs, iter, path::Path};

use chess_core::pgn::Reader;
use game_report::{Format, Report};
use serde_json::{Value, json};

use crate::{OPERA, as_json, report};

fn name_of(pgn: &str) -> Option<&'static str> {
    report(pgn, &[]).opening().map(|opening| opening.name)
}

#[test]
fn the_opera_game_has_its_opening_and_phases_in_every_format() {
    let mut evals = ["15"; 33];
    evals[21] = "-300";
    let report = report(OPERA, &evals);
    let json = as_json(&report);
    assert_eq!(json["opening"], json!({ "eco": "C41", "name": "Philidor Defense" }));
    assert_eq!(json["division"], json!({ "middle": 17, "end": 32 }));
    let phases = &json["white"]["phases"];
    assert_eq!((&phases["opening"], &phases["endgame"]), (&json!(100.0), &Value::Null));
    assert!(phases["middlegame"].as_f64() < json["white"]["accuracy"].as_f64(), "{phases}");

    let text = Format::Text.write(&report);
    assert!(
        text.contains("\nC41 Philidor Defense\n") && text.contains("Opening  Middlegame  Endgame"),
        "{text}"
    );
    assert!(text.contains(&format!("\n{:40}^middle{:22}^end\n", "", "")), "{text}");
    assert!(
        Format::Pgn.write(&report).starts_with("[ECO \"C41\"]\n[Opening \"Philidor Defense\"]\n")
    );
}

#[test]
fn the_last_named_position_counts_however_it_was_reached() {
    assert_eq!(name_of("1. Nf3 Nc6 2. e4 e5 3. Bb5 h5 4. Ke2"), Some("Ruy Lopez"));
    let family = report("1. e4 c5 2. Nf3 d6 3. d4 cxd4 4. Nxd4 Nf6 5. Nc3 a6", &[])
        .opening()
        .unwrap()
        .family();
    assert_eq!(family, "Sicilian Defense");
    let after_waiting = |rounds| name_of(&format!("{} e4 c5", "Nf3 Nf6 Ng1 Ng8 ".repeat(rounds)));
    assert_eq!(after_waiting(9), Some("Sicilian Defense"));
    assert_ne!(after_waiting(10), Some("Sicilian Defense"));
}

#[test]
fn only_some_variants_have_names_and_phases() {
    for (variant, has_name, has_phases) in [
        ("Crazyhouse", true, false),
        ("Three-check", true, true),
        ("King of the Hill", true, true),
        ("Atomic", false, false),
    ] {
        let pgn = format!("[Variant \"{variant}\"] 1. e4 d5 2. exd5");
        assert_eq!(
            name_of(&pgn).is_some_and(|name| name.starts_with("Scandinavian")),
            has_name,
            "{variant}"
        );
        assert_eq!(as_json(&report(&pgn, &[]))["division"].is_object(), has_phases, "{variant}");
    }
    let from_position =
        "[FEN \"rnbqkbnr/pppppppp/8/8/4P3/8/PPPP1PPP/RNBQKBNR b KQkq - 0 1\"] 1... c5";
    assert_eq!(name_of(from_position).unwrap(), "Sicilian Defense");
    assert_eq!(
        name_of("[FEN \"rnbqkbnr/pppppppp/8/8/8/8/PPPPPPPP/R1BQKBNR w KQkq - 0 1\"] 1. e4"),
        None
    );
}

#[test]
fn a_game_that_begins_in_the_endgame_has_no_middlegame() {
    let report = report("[FEN \"k7/8/8/8/8/8/7P/K7 w - - 0 1\"] 1. h4", &["0", "0"]);
    assert_eq!(as_json(&report)["division"], json!({ "middle": null, "end": 0 }));
    assert_eq!(as_json(&report)["white"]["phases"]["endgame"], 100.0);
}

#[test]
fn the_users_own_opening_tags_stay() {
    let pgn = Format::Pgn.write(&report("[eco \"B00\"] 1. e4 c5", &["0", "0", "0"]));
    assert!(pgn.starts_with("[eco \"B00\"]\n\n"), "{pgn}");
}

#[test]
#[ignore = "needs ROOKERY_CONFORMANCE_DATA"]
fn nearly_every_family_is_that_of_lichesss_own_tag() {
    let folder = env::var("ROOKERY_CONFORMANCE_DATA").expect("ROOKERY_CONFORMANCE_DATA is not set");
    let mut reader = Reader::new();
    reader.feed(&fs::read_to_string(Path::new(&folder).join("pgn/lichess-2025-05.pgn")).unwrap());
    reader.finish();
    let reports: Vec<_> = iter::from_fn(|| reader.next_game())
        .map(|game| Report::new(game.unwrap(), Vec::new()))
        .collect();
    let agrees = |report: &&Report| {
        let tagged = report.game().tag("Opening").unwrap().split(':').next().unwrap();
        report.opening().map_or("?", |opening| opening.family()) == tagged
    };
    let count = reports.iter().filter(agrees).count();
    println!("{count} of {} agree", reports.len());
    assert!(reports.len() == 438 && 100 * count >= 97 * reports.len(), "{count}");
}
