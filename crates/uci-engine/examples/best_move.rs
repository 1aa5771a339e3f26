//! Asks Stockfish for the best move after those given as arguments.

use std::{env, error::Error};

use chess_core::{History, Position};
use uci_engine::{Engine, EngineConfig, KnownEngine};
use uci_filter::{Go, Goal, SearchRequest};

#[tokio::main(flavor = "current_thread")]
async fn main() -> Result<(), Box<dyn Error>> {
    let mut game = History::new(Position::default().into());
    for text in env::args().skip(1) {
        game.play(text.parse()?)?;
    }
    let ply = game.moves().len();
    let mut engine = Engine::start(&EngineConfig::new(KnownEngine::Stockfish.find()?)).await?;
    let result = engine
        .search(&SearchRequest::new(game.into(), ply, Goal::BestLine, Go::nodes(100_000)))
        .await?;
    println!("{} plays {}", engine.profile().name, result.best_move.san());
    engine.stop().await;
    Ok(())
}
