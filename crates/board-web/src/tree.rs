//! A game's moves with their variations, comments and analysis.

use std::time::Duration;

use chess_core::{Color, Outcome, VariantPosition, pgn};
use game_review::{AnalysedPosition, Judgement, Ply, Praise, Reason, Report};
use serde::Serialize;

use crate::position::{Line, Position, Sides, Value};

/// The plies of the engine's lines before and after a move that was judged.
const LONG_LINE: usize = 8;
/// The same elsewhere. Those lines are most of a page's size.
const SHORT_LINE: usize = 6;
/// By their numbers in PGN, from 1.
const GLYPHS: [&str; 6] = ["!", "?", "!!", "??", "!?", "?!"];

#[derive(Clone, Debug, Serialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Tree {
    start: Position,
    first_ply: u32,
    main_line: Line,
    start_clocks: Sides<Option<f64>>,
}

#[derive(Clone, Copy, Debug, Serialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Mark {
    kind: MarkKind,
    words: &'static str,
    is_fault: bool,
    is_error: bool,
}

#[derive(Clone, Copy, Debug, Serialize)]
#[serde(untagged)]
enum MarkKind {
    Fault(Judgement),
    Praise(Praise),
}

impl Tree {
    /// `annotated` has the same moves as the report, with the comments and variations to show.
    pub(crate) fn new(report: &Report, annotated: &pgn::Line) -> Tree {
        let first = &report.game().start;
        let plies = Vec::from_iter(report.plies());
        let reasons = Vec::from_iter(plies.iter().map(|ply| ply.reason()));
        let line_plies = |index: usize| match plies.get(index).and_then(|ply| ply.judgement()) {
            Some(_) => plies_to_show(reasons[index].as_ref()),
            None => SHORT_LINE,
        };
        let mut start = Position::new(first);
        if let Some(analysed) = report.positions().first() {
            add_analysis(&mut start, analysed, line_plies(0));
        }

        let mut main_line = annotated_line(first, annotated);
        for (index, (mv, &ply)) in main_line.moves.iter_mut().zip(&plies).enumerate() {
            add_analysis(&mut mv.after, ply.after(), line_plies(index).max(line_plies(index + 1)));
            if let Some(Outcome::Win(winner)) = ply.after().position().outcome() {
                mv.after.value = report.is_analysed().then(|| Value::won_by(winner));
            }
            mv.mark = Mark::of(ply);
            mv.why = reasons[index].clone().map(Into::into);
            mv.glyph = ply.glyph().or(mv.glyph.filter(|_| mv.mark.is_none()));
            (mv.spent, mv.clock) = (seconds(ply.time_spent()), seconds(ply.clock_after()));
        }
        let last = main_line.moves.last_mut().map_or(&mut start, |last| &mut last.after);
        // A game that is cut did not end in its last position.
        if let Some(ending) = report.ending().filter(|_| report.game().cut.is_none()) {
            last.ending = Some(ending.to_string());
        }

        let first_clock = |side| plies.iter().find(|ply| ply.mover() == side)?.clock_before();
        Tree {
            start,
            first_ply: 2 * u32::from(first.fullmoves()) + u32::from(first.turn() == Color::Black),
            main_line,
            start_clocks: Sides::new(|side| seconds(first_clock(side))),
        }
    }
}

impl Mark {
    fn of(ply: Ply<'_>) -> Option<Mark> {
        let judgement = ply.judgement();
        let kind = judgement.map(MarkKind::Fault).or_else(|| ply.praise().map(MarkKind::Praise))?;
        let words = match kind {
            MarkKind::Fault(Judgement::Inaccuracy) => "is an inaccuracy",
            MarkKind::Fault(Judgement::Mistake) => "is a mistake",
            MarkKind::Fault(Judgement::Blunder) => "is a blunder",
            MarkKind::Praise(Praise::Book) => "is a book move",
            MarkKind::Praise(Praise::OnlyMove) => "is the only good move",
            MarkKind::Praise(Praise::Sacrifice) => "is a sound sacrifice",
            _ => return None,
        };
        let is_error = judgement.is_some_and(Judgement::is_error);
        Some(Mark { kind, words, is_fault: judgement.is_some(), is_error })
    }
}

/// The length of the lines around a judged move. A mate is shown to its end.
pub(crate) fn plies_to_show(reason: Option<&Reason>) -> usize {
    reason.map_or(0, |reason| reason.moves.len()).max(LONG_LINE)
}

fn add_analysis(position: &mut Position, analysed: &AnalysedPosition, plies: usize) {
    let lines = analysed.lines().iter().filter(|line| !line.moves.is_empty());
    position.lines = lines.map(|line| Line::of_engine(analysed.position(), line, plies)).collect();
    position.value = analysed.value().map(Value::from);
}

fn annotated_line(start: &VariantPosition, source: &pgn::Line) -> Line {
    let mut line = Line::new(start, source.nodes.iter().map(|node| node.played));
    line.comment = comment(&source.comments);
    let mut before = start.clone();
    for (mv, node) in line.moves.iter_mut().zip(&source.nodes) {
        mv.comment = comment(&node.comments);
        mv.glyph = node
            .nags
            .iter()
            .find_map(|nag| GLYPHS.get(usize::from(nag.0).checked_sub(1)?).copied());
        let variations = node.variations.iter().filter(|variation| !variation.nodes.is_empty());
        mv.variations = variations.map(|variation| annotated_line(&before, variation)).collect();
        // `Line::new` has played the move, so it is legal.
        let _ = before.play_san(node.played.san());
    }
    line
}

/// The comments as one text, without `[%clk 0:03:00]` and its like.
fn comment(comments: &[String]) -> Option<String> {
    let mut words = Vec::new();
    for comment in comments {
        let mut parts = comment.split("[%");
        words.extend(parts.next().unwrap_or_default().split_whitespace());
        for part in parts {
            words.extend(part.split_once(']').map_or(part, |(_, rest)| rest).split_whitespace());
        }
    }
    (!words.is_empty()).then(|| words.join(" "))
}

fn seconds(time: Option<Duration>) -> Option<f64> {
    Some(time?.as_millis() as f64 / 1000.0)
}
