//! Finding the value of a position for which the engine names a move without a score.
//!
//! Engines do that for a move from their book, and for an only move. The search then follows the
//! move: it searches the position after it, which has the same value.

use std::time::Duration;

use chess_core::{Color, Outcome, PlayedMove, UciMove};

use super::{Evaluation, Goal, Search, SearchFault, SearchResult, Variation};
use crate::{Command, Output, Score};

/// Longer than the lines of an opening book.
const MAX_FOLLOWED_MOVES: usize = 60;
/// Engines that save their time on an only move stop at this depth or before it.
const MAX_SHALLOW_DEPTH: u8 = 4;

/// What to do after [`Search::step`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum SearchStep {
    /// Wait for the engine's next line.
    Wait,
    /// Send these commands, and go on with the same search. Its limits start again.
    Send(Vec<Command>),
    /// The search is over.
    Done(SearchResult),
}

/// The moves from the original position to the one being searched, and the nodes and time spent on
/// finding them.
#[derive(Clone, Debug, Default)]
pub(super) struct FollowedMoves {
    pub(super) moves: Vec<PlayedMove>,
    nodes: u64,
    time: Duration,
}

impl Search {
    /// Use this in place of [`handle`](Search::handle) to get an evaluation also where the engine
    /// names a move without a score.
    pub fn step(&mut self, output: Output) -> Result<SearchStep, SearchFault> {
        let Output::BestMove { best: Some(best), .. } = output else {
            self.handle(output)?;
            return Ok(SearchStep::Wait);
        };
        match self.finish(Some(best)) {
            Ok(result) if !self.is_shallow_only_move(&result) => {
                Ok(SearchStep::Done(self.result_for_original_position(result)))
            }
            Ok(_) | Err(SearchFault::NoScore) => self.follow(best),
            Err(fault) => Err(fault),
        }
    }

    /// Whether the engine stopped early, at a low depth, because there is only one legal move.
    fn is_shallow_only_move(&self, result: &SearchResult) -> bool {
        let Some(Evaluation { best, .. }) = &result.evaluation else { return false };
        let limits = &self.request.limits;
        limits.nodes.is_none()
            && best.depth <= MAX_SHALLOW_DEPTH
            && limits.depth.is_none_or(|depth| depth > best.depth.into())
            && matches!(best.score, Score::Centipawns(_))
            && self.position.legal_moves().len() == 1
    }

    fn follow(&mut self, best: UciMove) -> Result<SearchStep, SearchFault> {
        let mut next = self.position.clone();
        let played = next.play_uci(best).map_err(|_| SearchFault::IllegalMove(best))?;
        let known_score = if next.has_legal_moves() {
            self.score_without_line
        } else {
            Some(last_move_score(self.position.turn(), next.outcome()))
        };
        if let Some(score) = known_score {
            let result = self.one_move_result(played, score);
            return Ok(SearchStep::Done(self.result_for_original_position(result)));
        }
        if self.followed.moves.len() >= MAX_FOLLOWED_MOVES {
            return Err(SearchFault::NoScore);
        }
        let mut request = self.request.clone();
        request.moves.push(played.to_uci(request.notation));
        request.limits.searchmoves.clear();
        let mut followed = std::mem::take(&mut self.followed);
        followed.moves.push(played);
        followed.nodes = followed.nodes.saturating_add(self.nodes);
        followed.time = followed.time.saturating_add(self.time);
        *self = Search::new(next, self.goal, request);
        self.followed = followed;
        Ok(SearchStep::Send(self.request.commands()))
    }

    fn one_move_result(&self, played: PlayedMove, score: Score) -> SearchResult {
        let line = Variation { rank: 0, depth: 1, score, moves: vec![played] };
        let evaluation = Some(self.one_line_evaluation(line, None));
        SearchResult { best_move: played, evaluation, nodes: self.nodes, time: self.time }
    }

    fn one_line_evaluation(&self, best: Variation, tbhits: Option<u64>) -> Evaluation {
        let lines =
            if matches!(self.goal, Goal::Lines(_)) { vec![best.clone()] } else { Vec::new() };
        Evaluation { best, lines, seldepth: None, tbhits }
    }

    /// Puts the followed moves before the line of `result`, and adjusts its score.
    fn result_for_original_position(&self, result: SearchResult) -> SearchResult {
        let FollowedMoves { moves, nodes, time } = &self.followed;
        let (Some(&best_move), Some(found)) = (moves.first(), &result.evaluation) else {
            return result;
        };
        let mut score = found.best.score;
        for _ in moves {
            score = one_ply_earlier(score);
        }
        let line = Variation {
            score,
            moves: [moves.as_slice(), &found.best.moves].concat(),
            ..found.best
        };
        SearchResult {
            best_move,
            evaluation: Some(self.one_line_evaluation(line, found.tbhits)),
            nodes: nodes.saturating_add(result.nodes),
            time: time.saturating_add(result.time),
        }
    }
}

fn last_move_score(mover: Color, outcome: Option<Outcome>) -> Score {
    match outcome {
        Some(Outcome::Win(winner)) if winner == mover => Score::Mate(1),
        Some(Outcome::Win(_)) => Score::Mate(-1),
        Some(Outcome::Draw) | None => Score::Centipawns(0),
    }
}

fn one_ply_earlier(score: Score) -> Score {
    match score {
        Score::Centipawns(value) => Score::Centipawns(value.saturating_neg()),
        Score::Mate(moves @ 1..) => Score::Mate(-moves),
        Score::Mate(moves) => Score::Mate(moves.saturating_neg().saturating_add(1)),
    }
}
