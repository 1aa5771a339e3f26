//! Collecting an engine's output into a result, trusting none of it.

use std::{collections::BTreeMap, time::Duration};

use chess_core::{UciMove, VariantPosition};

use super::{Evaluation, Goal, Question, SearchResult, Variation, unscored::Followed};
use crate::{Info, Output, Score, Text};

/// Lines in a row that bring no new depth. Stockfish prints one for each root move, in each line,
/// when a search is long.
const MAX_FRUITLESS_LINES: u32 = 20_000;
/// The depth at which engines stop.
const MAX_LINE_MOVES: usize = 255;

/// A search under way. Give it each [`Output`] until it has a result.
#[derive(Clone, Debug)]
pub struct Search {
    pub(super) position: VariantPosition,
    pub(super) goal: Goal,
    pub(super) question: Question,
    pub(super) followed: Followed,
    /// The last exact line for each rank and depth.
    exact: BTreeMap<(u8, u8), Info>,
    /// The last exact score of the first rank that came without moves or without a depth.
    pub(super) bare_score: Option<Score>,
    pub(super) nodes: u64,
    pub(super) time: Duration,
    fruitless_lines: u32,
}

/// An engine's output that cannot be used. The engine should be replaced.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum SearchFault {
    /// It talks without getting anywhere; the text is the start of its last line.
    #[error("it printed {MAX_FRUITLESS_LINES} lines without a new exact score, the last {0:?}")]
    Flood(String),
    /// No line had both moves and an exact score.
    #[error("it gave no exact score")]
    NoScore,
    /// It answered `bestmove (none)`.
    #[error("it gave no move although there is one")]
    NoMove,
    /// Its move, or the first of a line, is illegal.
    #[error("it gave the illegal move {0}")]
    IllegalMove(UciMove),
    /// It gave up on a command, in these words.
    #[error("it said: {0}")]
    Refused(Text),
}

impl Search {
    pub(super) fn new(position: VariantPosition, goal: Goal, question: Question) -> Search {
        Search {
            position,
            goal,
            question,
            followed: Followed::default(),
            exact: BTreeMap::new(),
            bare_score: None,
            nodes: 0,
            time: Duration::ZERO,
            fruitless_lines: 0,
        }
    }

    /// Takes one line. Returns the result once the engine has named its move.
    pub fn handle(&mut self, output: Output) -> Result<Option<SearchResult>, SearchFault> {
        self.fruitless_lines += 1;
        match output {
            Output::BestMove { best, .. } => return self.finish(best).map(Some),
            _ if self.fruitless_lines >= MAX_FRUITLESS_LINES => {
                let line = Text::lossy(&output.to_string());
                return Err(SearchFault::Flood(line.chars().take(60).collect()));
            }
            Output::Info(info) => match info.string {
                // Stockfish exits after this line, but its builds for the web only fall silent.
                Some(text) if text.starts_with("CRITICAL ERROR") => {
                    return Err(SearchFault::Refused(text));
                }
                _ => self.record(*info),
            },
            _ => {}
        }
        Ok(None)
    }

    fn record(&mut self, mut info: Info) {
        self.nodes = info.nodes.unwrap_or(self.nodes);
        self.time = info.time.unwrap_or(self.time);
        let ranks = if let Goal::Lines(lines) = self.goal { lines.get() } else { 1 };
        let rank = u8::try_from(info.multipv.unwrap_or(1).saturating_sub(1)).ok();
        let depth = info.depth.and_then(|depth| u8::try_from(depth).ok());
        if let (Some(rank), Some(depth)) = (rank.filter(|&rank| rank < ranks), depth)
            && info.score.is_some()
            && info.bound.is_none()
            && !info.pv.is_empty()
        {
            info.pv = info.pv.iter().copied().take(MAX_LINE_MOVES).collect();
            info.string = None;
            if self.exact.insert((rank, depth), info).is_none() {
                self.fruitless_lines = 0;
            }
        } else if rank == Some(0) && info.bound.is_none() {
            self.bare_score = info.score.or(self.bare_score);
        }
    }

    pub(super) fn finish(&self, best: Option<UciMove>) -> Result<SearchResult, SearchFault> {
        let best = best.ok_or(SearchFault::NoMove)?;
        let best_move =
            self.position.clone().play_uci(best).map_err(|_| SearchFault::IllegalMove(best))?;
        let evaluation = match self.goal {
            Goal::Move(_) => None,
            Goal::BestLine | Goal::Lines(_) => Some(self.evaluation()?),
        };
        Ok(SearchResult { best_move, evaluation, nodes: self.nodes, time: self.time })
    }

    fn evaluation(&self) -> Result<Evaluation, SearchFault> {
        let deepest = self.exact.range(..(1, 0)).next_back().ok_or(SearchFault::NoScore)?;
        let lines = match self.goal {
            Goal::Lines(_) => self.exact.iter().map(|line| self.variation(line)).collect(),
            _ => Ok(Vec::new()),
        }?;
        let (seldepth, tbhits) = (deepest.1.seldepth, deepest.1.tbhits);
        Ok(Evaluation { best: self.variation(deepest)?, lines, seldepth, tbhits })
    }

    /// The line is cut where it stops being legal, as when an engine plays on after a variant's end.
    fn variation(
        &self,
        (&(rank, depth), info): (&(u8, u8), &Info),
    ) -> Result<Variation, SearchFault> {
        let mut position = self.position.clone();
        let moves: Vec<_> = info.pv.iter().map_while(|&mv| position.play_uci(mv).ok()).collect();
        match (info.score, info.pv.first()) {
            (_, Some(&first)) if moves.is_empty() => Err(SearchFault::IllegalMove(first)),
            (Some(score), _) => Ok(Variation { rank, depth, score, moves }),
            (None, _) => Err(SearchFault::NoScore),
        }
    }
}
