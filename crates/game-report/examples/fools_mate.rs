//! The report on the shortest game, from an analysis that is given.

use std::error::Error;

use chess_core::pgn::Reader;
use game_report::{Candidate, Eval, Format, Report};

/// The best move before each one played, and its value.
const ANALYSIS: [(&str, Eval); 4] = [
    ("e4", Eval::Centipawns(30)),
    ("e5", Eval::Centipawns(-70)),
    ("Nc3", Eval::Centipawns(-70)),
    ("Qh4#", Eval::Mate(-1)),
];

fn main() -> Result<(), Box<dyn Error>> {
    let mut reader = Reader::new();
    reader.feed("1. f3 e5 2. g4 Qh4# 0-1");
    reader.finish();
    let game = reader.next_game().ok_or("no game")??;
    let (mut position, mut analysis) = (game.start.clone(), Vec::new());
    for (node, (best, eval)) in game.mainline.nodes.iter().zip(ANALYSIS) {
        analysis.push(vec![Candidate::new(eval, vec![position.clone().play_san(best.parse()?)?])]);
        position.play_san(node.played.san())?;
    }
    let report = Report::new(game, analysis);
    print!("{}{}", Format::Text.write(&report), Format::Pgn.write(&report));
    Ok(())
}
