//! Judgements, figures and the four formats.

use chess_core::Color;
use game_report::{
    Format, Judgement, Report,
    review::{Digest, Reviewer},
};
use serde_json::{Value, json};

use crate::{FOOLS_MATE, as_json, eval, page_details, report};

#[test]
fn judgements_follow_lichess_for_either_side() {
    use Judgement::{Blunder, Inaccuracy, Mistake};
    for (before, after, expected) in [
        ("0", "-54", None),
        ("0", "-55", Some(Inaccuracy)),
        ("0", "-111", Some(Mistake)),
        ("0", "-169", Some(Blunder)),
        ("3000", "780", Some(Inaccuracy)),
        ("-1000", "#-3", Some(Inaccuracy)),
        ("-999", "#-3", Some(Mistake)),
        ("-700", "#-3", Some(Blunder)),
        ("#3", "1000", Some(Inaccuracy)),
        ("#3", "701", Some(Mistake)),
        ("#3", "700", Some(Blunder)),
        ("#3", "#-9", Some(Blunder)),
        ("#3", "#9", None),
        ("#-9", "#-1", None),
    ] {
        for side in Color::ALL {
            assert_eq!(
                Judgement::of(side, eval(before).seen_by(side), eval(after).seen_by(side)),
                expected,
                "{before} {after}"
            );
        }
    }
}

#[test]
fn a_long_games_figures_match_a_separate_calculation() {
    let evals: Vec<_> =
        (0..=44).map(|ply: i32| ((ply * ply * 37) % 400 - 200 + ply * 20).to_string()).collect();
    let report = report(
        &"Nf3 Nf6 Ng1 Ng8 ".repeat(11),
        &evals.iter().map(String::as_str).collect::<Vec<_>>(),
    );
    let figures = Color::ALL
        .map(|side| report.summary(side).map(|summary| (summary.accuracy, summary.acpl)).unwrap());
    assert_eq!(figures, [(89.91, 42), (89.52, 44)]);
}

#[test]
fn the_usual_start_is_worth_15_and_a_mating_move_is_left_out() {
    let json = as_json(&report("1. f3 e5 2. g4 Qh4#", &FOOLS_MATE));
    assert_eq!((&json["start"]["eval"], &json["result"]), (&json!({ "cp": 15 }), &json!("0-1")));
    assert_eq!(
        (&json["white"]["acpl"], &json["white"]["inaccuracies"], &json["white"]["blunders"]),
        (&json!(503), &json!(1), &json!(1))
    );
    assert_eq!(
        (&json["black"]["accuracy"], &json["moves"][3]["accuracy"]),
        (&json!(100.0), &Value::Null)
    );
    assert_eq!(
        json["moves"][2]["lines"],
        json!([{ "eval": { "cp": -70 }, "san": ["Nc3"], "uci": ["b1c3"] }])
    );
}

#[test]
fn a_custom_start_has_its_real_value() {
    let pgn = "[FEN \"rnbqkbnr/pppppppp/8/8/6P1/8/PPPPPP1P/RNBQKBNR b KQkq - 0 1\"] 1... h6";
    let report = report(pgn, &["-130 d5", "-10 d4"]);
    let black = report.summary(Color::Black).unwrap();
    assert_eq!((black.acpl, black.mistakes, report.summary(Color::White)), (120, 1, None));
}

#[test]
fn neither_the_engines_own_move_nor_a_null_move_is_judged() {
    let json = as_json(&report("1. e4 -- 2. d4", &["0 e4", "-300 e5", "300 Nf3", "-300 e5"]));
    assert_eq!(
        [0, 1, 2].map(|ply| json["moves"][ply]["judgement"].as_str()),
        [None, None, Some("blunder")]
    );
    assert_eq!(json["black"], Value::Null);
}

#[test]
fn stalemating_from_a_won_position_is_a_blunder() {
    let report = report("[FEN \"k7/8/3Q4/8/8/8/8/K7 w - - 0 1\"] 1. Qb6", &["#7 Qd7"]);
    assert_eq!(report.summary(Color::White).unwrap().blunders, 1);
}

