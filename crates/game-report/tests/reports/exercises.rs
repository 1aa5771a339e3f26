//! Mistakes as exercises, on the page and in PGN.

use chess_core::pgn::Reader;
use game_report::PageVersion;
use game_review::{Digest, ExercisesFor, MAX_EXERCISES, Name, Report, Reviewer};
use serde_json::{Value, json};

use crate::{as_json, lines_at_start, page_data, page_details, report};

/// White has four moves, and does not take the knight.
const ENDING: &str =
    "[White \"A\"] [Black \"B\"] [FEN \"8/8/8/8/5k2/7n/6P1/7K w - - 0 1\"] 1. Kh2 Ke3";

fn with_alternatives() -> Report {
    let mut report = report(ENDING, &["300 gxh3", "0 Kg4", "0"]);
    report.add_alternatives(
        0,
        lines_at_start(&report, "900 Kh2 / -9 gxh3 / 260 g3+ / 0 g4 Kxg4 Kh2"),
    );
    report
}

/// Answers both searches of the exercise at the first move.
fn look_twice(report: &mut Report, shallow: &str, deep: &str) {
    for lines in [shallow, deep] {
        let look = report.second_looks(100_000).remove(0);
        report.add_second_look(&look, lines_at_start(report, lines));
    }
    assert_eq!(report.second_looks(100_000), []);
}

/// The accepted and the refused moves of the first move's exercise, each sorted.
fn verdicts(report: &Report) -> Option<[String; 2]> {
    let exercise = as_json(report)["moves"][0]["exercise"].take();
    let sorted = |name: &str| {
        let mut moves = Vec::from_iter(exercise[name].as_array()?.iter().filter_map(Value::as_str));
        moves.sort_unstable();
        Some(moves.join(" "))
    };
    Some([sorted("accepted")?, sorted("refused")?])
}

#[test]
fn a_second_look_ranks_every_move_and_then_searches_the_best_six_and_the_played_one() {
    let mut report =
        report("[FEN \"4k3/8/8/8/8/8/8/R3K2n w Q - 0 1\"] 1. Ra7", &["300 O-O-O", "0"]);
    assert_eq!(report.second_looks(3000), []);
    let shallow = report.second_looks(100_000).remove(0);
    let lines = "10 Ra6 / 20 Ra5 / 30 Ra4 / 40 Ra3 / 50 Ra2 / 60 Kf1 / 70 Ra7 / 0 O-O-O";
    report.add_second_look(&shallow, lines_at_start(&report, lines));
    let deep = report.second_looks(100_000).remove(0);
    let moves = Vec::from_iter(deep.moves.iter().map(ToString::to_string));
    assert_eq!(moves.join(" "), "a1a7 e1a1 e1f1 a1a2 a1a3 a1a4 a1a5");
    assert!(
        shallow.moves.is_empty() && deep.lines.get() == 7 && shallow.nodes + deep.nodes < 600_000
    );
}

#[test]
fn an_answer_is_right_or_wrong_only_if_the_searches_are_sure() {
    let shallow = "300 gxh3 / 290 g3+ / 280 g4 / 0 Kh2";
    for (shallow, deep, expected) in [
        (shallow, "300 gxh3 / 260 g3+ / 100 g4 / 0 Kh2", Some(["g2g3 g2h3", "g2g4 h1h2"])),
        // It loses 6 points.
        (shallow, "300 gxh3 / 220 g3+ / 100 g4 / 0 Kh2", Some(["g2h3", "g2g4 h1h2"])),
        // A shallow search accepts nothing, and refuses only beyond 12 points.
        ("300 gxh3 / 290 g3+ / 170 g4 / 0 Kh2", "300 gxh3 / 0 Kh2", Some(["g2h3", "h1h2"])),
        ("300 gxh3 / 290 g3+ / 100 g4 / 0 Kh2", "300 gxh3 / 0 Kh2", Some(["g2h3", "g2g4 h1h2"])),
        // The report calls gxh3 the best move, so the exercise does not call it wrong.
        (shallow, "300 g4 / 100 gxh3 / 0 g3+ / 0 Kh2", Some(["g2g4", "g2g3 h1h2"])),
        (shallow, "#20 gxh3 / #40 g3+ / 450 g4 / 0 Kh2", Some(["g2g3 g2h3", "h1h2"])),
        (shallow, "300 gxh3 / 200 Kh2", None),
        (shallow, "300 Kh2 / 0 gxh3", None),
        (shallow, "#20 gxh3 / 350 Kh2", None),
    ] {
        let mut report = report(ENDING, &["300 gxh3", "0 Kg4", "0"]);
        look_twice(&mut report, shallow, deep);
        assert_eq!(verdicts(&report), expected.map(|lists| lists.map(String::from)), "{deep}");
        assert_eq!(as_json(&report)["moves"][0]["judgement"], "blunder");
        let restored = Report::restore(report.game(), &report.save_analysis()).unwrap();
        assert_eq!(as_json(&restored), as_json(&report));
    }
}

