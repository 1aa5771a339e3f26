//! Book moves, only moves and sacrifices, and the searches that they need.

use game_report::{Candidate, Eval, Format, Report};
use serde_json::{Value, json};

use crate::{OPERA, as_json, of_each_move, report};

/// White wins a rook with the fork Nc7+.
const FORK: &str = "[FEN \"r3k3/pp6/8/3N4/8/8/PP6/4K3 w - - 0 1\"] 1. Nc7+";

fn first_praise(pgn: &str, analysis: &[&str]) -> Value {
    of_each_move(&report(pgn, analysis), "praise")[0].take()
}

/// The engine agrees with every move, and White is well ahead.
fn opera() -> Report {
    let sans = OPERA.split(' ').filter(|word| word.starts_with(char::is_alphabetic));
    let analysis: Vec<_> = sans.map(|san| format!("150 {san}")).collect();
    report(OPERA, &Vec::from_iter(analysis.iter().map(String::as_str)))
}

#[test]
fn the_opera_game_has_its_book_moves_and_two_sacrifices() {
    let json = as_json(&opera());
    let praised =
        json["moves"].as_array().unwrap().iter().filter(|played| !played["praise"].is_null());
    let praised: Vec<_> = praised
        .map(|played| format!("{} {}", played["san"], played["praise"]).replace('"', ""))
        .collect();
    assert_eq!(praised[..5], ["e4 book", "e5 book", "Nf3 book", "d6 book", "d4 book"]);
    assert_eq!(praised[praised.len() - 2..], ["Nxb5 sacrifice", "Qb8+ sacrifice"]);
    assert_eq!(praised.iter().filter(|words| !words.ends_with("book")).count(), 2);
}

#[test]
fn a_named_mistake_and_an_unsound_sacrifice_get_no_praise() {
    assert_eq!(first_praise("1. g4", &["20 e4", "-150 d5"]), Value::Null);
    let gift = "[FEN \"4k3/2p5/8/8/8/2Q5/8/r3K3 w - - 0 1\"] 1. Kf2 Ra6 2. Qf6";
    let praise = |eval: &str| {
        of_each_move(&report(gift, &["", "", &format!("{eval} Qf6"), eval]), "praise")[2].take()
    };
    assert_eq!([praise("0"), praise("-600")], [json!("sacrifice"), Value::Null]);
}

#[test]
fn a_best_move_is_the_only_one_if_the_second_neither_comes_close_nor_wins() {
    for (lines, praise) in [
        ("300 Nc7+ / -200 Kd2", json!("only_move")),
        ("300 Nc7+ / 150 Kd2", Value::Null),
        ("900 Nc7+ / 300 Kd2", Value::Null),
        ("-200 Nc7+ / -900 Kd2", Value::Null),
        ("300 Nc7+", Value::Null),
    ] {
        let after = lines.split(' ').next().unwrap();
        assert_eq!(first_praise(FORK, &[lines, after]), praise, "{lines}");
    }
}

#[test]
fn a_move_that_anybody_sees_is_not_praised() {
    for (fen, san, other) in [
        ("4k3/8/8/3q4/4P3/8/8/4K3", "exd5", "Ke2"),
        ("r3k3/8/4p3/3R4/8/8/8/4K3", "Rd2", "Ke2"),
        ("4k3/8/8/8/8/8/3R4/r3K3", "Kf2", "Rd1"),
        ("4k3/P7/8/8/8/8/7r/4K3", "a8=Q+", "Kd1"),
    ] {
        let (pgn, lines) =
            (format!("[FEN \"{fen} w - - 0 1\"] 1. {san}"), format!("0 {san} / -900 {other}"));
        assert_eq!(first_praise(&pgn, &[&lines, "0"]), Value::Null, "{san}");
    }
}

#[test]
fn a_further_search_brings_praise_and_changes_no_figure() {
    let mut report = report(
        &format!("{FORK} Kd7 2. Nxa8 Kc8"),
        &["300 Nc7+", "300 Kd8", "300 Nxa8", "300 Kd6", "300"],
    );
    let searches = report.further_searches(5_000_000);
    assert_eq!(
        (&searches[0].positions[..], searches[0].lines.get(), searches[0].nodes),
        (&[0][..], 2, 250_000)
    );
    assert_eq!((searches.len(), report.further_searches(15_000)), (1, vec![]));

    let mut before = as_json(&report);
    let other = report.game().start.clone().play_uci("e1d2".parse().unwrap()).unwrap();
    report.add_alternatives(0, vec![Candidate::new(Eval::Centipawns(-200), vec![other])]);
    before["moves"][0]["praise"] = "only_move".into();
    assert_eq!(as_json(&report), before);
}

#[test]
fn further_searches_stay_within_their_share_and_take_the_worst_mistakes_first() {
    let analysis: Vec<_> = (0..41)
        .map(|ply| {
            format!("{} {}", [1, -1][ply % 2] * (200 + 10 * ply as i32), ["h3", "h6"][ply % 2])
        })
        .collect();
    let report = report(
        &"Nf3 Nf6 Ng1 Ng8 ".repeat(10).replace("Nf3", "Nc3").replace("Ng1", "Nb1"),
        &Vec::from_iter(analysis.iter().map(String::as_str)),
    );
    let searches = report.further_searches(41_000_000);
    assert_eq!(searches[0].positions, Vec::from_iter((29..40).rev()));
    let nodes: u64 =
        searches.iter().map(|search| search.nodes * search.positions.len() as u64).sum();
    assert!(nodes < 41_000_000 * 15 / 100, "{nodes}");
}

#[test]
fn praise_in_pgn_is_replaced_by_the_next_analysis_and_leaves_the_users_glyph() {
    let pgn =
        |text: &str, lines| Format::Pgn.write(&report(text, &[lines, "300"])).replace('\n', " ");
    let (praising, plain) = ("300 Nc7+ / -200 Kd2", "300 Nc7+");
    let once = pgn(FORK, praising);
    assert!(
        once.contains("1. Nc7+ $1 { [%eval 3.00] } { The only good move. [%rookery 1] }"),
        "{once}"
    );
    assert_eq!([pgn(&once, praising), pgn(&once, plain)], [once.clone(), pgn(FORK, plain)]);
    let own = format!("{FORK} $3");
    assert_eq!(pgn(&pgn(&own, praising), plain), pgn(&own, plain));
    assert!(Format::Text.write(&opera()).contains("  16. Qb8+!!      A sound sacrifice\n"));
}
