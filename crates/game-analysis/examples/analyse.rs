//! Prints a report on each game of the PGN on standard input.

use std::{error::Error, io};

use game_analysis::{Analyser, Format, Go, KnownEngine, Pool, PoolConfig, read_pgn};

#[tokio::main(flavor = "current_thread")]
async fn main() -> Result<(), Box<dyn Error>> {
    let games = read_pgn(&io::read_to_string(io::stdin())?)?;
    let pool = Pool::start(PoolConfig::new(KnownEngine::Stockfish.find()?)).await?;
    let mut analyser = Analyser::new(pool, Go::nodes(100_000));
    analyser.extend(games);
    while let Some(game) = analyser.next_game().await {
        for failure in &game.failures {
            eprintln!("{failure}");
        }
        print!("{}", Format::Text.write(&game.report));
    }
    analyser.stop().await;
    Ok(())
}
