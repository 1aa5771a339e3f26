//! Reads a worker's analysis, and checks it against its game.

use std::{cmp::Reverse, num::NonZeroU8};

use chess_core::{CastlingNotation, History, UciMove, VariantPosition};
use serde_json::Value;
use uci_filter::Score;

use super::{Evaluations, Line};
use crate::wire::{MAX_PLIES, excerpt};

/// The Python client's score for mate on the board. No engine gives more centipawns.
const MATE_SCORE: i64 = 32_000;
/// The Python client's highest score that is not a mate.
const HIGHEST_PLAIN_SCORE: i64 = 30_000;
/// The longest mate in any tablebase has 549 moves.
const LONGEST_MATE: u64 = 1000;
/// Further lines of a position, and further moves of a line, are not read.
const MAX_LINES: usize = 128;
const MAX_CHECKED_PLIES: usize = 32;
/// No report shows more of a line.
const STORED_PLIES: usize = 12;

/// A final report whose form is right. Its lines are not checked yet.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Report {
    positions: Vec<Vec<Line>>,
    has_matrix_form: bool,
    nodes: u64,
    millis: u64,
}

/// Why a report is refused. Positions are counted from 0, the start.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ReportFault {
    /// The report has no `analysis` in a known form.
    #[error("the report has no list of up to {} positions", MAX_PLIES + 1)]
    Shape,
    /// The report is for a game of another length.
    #[error("the report has {found} positions, and the game has {expected}")]
    Length {
        /// The positions of the report.
        found: usize,
        /// The positions of the game.
        expected: usize,
    },
    /// A position that has legal moves was skipped, or has no score.
    #[error("position {0} has no score")]
    NoScore(usize),
    /// A score is malformed, out of range, or claims a mate that is not on the board.
    #[error("position {0} has an impossible score")]
    Score(usize),
    /// A line has this move, which is malformed or illegal.
    #[error("a line of position {0} has the illegal move {1:?}")]
    Move(usize, String),
}

/// One position's entry, with the matrix forms as `[line][depth]`.
struct RawPosition<'a> {
    score: &'a Value,
    pv: &'a Value,
    nodes: &'a Value,
    time: &'a Value,
}

impl Report {
    pub(super) fn read(analysis: &Value) -> Result<Report, ReportFault> {
        // For several lines, the Python client sends an array for each field instead.
        let is_by_field = analysis.is_object();
        let entries = if is_by_field { &analysis["score"] } else { analysis };
        let count = entries.as_array().ok_or(ReportFault::Shape)?.len();
        if count > MAX_PLIES + 1 {
            return Err(ReportFault::Shape);
        }
        let mut report = Report::default();
        for ply in 0..count {
            let field =
                |name| if is_by_field { &analysis[name][ply] } else { &analysis[ply][name] };
            let (score, pv) = (field("score"), field("pv"));
            report
                .add(ply, &RawPosition { score, pv, nodes: field("nodes"), time: field("time") })?;
        }
        Ok(report)
    }

    fn add(&mut self, ply: usize, raw: &RawPosition<'_>) -> Result<(), ReportFault> {
        let mut lines = Vec::new();
        if let Some(ranks) = raw.score.as_array() {
            self.has_matrix_form = true;
            for (rank, scores) in ranks.iter().enumerate().take(MAX_LINES) {
                match deepest(scores) {
                    Some(depth) => {
                        lines.push(read_line(ply, &scores[depth], &raw.pv[rank][depth])?)
                    }
                    // Without its best line, the second would be taken for the position's value.
                    None if rank == 0 => break,
                    None => {}
                }
            }
        } else if !raw.score.is_null() {
            lines.push(read_line(ply, raw.score, raw.pv)?);
        }
        self.positions.push(lines);
        if let (Some(nodes), Some(millis)) = (read_count(raw.nodes), read_count(raw.time)) {
            self.nodes = self.nodes.saturating_add(nodes);
            self.millis = self.millis.saturating_add(millis);
        }
        Ok(())
    }

    /// The nodes a second of one engine, if the worker has stated nodes and times.
    pub fn speed(&self) -> Option<u32> {
        let speed = self.nodes.saturating_mul(1000).checked_div(self.millis)?;
        Some(speed.try_into().unwrap_or(u32::MAX))
    }

    /// How many of the lines that the job asked for it can have. The clients of 2016 send one.
    pub fn lines_of(&self, asked: NonZeroU8) -> NonZeroU8 {
        if self.has_matrix_form { asked } else { NonZeroU8::MIN }
    }

    /// Checks the length, the scores and the lines, and returns what is worth storing.
    pub fn check(&self, game: &History) -> Result<Evaluations, ReportFault> {
        self.check_some(game, |_| true, STORED_PLIES)
    }

