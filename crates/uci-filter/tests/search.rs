//! What a search sends to an engine, and what it makes of the reply.
#![cfg(test)]

use std::{sync::Arc, time::Duration};

use chess_core::{History, Variant, VariantPosition};
use uci_filter::{
    Command, Go, Goal, Output, Score, SearchFault, SearchRequest, SearchResult, SearchStep,
    Session, SkillLevel, Unplayable,
};

const OPTIONS: &str = "option name UCI_Chess960 type check default false
    option name MultiPV type spin default 1 min 1 max 3
    option name Skill Level type spin default 20 min 0 max 20";
const ONE_LEGAL_MOVE: &str = "k7/8/1K6/8/8/8/8/7R b - -";
const CAN_CASTLE: &str = "4k3/8/8/8/8/8/8/4K2R w K - 0 1";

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

fn result_of(goal: Goal, reply: &str) -> Result<SearchResult, SearchFault> {
    let request = request(Variant::Standard, CAN_CASTLE, &[], goal);
    let (_, mut search) = session(OPTIONS).begin(&request).unwrap();
    for line in reply.lines() {
        if let Some(result) = search.handle(Output::parse(line))? {
            return Ok(result);
        }
    }
    panic!("the search did not end");
}

#[test]
fn options_are_clamped_and_sent_only_when_they_change() {
    let mut session = session(OPTIONS);
    let mut play = request(Variant::Standard, CAN_CASTLE, &["e1g1"], Goal::Move(SkillLevel(-9)));
    play.clear_hash = true;
    let position = format!("position fen {CAN_CASTLE} moves e1h1");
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
    let lines =
        request(Variant::Standard, CAN_CASTLE, &["e1h1"], Goal::Lines(9.try_into().unwrap()));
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
    let request = request(Variant::Standard, CAN_CASTLE, &["e1h1"], Goal::BestLine);
    assert_eq!(
        sent(&mut session(""), &request)[0],
        format!("position fen {CAN_CASTLE} moves e1g1")
    );
}

#[test]
fn what_an_engine_cannot_handle_never_reaches_it() {
    for (variant, fen, refusal) in [
        (Variant::Atomic, CAN_CASTLE, Unplayable::Variant(Variant::Atomic)),
        (Variant::Standard, "4k3/8/8/8/8/8/8/3K3R w K -", Unplayable::Variant(Variant::Chess960)),
        (Variant::Standard, "4k3/8/8/8/8/P7/PPPPPPPP/4K3 w - -", Unplayable::Material),
        (Variant::Standard, "4k3/8/8/8/8/8/8/r3K2r w - -", Unplayable::Check),
        (Variant::Standard, "k7/8/1Q6/8/8/8/8/K7 b - -", Unplayable::NoMoves),
    ] {
        let refused = session("").begin(&request(variant, fen, &[], Goal::BestLine));
        assert_eq!(refused.err(), Some(refusal));
    }
    let mut beyond = request(Variant::Standard, CAN_CASTLE, &[], Goal::BestLine);
    beyond.ply = 5;
    assert_eq!(session("").begin(&beyond).err(), Some(Unplayable::NoSuchPly(5)));
}