#[test]
fn a_second_analysis_replaces_the_first_and_leaves_what_is_the_users() {
    let own = "1. f3 $5 { [%clk 0:01:00] hmm } (1. d4 { mine }) 1... e5 2. g4 $18 Qh4# 0-1";
    let pgn = |text: &str, analysis: &[&str]| {
        Format::Pgn.write(&report(text, analysis)).replace('\n', " ")
    };
    let once = pgn(own, &FOOLS_MATE);
    assert_eq!(
        once.trim(),
        "[ECO \"A00\"] [Opening \"Barnes Opening: Fool's Mate\"]  1. f3 $5 { [%eval -0.60] [%clk 0:01:00] hmm } { Inaccuracy. e4 was best. [%rookery] } (1. d4 { mine }) \
         (1. e4 { [%eval 0.30] [%rookery] } 1... e5) 1... e5 { [%eval -0.70] } 2. g4 $4 $18 { [%eval #-1] } \
         { Blunder. Nc3 was best. [%rookery 4] } { Why not g4? It allows Qh4#, which is checkmate. [%rookery why] } \
         (2. Nc3 { [%eval -0.70] [%rookery] }) 2... Qh4# 0-1"
    );
    let calm = ["0 f3", "0 e5", "0 g4", "0 Qh4#"];
    assert_eq!(pgn(&once, &FOOLS_MATE), once);
    assert_eq!(pgn(&once, &calm), pgn(own, &calm));
    assert_eq!(pgn(&once.replace(" } { ", " "), &calm), pgn(own, &calm));
    let (tags, moves) = once.split_once("  ").unwrap();
    assert_eq!(pgn(&format!("{tags} {}", moves.replace(' ', "\n")), &calm), pgn(own, &calm));
    assert_eq!(pgn(&once, &[]), once);
    assert!(pgn(&once.replace("1... e5)", "1... e5 { a note })"), &calm).contains("a note"));
}

#[test]
fn text_has_a_table_a_graph_and_the_key_moments() {
    let text = Format::Text.write(&report(
        "[White \"A\u{1b}[2J\"] [Date \"????.??.??\"] 1. f3 e5 2. g4 Qh4#",
        &FOOLS_MATE,
    ));
    let lines: Vec<_> =
        text.lines().map(|line| line.split_whitespace().collect::<Vec<_>>().join(" ")).collect();
    assert_eq!(
        lines[..4],
        [
            "A [2J - Black 0-1",
            "A00 Barnes Opening: Fool's Mate",
            "",
            "Accuracy ACPL Inaccuracies Mistakes Blunders"
        ]
    );
    assert_eq!(lines[5], "Black 100% 0 0 0 0");
    assert_eq!(lines[9..12], ["│██▆▆▆▆", "Black ┤██████▁▁", "move 1 2"]);
    assert_eq!(
        lines[14..17],
        ["1. f3?! Inaccuracy +0.15 → -0.60", "better: 1. e4 e5 (+0.30)", "better: 1. d4 (+0.25)"]
    );
}

#[test]
fn a_game_without_moves_or_analysis_has_every_format() {
    let without_moves = (report("[White \"A\"] *", &["20 e4"]), "[White \"A\"] *", "A", 0);
    let ending = "[SetUp \"1\"] [FEN \"k7/8/8/8/8/8/7P/K7 w - - 0 1\"] 1. h4 *";
    let without_analysis = (report(ending, &[]), ending, "White", 1);
    for (report, pgn, white, plies) in [without_moves, without_analysis] {
        let text = Format::Text.write(&report);
        assert_eq!(text.trim_end(), format!("{white} - Black  *\n\nNo move was evaluated."));

        let written = Format::Pgn.write(&report);
        assert_eq!(written.split_whitespace().collect::<Vec<_>>().join(" "), pgn);

        let json = as_json(&report);
        assert_eq!((&json["white"], &json["black"]), (&Value::Null, &Value::Null));
        assert_eq!(json["moves"].as_array().unwrap().len(), plies);

        assert_eq!(
            page_details(&report)["tree"]["mainLine"]["moves"].as_array().unwrap().len(),
            plies
        );
        assert!(Format::Html.write(&report).contains(text.trim_end()));
    }
}

