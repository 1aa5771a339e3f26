//! A report inside the game's own PGN. What is added has a mark, by which the next analysis finds
//! and replaces it.

use std::collections::BTreeSet;

use chess_core::{
    Color,
    pgn::{Game, Line, Nag, Node},
};

use crate::{Candidate, Judgement, Report, eval::Shown, report::Ply};

const EVAL: &str = "[%eval ";
/// On a line's first move, and after a verdict. There it names the glyph, if that is ours too.
const MARK: &str = "[%rookery";
const VERDICT_END: &str = " was best.";
/// After the winner. `[%eval]` has no form for a win of unknown length.
const TABLEBASE_END: &str = " wins by tablebase.";

pub(crate) fn annotated(report: &Report) -> Game {
    let mut game = report.game.clone();
    // Other programs object to a mate whose result is unknown.
    if game.outcome != report.outcome() {
        game.outcome = report.outcome();
        let tags = game.tags.iter_mut().filter(|(name, _)| name.eq_ignore_ascii_case("Result"));
        tags.for_each(|(_, value)| *value = report.result());
    }
    for (node, ply) in game.mainline.nodes.iter_mut().zip(report.plies()) {
        // What could not be analysed this time keeps what it has.
        if let Some(value) = ply.after.shown().map(value_comment) {
            *node = without_annotations(node);
            match node.comments.first_mut() {
                Some(first) => first.insert_str(0, &format!("{value} ")),
                None => node.comments.push(value),
            }
            ply.judgement().into_iter().for_each(|judgement| add_verdict(node, ply, judgement));
        }
    }
    game
}

/// The user's own glyph, verdict or line is never put beside a second one.
fn add_verdict(node: &mut Node, ply: Ply<'_>, judgement: Judgement) {
    let Some(best) = ply.better().find_map(|line| line.moves.first()) else { return };
    if !node.comments.iter().any(|comment| unwrapped(comment).contains(VERDICT_END)) {
        let glyph =
            node.nags.iter().all(|nag| !(1..=6).contains(&nag.0)).then_some(judgement.glyph().0);
        let added = glyph.map_or(String::new(), |Nag(number)| format!(" {number}"));
        node.nags.splice(..0, glyph);
        node.comments.push(format!("{judgement}. {}{VERDICT_END} {MARK}{added}]", best.san()));
    }
    for candidate in ply.better() {
        let mut first_moves = node.variations.iter().filter_map(|line| line.nodes.first());
        if !first_moves.any(|first| candidate.starts_with(first.played)) {
            node.variations.push(variation(candidate));
        }
    }
}

fn value_comment(value: Shown) -> String {
    match value.tablebase_winner {
        Some(winner) => tablebase_comment(winner),
        None => format!("{EVAL}{value}]"),
    }
}

fn tablebase_comment(winner: Color) -> String {
    format!("{winner}{TABLEBASE_END} {MARK}]")
}

fn variation(candidate: &Candidate) -> Line {
    let mut line = Line::default();
    line.nodes.extend(candidate.moves.iter().copied().map(Node::from));
    if let Some(first) = line.nodes.first_mut() {
        first.comments.push(match candidate.tablebase_winner {
            Some(winner) => tablebase_comment(winner),
            None => format!("{EVAL}{}] {MARK}]", candidate.eval),
        });
    }
    line
}

pub(crate) fn without_annotations(node: &Node) -> Node {
    let mut node = node.clone();
    for comment in &mut node.comments {
        cut_all(comment, EVAL, str::len);
        for winner in Color::ALL {
            cut_all(comment, &format!("{winner}{TABLEBASE_END} {MARK}"), str::len);
        }
        let glyphs = cut_all(comment, &format!("{VERDICT_END} {MARK}"), verdict_start);
        let ours: BTreeSet<u8> = glyphs.iter().flat_map(|glyph| glyph.trim().parse()).collect();
        if !ours.is_empty() {
            node.nags.retain(|nag| !ours.contains(&nag.0));
        }
    }
    node.comments.retain(|comment| !comment.is_empty());
    node.variations.retain(|line| !is_ours(line));
    node
}

/// Other programs break comments into lines. Every byte keeps its place.
fn unwrapped(comment: &str) -> String {
    comment.replace('\n', " ")
}

fn verdict_start(text: &str) -> usize {
    Judgement::ALL
        .iter()
        .filter_map(|kind| text.rfind(&format!("{kind}. ")))
        .max()
        .unwrap_or(text.len())
}

/// Removes each `opening` up to its `]`, and the text before it from where `start` says. Returns
/// what stood between the two.
fn cut_all(comment: &mut String, opening: &str, start: fn(&str) -> usize) -> Vec<String> {
    let searched = unwrapped(comment);
    let (mut kept, mut insides, mut rest) = (String::new(), Vec::new(), searched.as_str());
    while let Some((before, marked)) = rest.split_once(opening)
        && let Some((inside, after)) = marked.split_once(']')
    {
        kept.push_str(&comment[comment.len() - rest.len()..][..start(before)]);
        insides.push(inside.to_owned());
        rest = after.trim_start();
    }
    if !insides.is_empty() {
        kept.push_str(&comment[comment.len() - rest.len()..]);
        *comment = kept.trim_end().into();
    }
    insides
}

/// A line that the user has since written in is theirs.
fn is_ours(line: &Line) -> bool {
    let is_mark = |comment: &str| {
        let after_eval = comment.strip_prefix(EVAL).and_then(|rest| rest.split_once("] "));
        after_eval.is_some_and(|(_, rest)| rest.strip_prefix(MARK) == Some("]"))
            || Color::ALL.into_iter().any(|winner| comment == tablebase_comment(winner))
    };
    let Some((first, rest)) = line.nodes.split_first() else { return false };
    matches!(&first.comments[..], [comment] if is_mark(&unwrapped(comment)))
        && line.comments.is_empty()
        && rest.iter().all(|node| node.comments.is_empty())
        && line.nodes.iter().all(|node| node.nags.is_empty() && node.variations.is_empty())
}
