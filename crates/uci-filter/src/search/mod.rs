//! One search, from the request to a checked result.

mod collect;
mod session;
mod unscored;

use std::{num::NonZeroU8, sync::Arc, time::Duration};

use chess_core::{CastlingNotation, History, PlayedMove, UciMove};
pub use collect::{Search, SearchFault};
pub use session::Session;
pub use unscored::SearchStep;

use crate::{Command, Go, Score, Text};

/// A search of one position of a game. It holds only checked values, and no text.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct SearchRequest {
    /// The game. The engine gets the moves before the position, to know about repetitions.
    pub game: Arc<History>,
    /// How many of its moves lead to the position.
    pub ply: usize,
    /// What the search is for.
    pub goal: Goal,
    /// When it stops.
    pub limits: Go,
    /// Whether the engine first forgets its earlier searches.
    pub clear_hash: bool,
}

impl SearchRequest {
    /// A request for the position after the first `ply` moves of `game`, so 0 is its start. It keeps the hash.
    pub fn new(game: Arc<History>, ply: usize, goal: Goal, limits: Go) -> SearchRequest {
        SearchRequest { game, ply, goal, limits, clear_hash: false }
    }
}

/// A request in the notation and the number ranges of one engine.
#[derive(Clone, Debug)]
struct EngineRequest {
    fen: Text,
    moves: Vec<UciMove>,
    notation: CastlingNotation,
    limits: Go,
}

impl EngineRequest {
    fn commands(&self) -> Vec<Command> {
        let position = Command::Position { fen: Some(self.fen.clone()), moves: self.moves.clone() };
        vec![position, Command::Go(self.limits.clone())]
    }
}

/// What a search is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Goal {
    /// The best line and its score.
    BestLine,
    /// This many lines, each at every depth.
    Lines(NonZeroU8),
    /// A move to play.
    Move(SkillLevel),
}

/// A value of the `Skill Level` option: up to 20, from 0 in Stockfish and -20 in Fairy-Stockfish.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct SkillLevel(pub i8);

/// What a search found. Every move in it is legal.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct SearchResult {
    /// The move that the engine chose.
    pub best_move: PlayedMove,
    /// Present unless the goal was a move.
    pub evaluation: Option<Evaluation>,
    /// The nodes searched.
    pub nodes: u64,
    /// The time taken, by the engine's clock.
    pub time: Duration,
}

/// The lines of a search that have exact scores.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Evaluation {
    /// The best line at the greatest depth.
    pub best: Variation,
    /// For [`Goal::Lines`], every line by rank and then depth. Otherwise empty.
    pub lines: Vec<Variation>,
    /// The greatest selective depth of the best line.
    pub seldepth: Option<u32>,
    /// The tablebase hits up to the best line.
    pub tbhits: Option<u64>,
}

impl Evaluation {
    /// Whether one of its lines has a score that stands for a win or a loss in the tablebases.
    pub fn is_tablebase_result(&self, line: &Variation) -> bool {
        line.score.is_tablebase_result(self.tbhits)
    }
}

/// A line of play and its score.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Variation {
    /// 0 for the best line, 1 for the second best.
    pub rank: u8,
    /// The depth at which it was found.
    pub depth: u8,
    /// From the point of view of the side to move.
    pub score: Score,
    /// At least one move.
    pub moves: Vec<PlayedMove>,
}
