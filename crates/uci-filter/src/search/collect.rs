//! Checks an engine's output, and collects it into a result.

use std::{collections::BTreeMap, time::Duration};

use chess_core::{UciMove, VariantPosition};

use super::{EngineRequest, Evaluation, Goal, SearchResult, Variation, unscored::FollowedMoves};
use crate::{Info, Output, Score, Text};

/// The limit on lines in a row that bring no new depth. It is high, because in a long search
/// Stockfish prints a line for each root move of each rank.
const MAX_LINES_WITHOUT_PROGRESS: u32 = 20_000;
/// No engine searches deeper than this.
const MAX_LINE_MOVES: usize = 255;

/// A running search. Give it each [`Output`] until it has a result.
#[derive(Clone, Debug)]
pub struct Search {
    pub(super) position: VariantPosition,
    pub(super) goal: Goal,
    pub(super) request: EngineRequest,
    pub(super) followed: FollowedMoves,
    /// The last exact line for each rank and depth.
    exact_lines: BTreeMap<LineKey, Info>,
    /// The last exact score of the first rank that came without moves or without a depth.
    pub(super) score_without_line: Option<Score>,
    pub(super) nodes: u64,
    pub(super) time: Duration,
    lines_without_progress: u32,
    newest: Option<LineKey>,
}

/// Sorts by rank, and then by depth.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct LineKey {
    /// 0 for the best line.
    rank: u8,
    depth: u8,
}

/// An engine's output that cannot be used. The engine should be replaced.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum SearchFault {
    /// The engine printed too many lines without progress. The text is the start of its last line.
    #[error(
        "it printed {MAX_LINES_WITHOUT_PROGRESS} lines without a new exact score, the last {0:?}"
    )]
    Flood(String),
    /// No line had both moves and an exact score.
    #[error("it gave no exact score")]
    NoScore,
    /// The engine answered `bestmove (none)`.
    #[error("it gave no move although there is one")]
    NoMove,
    /// Its move, or the first of a line, is illegal.
    #[error("it gave the illegal move {0}")]
    IllegalMove(UciMove),
    /// The engine refused a command, with this message.
    #[error("it said: {0}")]
    Refused(Text),
}

impl Search {
    pub(super) fn new(position: VariantPosition, goal: Goal, request: EngineRequest) -> Search {
        Search {
            position,
            goal,
            request,
            followed: FollowedMoves::default(),
            exact_lines: BTreeMap::new(),
            score_without_line: None,
            nodes: 0,
            time: Duration::ZERO,
            lines_without_progress: 0,
            newest: None,
        }
    }

    /// Call this for every line that the engine prints, until it returns the result or a fault.
    /// The result comes with `bestmove`.
    pub fn handle(&mut self, output: Output) -> Result<Option<SearchResult>, SearchFault> {
        self.lines_without_progress += 1;
        match output {
            Output::BestMove { best, .. } => return self.finish(best).map(Some),
            _ if self.lines_without_progress >= MAX_LINES_WITHOUT_PROGRESS => {
                let line = Text::lossy(&output.to_string());
                return Err(SearchFault::Flood(line.chars().take(60).collect()));
            }
            Output::Info(info) => match info.string {
                // Stockfish exits after this line, but its web builds only stop printing.
                Some(text) if text.starts_with("CRITICAL ERROR") => {
                    return Err(SearchFault::Refused(text));
                }
                _ => self.record(*info),
            },
            _ => {}
        }
        Ok(None)
    }

    /// The newest line with an exact score, if one has come since the last call. There are none
    /// once [`step`](Search::step) has gone on to another position.
    pub fn take_line(&mut self) -> Result<Option<Variation>, SearchFault> {
        let newest = self.newest.take().filter(|_| self.followed.moves.is_empty());
        let line = newest.and_then(|key| self.exact_lines.get_key_value(&key));
        line.map(|(&key, info)| self.variation(key, info)).transpose()
    }

    fn record(&mut self, mut info: Info) {
        self.nodes = info.nodes.unwrap_or(self.nodes);
        self.time = info.time.unwrap_or(self.time);
        let wanted_lines = match self.goal {
            Goal::Lines(lines) => lines.get(),
            Goal::BestLine | Goal::Move(_) => 1,
        };
        let rank = u8::try_from(info.multipv.unwrap_or(1).saturating_sub(1)).ok();
        let depth = info.depth.and_then(|depth| u8::try_from(depth).ok());
        if let (Some(rank), Some(depth)) = (rank, depth)
            && rank < wanted_lines
            && info.score.is_some()
            && info.bound.is_none()
            && !info.pv.is_empty()
        {
            // A copy, so that the memory of a very long line is freed.
            info.pv = info.pv.iter().copied().take(MAX_LINE_MOVES).collect();
            info.string = None;
            self.newest = Some(LineKey { rank, depth });
            if self.exact_lines.insert(LineKey { rank, depth }, info).is_none() {
                self.lines_without_progress = 0;
            }
        } else if rank == Some(0) && info.bound.is_none() {
            self.score_without_line = info.score.or(self.score_without_line);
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
        let deepest = self.exact_lines.iter().rfind(|(key, _)| key.rank == 0);
        let (&best_key, best_info) = deepest.ok_or(SearchFault::NoScore)?;
        let mut lines = Vec::new();
        if let Goal::Lines(_) = self.goal {
            for (&key, info) in &self.exact_lines {
                lines.push(self.variation(key, info)?);
            }
        }
        let best = self.variation(best_key, best_info)?;
        Ok(Evaluation { best, lines, seldepth: best_info.seldepth, tbhits: best_info.tbhits })
    }

    /// Cuts the line at its first illegal move. Some engines continue a line after a variant's end.
    fn variation(&self, key: LineKey, info: &Info) -> Result<Variation, SearchFault> {
        let mut position = self.position.clone();
        let moves: Vec<_> = info.pv.iter().map_while(|&mv| position.play_uci(mv).ok()).collect();
        if moves.is_empty()
            && let Some(&first) = info.pv.first()
        {
            return Err(SearchFault::IllegalMove(first));
        }
        let score = info.score.ok_or(SearchFault::NoScore)?;
        Ok(Variation { rank: key.rank, depth: key.depth, score, moves })
    }
}