#[test]
fn the_deepest_exact_line_is_reported_with_all_the_nodes() {
    let result = result_of(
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
fn several_lines_are_reported_by_rank_and_then_depth() {
    let reply = "info depth 1 multipv 1 score cp 10 pv h1h7
        info depth 1 multipv 2 score cp 5 pv h1h6
        info depth 2 seldepth 4 multipv 1 score cp 20 pv h1h8
        info depth 3 multipv 2 score cp 6 pv h1h5
        info depth 3 multipv 3 score cp 1 pv h1h4
        bestmove h1h8";
    let found = result_of(Goal::Lines(2.try_into().unwrap()), reply).unwrap().evaluation.unwrap();
    let keys: Vec<_> = found.lines.iter().map(|line| (line.rank, line.depth)).collect();
    assert_eq!(keys, [(0, 1), (0, 2), (1, 1), (1, 3)]);
    assert_eq!((&found.best, found.seldepth), (&found.lines[1], Some(4)));
    assert_eq!(result_of(Goal::BestLine, reply).unwrap().evaluation.unwrap().lines, []);
}

#[test]
fn a_search_for_a_move_needs_no_score() {
    let result = result_of(Goal::Move(SkillLevel(5)), "info time 7\nbestmove h1h2").unwrap();
    assert_eq!((result.evaluation, result.time), (None, Duration::from_millis(7)));
}

#[test]
fn a_line_is_cut_after_255_moves() {
    let reply =
        format!("info depth 1 score cp 0 pv {}\nbestmove h1h2", "h1h2 e8e7 h2h1 e7e8 ".repeat(99));
    assert_eq!(
        result_of(Goal::BestLine, &reply).unwrap().evaluation.unwrap().best.moves.len(),
        255
    );
}

#[test]
fn each_new_depth_allows_more_lines_without_progress() {
    let noise = "noise\n".repeat(15_000);
    let reply = format!("{noise}info depth 1 score cp 1 pv h1h2\n{noise}bestmove h1h2");
    assert!(result_of(Goal::BestLine, &reply).is_ok());
}

#[test]
fn only_analysis_turns_analyse_mode_on_and_the_book_off() {
    let options = "option name OwnBook type check default true
        option name UCI_AnalyseMode type check default false";
    let commands =
        |goal| sent(&mut session(options), &request(Variant::Standard, CAN_CASTLE, &[], goal));
    assert_eq!(
        commands(Goal::BestLine)[..2],
        ["setoption name UCI_AnalyseMode value true", "setoption name OwnBook value false"]
    );
    assert_eq!(
        commands(Goal::Move(SkillLevel(5)))[..2],
        ["setoption name UCI_AnalyseMode value false", &format!("position fen {CAN_CASTLE}")]
    );
}

#[test]
fn searchmoves_are_legal_and_in_the_engines_notation() {
    let mut request = request(Variant::Standard, CAN_CASTLE, &[], Goal::BestLine);
    request.limits.searchmoves = vec!["a1a2".parse().unwrap(), "e1g1".parse().unwrap()];
    assert_eq!(sent(&mut session(OPTIONS), &request).pop().unwrap(), "go nodes 1 searchmoves e1h1");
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
        assert_eq!(result_of(Goal::BestLine, reply), Err(fault), "{reply}");
    }
    for line in ["noise\n", "info depth 1 score cp 1 pv h1h2\n"] {
        assert!(matches!(
            result_of(Goal::BestLine, &line.repeat(30_000)),
            Err(SearchFault::Flood(_))
        ));
    }
}

#[test]
fn the_halfmove_clock_is_limited_to_what_stockfish_accepts() {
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
fn a_critical_error_ends_the_search_with_the_engines_message() {
    let words = "CRITICAL ERROR: Command `position` failed. Reason: Unsupported position.";
    let fault = result_of(Goal::BestLine, &format!("info string {words}")).unwrap_err();
    assert_eq!(fault.to_string(), format!("it said: {words}"));
}

/// What a search with `Search::step` has found.
struct StepResult {
    score: Score,
    /// The best line, in SAN.
    line: String,
    nodes: u64,
    /// The moves to each further position that was searched.
    further_searches: Vec<String>,
}

fn search_by_steps(fen: &str, go: &str, reply: &str) -> Result<StepResult, SearchFault> {
    let mut request = request(Variant::Standard, fen, &[], Goal::BestLine);
    let Ok(Command::Go(limits)) = go.parse() else { panic!("{go} is not a go command") };
    request.limits = limits;
    let (_, mut search) = session(OPTIONS).begin(&request).unwrap();
    let mut further_searches = Vec::new();
    for line in reply.lines() {
        match search.step(Output::parse(line))? {
            SearchStep::Wait => {}
            SearchStep::Send(commands) => {
                let position = commands[0].to_string();
                further_searches.push(position.split_once(" moves ").unwrap().1.into());
                // They were moves of the original position.
                assert!(!commands[1].to_string().contains("searchmoves"));
            }
            SearchStep::Done(result) => {
                let best = result.evaluation.unwrap().best;
                assert_eq!(result.best_move, best.moves[0]);
                let sans: Vec<_> = best.moves.iter().map(|mv| mv.san().to_string()).collect();
                let line = sans.join(" ");
                return Ok(StepResult {
                    score: best.score,
                    line,
                    nodes: result.nodes,
                    further_searches,
                });
            }
        }
    }
    panic!("the search did not end");
}

#[test]
fn a_move_without_a_score_gets_the_value_of_the_position_after_it() {
    for (after, before) in [
        ("cp -500", Score::Centipawns(500)),
        ("mate -3", Score::Mate(4)),
        ("mate 2", Score::Mate(-2)),
    ] {
        let reply = format!("bestmove e1g1\ninfo depth 9 score {after} pv e8e7\nbestmove e8e7");
        let found = search_by_steps(CAN_CASTLE, "go nodes 9 searchmoves e1g1", &reply).unwrap();
        assert_eq!((found.score, found.line.as_str()), (before, "O-O Ke7"));
        assert_eq!(found.further_searches, ["e1h1"]);
    }
}

#[test]
fn book_moves_are_followed_until_a_score_comes_and_their_nodes_are_added() {
    let reply = "info nodes 1\nbestmove h1h2
        info nodes 20\nbestmove e8e7
        info depth 9 score cp 7 nodes 300 pv h2h3\nbestmove h2h3";
    let found = search_by_steps(CAN_CASTLE, "go nodes 9", reply).unwrap();
    assert_eq!((found.score, found.line.as_str()), (Score::Centipawns(7), "Rh2 Ke7 Rh3"));
    assert_eq!(found.further_searches, ["h1h2", "h1h2 e8e7"]);
    assert_eq!(found.nodes, 321);
}

#[test]
fn an_engine_that_never_gives_a_score_is_not_followed_for_ever() {
    let reply = "bestmove h1h2\nbestmove e8e7\nbestmove h2h1\nbestmove e7e8\n".repeat(16);
    assert_eq!(search_by_steps(CAN_CASTLE, "go nodes 9", &reply).err(), Some(SearchFault::NoScore));
}

#[test]
fn a_last_move_or_a_score_without_a_line_needs_no_further_search() {
    for (fen, reply, score, line) in [
        ("k7/8/1K6/8/8/8/8/7R w - -", "bestmove h1h8", Score::Mate(1), "Rh8#"),
        ("k7/8/8/1Q6/8/8/8/K7 w - -", "bestmove b5b6", Score::Centipawns(0), "Qb6"),
        (CAN_CASTLE, "info depth 5 score cp 40\nbestmove h1h2", Score::Centipawns(40), "Rh2"),
    ] {
        let found = search_by_steps(fen, "go nodes 9", reply).unwrap();
        assert_eq!((found.score, found.line.as_str()), (score, line));
        assert!(found.further_searches.is_empty());
    }
}

#[test]
fn a_bound_or_the_score_of_a_second_line_is_not_used_as_the_score() {
    for info in ["score cp 40 lowerbound", "multipv 2 score cp 40"] {
        let reply = format!("info {info}\nbestmove h1h2\ninfo score cp -7\nbestmove e8e7");
        let found = search_by_steps(CAN_CASTLE, "go nodes 9", &reply).unwrap();
        assert_eq!(found.score, Score::Centipawns(7), "{info}");
    }
}

#[test]
fn an_only_move_is_followed_if_the_engine_stopped_early() {
    for (go, info, expected) in [
        ("go movetime 1000", "depth 4 score cp -400", Score::Mate(-9)),
        ("go depth 5", "depth 4 score cp -400", Score::Mate(-9)),
        ("go movetime 1000", "depth 5 score cp -400", Score::Centipawns(-400)),
        ("go depth 4", "depth 4 score cp -400", Score::Centipawns(-400)),
        ("go nodes 9", "depth 4 score cp -400", Score::Centipawns(-400)),
        ("go movetime 1000", "depth 4 score mate -2", Score::Mate(-2)),
    ] {
        let reply = format!(
            "info {info} pv a8b8\nbestmove a8b8\ninfo depth 9 score mate 9 pv h1h7\nbestmove h1h7"
        );
        let found = search_by_steps(ONE_LEGAL_MOVE, go, &reply).unwrap();
        assert_eq!(found.score, expected, "{go}: {info}");
    }
}

#[test]
fn a_low_depth_is_accepted_where_there_are_several_moves() {
    let reply = "info depth 1 score cp 40 pv h1h2\nbestmove h1h2";
    let found = search_by_steps(CAN_CASTLE, "go movetime 1000", reply).unwrap();
    assert_eq!(found.score, Score::Centipawns(40));
}

#[test]
fn a_tablebase_result_is_distinguished_from_a_large_evaluation() {
    for (info, is_tablebase) in [
        ("cp 20000 tbhits 3", true),
        ("cp -19987 tbhits 0", true),
        ("cp 8795 tbhits 13", true),
        ("cp 9000 tbhits 0", false),
        ("cp 20000", false),
        ("cp 2010 tbhits 13", false),
        ("mate 9 tbhits 13", false),
    ] {
        let reply = format!("info depth 9 score {info} pv h1h2\nbestmove h1h2");
        let found = result_of(Goal::BestLine, &reply).unwrap().evaluation.unwrap();
        assert_eq!(found.is_tablebase_result(&found.best), is_tablebase, "{info}");
    }
}
