//! From a game to the positions to search, and from the searches to a report's lines.

use std::sync::Arc;

use chess_core::{CastlingNotation, Color, History, pgn::Game};
use fishnet_proto::wire::{MAX_PLIES, Part};
use game_report::{Candidate, Eval};
use uci_filter::{Evaluation, Score, Variation};

/// A stretch of the main line without null moves, which engines cannot be given.
pub(super) struct Stretch {
    /// The plies of the game before it.
    pub(super) offset: usize,
    pub(super) moves: Arc<History>,
}

pub(super) fn stretches(game: &Game) -> Result<Vec<Stretch>, String> {
    let nodes = &game.mainline.nodes;
    if nodes.len() > MAX_PLIES {
        return Err(format!("the game has more than {MAX_PLIES} plies"));
    }
    let (mut stretches, mut offset, mut history) =
        (Vec::new(), 0, History::new(game.start.clone()));
    for (ply, node) in (1..).zip(nodes) {
        if node.played.san().is_null() {
            let mut passed = history.current().clone();
            passed.play_san(node.played.san()).map_err(|error| error.to_string())?;
            let moves = Arc::new(std::mem::replace(&mut history, History::new(passed)));
            stretches.push(Stretch { offset: std::mem::replace(&mut offset, ply), moves });
        } else {
            let uci = node.played.to_uci(CastlingNotation::KingTakesRook);
            history.play(uci).map_err(|error| error.to_string())?;
        }
    }
    stretches.push(Stretch { offset, moves: Arc::new(history) });
    Ok(stretches)
}

impl Stretch {
    /// The position after `ply` of its moves, such as `before Black's move 12`.
    pub(super) fn describe(&self, ply: usize) -> String {
        let position = self.moves.positions().nth(ply).unwrap_or(self.moves.current());
        format!("before {}'s move {}", position.turn(), position.fullmoves())
    }

    /// Puts each position's lines in its place in the game's `analysis`.
    pub(super) fn fill(&self, analysis: &mut [Vec<Candidate>], parts: &[Part]) {
        let positions = self.moves.positions().zip(parts);
        for (lines, (position, part)) in analysis.iter_mut().skip(self.offset).zip(positions) {
            *lines =
                part.evaluation().map_or(Vec::new(), |found| candidates(found, position.turn()));
        }
    }
}

fn candidates(found: &Evaluation, turn: Color) -> Vec<Candidate> {
    let deepest = found.lines.chunk_by(|a, b| a.rank == b.rank).filter_map(<[_]>::last);
    let mut candidates = Vec::<Candidate>::new();
    for line in [&found.best].into_iter().chain(deepest.filter(|line| line.rank > 0)) {
        // A search that ends between two ranks can have one move at both.
        if candidates.iter().all(|known| known.moves.first() != line.moves.first()) {
            candidates.push(candidate(found, line, turn));
        }
    }
    candidates
}

fn candidate(found: &Evaluation, line: &Variation, turn: Color) -> Candidate {
    let moves = line.moves.clone();
    match line.score {
        Score::Centipawns(value) if found.is_tablebase_result(line) => {
            Candidate::tablebase_win(if value > 0 { turn } else { !turn }, moves)
        }
        Score::Centipawns(value) => Candidate::new(Eval::Centipawns(value).seen_by(turn), moves),
        Score::Mate(count) => Candidate::new(Eval::Mate(count).seen_by(turn), moves),
    }
}
