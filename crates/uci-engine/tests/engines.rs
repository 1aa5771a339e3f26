//! Driving the real engines, and one that misbehaves.
#![cfg(test)]

use std::{sync::Arc, time::Duration};

use chess_core::{History, Variant, VariantPosition};
use testkit::{
    engine::{BadEngine, Behaviour},
    process::assert_all_end,
};
use uci_engine::{Engine, EngineConfig, Error, KnownEngine, Program};
use uci_filter::{Go, Goal, Score, SearchRequest};

async fn start(known: KnownEngine) -> Engine {
    Engine::start(&EngineConfig::new(known.find().unwrap())).await.unwrap()
}

fn request(variant: Variant, fen: &str, moves: &str) -> SearchRequest {
    let mut game = History::new(VariantPosition::from_fen(variant, fen).unwrap());
    for mv in moves.split_whitespace() {
        game.play(mv.parse().unwrap()).unwrap();
    }
    let ply = game.moves().len();
    SearchRequest::new(Arc::new(game), ply, Goal::BestLine, Go::nodes(5000))
}

/// Checks that the engine finds a mate in one, and returns the move.
async fn mate_in_one(engine: &mut Engine, request: SearchRequest) -> String {
    let result = engine.search(&request).await.unwrap();
    assert_eq!(result.evaluation.unwrap().best.score, Score::Mate(1));
    result.best_move.san().to_string()
}

#[tokio::test]
async fn stockfish_gets_castling_in_the_notation_that_it_expects() {
    let mut engine = start(KnownEngine::Stockfish).await;
    assert!(engine.profile().stockfish_version().is_some());
    // The mate needs the rook on f1.
    let fen = "7k/p5pp/8/8/8/8/8/4K2R w K - 0 1";
    for moves in ["e1g1 a7a6", "e1h1 a7a6"] {
        assert_eq!(mate_in_one(&mut engine, request(Variant::Standard, fen, moves)).await, "Rf8#");
    }
}

#[tokio::test]
async fn stockfish_is_not_asked_to_search_a_variant() {
    let mut engine = start(KnownEngine::Stockfish).await;
    let refused = engine.search(&request(Variant::Atomic, "7k/8/8/8/8/8/8/R3K3", "")).await;
    assert!(matches!(refused, Err(Error::Unplayable(_))));
}

#[tokio::test]
async fn fairy_stockfish_switches_between_variants_and_reads_their_fens() {
    let mut engine = start(KnownEngine::FairyStockfish).await;
    let piece_drop = request(Variant::Crazyhouse, "6rk/6pp/8/8/8/8/8/4K3/N w - - 0 1", "");
    assert_eq!(mate_in_one(&mut engine, piece_drop).await, "N@f7#");

    let with_checks = |given| format!("4k3/pppp1ppp/8/8/8/8/PPPP1PPP/R4K2 w - - 0 1 +{given}+0");
    let last_check = request(Variant::ThreeCheck, &with_checks(2), "");
    assert_eq!(mate_in_one(&mut engine, last_check).await, "Re1#");
    let first_check =
        engine.search(&request(Variant::ThreeCheck, &with_checks(0), "")).await.unwrap();
    assert_ne!(first_check.evaluation.unwrap().best.score, Score::Mate(1));
}

#[tokio::test]
async fn each_misbehaviour_has_its_error_and_leaves_no_process() {
    for (behaviour, expected) in Behaviour::ALL {
        let bad = BadEngine::new(behaviour, 1);
        let mut config = EngineConfig::new(Program::path(bad.path()));
        // These two print 20,000 lines before they fail, which can take more than a second.
        if !matches!(behaviour, Behaviour::FloodBounds | Behaviour::FloodGarbage) {
            config = config.with_timeout(Duration::from_secs(1));
        }
        let mut engine = Engine::start(&config).await.unwrap();
        let failure = engine.search(&request(Variant::Standard, "7k/8/8/8/8/8/8/R3K3", "")).await;
        let message = failure.unwrap_err().to_string();
        assert!(message.contains(expected), "{behaviour:?}: {message}");
        drop(engine);
        assert_all_end(&[bad.starts(), bad.children()].concat());
    }
}

#[tokio::test]
async fn the_error_for_a_program_that_is_not_an_engine_gives_the_cause() {
    for (program, expected) in [
        (Program::path("/no/such/engine"), "cannot run /no/such/engine"),
        (Program::shell("echo 'missing library' >&2; exit 7"), "7; it said: missing library"),
        (Program::shell("cat"), "did not answer `uci`"),
    ] {
        let config = EngineConfig::new(program).with_timeout(Duration::from_millis(500));
        let message = Engine::start(&config).await.unwrap_err().to_string();
        assert!(message.contains(expected), "{message}");
    }
}

fn endless() -> SearchRequest {
    let game = History::new(VariantPosition::start(Variant::Standard).unwrap());
    SearchRequest::new(Arc::new(game), 0, Goal::BestLine, Go::nodes(u64::MAX))
}

#[tokio::test]
async fn lines_come_deeper_and_deeper_until_the_search_is_stopped() {
    let mut engine = start(KnownEngine::Stockfish).await;
    let (mut search, mut lines) = (engine.start_search(&endless()).await.unwrap(), Vec::new());
    loop {
        // Waits that are cancelled must lose no line.
        match tokio::time::timeout(Duration::ZERO, search.next_line()).await.map(Result::unwrap) {
            Ok(Some(line)) if line.depth == 9 => search.stop(),
            Ok(Some(line)) => lines.push(line.depth),
            Ok(None) => break,
            Err(_) => {}
        }
    }
    assert_eq!(lines[..8], [1, 2, 3, 4, 5, 6, 7, 8]);
    assert!(search.finish().await.unwrap().evaluation.unwrap().best.depth >= 9);
}

#[tokio::test]
async fn a_dropped_search_leaves_nothing_for_the_next_one() {
    let mut engine = start(KnownEngine::Stockfish).await;
    for millis in [0, 1, 30] {
        let request_to_drop = endless();
        let dropped =
            tokio::time::timeout(Duration::from_millis(millis), engine.search(&request_to_drop));
        assert!(dropped.await.is_err());
        let mate = request(Variant::Standard, "6k1/5ppp/8/8/8/8/8/R3K3", "");
        assert_eq!(mate_in_one(&mut engine, mate).await, "Ra8#");
    }
}

#[test]
fn another_thread_stops_a_blocking_search() {
    let config = EngineConfig::new(KnownEngine::Stockfish.find().unwrap());
    let mut engine = uci_engine::blocking::Engine::start(&config).unwrap();
    drop(engine.start_search(&endless()).unwrap());
    let search = engine.start_search(&endless()).unwrap();
    let handle = search.stop_handle();
    std::thread::spawn(move || handle.stop());
    assert_eq!(search.finish().unwrap().evaluation.unwrap().best.rank, 0);
    let mate = request(Variant::Standard, "6k1/5ppp/8/8/8/8/8/R3K3", "");
    assert_eq!(engine.search(&mate).unwrap().best_move.san().to_string(), "Ra8#");
}
