//! What a search sends, and what it accepts back.
#![cfg(test)]

use std::sync::Arc;

use chess_core::{History, Variant, VariantPosition};
use uci_filter::{
    Go, Goal, Output, Score, SearchFault, SearchRequest, SearchResult, SearchStep, Session,
    SkillLevel, Unplayable,
};

const OPTIONS: &str = "option name UCI_Chess960 type check default false
    option name MultiPV type spin default 1 min 1 max 3
    option name Skill Level type spin default 20 min 0 max 20";
const CASTLES: &str = "4k3/8/8/8/8/8/8/4K2R w K - 0 1";

fn session(options: &str) -> Session {
    Session::new(options.lines().map(Output::parse).collect())
}

fn request(variant: Variant, fen: &str, moves: &[&str], goal: Goal) -> SearchRequest {
    let mut game = History::new(VariantPosition::from_fen(variant, fen).unwrap());
    for mv in moves {
        game.play(mv.parse().unwrap()).unwrap();
    }
    SearchRequest::new(Arc::new(game), moves.len(), goal, Go::nodes(0))
}

fn sent(session: &mut Session, request: &SearchRequest) -> Vec<String> {
    session.begin(request).unwrap().0.iter().map(ToString::to_string).collect()
}

fn answer(goal: Goal, reply: &str) -> Result<SearchResult, SearchFault> {
    let request = request(Variant::Standard, CASTLES, &[], goal);
    let (_, mut search) = session(OPTIONS).begin(&request).unwrap();
    reply.lines().find_map(|line| search.handle(Output::parse(line)).transpose()).unwrap()
}

#[test]
fn options_are_clamped_and_sent_only_when_they_change() {
    let mut session = session(OPTIONS);
    let mut play = request(Variant::Standard, CASTLES, &["e1g1"], Goal::Move(SkillLevel(-9)));
    play.clear_hash = true;
    let position = format!("position fen {CASTLES} moves e1h1");
    assert_eq!(
        sent(&mut session, &play),
        [
            "setoption name UCI_Chess960 value true",
            "setoption name MultiPV value 1",
            "setoption name Skill Level value 0",
            "ucinewgame",
            &position,
            "go nodes 1",
        ]
    );
    let lines = request(Variant::Standard, CASTLES, &["e1h1"], Goal::Lines(9.try_into().unwrap()));
    assert_eq!(
        sent(&mut session, &lines),
        [
            "setoption name MultiPV value 3",
            "setoption name Skill Level value 20",
            &position,
            "go nodes 1"
        ]
    );
}

#[test]
fn an_engine_without_chess960_gets_standard_castling() {
    let request = request(Variant::Standard, CASTLES, &["e1h1"], Goal::BestLine);
    assert_eq!(sent(&mut session(""), &request)[0], format!("position fen {CASTLES} moves e1g1"));
}

#[test]
fn what_an_engine_cannot_handle_never_reaches_it() {
    for (variant, fen, refusal) in [
        (Variant::Atomic, CASTLES, Unplayable::Variant(Variant::Atomic)),
        (Variant::Standard, "4k3/8/8/8/8/8/8/3K3R w K -", Unplayable::Variant(Variant::Chess960)),
        (Variant::Standard, "4k3/8/8/8/8/P7/PPPPPPPP/4K3 w - -", Unplayable::Material),
        (Variant::Standard, "4k3/8/8/8/8/8/8/r3K2r w - -", Unplayable::Check),
        (Variant::Standard, "k7/8/1Q6/8/8/8/8/K7 b - -", Unplayable::NoMoves),
    ] {
        let refused = session("").begin(&request(variant, fen, &[], Goal::BestLine));
        assert_eq!(refused.err(), Some(refusal));
    }
}

#[test]
fn the_deepest_exact_line_is_reported_with_all_the_nodes() {
    let result = answer(
        Goal::BestLine,
        "info depth 1 score cp 10 nodes 5 pv h1h7
        info depth 2 score cp 20 nodes 50 pv e1h1 e8e7 a1a2 e7e6
        something unexpected
        info depth 3 score cp 90 lowerbound nodes 100 time 7 pv h1h8
        bestmove h1h8",
    );
    let result = result.unwrap();
    let best = result.evaluation.unwrap().best;
    assert_eq!((best.depth, best.score, result.nodes), (2, Score::Centipawns(20), 100));
    let moves: Vec<_> = best.moves.iter().map(|mv| mv.san().to_string()).collect();
    assert_eq!(moves, ["O-O", "Ke7"]);
}

#[test]
fn unusable_output_is_a_fault() {
    let illegal = SearchFault::IllegalMove("a1a2".parse().unwrap());
    for (reply, fault) in [
        ("bestmove h1h2", SearchFault::NoScore),
        ("info depth 1 score cp 1 upperbound pv h1h2\nbestmove h1h2", SearchFault::NoScore),
        ("info depth 0 score mate 0\nbestmove (none)", SearchFault::NoMove),
        ("info depth 1 score cp 1 pv h1h2\nbestmove a1a2", illegal.clone()),
        ("info depth 1 score cp 1 pv a1a2\nbestmove h1h2", illegal),
    ] {
        assert_eq!(answer(Goal::BestLine, reply), Err(fault), "{reply}");
    }
    for line in ["noise\n", "info depth 1 score cp 1 pv h1h2\n"] {
        assert!(matches!(answer(Goal::BestLine, &line.repeat(30_000)), Err(SearchFault::Flood(_))));
    }
}

