//! A finding is a difference that neither chance nor the ratings explain.

use game_report::review::Digest;
use serde_json::{Value, json};

use crate::{
    FOOLS_MATE, report,
    review::{calm, findings_in, review_of},
};

/// A game of `Me` as White, with its stored form changed.
fn game(change: impl FnOnce(&mut Value)) -> Digest {
    let mut digest = json!(calm("Me", "A", "e4 e5", "1/2-1/2"));
    change(&mut digest["sides"]);
    serde_json::from_value(digest).unwrap()
}

fn moves(errors: usize) -> Value {
    json!({ "count": 20, "errors": errors, "accuracy_hundredths": 8000 })
}

fn fault(ply: usize, allows: &[&str], misses: &[&str]) -> Value {
    json!({
        "ply": ply, "played": "9. Nf3??", "loss_hundredths": 3000, "is_punishable": !allows.is_empty(),
        "is_about_reply": !allows.is_empty(),
        "is_answered": true, "allows": allows, "misses": misses,
    })
}

#[test]
fn a_phase_is_weak_only_beside_the_opponents() {
    let with_errors = |errors: [[usize; 3]; 2]| {
        let game = game(|sides| {
            for side in 0..2 {
                sides[side]["play"]["phases"] = json!(errors[side].map(moves));
            }
        });
        findings_in(&vec![game; 30])
    };
    assert_eq!(with_errors([[2, 9, 2], [2, 9, 2]]), [""; 0]);
    assert_eq!(
        with_errors([[2, 4, 6], [2, 4, 2]]),
        [
            "In the endgame (30 games), 30% of your moves were mistakes or blunders, and 10% of your opponents'."
        ]
    );
}

#[test]
fn wins_that_the_opponents_let_go_as_often_are_no_finding() {
    let with_failures = |failures: [usize; 2]| {
        let game = |index: usize| {
            game(|sides| {
                let (side, is_won) = (index % 2, index / 2 >= failures[index % 2]);
                sides[side]["play"]["was_winning"] = true.into();
                sides[side]["play"]["result"] = if is_won { "win" } else { "draw" }.into();
            })
        };
        findings_in(&Vec::from_iter((0..100).map(game)))
    };
    assert_eq!(with_failures([12, 14]), [""; 0]);
    assert_eq!(
        with_failures([25, 5]),
        ["Winning games not won: 25 of your 50, and 5 of your opponents' 50."]
    );
}

#[test]
fn more_errors_against_stronger_opponents_are_no_finding() {
    let against = |rating: u16| {
        let game = game(|sides| {
            (sides[0]["play"]["whole"], sides[1]["play"]["whole"]) = (moves(3), moves(2));
            (sides[0]["rating"], sides[1]["rating"]) = (1500.into(), rating.into());
        });
        findings_in(&vec![game; 200]).len()
    };
    assert_eq!([1300, 1500, 1700, 2200].map(against), [1, 1, 0, 0]);
}

#[test]
fn an_opening_that_was_played_against_stronger_opponents_is_no_finding() {
    let against = |rating: u16| {
        let game = |index: usize| {
            let is_sicilian = index < 30;
            let is_won = index.is_multiple_of(if is_sicilian { 10 } else { 2 });
            let (moves, result) =
                (["d4 d5", "e4 c5"][usize::from(is_sicilian)], ["0-1", "1-0"][usize::from(is_won)]);
            let mut digest = json!(calm("Me", "A", moves, result));
            digest["sides"][0]["rating"] = 1500.into();
            digest["sides"][1]["rating"] = if is_sicilian { rating } else { 1500 }.into();
            serde_json::from_value(digest).unwrap()
        };
        findings_in(&Vec::from_iter((0..100).map(game))).concat().contains("Sicilian")
    };
    assert_eq!([1500, 1850].map(against), [true, false]);
}

