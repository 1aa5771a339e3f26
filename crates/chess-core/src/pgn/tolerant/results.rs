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

/// The longer of two that begin alike is first. OCR and typists put an O for a 0.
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

/// A result as it was found. The outcome is `None` if nobody has won and it is no draw.
#[derive(Clone, Copy)]
pub(super) struct Found {
    pub(super) len: usize,
    pub(super) outcome: Option<Outcome>,
}

fn score(text: &str) -> Option<(Score, &str)> {
    let (score, rest) =
        SCORES.iter().find_map(|&(spelt, score)| Some((score, text.strip_prefix(spelt)?)))?;
    Some((score, FORFEIT_MARKS.iter().find_map(|mark| rest.strip_prefix(mark)).unwrap_or(rest)))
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
fn pair(text: &str, separators: &[char]) -> Option<Found> {
    let (white, rest) = score(text)?;
    let rest = trim_within_line(rest).strip_prefix(separators)?;
    // LaTeX and plain text have a long dash as two.
    let rest = rest.strip_prefix('-').filter(|rest| score(rest).is_some()).unwrap_or(rest);
    let (black, rest) = score(trim_within_line(rest))?;
    let ends = !rest.starts_with(|c: char| c.is_alphanumeric() || DASHES.contains(&c));
    let is_possible = white != Score::Win || black == Score::Loss;
    (ends && is_possible)
        .then(|| Found { len: text.len() - rest.len(), outcome: outcome(white, black) })
}

/// A result among the moves, where `+-` and its like are evaluations, and `0-0` may be castling.
pub(super) fn at_start(text: &str) -> Option<Found> {
    if text.starts_with(['+', '-', '–']) {
        return pair(text, &[':']);
    }
    if text.starts_with('=') {
        return pair(text, &[':', '-']).filter(|found| found.outcome == Some(Outcome::Draw));
    }
    let lone_half = || {
        let rest = text.strip_prefix("1/2").or_else(|| text.strip_prefix('½'))?;
        let found = Found { len: text.len() - rest.len(), outcome: Some(Outcome::Draw) };
        (!rest.starts_with(|c: char| c.is_alphanumeric() || c == '/')).then_some(found)
    };
    pair(text, &DASHES).or_else(lone_half)
}

/// A text that stands where only a result can: in its tag, or in place of the moves.
pub(super) fn of_whole(text: &str) -> Option<Found> {
    let text = text.trim();
    let signs = |outcome| Some(Found { len: text.len(), outcome: Some(outcome) });
    match text {
        "+-" | "+−" | "+ -" => signs(Outcome::Win(Color::White)),
        "-+" | "−+" | "- +" => signs(Outcome::Win(Color::Black)),
        "=" => signs(Outcome::Draw),
        _ if let Some(told) = super::endings::outcome(text, None) => signs(told),
        _ => pair(text, &DASHES).or_else(|| pair(text, &['/'])).or_else(|| at_start(text)),
    }
}

pub(super) fn is_double_forfeit(text: &str) -> bool {
    of_whole(text).is_some_and(|found| found.outcome.is_none())
}
