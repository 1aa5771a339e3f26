//! The later moves of a tactic, which the solver plays while each is the only good one.

use std::num::NonZeroU8;

use chess_core::{Outcome, PlayedMove, VariantPosition};

use super::Exercise;
use crate::{
    Candidate, Report,
    further_search::{MIN_POSITION_NODES, TWO_MOVES, best_first},
    reason::tactic_plies,
};

/// The searches for one exercise share so many tenths of the nodes for a position.
pub(super) const FOLLOW_UP_TENTHS: u64 = 10;
const MAX_LATER_MOVES: usize = 3;
/// In points of the chance to win. The second move must lose this much for the first to be the only one.
const ONLY_MOVE_MARGIN: f64 = 15.0;

/// A search at a later move of a tactic. Pass its result to [`Report::add_follow_up`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct FollowUp {
    /// The exercise's position, by the number of plies before it.
    pub position: usize,
    /// The moves from there to the position to search.
    pub moves: Vec<PlayedMove>,
    /// The lines to find.
    pub lines: NonZeroU8,
    /// The nodes for all of them.
    pub nodes: u64,
}

/// A reply to the solution, and the move that the solver must then find.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Continuation {
    /// The opponent's move.
    pub reply: PlayedMove,
    /// The only good move after it, or each move that mates.
    pub accepted: Vec<PlayedMove>,
}

impl Report {
    /// The searches that [`Exercise::continuations`] needs, once the
    /// [second looks](Report::second_looks) are added. They are within the nodes that those promise.
    pub fn follow_ups(&self, position_nodes: u64) -> Vec<FollowUp> {
        let mut all = Vec::new();
        for exercise in self.exercises() {
            let (ply, best) = (exercise.ply, exercise.best);
            let is_due = !ply.before.second_look.is_empty() && ply.before.follow_ups.is_empty();
            if position_nodes < MIN_POSITION_NODES || !is_due || !exercise.may_follow_up() {
                continue;
            }
            let searched = exercise.plies_to_search(best);
            let nodes = position_nodes / 10 * (FOLLOW_UP_TENTHS / searched.len().max(2) as u64);
            for plies in searched {
                let moves = best.moves[..plies].into();
                all.push(FollowUp { position: ply.number - 1, moves, lines: TWO_MOVES, nodes });
            }
        }
        all
    }

    /// Adds the lines of a [`FollowUp`], from the position that was searched. They change no evaluation.
    pub fn add_follow_up(&mut self, search: &FollowUp, lines: Vec<Candidate>) {
        self.add_later_lines(search.position, &search.moves, lines);
    }

    pub(super) fn add_later_lines(
        &mut self,
        position: usize,
        moves: &[PlayedMove],
        lines: Vec<Candidate>,
    ) {
        let Some(analysed) = self.positions.get_mut(position) else { return };
        for mut line in best_first(lines, analysed.position.turn(), 1) {
            line.moves.splice(..0, moves.iter().copied());
            analysed.follow_ups.push(line);
        }
        // The searches end in any order.
        analysed.follow_ups.sort_by_key(|line| line.moves.len());
    }
}

impl Exercise<'_> {
    /// How the best line goes on, up to the gain of its tactic and while each move is the only good one.
    pub fn continuations(self) -> Vec<Continuation> {
        let mut continuations = Vec::new();
        for plies in self.later_plies(self.best) {
            let Some(position) = self.position_after(&self.best.moves[..plies]) else { break };
            let mut accepted = mating_moves(&position);
            if accepted.is_empty() && self.is_only_move(plies) {
                accepted.push(self.best.moves[plies]);
            }
            if !accepted.contains(&self.best.moves[plies]) {
                break;
            }
            continuations.push(Continuation { reply: self.best.moves[plies - 1], accepted });
        }
        continuations
    }

    /// It goes by the main search, so that the answer is the same before and after the second look.
    pub(super) fn may_follow_up(self) -> bool {
        self.ply.better().next().is_some_and(|best| !self.plies_to_search(best).is_empty())
    }

    /// The plies of a line before each of the solver's later moves.
    fn later_plies(self, line: &Candidate) -> impl Iterator<Item = usize> + use<> {
        (2..tactic_plies(self.ply, line)).step_by(2).take(MAX_LATER_MOVES)
    }

    /// The rules alone show a mate in one.
    fn plies_to_search(self, line: &Candidate) -> Vec<usize> {
        let has_no_mate = |&plies: &usize| {
            self.position_after(&line.moves[..plies]).is_some_and(|at| mating_moves(&at).is_empty())
        };
        self.later_plies(line).filter(has_no_mate).collect()
    }

    fn is_only_move(self, plies: usize) -> bool {
        let is_there = |line: &&Candidate| {
            line.moves.split_last().is_some_and(|(_, before)| before == &self.best.moves[..plies])
        };
        let mut lines = self.ply.before.follow_ups.iter().filter(is_there);
        let (Some(first), Some(second)) = (lines.next(), lines.next()) else { return false };
        first.moves[plies] == self.best.moves[plies]
            && self.chance(first.value()) - self.chance(second.value()) >= ONLY_MOVE_MARGIN
    }

    fn position_after(self, moves: &[PlayedMove]) -> Option<VariantPosition> {
        let mut position = self.ply.before.position.clone();
        moves.iter().all(|mv| position.play_san(mv.san()).is_ok()).then_some(position)
    }
}

fn mating_moves(position: &VariantPosition) -> Vec<PlayedMove> {
    let mates = |uci| {
        let mut after = position.clone();
        let played = after.play_uci(uci).ok()?;
        (after.outcome() == Some(Outcome::Win(position.turn()))).then_some(played)
    };
    position.legal_moves().into_iter().filter_map(mates).collect()
}