#[test]
fn counters_stay_within_what_stockfish_accepts() {
    let options = "option name UCI_Variant type combo default chess var chess var 3check";
    for (variant, given, expected) in [
        (Variant::Standard, "w - - 40000 65535", "w - - 150 65535"),
        (Variant::Standard, "w - - 99 7", "w - - 99 7"),
        (Variant::ThreeCheck, "w - - 3+3 40000 9", "w - - 3+3 150 9"),
    ] {
        let board = "4k3/8/8/8/8/8/8/R3K3";
        let request = request(variant, &format!("{board} {given}"), &[], Goal::BestLine);
        assert_eq!(
            sent(&mut session(options), &request)[1],
            format!("position fen {board} {expected}")
        );
    }
}

#[test]
fn a_critical_error_ends_the_search_with_the_engines_words() {
    let words = "CRITICAL ERROR: Command `position` failed. Reason: Unsupported position.";
    let fault = answer(Goal::BestLine, &format!("info string {words}")).unwrap_err();
    assert_eq!(fault.to_string(), format!("it said: {words}"));
}

/// The score and the line of a search by steps, and the moves of each further position searched.
fn follow(fen: &str, limits: Go, reply: &str) -> (Score, String, Vec<String>) {
    let mut request = request(Variant::Standard, fen, &[], Goal::BestLine);
    request.limits = limits;
    let (_, mut search) = session(OPTIONS).begin(&request).unwrap();
    let mut asked = Vec::new();
    for line in reply.lines() {
        match search.step(Output::parse(line)).unwrap() {
            SearchStep::Wait => {}
            SearchStep::Send(commands) => {
                asked.push(commands[0].to_string().split_once(" moves ").unwrap().1.into());
            }
            SearchStep::Done(result) => {
                let best = result.evaluation.unwrap().best;
                assert_eq!(result.best_move, best.moves[0]);
                let sans: Vec<_> = best.moves.iter().map(|mv| mv.san().to_string()).collect();
                return (best.score, sans.join(" "), asked);
            }
        }
    }
    panic!("the search did not end");
}

#[test]
fn a_move_without_a_score_is_worth_the_position_after_it() {
    for (after, before) in [
        ("cp -500", Score::Centipawns(500)),
        ("mate -3", Score::Mate(4)),
        ("mate 2", Score::Mate(-2)),
    ] {
        let reply = format!("bestmove e1g1\ninfo depth 9 score {after} pv e8e7\nbestmove e8e7");
        assert_eq!(
            follow(CASTLES, Go::nodes(9), &reply),
            (before, "O-O Ke7".into(), vec!["e1h1".into()])
        );
    }
    let book = "bestmove h1h2\nbestmove e8e7\ninfo depth 9 score cp 7 pv h2h3\nbestmove h2h3";
    let (score, line, asked) = follow(CASTLES, Go::nodes(9), book);
    assert_eq!((score, line.as_str()), (Score::Centipawns(7), "Rh2 Ke7 Rh3"));
    assert_eq!(asked, ["h1h2", "h1h2 e8e7"]);
}

#[test]
fn a_last_move_or_a_score_without_a_line_needs_no_further_search() {
    let mate = follow("k7/8/1K6/8/8/8/8/7R w - -", Go::nodes(9), "bestmove h1h8");
    assert_eq!(mate, (Score::Mate(1), "Rh8#".into(), Vec::new()));
    let bare = follow(CASTLES, Go::nodes(9), "info depth 5 score cp 40\nbestmove h1h2");
    assert_eq!(bare, (Score::Centipawns(40), "Rh2".into(), Vec::new()));
}

#[test]
fn a_hasty_score_for_an_only_move_is_not_trusted() {
    let mut by_time = Go::default();
    by_time.movetime = Some(std::time::Duration::from_secs(1));
    let reply = "info depth 1 score cp -400 pv a8b8\nbestmove a8b8
        info depth 9 score mate 9 pv h1h7\nbestmove h1h7";
    assert_eq!(follow("k7/8/1K6/8/8/8/8/7R b - -", by_time, reply).0, Score::Mate(-9));
}

#[test]
fn a_tablebase_result_is_told_from_a_large_evaluation() {
    for (info, is_tablebase) in [
        ("cp 20000 tbhits 3", true),
        ("cp -19987 tbhits 0", true),
        ("cp 8795 tbhits 13", true),
        ("cp 9000 tbhits 0", false),
        ("cp 2010 tbhits 13", false),
        ("mate 9 tbhits 13", false),
    ] {
        let reply = format!("info depth 9 score {info} pv h1h2\nbestmove h1h2");
        let found = answer(Goal::BestLine, &reply).unwrap().evaluation.unwrap();
        assert_eq!(found.is_tablebase_result(&found.best), is_tablebase, "{info}");
    }
}