#[test]
fn only_the_page_has_a_preamble() {
    assert!(Format::Html.preamble().to_lowercase().starts_with("<!doctype html>"));
    assert_eq!([Format::Text, Format::Pgn, Format::Json].map(Format::preamble), ["", "", ""]);
}

#[test]
fn turning_a_mate_into_a_tablebase_win_is_no_mistake_for_either_side() {
    for (game, analysis) in [
        ("[FEN \"8/8/8/4k3/8/8/8/KBN5 w - - 0 1\"] 1. Kb2", ["#30 Nd3+", "1-0 Kd4"]),
        ("[FEN \"kbn5/8/8/8/4K3/8/8/8 b - - 0 1\"] 1... Kb7", ["#-30 Nd6+", "0-1 Kd5"]),
    ] {
        assert_eq!(as_json(&report(game, &analysis))["moves"][0]["judgement"], Value::Null);
    }
}

#[test]
fn each_column_of_a_long_games_graph_shows_the_position_at_its_middle() {
    // With 210 positions a column covers three, and White is ahead only in the middle ones.
    let evals: Vec<_> = (0..210).map(|ply| if ply % 3 == 1 { "#1" } else { "#-1" }).collect();
    let text = Format::Text.write(&report(&("Nf3 Nf6 Ng1 Ng8 ".repeat(52) + "e4"), &evals));
    let top = text.lines().find_map(|line| line.strip_prefix("White ┤")).unwrap();
    assert_eq!(top, "▇".repeat(70));
}

#[test]
fn a_tablebase_win_is_a_win_in_every_format() {
    let game = "[FEN \"8/8/8/4k3/8/8/8/KBN5 w - - 0 1\"]\n1. Kb2 { mine } Kd4 2. Bd3 Kc5 3. Bc4 *";
    let analysis = ["#30 Nd3+", "1-0 Kd4", "1-0 Kc2", "1-0 Kc5", "1-0 Kc3", "0 Kxc4"];
    let report = report(game, &analysis);

    let json = as_json(&report);
    assert_eq!(json["moves"][0]["eval"], json!({ "cp": 1000, "tablebase": "white" }));
    assert_eq!(json["moves"][4]["eval"], json!({ "cp": 0 }));
    let judgements: Vec<_> = (0..5).map(|ply| json["moves"][ply]["judgement"].as_str()).collect();
    assert_eq!(judgements, [None, None, None, None, Some("blunder")]);
    assert!(Format::Text.write(&report).contains("White wins by tablebase → 0.00"));

    let pgn = Format::Pgn.write(&report);
    let unwrapped = pgn.replace('\n', " ");
    assert!(unwrapped.contains("1. Kb2 { White wins by tablebase. [%rookery] mine }"), "{pgn}");
    assert!(unwrapped.contains("(3. Kc3 { White wins by tablebase. [%rookery] })"), "{pgn}");
    assert_eq!(Format::Pgn.write(&crate::report(&pgn, &analysis)), pgn);
    let without_tables = Format::Pgn.write(&crate::report(&pgn, &["250"; 6]));
    assert!(!without_tables.contains("tablebase") && without_tables.contains("mine"));
}

