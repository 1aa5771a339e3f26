//! Draws by repetition and fifty moves, mates at the engine's horizon, and games that end in a variant.

use game_report::{Format, Report};
use serde_json::{Value, json};

use crate::{as_json, of_each_move, report};

const QUEEN_UP: &str = "[FEN \"5rk1/5ppp/8/8/8/8/5PPP/3Q1RK1 w - - 0 1\"]";
/// The last move brings the first position for the third time.
const BLACK_REPEATS: &str = "1. Qd2 Kh8 2. Qd1 Kg8 3. Qd2 Kh8 4. Qd1 Kg8";
/// What Stockfish says of those positions. It sees a draw only once Black can take it.
const BY_THE_ENGINE: [&str; 9] =
    ["900 h3", "900 h6", "900 h3", "900 h6", "900 h3", "900 h6", "900 h3", "0 Kg8", "900 h3"];

/// The index and the judgement of each move that has one.
fn judged(report: &Report) -> Vec<(usize, String)> {
    let judgements = of_each_move(report, "judgement");
    let all = judgements.as_array().unwrap().iter().enumerate();
    all.filter_map(|(ply, judgement)| Some((ply, judgement.as_str()?.into()))).collect()
}

fn blunder_at(ply: usize) -> Vec<(usize, String)> {
    vec![(ply, "blunder".into())]
}

#[test]
fn a_repetition_that_ends_the_game_is_the_fault_of_the_side_that_was_winning() {
    for result in ["1/2-1/2", "*"] {
        let report = report(&format!("{QUEEN_UP} {BLACK_REPEATS} {result}"), &BY_THE_ENGINE);
        let json = as_json(&report);
        assert_eq!(judged(&report), blunder_at(6));
        assert_eq!(
            [&json["moves"][7]["eval"], &json["moves"][7]["accuracy"]],
            [&json!({ "cp": 0 }), &json!(100.0)]
        );
        // The board alone does not show what is wrong with the move.
        assert_eq!(json["moves"][6]["exercise"], Value::Null);
    }
    let by_the_winner =
        format!("{QUEEN_UP} 1. Qd2 Kh8 2. Qd1 Kg8 3. Qd2 Kh8 4. Qd3 Kg8 5. Qd2 1/2-1/2");
    let analysis = ["900 h3", "900 h6"].repeat(5);
    assert_eq!(judged(&report(&by_the_winner, &analysis)), blunder_at(8));
}

#[test]
fn a_draw_that_is_passed_by_costs_nobody_anything() {
    let lost_on_time = format!("{QUEEN_UP} {BLACK_REPEATS} 1-0");
    let played_on = format!("{QUEEN_UP} {BLACK_REPEATS} 5. h3 1/2-1/2");
    let not_taken = format!("{QUEEN_UP} {} 1-0", BLACK_REPEATS.replace("4. Qd1 Kg8", "4. Qd1 h6"));
    for game in [lost_on_time, played_on, not_taken] {
        let report = report(&game, &BY_THE_ENGINE);
        assert_eq!(judged(&report), [], "{game}");
        let json = as_json(&report);
        assert_eq!([&json["white"]["acpl"], &json["black"]["acpl"]], [0, 0]);
        assert_eq!(json["moves"][6]["eval"], json!({ "cp": 900 }));
    }
}

#[test]
fn fifty_moves_count_only_if_they_end_the_game() {
    let game = |rest| format!("[FEN \"8/8/8/8/4k3/8/R6P/4K3 w - - 98 91\"] {rest}");
    let analysis = ["800 h4", "0 Kd5", "800 h4", "800 Ke5"];
    let drawn = report(&game("91. Ra3 Ke5 1/2-1/2"), &analysis[..3]);
    assert_eq!(
        (judged(&drawn), &as_json(&drawn)["moves"][1]["eval"]),
        (blunder_at(0), &json!({ "cp": 0 }))
    );
    assert_eq!(judged(&report(&game("91. Ra3 Kd4 92. h4 1-0"), &analysis)), []);

    // In an ending that is level anyway, a blunder just before the fiftieth move is still one.
    let level = "[FEN \"4k3/4r3/8/8/8/8/3B4/R2K4 w - - 69 91\"] 91. Ra2 Re1+ 92. Kxe1 1-0";
    assert_eq!(judged(&report(level, &["20 Ra3", "0 Rd7", "700 Kxe1", "700 Kd7"])), blunder_at(1));
    let mate_at_fifty = "[FEN \"4k3/R7/4K3/8/8/8/8/8 w - - 99 91\"] 91. Ra8# 1-0";
    assert_eq!(of_each_move(&report(mate_at_fifty, &["#1 Ra8#"]), "eval"), json!([null]));
}

#[test]
fn a_mate_at_the_horizon_is_no_error_for_either_side() {
    let rook = "4k3/R7/5K2/8/8/8/8/8";
    let bishop_and_knight = "4k3/8/5K2/8/8/8/8/1BN5";
    let queen_against_rook = "4k3/7r/5K2/8/8/8/8/1Q6";
    let pawns = "4k3/p7/5K2/8/8/8/1PPP4/8";
    let middlegame = "r3k2n/pp6/5K2/8/8/8/1PPP4/QRRBN3";
    for (board, low, high, expected) in [
        (rook, "510", "#2", None),
        (rook, "510", "5800", None),
        (rook, "0", "#9", Some("blunder")),
        (bishop_and_knight, "190", "#25", None),
        (bishop_and_knight, "190", "1-0", None),
        (queen_against_rook, "250", "#14", None),
        (pawns, "320", "#12", None),
        (pawns, "450", "#2", None),
        (pawns, "100", "#12", Some("blunder")),
        (middlegame, "320", "#8", None),
        (middlegame, "320", "#2", Some("blunder")),
        (middlegame, "600", "#1", Some("mistake")),
        (middlegame, "900", "#1", Some("inaccuracy")),
    ] {
        let lets_go =
            report(&format!("[FEN \"{board} w - - 0 1\"] 1. Kf5"), &[&format!("{high} Ke6"), low]);
        let allows = report(
            &format!("[FEN \"{board} b - - 0 1\"] 1... Kf8"),
            &[&format!("{low} Kd8"), high],
        );
        for report in [lets_go, allows] {
            assert_eq!(
                of_each_move(&report, "judgement"),
                json!([expected]),
                "{board} {low} {high}"
            );
        }
    }
    let still_mate = report(&format!("[FEN \"{rook} w - - 0 1\"] 1. Kf5"), &["#5 Ke6", "510"]);
    assert_eq!(of_each_move(&still_mate, "accuracy"), json!([100.0]));
}

#[test]
fn a_move_that_loses_a_variant_at_once_is_a_blunder_unless_all_was_lost() {
    let antichess = "[Variant \"Antichess\"] [FEN \"8/8/8/p7/8/8/P7/8 w - - 0 40\"] 40. a4 0-1";
    let racing = "[Variant \"Racing Kings\"] [FEN \"K7/6k1/8/8/8/8/8/8 b - - 0 9\"] 9... Kg6 1-0";
    for (game, best) in [(antichess, "#2 a3"), (antichess, "-900 a3"), (racing, "0 Kg8")] {
        let report = report(game, &[best]);
        assert_eq!(judged(&report), blunder_at(0), "{game}");
        assert!(Format::Pgn.write(&report).contains("$4"));
        assert!(Format::Text.write(&report).contains(" wins\n"));
    }
    assert_eq!(of_each_move(&report(antichess, &["#2 a3"]), "accuracy"), json!([0.0]));
    assert_eq!(judged(&report(antichess, &["#-3 a3"])), []);
}
