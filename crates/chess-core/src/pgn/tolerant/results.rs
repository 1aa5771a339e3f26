//! Results and forfeits, however they are spelt or spaced.

use crate::{
    Color, Outcome,
    pgn::{scan::trim_within_line, token::DASHES},
};

#[derive(Clone, Copy, PartialEq)]
enum Score {
    Win,
    Half,
    Loss,
}

/// The first match counts, so a spelling comes before any that is its prefix. OCR programs and
/// people sometimes write an `O` for a `0`.
const SCORES: [(&str, Score); 13] = [
    ("1/2", Score::Half),
    ("1⁄2", Score::Half),
    ("½", Score::Half),
    ("0.5", Score::Half),
    ("0,5", Score::Half),
    (".5", Score::Half),
    ("=", Score::Half),
    ("1", Score::Win),
    ("+", Score::Win),
    ("0", Score::Loss),
    ("O", Score::Loss),
    ("-", Score::Loss),
    ("–", Score::Loss),
];
const FORFEIT_MARKS: [&str; 6] = ["FF", "ff", "F", "f", "K", "k"];

/// A result at the start of a text.
#[derive(Clone, Copy)]
pub(super) struct FoundResult {
    pub(super) len: usize,
    /// `None` if the scores are neither a win nor a draw, as in a double forfeit.
    pub(super) outcome: Option<Outcome>,
}

/// The score at the start of `text`, and the text after it and any forfeit mark.
fn score(text: &str) -> Option<(Score, &str)> {
    let (score, rest) =
        SCORES.iter().find_map(|&(spelt, score)| Some((score, text.strip_prefix(spelt)?)))?;
    let after_mark = FORFEIT_MARKS.iter().find_map(|mark| rest.strip_prefix(mark));
    Some((score, after_mark.unwrap_or(rest)))
}

fn outcome(white: Score, black: Score) -> Option<Outcome> {
    match (white, black) {
        (Score::Win, Score::Loss) => Some(Outcome::Win(Color::White)),
        (Score::Loss, Score::Win) => Some(Outcome::Win(Color::Black)),
        (Score::Half, Score::Half) => Some(Outcome::Draw),
        _ => None,
    }
}

/// Two scores with one of `separators` between them.
fn pair(text: &str, separators: &[char]) -> Option<FoundResult> {
    let (white, rest) = score(text)?;
    let rest = trim_within_line(rest).strip_prefix(separators)?;
    // LaTeX and plain text write a long dash as `--`.
    let rest = match rest.strip_prefix('-') {
        Some(after_dash) if score(after_dash).is_some() => after_dash,
        _ => rest,
    };
    let (black, rest) = score(trim_within_line(rest))?;
    let word_continues = rest.starts_with(|c: char| c.is_alphanumeric() || DASHES.contains(&c));
    let is_possible = white != Score::Win || black == Score::Loss;
    if word_continues || !is_possible {
        return None;
    }
    Some(FoundResult { len: text.len() - rest.len(), outcome: outcome(white, black) })
}

/// Reads a result among the moves. There, `+-` and similar signs are evaluations, and `0-0` may be
/// castling.
pub(super) fn at_start(text: &str) -> Option<FoundResult> {
    if text.starts_with(['+', '-', '–']) {
        return pair(text, &[':']);
    }
    if text.starts_with('=') {
        return pair(text, &[':', '-']).filter(|found| found.outcome == Some(Outcome::Draw));
    }
    pair(text, &DASHES).or_else(|| single_half(text))
}

/// A draw that is written as one `1/2`.
fn single_half(text: &str) -> Option<FoundResult> {
    let rest = text.strip_prefix("1/2").or_else(|| text.strip_prefix('½'))?;
    if rest.starts_with(|c: char| c.is_alphanumeric() || c == '/') {
        return None;
    }
    Some(FoundResult { len: text.len() - rest.len(), outcome: Some(Outcome::Draw) })
}

/// Reads a text that can only be a result, because it is in the `Result` tag or replaces the moves.
pub(super) fn parse_whole(text: &str) -> Option<FoundResult> {
    let text = text.trim();
    let found = |outcome| Some(FoundResult { len: text.len(), outcome: Some(outcome) });
    match text {
        "+-" | "+−" | "+ -" => found(Outcome::Win(Color::White)),
        "-+" | "−+" | "- +" => found(Outcome::Win(Color::Black)),
        "=" => found(Outcome::Draw),
        _ if let Some(outcome) = super::endings::outcome(text, None) => found(outcome),
        _ => pair(text, &DASHES).or_else(|| pair(text, &['/'])).or_else(|| at_start(text)),
    }
}

pub(super) fn is_double_forfeit(text: &str) -> bool {
    parse_whole(text).is_some_and(|found| found.outcome.is_none())
}