#[test]
fn a_report_on_a_part_of_a_game_says_so() {
    let mut reader = chess_core::pgn::TolerantReader::new();
    reader.feed("1. e4 e5\n2. Ke3 Nc6 1-0");
    reader.finish();
    let cut = Report::new(reader.next_game().unwrap().game.unwrap(), Vec::new());
    let caveat = "The game is cut after 1... e5, at line 2: move 2. Ke3 is not a legal move.";
    assert!(Format::Text.write(&cut).contains(caveat));
    assert!(Format::Pgn.write(&cut).contains("e5 { Not read: 2. Ke3 Nc6 } 1-0"));
    let json = as_json(&cut);
    assert_eq!(json["cut"], json!({ "line": 2, "cause": "move 2. Ke3 is not a legal move" }));
    assert_eq!(json["caveats"], json!([caveat]));

    let with_gap = report("1. f3 e5 2. g4 Qh4#", &["30 e4", "", "-70 Nc3", "#-1 Qh4#"]);
    assert!(Format::Text.write(&with_gap).contains("The engine failed on 1 of 5 positions"));
    let whole = as_json(&report("1. f3 e5 2. g4 Qh4#", &FOOLS_MATE));
    assert_eq!((&whole["cut"], &whole["caveats"]), (&Value::Null, &json!([])));
}

#[test]
fn the_page_gets_a_board_only_for_a_move_that_does_more_than_go_from_one_square_to_another() {
    let game = "[FEN \"r3k3/1p5P/8/2P5/8/8/8/4K3 b q - 0 1\"] 1... b5 2. cxb6 O-O-O 3. h8=N Rxh8 { [%clk 0:01:00] Mine }";
    let moves = &page_details(&report(game, &[]))["tree"]["mainLine"]["moves"];
    let boards = [0, 1, 2, 3, 4].map(|ply| moves[ply]["board"].as_str());
    let expected =
        ["r3k3/7P/1P6/8/8/8/8/4K3", "2kr4/7P/1P6/8/8/8/8/4K3", "2kr3N/8/1P6/8/8/8/8/4K3"];
    assert_eq!(boards, [None, Some(expected[0]), Some(expected[1]), Some(expected[2]), None]);
    assert_eq!(moves[4]["comment"], "Mine");
}

#[test]
fn a_saved_analysis_fits_only_its_own_moves() {
    let ending = "[FEN \"8/8/8/4k3/8/8/8/KBN5 w - - 0 1\"] 1. Kb2 Kd4";
    let saved = report(ending, &["#30 Nd3+ / -7 Ka2 Kd4", "1-0 Kd4", ""]);
    let text = saved.save_analysis();
    assert_eq!(as_json(&Report::restore(saved.game(), &text).unwrap()), as_json(&saved));
    for damaged in [text.replace("c1d3", "c1d4"), text.replace('|', ""), text.clone() + "|\n"] {
        assert!(Report::restore(saved.game(), &damaged).is_none(), "{damaged}");
    }
}

#[test]
fn no_format_has_a_character_that_commands_a_terminal() {
    let text = "a\u{1b}[2J\u{7}\0\u{9b}\u{7f}\u{202e}\u{2067}z";
    let game = format!(
        "[White \"{text}\"] [Event \"{text}\"] {{{text}}} 1. f3 {{{text}}} (1. e4 {{{text}}} {{\0}}) e5 2. g4 Qh4#"
    );
    let report = report(&game, &FOOLS_MATE);
    let mut reviewer = Reviewer::new(vec![text.into()]);
    reviewer.add(&Digest::with_exercises(&report));
    let review = reviewer.review().unwrap();
    let written =
        Format::ALL.iter().map(|format| format.write(&report) + &format.epilogue(&review));
    for written in written.chain([review.to_json(), reviewer.exercises().concat()]) {
        assert!(
            written.contains("[2J")
                && !written.contains([
                    '\u{1b}', '\u{7}', '\0', '\u{9b}', '\u{7f}', '\u{202e}', '\u{2067}'
                ]),
            "{written}"
        );
    }
    assert_eq!(as_json(&report)["tags"]["White"], text);
    let pgn = Format::Pgn.write(&report);
    assert_eq!(Format::Pgn.write(&crate::report(&pgn, &FOOLS_MATE)), pgn);
}
