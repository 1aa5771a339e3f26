//! The analyser, with real engines.
#![cfg(test)]

use std::num::{NonZeroU8, NonZeroUsize};

use chess_core::Color;
use game_analysis::{
    Analyser, Event, Failure, Format, Go, Pool, PoolConfig, VariantEngine, read_pgn,
};
use testkit::{
    engine::{BadEngine, Behaviour, installed},
    process::{assert_all_end, assert_has},
};
use uci_engine::Program;

fn config(engine: Program, cores: usize) -> PoolConfig {
    let mut config = PoolConfig::new(engine);
    config.cores = NonZeroUsize::new(cores).unwrap();
    config
}

fn stockfish() -> Program {
    Program::path(installed("stockfish"))
}

async fn analyser(config: PoolConfig, pgn: &str) -> Analyser {
    let mut analyser = Analyser::new(Pool::start(config).await.unwrap(), Go::nodes(2000));
    analyser.extend(read_pgn(pgn).unwrap());
    analyser
}

#[tokio::test]
async fn games_come_out_in_order_and_each_position_is_searched_once() {
    let pgn = format!("{} *\n\n1. d4 -- 2. c4 *", "Nf3 Nf6 Ng1 Ng8 ".repeat(5));
    let mut analyser = analyser(config(stockfish(), 2), &pgn).await;
    let (mut searches, mut lengths) = (0, Vec::new());
    while let Some(event) = analyser.next_event().await {
        match event {
            Event::PositionSearched => searches += 1,
            Event::GameFinished(game) if game.failures.is_empty() => {
                lengths.push(game.report.game().mainline.nodes.len());
            }
            other => panic!("{other:?}"),
        }
    }
    // The two games share their first position.
    assert_eq!((lengths, searches), (vec![20, 3], 21 + 3));
}

#[tokio::test]
async fn it_wants_games_only_while_an_engine_needs_work() {
    let mut analyser = analyser(config(stockfish(), 1), "").await;
    assert!(analyser.wants_game());
    analyser.extend(read_pgn("1. e4 e5 *").unwrap());
    assert!(!analyser.wants_game());
    assert!(analyser.next_game().await.is_some());
    assert!(analyser.wants_game() && analyser.next_game().await.is_none());
}

#[tokio::test]
async fn it_finds_as_many_lines_as_asked_for() {
    let lines = NonZeroU8::new(3).unwrap();
    let mut analyser = analyser(config(stockfish(), 1), "").await.with_lines(lines);
    analyser.extend(read_pgn("1. e4 *").unwrap());
    let json = Format::Json.write(&analyser.next_game().await.unwrap().report);
    assert_eq!(json.matches("\"uci\":[").count(), 3, "{json}");
}

#[tokio::test]
async fn a_variant_needs_its_engine() {
    let horde = "[Variant \"Horde\"]\n1. a5 *";
    let game = analyser(config(stockfish(), 1), horde).await.next_game().await.unwrap();
    assert!(matches!(game.failures[..], [Failure::Unplayable(_)]));
    assert_eq!(game.report.summary(Color::White), None);

    let mut with_variants = config(stockfish(), 1);
    let fairy = Program::path(installed("fairy-stockfish"));
    with_variants.variant_engine = Some(VariantEngine::new(fairy));
    let game = analyser(with_variants, horde).await.next_game().await.unwrap();
    assert!(game.failures.is_empty() && game.report.summary(Color::White).is_some());
}

#[tokio::test]
async fn only_an_optional_variant_engine_may_be_missing() {
    let mut missing = VariantEngine::new(Program::path("/no/such"));
    let mut config = config(stockfish(), 1);
    config.variant_engine = Some(missing.clone());
    let error = Pool::start(config.clone()).await.unwrap_err();
    assert_has(&error.to_string(), "the engine /no/such does not start: No such file");

    missing.is_optional = true;
    config.variant_engine = Some(missing);
    assert!(Pool::start(config).await.unwrap().engines().variant.is_none());
}

#[tokio::test]
async fn a_position_that_fails_twice_is_named_and_the_rest_is_analysed() {
    let engine = BadEngine::new(Behaviour::Crash, 2);
    let mut analyser = analyser(config(Program::path(engine.path()), 1), "1. e4 e5 *").await;
    let game = analyser.next_game().await.unwrap();
    let [failure] = &game.failures[..] else { panic!("{:?}", game.failures) };
    assert_has(&failure.to_string(), "the search failed twice before White's move 2: ");
    assert!(game.report.summary(Color::White).is_some());
    analyser.stop().await;
    assert_all_end(&engine.starts());
}
