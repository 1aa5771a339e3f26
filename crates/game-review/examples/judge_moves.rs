//! Lists the faults of a short game, from values that an engine might have given.

use std::error::Error;

use chess_core::pgn::Reader;
use game_review::{Candidate, Eval, Report};

/// The value and the best move before each move of the game.
const ANALYSIS: [(Eval, &str); 3] =
    [(Eval::Centipawns(15), "e4"), (Eval::Centipawns(-70), "e5"), (Eval::Centipawns(-65), "Nc3")];

fn main() -> Result<(), Box<dyn Error>> {
    let mut reader = Reader::new();
    reader.feed("1. f3 e5 2. g4 *");
    reader.finish();
    let game = reader.next_game().ok_or("no game")??;

    let (mut position, mut analysis) = (game.start.clone(), Vec::new());
    for ((eval, best), node) in ANALYSIS.into_iter().zip(&game.mainline.nodes) {
        analysis.push(vec![Candidate::new(eval, vec![position.clone().play_san(best.parse()?)?])]);
        position.play_san(node.played.san())?;
    }
    analysis.push(vec![Candidate::new(Eval::Mate(-1), Vec::new())]);

    for ply in Report::new(game, analysis).plies() {
        if let (Some(judgement), Some(best)) = (ply.judgement(), ply.better().next()) {
            println!("{}: {judgement}; {} was best", ply.with_glyph(), ply.numbered(&best.moves));
        }
    }
    Ok(())
}
