//! The searches that make an exercise fair: a shallow one of every move, and then a deep one of the
//! best few.

use std::num::NonZeroU8;

use chess_core::{CastlingNotation, PlayedMove, UciMove};

use super::{Exercise, continuation::FOLLOW_UP_TENTHS};
use crate::{
    Candidate, Report,
    further_search::{EVERY_MOVE, MIN_POSITION_NODES, best_first},
    report::MAX_LINE_PLIES,
};

/// In tenths of the nodes for a position, as is the next. An engine overruns a limit a little, and
/// the promise for both together is six times.
const SHALLOW_TENTHS: u64 = 8;
const DEEP_TENTHS: u64 = 50;
/// The moves of the deep search, beside the one that was played.
pub(super) const BEST_MOVES: usize = 6;

/// A search for one exercise. Pass its result to [`Report::add_second_look`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct SecondLook {
    /// The position, by the number of plies before it.
    pub position: usize,
    /// The moves for `searchmoves`, with castling as the king taking the rook. If there are none,
    /// every move is searched.
    pub moves: Vec<UciMove>,
    /// The lines to find.
    pub lines: NonZeroU8,
    /// The nodes for all of them.
    pub nodes: u64,
}

impl Report {
    /// The next search for each exercise, if a position's main search had `position_nodes`.
    ///
    /// An exercise needs two, which together take under six times those nodes. So add their results,
    /// and call this once more. An exercise that does not hold up is then dropped.
    pub fn second_looks(&self, position_nodes: u64) -> Vec<SecondLook> {
        let exercises = self.exercises().into_iter();
        exercises.filter_map(|exercise| exercise.next_look(position_nodes)).collect()
    }

    /// Adds the lines of a [`SecondLook`], in any order. They change no evaluation.
    pub fn add_second_look(&mut self, look: &SecondLook, lines: Vec<Candidate>) {
        if look.moves.is_empty() {
            self.add_alternatives(look.position, lines);
        } else {
            self.set_deep_lines(look.position, lines);
        }
    }

    pub(crate) fn set_deep_lines(&mut self, plies: usize, lines: Vec<Candidate>) {
        if let Some(analysed) = self.positions.get_mut(plies) {
            analysed.second_look = best_first(lines, analysed.position.turn(), MAX_LINE_PLIES);
        }
    }
}

impl Exercise<'_> {
    /// Its part of [`Report::second_looks`].
    pub fn next_look(self, position_nodes: u64) -> Option<SecondLook> {
        let (before, position, tenth) = (self.ply.before, self.ply.number - 1, position_nodes / 10);
        if position_nodes < MIN_POSITION_NODES || !before.second_look.is_empty() {
            return None;
        }
        if before.alternatives.is_empty() {
            let nodes = tenth * SHALLOW_TENTHS;
            return Some(SecondLook { position, moves: Vec::new(), lines: EVERY_MOVE, nodes });
        }
        let uci = |mv: PlayedMove| mv.to_uci(CastlingNotation::KingTakesRook);
        let mut moves = vec![uci(self.ply.node.played)];
        for line in [self.best].into_iter().chain(&before.alternatives) {
            if let Some(first) = line.moves.first().copied().map(uci)
                && !moves.contains(&first)
                && moves.len() <= BEST_MOVES
            {
                moves.push(first);
            }
        }
        let lines = NonZeroU8::new(moves.len() as u8)?;
        // A tactic is clear at less depth, and leaves some nodes for its later moves.
        let tenths = DEEP_TENTHS - if self.may_follow_up() { FOLLOW_UP_TENTHS } else { 0 };
        Some(SecondLook { position, moves, lines, nodes: tenth.saturating_mul(tenths) })
    }
}
