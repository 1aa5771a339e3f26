//! From a game to the positions to search, and from the searches to a report's lines.

use std::{cmp::Reverse, ops::Range, sync::Arc};

use chess_core::{CastlingNotation, Color, History, VariantPosition, pgn::Game};
use fishnet_proto::wire::{MAX_PLIES, Part};
use game_review::{Candidate, Eval};
use uci_filter::{Evaluation, Score, Variation};

use crate::{Failure, openings::Found};

/// A part of the main line that has no null move, since engines do not accept one.
#[derive(Clone, Debug)]
pub(crate) struct Segment {
    /// The plies of the game that come before it.
    offset: usize,
    pub(crate) moves: Arc<History>,
}

/// Splits the main line at its null moves.
pub(crate) fn split(game: &Game) -> Result<Vec<Segment>, Failure> {
    let nodes = &game.mainline.nodes;
    if nodes.len() > MAX_PLIES {
        return Err(Failure::TooLong);
    }
    let mut segments = Vec::new();
    let mut offset = 0;
    let mut history = History::new(game.start.clone());
    for (ply, node) in (1..).zip(nodes) {
        if node.played.san().is_null() {
            let mut after = history.current().clone();
            after.play_san(node.played.san()).map_err(|_| Failure::IllegalMove(ply))?;
            segments.push(Segment { offset, moves: Arc::new(history) });
            offset = ply;
            history = History::new(after);
        } else {
            let uci = node.played.to_uci(CastlingNotation::KingTakesRook);
            history.play(uci).map_err(|_| Failure::IllegalMove(ply))?;
        }
    }
    segments.push(Segment { offset, moves: Arc::new(history) });
    Ok(segments)
}

/// Picks a report's lines from all that a search has given, for the side to move.
pub(crate) type Choice = fn(&Evaluation, Color) -> Vec<Candidate>;

impl Segment {
    /// One position without its history, which stands for that after so many plies of the game.
    pub(crate) fn single(position: VariantPosition, plies: usize) -> Segment {
        Segment { offset: plies, moves: Arc::new(History::new(position)) }
    }

    /// Its own plies that are among the game's first `count`.
    pub(crate) fn plies_before(&self, count: usize) -> Range<usize> {
        0..count.saturating_sub(self.offset)
    }

    /// The position after `ply` of its moves.
    pub(crate) fn position(&self, ply: usize) -> &VariantPosition {
        self.moves.positions().nth(ply).unwrap_or(self.moves.current())
    }

    /// The result at each of its positions that was searched, with the plies of the game before it.
    pub(crate) fn results(&self, parts: &[Part], choose: Choice) -> Vec<(usize, Found)> {
        let mut all = Vec::new();
        for (ply, (position, part)) in self.moves.positions().zip(parts).enumerate() {
            if let (Part::Searched(result), Some(found)) = (part, part.evaluation()) {
                let lines = choose(found, position.turn());
                all.push((self.offset + ply, Found { lines, nodes: result.nodes }));
            }
        }
        all
    }

    /// Its own plies that are not among these of the whole game.
    pub(crate) fn plies_other_than(&self, wanted: &[usize]) -> Vec<usize> {
        (0..=self.moves.moves().len())
            .filter(|ply| !wanted.contains(&(self.offset + ply)))
            .collect()
    }

    pub(crate) fn has_any_of(&self, plies: &[usize]) -> bool {
        plies.iter().any(|ply| (self.offset..=self.offset + self.moves.moves().len()).contains(ply))
    }
}

/// A search that stops in the middle of a depth has pushed some moves out of their ranks.
pub(crate) fn deepest_of_each_move(found: &Evaluation, turn: Color) -> Vec<Candidate> {
    let mut lines: Vec<_> = found.lines.iter().collect();
    lines.sort_by_key(|line| Reverse(line.depth));
    without_repeated_moves(found, lines, turn)
}

/// The best line, and then the deepest line of each further rank.
pub(crate) fn candidates(found: &Evaluation, turn: Color) -> Vec<Candidate> {
    let deepest = found.lines.chunk_by(|a, b| a.rank == b.rank).filter_map(<[_]>::last);
    let lines = [&found.best].into_iter().chain(deepest.filter(|line| line.rank > 0));
    // If a search stops between two ranks, the same move can be in both.
    without_repeated_moves(found, lines.collect(), turn)
}

fn without_repeated_moves(
    found: &Evaluation,
    lines: Vec<&Variation>,
    turn: Color,
) -> Vec<Candidate> {
    let mut candidates = Vec::<Candidate>::new();
    for line in lines {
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
