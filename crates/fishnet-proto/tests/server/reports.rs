//! Checking a report against its game.

use fishnet_proto::server::{Evaluations, Message, Report, ReportFault};
use serde_json::{Value, json};

use crate::{game, post};

fn read(analysis: Value) -> Result<Report, ReportFault> {
    match post("/analysis/a1", None, &json!({ "analysis": analysis })).message {
        Message::Analysis(_, report) => report,
        other => panic!("{other:?}"),
    }
}

/// Returns the text that is stored.
fn check(moves: &str, analysis: Value) -> Result<String, ReportFault> {
    let evaluations = read(analysis)?.check(&game(moves))?;
    assert_eq!(evaluations.to_string().parse().as_ref(), Ok(&evaluations));
    Ok(evaluations.to_string())
}

#[test]
fn a_finished_position_needs_no_score_and_keeps_none() {
    let running = |score: Value, pv: &str| json!({ "score": score, "pv": pv });
    for last in [json!({ "score": { "mate": 0 }, "depth": 0 }), json!({ "skipped": true })] {
        let analysis = json!([
            running(json!({ "cp": 30 }), "e2e4 e7e5"),
            running(json!({ "cp": 60, "lowerbound": true }), ""),
            { "score": { "cp": -70 } },
            running(json!({ "mate": 1 }), "d8h4"),
            last,
        ]);
        let stored = check("f2f3 e7e5 g2g4 d8h4", analysis).unwrap();
        assert_eq!(stored, "cp 30 e2e4 e7e5\ncp 60\ncp -70\nmate 1 d8h4\n\n");
    }
}

#[test]
fn both_matrix_forms_give_the_deepest_value_of_each_line() {
    let pv = json!([[null, ["d2d4"], ["e2e4", "e7e5"]], [null, ["c2c4"], null]]);
    let official = json!([{
        "pv": pv,
        "score": [[null, { "cp": 5 }, { "mate": 3 }], [null, { "mate": -2 }, null]],
        "nodes": 3000,
        "time": 2,
    }]);
    let python = json!({
        "pv": [[[null, "d2d4", "e2e4 e7e5"], [null, "c2c4"]]],
        "score": [[[null, 5, 31_997], [null, -31_998]]],
        "nodes": [[[null, 10, 3000]]],
        "time": [[[null, 1, 2]]],
    });
    for analysis in [official, python] {
        let report = read(analysis.clone()).unwrap();
        let asked = 2.try_into().unwrap();
        assert_eq!((report.speed(), report.lines_of(asked)), (Some(1_500_000), asked));
        assert_eq!(check("", analysis).unwrap(), "mate 3 e2e4 e7e5;mate -2 c2c4\n");
    }
    let plain = read(json!([{ "score": { "cp": 1 } }])).unwrap();
    assert_eq!((plain.speed(), plain.lines_of(2.try_into().unwrap()).get()), (None, 1));
}

#[test]
fn the_python_clients_second_entry_for_a_game_without_moves_is_dropped() {
    let entry = json!({ "score": { "cp": 1 } });
    assert_eq!(check("", json!([entry, entry])).unwrap(), "cp 1\n");
}

#[test]
fn a_line_is_stored_with_one_spelling_of_castling_and_up_to_twelve_plies() {
    let pv = format!("e2e4 e7e5 g1f3 b8c6 f1c4 f8c5 e1g1 {}", "c6b8 f3e1 b8c6 e1f3 ".repeat(9));
    assert_eq!(
        check("", json!([{ "score": { "cp": 1 }, "pv": pv }])).unwrap(),
        "cp 1 e2e4 e7e5 g1f3 b8c6 f1c4 f8c5 e1h1 c6b8 f3e1 b8c6 e1f3 c6b8\n"
    );
}

#[test]
fn each_fault_is_named_with_its_position() {
    let good = json!({ "score": { "cp": 1 } });
    let with_pv = |pv: Value| json!({ "score": { "cp": 1 }, "pv": pv });
    for (second, fault) in [
        (json!(null), ReportFault::NoScore(1)),
        (json!({ "skipped": true }), ReportFault::NoScore(1)),
        (json!({ "score": [[null], [{ "cp": 1 }]] }), ReportFault::NoScore(1)),
        (json!({ "score": {} }), ReportFault::Score(1)),
        (json!({ "score": { "cp": 1, "mate": 1 } }), ReportFault::Score(1)),
        (json!({ "score": { "cp": 32_001 } }), ReportFault::Score(1)),
        (json!({ "score": { "cp": "1" } }), ReportFault::Score(1)),
        (json!({ "score": { "mate": 0 } }), ReportFault::Score(1)),
        (json!({ "score": { "mate": i64::MIN } }), ReportFault::Score(1)),
        (json!({ "score": i64::MIN }), ReportFault::Score(1)),
        (with_pv(json!("e7e5 e4e5")), ReportFault::Move(1, "e4e5".into())),
        (with_pv(json!("0000")), ReportFault::Move(1, "0000".into())),
        (with_pv(json!(["Nf6"])), ReportFault::Move(1, "Nf6".into())),
        (with_pv(json!(7)), ReportFault::Move(1, "7".into())),
    ] {
        assert_eq!(check("e2e4", json!([good, second])), Err(fault), "{second}");
    }
    for found in [0, 1, 3] {
        let fault = ReportFault::Length { found, expected: 2 };
        assert_eq!(check("e2e4", json!(vec![&good; found])), Err(fault));
    }
    for shapeless in [json!(null), json!("text"), json!({}), json!(vec![&good; 2002])] {
        assert_eq!(check("e2e4", shapeless), Err(ReportFault::Shape));
    }
}

#[test]
fn a_damaged_text_is_not_taken_for_an_analysis() {
    for text in ["cp\n", "cp x\n", "pawns 1\n", "cp 1 e2\n", "cp 1;;cp 2\n"] {
        assert!(text.parse::<Evaluations>().is_err(), "{text:?}");
    }
}

#[test]
fn lines_that_end_at_different_depths_are_sorted_by_their_scores() {
    let scores = [
        json!({ "cp": 20 }),
        json!({ "mate": -2 }),
        json!({ "mate": 5 }),
        json!({ "mate": -9 }),
        json!({ "cp": 35 }),
        json!({ "mate": 3 }),
    ];
    let pvs = ["a2a3", "b2b3", "c2c3", "d2d3", "e2e3", "f2f3"].map(|uci| [[uci]]);
    let analysis = json!([{ "score": scores.map(|score| [score]), "pv": pvs }]);
    let sorted = "mate 3 f2f3;mate 5 c2c3;cp 35 e2e3;cp 20 a2a3;mate -9 d2d3;mate -2 b2b3\n";
    assert_eq!(check("", analysis).unwrap(), sorted);
    let stored: Evaluations = "cp 20 a2a3;cp 35 e2e3\n".parse().unwrap();
    assert_eq!(stored.to_string(), "cp 35 e2e3;cp 20 a2a3\n");
}
