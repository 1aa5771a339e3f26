//! Why a move is bad.

use game_report::{Format, Report};
use serde_json::json;

use crate::{FOOLS_MATE, as_json, page_details, report};

/// A game from `fen` whose last move has these lines before and after it.
fn mistake(fen: &str, moves: &str, best: &str, reply: &str) -> Report {
    let mut analysis = vec![""; moves.split(' ').count() - 1];
    analysis.extend([best, reply]);
    report(&format!("[FEN \"{fen} - 0 1\"] {moves} *"), &analysis)
}

/// The sentence of the last move, and then its themes.
fn said(report: &Report) -> String {
    let Some(reason) = report.plies().last().unwrap().reason() else { return String::new() };
    format!("{} {:?} {:?}", reason.sentence, reason.allows, reason.misses)
}

/// Each case has the first position, the moves, the best line, the reply's line and what is said.
fn check(cases: &[[&str; 5]]) {
    let mut wrong = Vec::new();
    for [fen, moves, best, reply, expected] in cases {
        let found = said(&mistake(fen, moves, best, reply));
        if found != *expected {
            wrong.push(format!("{fen} {moves}: {found}"));
        }
    }
    assert_eq!(wrong, [""; 0]);
}

#[test]
#[rustfmt::skip]
fn each_pattern_is_named() {
    check(&[
        ["r2k4/6p1/8/3N4/8/8/6P1/4K3 b -", "Ke8", "-300 Kd7", "400 Nc7+ Kd7 Nxa8 Kc6",
            "It allows Nc7+, which forks king and rook. [Fork] [WonEnding]"],
        ["r3k3/6p1/8/3N4/8/8/6P1/4K3 b -", "g6", "-250 Kd7", "400 Nc7+ Kd7 Nxa8 Kc6",
            "It ignores the threat of Nc7+, which forks king and rook. [Fork, IgnoredThreat] []"],
        ["r3k3/6p1/8/3N4/8/8/6P1/4K3 w -", "Ke2", "250 Nc7+ Kd7 Nxa8 Kc6", "-200 Kd7",
            "It misses Nc7+, which forks king and rook. [] [Fork]"],
        ["r7/4k3/8/8/8/8/8/4K2R b -", "Ke8", "0 Kd6", "500 Rh8+ Kd7 Rxa8 Kc6",
            "It allows Rh8+, which skewers king and rook. [Skewer] []"],
        ["4k3/7p/8/2q5/8/8/5PPP/3R1K2 b -", "Qe5", "-250 Qc4+", "0 Re1 Qxe1+ Kxe1 Kd7",
            "It allows Re1, which pins the queen to the king and wins the queen for a rook. [Pin] []"],
        ["4k3/7p/8/8/4N3/q7/5PPP/4R1K1 b -", "Qb3", "-100 Kf8", "600 Nc5+ Kf7 Nxb3 Kf6",
            "It allows Nc5+, which uncovers a check by the rook and wins the queen. [DiscoveredAttack] []"],
        ["4k3/pp6/8/8/8/8/5BP1/4K3 w -", "Bxa7", "250 Kd2", "0 b6 Kd2 Kd7 Kd3 Kc7", ""],
        ["r1bqk2r/pp1pppbp/2n2np1/4P3/3P4/2N2N2/PP3PPP/R1BQKB1R b KQkq", "Nh5", "130 Ng8", "380 g4 d6 gxh5 O-O",
            "It allows g4, which traps the knight on h5. [TrappedPiece] []"],
        ["3qk3/5p2/8/8/2B5/8/8/3QK3 w -", "Ke2", "900 Bxf7+ Kxf7 Qxd8 Ke6", "100 Qxd1+ Kxd1 f6",
            "It misses Bxf7+, which draws the king away from the queen on d8 and wins the queen and a pawn for a bishop. [] [Deflection]"],
        ["6k1/6pp/5n2/3b2B1/8/8/6PP/3R2K1 w -", "h3", "400 Bxf6 gxf6 Rxd5 Kf7", "100 Be6",
            "It misses Bxf6, which takes the defender of the bishop on d5 and wins a bishop. [] [CapturingDefender]"],
        ["7k/1P6/8/8/8/8/1r6/4K3 b -", "Rh2", "-250 Rxb7 Kd2", "500 b8=Q+ Kg7 Qb7+ Kf6",
            "It allows b8=Q+, which promotes a pawn. [Promotion] []"],
        ["3r2k1/5ppp/8/8/8/8/5PPP/4R1K1 b -", "Rd2", "0 h6", "#1 Re8#",
            "It allows Re8#, which is a back-rank mate. [Mate, BackRankMate] []"],
        ["6k1/5ppp/8/3q4/2P5/8/5PPP/R5K1 b -", "h6", "-200 Qd8", "600 cxd5 Kf8",
            "It ignores the threat of cxd5, which takes the undefended queen on d5. [HangingPiece, IgnoredThreat] []"],
        ["3r2k1/5ppp/4p3/3n4/8/8/5PPP/3R2K1 w -", "Rxd5", "-300 Kf1", "-700 exd5 Kf1",
            "It allows exd5, which takes back and wins a rook for a knight. [BadExchange, HangingPiece] []"],
    ]);
}

