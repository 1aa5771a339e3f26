//! Checks one line of an upload.
//!
//! The check is stricter than the real broker's in two ways. Every move must be legal. And an
//! `info` line must have a depth, a score and, unless the game is over, moves. The real broker
//! accepts any other, but clears the evaluation in the browser.

use serde_json::Value;
use shakmaty::{
    CastlingMode, Position,
    fen::Fen,
    uci::UciMove,
    variant::{Variant, VariantPosition},
};

/// The fields of an `info` line whose value is a count.
const COUNT_FIELDS: [&str; 10] = [
    "depth",
    "seldepth",
    "nodes",
    "time",
    "nps",
    "hashfull",
    "tbhits",
    "sbhits",
    "cpuload",
    "currmovenumber",
];

/// Whether `line` may be part of the answer to the job whose `work` object is given.
pub(super) fn is_valid(line: &str, work: &Value) -> bool {
    let words: Vec<_> = line.split(' ').collect();
    match words.as_slice() {
        [r#"{"keepalive":true}"#, ..] | ["bestmove"] | ["bestmove", "(none)", ..] => true,
        ["bestmove", best, ..] => position_after(work, &[best]).is_some(),
        ["info", fields @ ..] => is_shown(fields, work) && are_valid_fields(fields, work),
        _ => false,
    }
}

fn is_shown(fields: &[&str], work: &Value) -> bool {
    let is_game_over = || position_after(work, &[]).is_some_and(|position| position.is_game_over());
    fields.contains(&"depth")
        && fields.contains(&"score")
        && (fields.contains(&"pv") || is_game_over())
}

fn are_valid_fields(mut words: &[&str], work: &Value) -> bool {
    loop {
        words = match words {
            [] => return true,
            ["pv", moves @ ..] => return position_after(work, moves).is_some(),
            ["multipv", rank, rest @ ..] if matches!(rank.parse::<u8>(), Ok(1..=5)) => rest,
            ["score", "cp" | "mate", value, rest @ ..] if value.parse::<i32>().is_ok() => {
                match rest {
                    ["lowerbound" | "upperbound", after_bound @ ..] => after_bound,
                    _ => rest,
                }
            }
            [name, count, rest @ ..]
                if COUNT_FIELDS.contains(name) && count.parse::<u64>().is_ok() =>
            {
                rest
            }
            _ => return false,
        };
    }
}

/// Plays the job's moves and then `more_moves`. Returns `None` if any move is illegal.
fn position_after(work: &Value, more_moves: &[&str]) -> Option<VariantPosition> {
    let variant = Variant::from_uci(work["variant"].as_str()?).ok()?;
    let setup = work["initialFen"].as_str()?.parse::<Fen>().ok()?.into_setup();
    let mut position = VariantPosition::from_setup(variant, setup, CastlingMode::Chess960).ok()?;
    let job_moves = work["moves"].as_array()?.iter().filter_map(Value::as_str);
    for text in job_moves.chain(more_moves.iter().copied()) {
        let mv = text.parse::<UciMove>().ok()?.to_move(&position).ok()?;
        position.play_unchecked(mv);
    }
    Some(position)
}
