//! The searches for exercises, for workers that take only a game, its positions and a number of lines.

use std::num::NonZeroU8;

use chess_core::PlayedMove;

use super::second_look::BEST_MOVES;
use crate::{Candidate, Report};

/// What a [`PlainSearch`] is for. They come in this order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Purpose {
    /// A value for every move of each exercise.
    EveryMove,
    /// A deep search of the best moves of each.
    BestMoves,
    /// The later moves of the tactic that begins after so many plies.
    LaterMoves(usize),
}

/// A search without `searchmoves`. Pass the lines of each position to [`Report::add_plain_result`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct PlainSearch {
    /// What it is for.
    pub purpose: Purpose,
    /// It has so many plies of the game.
    pub plies: usize,
    /// And then these moves.
    pub moves: Vec<PlayedMove>,
    /// The positions to search, by the plies before them.
    pub positions: Vec<usize>,
    /// The lines to find in each.
    pub lines: NonZeroU8,
    /// The nodes for each.
    pub nodes: u64,
}

impl Report {
    /// The searches of [`second_looks`](Report::second_looks) and [`follow_ups`](Report::follow_ups),
    /// one after another. `last` is the purpose of the one before, so that the row always ends.
    pub fn next_plain_search(
        &self,
        position_nodes: u64,
        last: Option<Purpose>,
    ) -> Option<PlainSearch> {
        let looks = self.second_looks(position_nodes);
        for (purpose, is_deep) in [(Purpose::EveryMove, false), (Purpose::BestMoves, true)] {
            let own = Vec::from_iter(looks.iter().filter(|look| look.moves.is_empty() != is_deep));
            let Some(first) = own.iter().max_by_key(|look| look.nodes) else { continue };
            if Some(purpose) > last {
                let positions = Vec::from_iter(own.iter().map(|look| look.position));
                let lines = if is_deep { NonZeroU8::new(BEST_MOVES as u8)? } else { first.lines };
                let (plies, nodes) = (positions.iter().copied().max()?, first.nodes);
                return Some(PlainSearch {
                    purpose,
                    plies,
                    moves: Vec::new(),
                    positions,
                    lines,
                    nodes,
                });
            }
        }
        let mut later = self.follow_ups(position_nodes);
        later.retain(|search| Some(Purpose::LaterMoves(search.position)) > last);
        let plies = later.iter().map(|search| search.position).min()?;
        later.retain(|search| search.position == plies);
        let positions = later.iter().map(|search| plies + search.moves.len()).collect();
        let longest = later.pop()?;
        let (moves, lines, nodes) = (longest.moves, longest.lines, longest.nodes);
        Some(PlainSearch {
            purpose: Purpose::LaterMoves(plies),
            plies,
            moves,
            positions,
            lines,
            nodes,
        })
    }

    /// Adds the `lines` of the position after `moves`, which are those of the search from the start.
    pub fn add_plain_result(
        &mut self,
        purpose: Purpose,
        moves: &[PlayedMove],
        lines: Vec<Candidate>,
    ) {
        match purpose {
            Purpose::EveryMove => self.add_alternatives(moves.len(), lines),
            Purpose::BestMoves => self.set_deep_lines(moves.len(), lines),
            Purpose::LaterMoves(plies) => {
                self.add_later_lines(plies, moves.get(plies..).unwrap_or_default(), lines);
            }
        }
    }
}