#[test]
#[rustfmt::skip]
fn a_draw_and_a_won_ending_are_named() {
    check(&[
        ["k7/8/3Q4/8/8/8/8/K7 w -", "Qb6", "900 Qd7", "",
            "It is stalemate: Black has no move, and is not in check. [Stalemate] [WonEnding]"],
        ["k7/8/3Q4/8/8/8/8/K7 w -", "Qd7 Kb8 Qd6+ Ka8 Qd7 Kb8 Qd6+ Ka8", "-900 Kb7", "-900 Qd7",
            "It repeats the position for the third time, which is a draw. [Repetition] [WonEnding]"],
        ["6k1/RR4p1/8/8/8/8/4q1P1/6K1 w -", "Rxg7+ Kh8 Rgb7", "250 Rh7+", "0 Qe1+ Kh2 Qh4+ Kg1 Qe1+ Kh2",
            "It allows Qe1+, which draws by perpetual check. [Repetition] []"],
        ["4k3/8/8/8/8/4K3/4P3/8 w -", "Kd2", "500 Ke4", "0 Ke7",
            "It lets a won ending go, which Ke4 would have kept. [] [WonEnding]"],
    ]);
}

#[test]
#[rustfmt::skip]
fn what_is_not_sure_is_not_said() {
    const START: &str = "rnbqkbnr/pppppppp/8/8/8/8/PPPPPPPP/RNBQKBNR w KQkq";
    check(&[
        // The line wins nothing, stops in the middle of an exchange, or gives the pawn back.
        [START, "g4", "30 e4", "-130 d5 h3 e5", ""],
        [START, "e4 e5 Nf3 Nc6 Bb5 h5", "30 a6", "150 Bxc6", ""],
        [START, "d4 d5 c4", "90 Nf3", "-10 dxc4 e3 e6 Bxc4 Nf6", ""],
        // A pawn does not explain such a fall, and a piece does not fit such a small one.
        [START, "d4 e5", "20 d5", "600 dxe5 Nc6", ""],
        [START, "e4 e5 Ba6", "20 Nf3", "-50 Nxa6 Nf3", ""],
        // Both moves take the bishop, and a recapture takes no free piece.
        [START, "e4 e5 Ba6 bxa6", "-500 Nxa6 Nf3", "-200 Nf3 Nc6", ""],
        [START, "e4 e5 Nf3 Nc6 Bb5 a6 Bxc6 h6", "0 dxc6 O-O f6", "400 Ba4 b5",
            "It misses dxc6, which takes back the bishop on c6. [] []"],
    ]);
}

#[test]
fn every_format_has_the_sentence_and_the_page_has_the_men() {
    let game = report("f3 e5 g4 Qh4#", &FOOLS_MATE);
    let sentence = "It allows Qh4#, which is checkmate.";
    let reasons = |index: usize| {
        let played = &as_json(&game)["moves"][index];
        json!([played["why"], played["allows"], played["misses"]])
    };
    assert_eq!([reasons(1), reasons(2)], [json!([null, [], []]), json!([sentence, ["mate"], []])]);
    for format in [Format::Text, Format::Pgn] {
        assert!(format.write(&game).replace('\n', " ").contains(sentence), "{format:?}");
    }
    assert_eq!(
        page_details(&game)["tree"]["mainLine"]["moves"][2]["why"],
        json!({ "sentence": sentence, "line": "reply", "men": [["e1", "d8"], ["e1", "h4"]] })
    );
}

#[test]
fn a_move_in_a_lost_game_has_no_reason_but_has_the_mate_that_follows() {
    let game = mistake("k7/8/1K6/8/8/8/8/7R b -", "Kb8", "#1 Kb8", "#1 Rh8#");
    let played = &as_json(&game)["moves"][0];
    assert_eq!([&played["why"], &played["allows"]], [&json!(null), &json!(["mate"])]);
}