    /// Like [`check`](Report::check), for a job that has skipped the positions that are not wanted.
    /// Those get no lines, even from a client that has searched them. A line keeps up to `plies` moves.
    pub fn check_some(
        &self,
        game: &History,
        is_wanted: impl Fn(usize) -> bool,
        plies: usize,
    ) -> Result<Evaluations, ReportFault> {
        let (found, expected) = (self.positions.len(), game.moves().len() + 1);
        // The Python client takes a game without moves for one with an empty move.
        if found != expected && (found, expected) != (2, 1) {
            return Err(ReportFault::Length { found, expected });
        }
        let mut checked = Vec::with_capacity(expected);
        for (ply, (position, lines)) in game.positions().zip(&self.positions).enumerate() {
            // A finished position gets no lines, since the board tells its value.
            let has_lines = is_wanted(ply) && position.has_legal_moves();
            checked.push(if has_lines {
                check_position(ply, position, lines, plies)?
            } else {
                Vec::new()
            });
        }
        Ok(Evaluations(checked))
    }
}

fn check_position(
    ply: usize,
    position: &VariantPosition,
    lines: &[Line],
    plies: usize,
) -> Result<Vec<Line>, ReportFault> {
    let mut checked = Vec::<Line>::new();
    for line in lines {
        if line.score == Score::Mate(0) {
            return Err(ReportFault::Score(ply));
        }
        let mut moves = legal_moves(position, &line.moves)
            .map_err(|uci| ReportFault::Move(ply, uci.to_string()))?;
        moves.truncate(plies);
        // If a search stops between two ranks, the same move can be in both.
        if checked.iter().all(|known| known.moves.first() != moves.first()) {
            checked.push(Line { score: line.score, moves });
        }
    }
    // Each line of the official client ends at a depth of its own, so a later one may be better.
    checked.sort_by_key(|line| Reverse(line.order()));
    if checked.is_empty() { Err(ReportFault::NoScore(ply)) } else { Ok(checked) }
}

/// The moves with castling as the king taking the rook, or the first that is not legal.
fn legal_moves(start: &VariantPosition, line: &[UciMove]) -> Result<Vec<UciMove>, UciMove> {
    let (notation, mut moves) = (CastlingNotation::KingTakesRook, Vec::with_capacity(line.len()));
    // A `Position` works out no SAN, and so takes a third of the time.
    if let Some(mut position) = start.as_chess().copied() {
        for &uci in line {
            let mv = uci.to_move(&position).map_err(|_| uci)?;
            position.play(mv);
            moves.push(mv.to_uci(notation));
        }
    } else {
        let mut position = start.clone();
        for &uci in line {
            moves.push(position.play_uci(uci).map_err(|_| uci)?.to_uci(notation));
        }
    }
    Ok(moves)
}

/// The last depth of a matrix's row that has a value.
fn deepest(row: &Value) -> Option<usize> {
    row.as_array()?.iter().rposition(|cell| !cell.is_null())
}

fn read_count(count: &Value) -> Option<u64> {
    count.as_u64().or_else(|| count[0][deepest(&count[0])?].as_u64())
}

fn read_line(ply: usize, score: &Value, pv: &Value) -> Result<Line, ReportFault> {
    let score = read_score(score).ok_or(ReportFault::Score(ply))?;
    let read_move = |text: &str| match text.parse() {
        Ok(UciMove::Null) | Err(_) => Err(ReportFault::Move(ply, excerpt(text))),
        Ok(uci) => Ok(uci),
    };
    let moves: Result<_, _> = match pv {
        Value::Null => Ok(Vec::new()),
        Value::String(text) => {
            text.split_whitespace().take(MAX_CHECKED_PLIES).map(read_move).collect()
        }
        Value::Array(moves) => {
            let texts =
                moves.iter().take(MAX_CHECKED_PLIES).map(|text| text.as_str().unwrap_or(""));
            texts.map(read_move).collect()
        }
        other => Err(ReportFault::Move(ply, excerpt(&other.to_string()))),
    };
    Ok(Line { score, moves: moves? })
}

fn read_score(score: &Value) -> Option<Score> {
    let centipawns = |value: i64| {
        (-MATE_SCORE..=MATE_SCORE).contains(&value).then_some(Score::Centipawns(value as i32))
    };
    let mate =
        |moves: i64| (moves.unsigned_abs() <= LONGEST_MATE).then_some(Score::Mate(moves as i32));
    match (score.as_i64(), score["cp"].as_i64(), score["mate"].as_i64()) {
        (Some(plain), ..) if plain.unsigned_abs() <= HIGHEST_PLAIN_SCORE as u64 => {
            centipawns(plain)
        }
        (Some(plain), ..) if centipawns(plain).is_some() => {
            mate(plain.signum() * MATE_SCORE - plain)
        }
        (None, Some(value), None) => centipawns(value),
        (None, None, Some(moves)) => mate(moves),
        _ => None,
    }
}
