//! Checks a worker's results against the rules of the protocol and of chess.

use serde_json::{Value, json};
use shakmaty::{CastlingMode, Position, uci::UciMove, variant::VariantPosition};

use super::{Generation, Job, Work, job::Replay};
use crate::stand_in::Violation;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum ReportKind {
    Progress,
    Final,
}

pub(super) fn require(condition: bool, violation: impl Into<Violation>) -> Result<(), Violation> {
    if condition { Ok(()) } else { Err(violation.into()) }
}

pub(super) fn check_analysis(
    generation: Generation,
    job: &Job,
    parts: &[Value],
    kind: ReportKind,
) -> Result<(), Violation> {
    let Work::Analysis { skip, multipv, .. } = &job.work else { return Err("a move job".into()) };
    let Replay { positions, moves } = job.replay(generation);
    require(positions.len() == moves.len() + 1, "a result for an impossible game")?;
    require(
        parts.len() == positions.len(),
        format!("{} parts for {} moves", parts.len(), moves.len()),
    )?;
    if kind == ReportKind::Progress {
        require(!generation.is_2016() && multipv.is_none(), "an unsupported progress report")?;
    }
    let mode = job.castling_mode(generation);
    for (ply, (part, position)) in parts.iter().zip(&positions).enumerate() {
        let checked = match part {
            Value::Null => require(kind == ReportKind::Progress, "null in a final report"),
            _ if skip.contains(&ply) => require(*part == json!({ "skipped": true }), "not skipped"),
            _ if multipv.is_some() => check_matrix_part(part, position, mode),
            _ => check_plain_part(part, position, mode),
        };
        checked.map_err(|violation| format!("ply {ply}: {violation}: {part}"))?;
    }
    Ok(())
}

pub(super) fn check_best_move(
    generation: Generation,
    job: &Job,
    best: &Value,
) -> Result<(), Violation> {
    let Replay { positions, moves } = job.replay(generation);
    let position = positions.get(moves.len()).filter(|last| !last.legal_moves().is_empty());
    let Some(position) = position else {
        return require(best.is_null(), "a move where none exists");
    };
    let text = best.as_str().ok_or("no move although there is one")?;
    let text = match text.split_once('=') {
        Some((squares, piece)) if generation == Generation::Document2016 => {
            format!("{squares}{}", piece.to_lowercase())
        }
        _ if generation == Generation::Document2016 && text.len() == 5 => {
            return Err("a promotion without =".into());
        }
        _ => text.into(),
    };
    check_line([text.as_str()], position, job.castling_mode(generation))
}

fn check_plain_part(
    part: &Value,
    position: &VariantPosition,
    mode: CastlingMode,
) -> Result<(), Violation> {
    if let Some(score) = final_score(position) {
        return require(
            *part == json!({ "depth": 0, "score": score }),
            "a wrong score for the end of the game",
        );
    }
    for field in ["depth", "nodes", "time", "nps"] {
        require(part[field].is_u64(), format!("no {field}"))?;
    }
    check_score(&part["score"])?;
    check_line(part["pv"].as_str().ok_or("pv is not a string")?.split(' '), position, mode)
}

fn check_matrix_part(
    part: &Value,
    position: &VariantPosition,
    mode: CastlingMode,
) -> Result<(), Violation> {
    if let Some(score) = final_score(position) {
        return require(part["score"] == json!([[score]]), "a wrong score for the end of the game");
    }
    let cells = |field: &str| -> Vec<Value> {
        let rows = part[field].as_array().into_iter().flatten();
        rows.flat_map(|row| row.as_array().cloned().unwrap_or_default()).collect()
    };
    let depth = part["depth"].as_u64().ok_or("no depth")? as usize;
    require(!part["score"][0][depth].is_null(), "no best line at the stated depth")?;
    require(cells("score").len() == cells("pv").len(), "matrices of two shapes")?;
    for (cell, pv) in cells("score").iter().zip(cells("pv")).filter(|(cell, _)| !cell.is_null()) {
        check_score(cell)?;
        let moves =
            pv.as_array().filter(|moves| !moves.is_empty()).ok_or("a score without a pv")?;
        check_line(moves.iter().map(|mv| mv.as_str().unwrap_or("")), position, mode)?;
    }
    Ok(())
}

/// The score that a worker must report if the game is over in this position.
fn final_score(position: &VariantPosition) -> Option<Value> {
    if !position.legal_moves().is_empty() {
        return None;
    }
    match position.outcome().winner() {
        Some(_) => Some(json!({ "mate": 0 })),
        None => Some(json!({ "cp": 0 })),
    }
}

fn check_score(score: &Value) -> Result<(), Violation> {
    let has_one_field = score.as_object().is_some_and(|fields| fields.len() == 1);
    let is_number = score["cp"].is_i64() || score["mate"].as_i64().is_some_and(|moves| moves != 0);
    require(has_one_field && is_number, "a malformed score")
}

fn check_line<'a>(
    moves: impl IntoIterator<Item = &'a str>,
    start: &VariantPosition,
    mode: CastlingMode,
) -> Result<(), Violation> {
    let mut position = start.clone();
    for text in moves {
        let mv = text.parse::<UciMove>().ok().and_then(|uci| uci.to_move(&position).ok());
        let mv = mv.ok_or(format!("illegal move {text:?}"))?;
        require(mv.to_uci(mode).to_string() == text, format!("{text} is in the wrong notation"))?;
        position.play_unchecked(mv);
    }
    Ok(())
}