/// Both sides err in the same ways, in runs. `Me` also leaves a piece hanging in `extra` of ten games.
fn random_games(random: &mut fastrand::Rng, extra: u32) -> Vec<Digest> {
    const THEMES: [&str; 6] = ["mate", "fork", "pin", "hangingPiece", "skewer", "ignoredThreat"];
    let mut next = || {
        game(|sides| {
            for side in 0..2 {
                let count = if random.bool() { random.usize(..7) } else { 0 };
                let mut theme = || [THEMES[random.usize(..THEMES.len())]];
                let mut faults = Vec::from_iter(
                    (0..count).map(|at| fault(1 + side + 2 * at, &theme(), &theme())),
                );
                if side == 0 && random.u32(..10) < extra {
                    faults.push(fault(41, &["hangingPiece"], &[]));
                }
                let play = &mut sides[side]["play"];
                (play["whole"], play["phases"][1]) = (moves(faults.len()), moves(count));
                play["lost_on_time"] = (random.u32(..8) == 0).into();
                sides[side]["faults"] = faults.into();
            }
        })
    };
    (0..70).map(|_| next()).collect()
}

#[test]
fn a_player_like_the_opponents_seldom_gets_a_finding_and_a_planted_weakness_is_found() {
    let mut random = fastrand::Rng::with_seed(28);
    let with_finding = (0..60).filter(|_| !findings_in(&random_games(&mut random, 0)).is_empty());
    assert!(with_finding.count() <= 6);
    for _ in 0..5 {
        let review = review_of(&random_games(&mut random, 7));
        let mut findings = review["findings"].as_array().unwrap().iter();
        let finding =
            findings.find(|finding| finding["text"].to_string().contains("Pieces left hanging"));
        assert_eq!(review["work_on"][0], "hangingPiece-allowed");
        assert_eq!(finding.unwrap()["positions"], review["by_theme"][0]["positions"]);
    }
}

#[test]
fn a_side_misses_only_what_it_is_offered() {
    // Both miss every other free piece, and `Me` is offered three times as many.
    let game = |index: usize| {
        game(|sides| {
            let (giver, taker) = if index.is_multiple_of(4) { (0, 1) } else { (1, 0) };
            sides[giver]["faults"] = json!([fault(9 + giver, &["hangingPiece"], &[])]);
            let is_missed = (index / 4).is_multiple_of(2);
            sides[taker]["faults"] =
                json!(is_missed.then(|| fault(10 + giver, &[], &["hangingPiece"])).as_slice());
        })
    };
    let findings = findings_in(&Vec::from_iter((0..200).map(game))).concat();
    assert!(
        findings.contains("Pieces left hanging: 50 by you and 150 by your opponents"),
        "{findings}"
    );
    assert!(!findings.contains("missed") && !findings.contains("unpunished"), "{findings}");
}

#[test]
fn a_theme_of_a_later_release_is_passed_over() {
    let review = review_of(&[game(|sides| {
        sides[0]["faults"] = json!([fault(1, &["zugzwang", "fork"], &[])])
    })]);
    assert_eq!(review["work_on"], json!(["fork-allowed"]));
}

#[test]
fn a_quick_look_has_only_errors_and_leads_to_no_finding() {
    let digest = |is_quick| {
        let mut report = report("[White \"Me\"] 1. f3 e5 2. g4 Qh4# 0-1", &FOOLS_MATE);
        if is_quick {
            report.mark_as_quick();
        }
        let judged = report.plies().filter(|ply| ply.judgement().is_some());
        let reasons = Vec::from_iter(judged.map(|ply| ply.reason().is_some()));
        assert_eq!(reasons, if is_quick { &[false][..] } else { &[false, true] });
        // Without its moves, a copy counts as another game.
        let mut digest = json!(Digest::of(&report));
        digest["moves_hash"] = Value::Null;
        serde_json::from_value::<Digest>(digest).unwrap()
    };
    assert!(!findings_in(&vec![digest(false); 30]).is_empty());
    let review = review_of(&[vec![digest(true); 29], vec![digest(false)]].concat());
    assert_eq!((&review["findings"], &review["by_theme"][0]["count"]), (&json!([]), &json!(1)));
    assert_eq!(review["waiting"], json!(Vec::from_iter(1..=29)));
}

#[test]
fn the_clocks_give_a_fact_without_any_analysis() {
    let pgn = "[White \"Me\"] [TimeControl \"60+0\"] 1. e4 {[%clk 0:01:00]} e5 {[%clk 0:01:00]} \
               2. d4 {[%clk 0:00:05]} d5 {[%clk 0:00:06]} 3. c4 {[%clk 0:00:04]} 1-0";
    let review = review_of(&[Digest::of(&report(pgn, &[])), calm("Me", "A", "e4 e5", "1-0")]);
    assert_eq!(
        review["facts"][0]["text"],
        "Games with under 10% of your time left: 1 of 1. Your opponents: 0."
    );
}
