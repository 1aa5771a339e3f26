//! The positions at which more than the best line matters.

use std::{cmp::Reverse, num::NonZeroU8};

use chess_core::Color;

use crate::{Candidate, Report, praise};

/// The further searches of a game get at most this share of the nodes that its analysis took. An
/// engine overruns a limit a little, and the promise is 15%.
const BUDGET_PERCENT: u64 = 14;
/// With fewer nodes for a position, a further search for many lines ends before it has a value for each.
pub(crate) const MIN_POSITION_NODES: u64 = 4000;
/// Few positions have more moves.
pub(crate) const EVERY_MOVE: NonZeroU8 = NonZeroU8::MIN.saturating_add(79);
pub(crate) const TWO_MOVES: NonZeroU8 = NonZeroU8::MIN.saturating_add(1);

/// Searches that would improve a report. Pass each result to [`Report::add_alternatives`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct FurtherSearch {
    /// The positions, each by the number of plies before it.
    pub positions: Vec<usize>,
    /// The lines to find in each.
    pub lines: NonZeroU8,
    /// The nodes for each.
    pub nodes: u64,
}

impl Report {
    /// What else to search, for under 15% of the `nodes` that the whole game took.
    ///
    /// Before a mistake, a value for every move lets an exercise judge any answer. Before a best
    /// move that is not obvious, a second line tells whether it was the only good one. Positions
    /// that have such lines already are left out.
    pub fn further_searches(&self, nodes: u64) -> Vec<FurtherSearch> {
        let usual_nodes = nodes / self.positions.len() as u64;
        if usual_nodes < MIN_POSITION_NODES {
            return Vec::new();
        }
        let mistakes = self.exercises().into_iter().map(|exercise| exercise.ply);
        let mistakes =
            mistakes.filter(|ply| ply.before.alternatives.is_empty()).map(|ply| ply.number - 1);
        let best_moves = self
            .plies()
            .filter(|&ply| ply.before.candidates.len() == 1 && praise::could_be_only_move(ply))
            .map(|ply| ply.number - 1);
        let mut searches = vec![
            FurtherSearch {
                positions: mistakes.collect(),
                lines: EVERY_MOVE,
                nodes: usual_nodes / 2,
            },
            FurtherSearch {
                positions: best_moves.collect(),
                lines: TWO_MOVES,
                nodes: usual_nodes / 4,
            },
        ];
        let mut budget = nodes / 100 * BUDGET_PERCENT;
        for search in &mut searches {
            search.positions.truncate((budget / search.nodes) as usize);
            budget -= search.positions.len() as u64 * search.nodes;
            search.positions.retain(|&plies| self.positions[plies].alternatives.is_empty());
        }
        searches.retain(|search| !search.positions.is_empty());
        searches
    }

    /// Adds the lines of a further search to the position after `plies`. They serve for praise and
    /// exercises, and change no evaluation.
    pub fn add_alternatives(&mut self, plies: usize, lines: Vec<Candidate>) {
        if let Some(analysed) = self.positions.get_mut(plies) {
            // Only the move and the reply to it are shown.
            analysed.alternatives = best_first(lines, analysed.position.turn(), 2);
        }
    }
}

/// Sorts the lines, cuts each after `plies`, and drops those without a move.
pub(crate) fn best_first(mut lines: Vec<Candidate>, mover: Color, plies: usize) -> Vec<Candidate> {
    lines.retain(|line| !line.moves.is_empty());
    lines.sort_by_key(|line| Reverse(line.eval.seen_by(mover).order()));
    for line in &mut lines {
        line.moves.truncate(plies);
    }
    lines
}