#[test]
fn the_rules_alone_accept_every_mate_and_take_stalemate_for_a_draw() {
    let two_rooks =
        report("[FEN \"6k1/5ppp/8/8/8/8/1q3PPP/3RR1K1 w - - 0 1\"] 1. h3", &["#1 Rd8#", "-50"]);
    assert_eq!(verdicts(&two_rooks).unwrap(), ["d1d8 e1e8", "h2h3"]);
    assert_eq!(as_json(&two_rooks)["moves"][0]["exercise"]["solution"], json!(["d1d8"]));

    let mut queen = report("[FEN \"k7/8/3Q4/8/8/8/8/K7 w - - 0 1\"] 1. Qb6", &["#7 Qd7"]);
    look_twice(&mut queen, "900 Qc7 / 610 Kb2 / 0 Qb8+", "#7 Qd7 / 650 Ka2 / 0 Qb6");
    assert_eq!(verdicts(&queen).unwrap(), ["a1a2 a1b2 d6d7", "d6b6 d6b8 d6c7"]);
    let answers = page_details(&queen)["exercises"][0]["answers"].take();
    let stalemate = json!({ "move": { "san": "Qc7", "uci": "d6c7" }, "verdict": "wrong", "chance": 50, "ends": "draw" });
    assert!(answers.as_array().unwrap().contains(&stalemate), "{answers}");
}

#[test]
fn only_the_chosen_players_mistakes_are_exercises_or_get_a_second_look() {
    let player = |name| ExercisesFor::Player(vec![Name::new(name)]);
    for (who, count) in [
        (ExercisesFor::Everybody, 1),
        (player("a"), 1),
        (player("B"), 0),
        (ExercisesFor::Nobody, 0),
    ] {
        let mut report = report(ENDING, &["300 gxh3", "0 Kg4", "0"]);
        report.set_exercises_for(&who);
        assert_eq!(
            [report.second_looks(100_000).len(), verdicts(&report).iter().len()],
            [count; 2]
        );
    }
}

