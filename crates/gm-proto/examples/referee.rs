//! Checks and plays the moves given as arguments, or else a short game with one illegal move.

use std::{env, error::Error};

use gm_proto::{Batch, Change, Game, GameId, PlayerId, Players, Snapshot};

fn main() -> Result<(), Box<dyn Error>> {
    let mut moves: Vec<String> = env::args().skip(1).collect();
    if moves.is_empty() {
        moves = ["f3", "e5", "Ke3", "g4", "Qh4"].map(String::from).into();
    }
    let game = GameId::FIRST;
    // One player has both sides.
    let player = PlayerId(1);
    let new_game = Game::from_pgn(Players { white: player, black: player }, "")?;
    let mut batch = Batch::new(game, []);
    batch.apply(&Change::Create(Box::new(new_game)))?;
    for text in moves {
        match batch.apply(&Change::Move { game, player, text }) {
            Ok(reply) => {
                let Snapshot { pgn, termination, .. } = Snapshot::parse(reply.json())?;
                println!("{pgn} ({termination})");
            }
            Err(refusal) => println!("{refusal}"),
        }
    }
    Ok(())
}
