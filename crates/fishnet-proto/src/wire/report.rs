//! The entries of an `analysis` array.

use chess_core::{CastlingNotation, Outcome, PlayedMove};
use serde_json::{Value, json};
use uci_filter::{Evaluation, Score, SearchResult, Variation};

use super::{Job, Work};

/// What is known of one position of a game.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Part {
    /// The position has not been searched yet.
    Pending,
    /// The position is not searched: the job skips it, or the scheduler left it out.
    Skipped,
    /// The position has no legal move, so it needs no engine.
    GameOver(Outcome),
    /// An engine has searched the position.
    Searched(SearchResult),
}

impl Part {
    /// The engine's lines and scores. `None` unless the position was searched for an analysis.
    pub fn evaluation(&self) -> Option<&Evaluation> {
        self.result()?.evaluation.as_ref()
    }

    pub(crate) fn result(&self) -> Option<&SearchResult> {
        match self {
            Part::Searched(result) => Some(result),
            _ => None,
        }
    }

    pub(super) fn to_json(&self, job: &Job) -> Value {
        match self {
            Part::Pending => Value::Null,
            Part::Skipped => json!({ "skipped": true }),
            Part::GameOver(outcome) => game_over_json(*outcome, job),
            Part::Searched(result) => match &result.evaluation {
                Some(evaluation) => search_json(result, evaluation, job),
                None => Value::Null,
            },
        }
    }
}

fn needs_matrix_form(job: &Job) -> bool {
    matches!(&job.work, Work::Analysis(work) if work.multipv.is_some())
}

fn game_over_json(outcome: Outcome, job: &Job) -> Value {
    let score = score_json(match outcome {
        Outcome::Win(_) => Score::Mate(0),
        Outcome::Draw => Score::Centipawns(0),
    });
    if needs_matrix_form(job) {
        json!({ "depth": 0, "score": [[score]], "pv": [[[]]], "nodes": 0, "time": 0 })
    } else {
        json!({ "depth": 0, "score": score })
    }
}

fn search_json(result: &SearchResult, evaluation: &Evaluation, job: &Job) -> Value {
    let millis = u64::try_from(result.time.as_millis()).unwrap_or(u64::MAX);
    let mut part = json!({
        "depth": evaluation.best.depth,
        "nodes": result.nodes,
        "time": millis,
        "nps": result.nodes.saturating_mul(1000) / millis.max(1),
    });
    if needs_matrix_form(job) {
        part["score"] = matrix(&evaluation.lines, |line| score_json(line.score));
        part["pv"] = matrix(&evaluation.lines, |line| uci_moves(&line.moves, job.castling).into());
    } else {
        part["score"] = score_json(evaluation.best.score);
        part["pv"] = uci_moves(&evaluation.best.moves, job.castling).join(" ").into();
    }
    if job.is_from_2016 {
        if let Some(seldepth) = evaluation.seldepth {
            part["seldepth"] = seldepth.into();
        }
        if let Some(tbhits) = evaluation.tbhits {
            part["tbhits"] = tbhits.into();
        }
    }
    part
}

fn score_json(score: Score) -> Value {
    match score {
        Score::Centipawns(centipawns) => json!({ "cp": centipawns }),
        Score::Mate(moves) => json!({ "mate": moves }),
    }
}

fn uci_moves(moves: &[PlayedMove], castling: CastlingNotation) -> Vec<String> {
    moves.iter().map(|mv| mv.to_uci(castling).to_string()).collect()
}

/// Makes an array with a row for each rank and a column for each depth. A cell is null if the
/// engine gave no line with an exact score for it.
fn matrix(lines: &[Variation], cell: impl Fn(&Variation) -> Value) -> Value {
    let mut rows: Vec<Vec<Value>> = Vec::new();
    for line in lines {
        let rank = usize::from(line.rank);
        let depth = usize::from(line.depth);
        rows.resize(rows.len().max(rank + 1), Vec::new());
        let row = &mut rows[rank];
        row.resize(row.len().max(depth + 1), Value::Null);
        row[depth] = cell(line);
    }
    rows.into()
}