#[test]
fn each_version_of_the_page_gets_every_move_in_its_own_form() {
    let mut report = report(ENDING, &["300 gxh3", "0 Kg4", "0"]);
    look_twice(&mut report, "300 gxh3", "300 gxh3 Kf3 / 220 g3+ Kxg3 / 0 Kh2 Kg4");
    let answer = |san, uci| json!({ "san": san, "uci": uci });
    let mut expected = vec![
        json!({ "move": answer("gxh3", "g2h3"), "verdict": "right", "chance": 75 }),
        json!({ "move": answer("Kh2", "h1h2"), "verdict": "wrong", "chance": 50, "reply": answer("Kg4", "f4g4") }),
        json!({ "move": { "san": "g3+", "uci": "g2g3", "check": "f4" }, "verdict": "tooClose", "chance": 69 }),
        json!({ "move": answer("g4", "g2g4"), "verdict": "notSearched" }),
    ];
    let exercise = page_details(&report)["exercises"][0].take();
    let mut answers = exercise["answers"].as_array().unwrap().clone();
    for list in [&mut answers, &mut expected] {
        list.sort_by_key(Value::to_string);
    }
    assert_eq!((answers, &exercise["best"]["value"]["text"]), (expected, &json!("+3.00")));
    let data = page_data(&report);
    assert_eq!([&data["version"], &data["exercises"][0]["loss"]], [3, 25]);
    let old = PageVersion::V2.write(&report);
    assert!(old.contains(r#""exercises":[[1,25,"g2h3 gxh3 75","#), "{old}");
    assert!(!old.contains("g3+ 69") && old.contains("h1h2 Kh2 50 Kg4"), "{old}");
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
    assert_eq!([chapter.tag("White"), chapter.tag("Black")], [None; 2]);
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
        // Each game has its pawns elsewhere.
        let (first, second) = (loss % 8, loss / 8 % 8);
        let row = |file: usize| format!("{file}p{}", 7 - file).replace('0', "");
        let fen = format!(
            "k7/{}/{}/8/8/7r/6P1/{} w - - 0 1",
            row(first),
            row(second),
            ["6K1", "N5K1"][loss / 64]
        );
        let game = format!("[Date \"{}.01.01\"] [White \"A\"] [FEN \"{fen}\"] 1. Kf1", 1900 + loss);
        let before = format!("{} gxh3", 200 + 5 * loss);
        reviewer.add(&Digest::with_exercises(&report(&game, &[&before, "0 Rh4"])));
    }
    let exercises = reviewer.exercises();
    assert_eq!(exercises.len(), MAX_EXERCISES);
    assert!(exercises[0].contains("1999.01.01") && exercises[63].contains("1936.01.01"));
    assert!(exercises.iter().all(|pgn| pgn.contains("move for White")));
    assert!(
        exercises[0]
            .replace('\n', " ")
            .contains("Why not Kf1? It misses gxh3, which takes the undefended rook")
    );
}

const FORK: &str = "[FEN \"r3k3/6p1/8/3N4/8/8/6P1/4K3 w - - 0 1\"] 1. Ke2";

#[test]
fn a_tactic_goes_on_only_while_a_search_shows_that_each_move_is_the_only_good_one() {
    let later_moves = |lines: &str| {
        let mut report = report(FORK, &["400 Nc7+ Kd7 Nxa8 Kc6", "-300 Kd7"]);
        let mut nodes = 0;
        for lines in ["400 Nc7+ / -300 Ke2", "400 Nc7+ Kd7 Nxa8 Kc6 / -300 Ke2"] {
            let look = report.second_looks(100_000).remove(0);
            report.add_second_look(&look, lines_at_start(&report, lines));
            nodes += look.nodes;
        }
        let [search] = &report.follow_ups(100_000)[..] else { panic!() };
        assert!(nodes + search.nodes < 600_000 && search.moves.len() == 2);
        let mut lines = lines_at_start(&report, lines);
        lines.iter_mut().for_each(|line| _ = line.moves.drain(..2));
        report.add_follow_up(search, lines);

        let report = Report::restore(report.game(), &report.save_analysis()).unwrap();
        let steps = report.exercises()[0].continuations().into_iter();
        Vec::from_iter(steps.map(|step| format!("{} {}", step.reply.san(), step.accepted[0].san())))
    };
    assert_eq!(later_moves("400 Nc7+ Kd7 Nxa8 / -300 Nc7+ Kd7 Nd5"), ["Kd7 Nxa8"]);
    for lines in
        ["400 Nc7+ Kd7 Nxa8 / 350 Nc7+ Kd7 Nd5", "400 Nc7+ Kd7 Nd5 / -300 Nc7+ Kd7 Nxa8", ""]
    {
        assert_eq!(later_moves(lines), [""; 0], "{lines}");
    }
}

#[test]
fn the_last_move_of_a_mate_needs_no_search_and_every_mate_is_right() {
    let game = "[FEN \"7k/8/R7/1R6/8/8/8/K1Q5 w - - 0 1\"] 1. Qh6+";
    let report = report(game, &["#2 Rb7 Kg8 Ra8#", "0 Kg8"]);
    let [step] = &report.exercises()[0].continuations()[..] else { panic!() };
    let mut mates = Vec::from_iter(step.accepted.iter().map(|mv| mv.san().to_string()));
    mates.sort();
    assert_eq!(mates, ["Qc8#", "Ra8#"]);
}
