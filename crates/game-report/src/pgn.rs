//! A report inside the game's own PGN. What is added has a mark, by which the next analysis finds
//! and replaces it.

use std::{collections::BTreeSet, ops::RangeInclusive};

use chess_core::{
    Color,
    pgn::{Game, Line, Nag, Node},
};
use game_review::{Candidate, Judgement, Ply, Praise, Reason, Report, Value};
use saved_text::printable;

const EVAL: &str = "[%eval ";
/// Marks what an analysis has added: a line, at its first move, a verdict or praise. After the last
/// two it also holds the number of the glyph, if the analysis has added that.
const MARK: &str = "[%rookery";
/// The glyphs `!`, `?`, `!!`, `??`, `!?` and `?!`.
const MOVE_GLYPHS: RangeInclusive<u8> = 1..=6;
const VERDICT_END: &str = " was best.";
const REASON_START: &str = "Why not ";
const REASON_MARK: &str = "[%rookery why";
/// This text follows the name of the winner. `[%eval]` has no form for a win of unknown length.
const TABLEBASE_END: &str = " wins by tablebase.";

pub(crate) fn annotated(report: &Report) -> Game {
    let mut game = report.game().clone();
    for (_, value) in &mut game.tags {
        *value = printable(value);
    }
    make_printable(&mut game.mainline);
    // Other programs object to a mate whose result is unknown.
    if game.outcome != report.outcome() {
        game.outcome = report.outcome();
        for (name, value) in &mut game.tags {
            if name.eq_ignore_ascii_case("Result") {
                *value = report.result();
            }
        }
    }
    if let Some(opening) = report.opening()
        && game.tag("ECO").is_none()
        && game.tag("Opening").is_none()
    {
        game.tags
            .extend([("ECO".into(), opening.eco.into()), ("Opening".into(), opening.name.into())]);
    }
    for (node, ply) in game.mainline.nodes.iter_mut().zip(report.plies()) {
        // A move that has no analysis this time keeps its earlier one.
        if ply.after().value().is_none() && ply.accuracy().is_none() {
            continue;
        }
        remove_analysis(node);
        if let Some(value) = ply.after().value().map(value_comment) {
            match node.comments.first_mut() {
                Some(first) => first.insert_str(0, &format!("{value} ")),
                None => node.comments.push(value),
            }
        }
        if let Some(judgement) = ply.judgement() {
            add_verdict(node, ply, judgement);
        } else if let Some(praise) = ply.praise()
            && let Some(nag) = praise.nag()
        {
            let mark = add_glyph(node, nag);
            node.comments.push(format!("{}. {mark}", praise.words()));
        }
    }
    game
}

/// The PGN may go to a terminal.
fn make_printable(line: &mut Line) {
    let clean = |comments: &mut Vec<String>| {
        for comment in comments.iter_mut() {
            *comment = printable(comment).trim().into();
        }
        comments.retain(|comment| !comment.is_empty());
    };
    clean(&mut line.comments);
    for node in &mut line.nodes {
        clean(&mut node.comments);
        node.variations.iter_mut().for_each(make_printable);
    }
}

/// If the user has already written a glyph, a verdict or the line, no second one is added.
fn add_verdict(node: &mut Node, ply: Ply<'_>, judgement: Judgement) {
    let Some(best) = ply.better().find_map(|line| line.moves.first()) else { return };
    if !node.comments.iter().any(|comment| unwrapped(comment).contains(VERDICT_END)) {
        let mark = add_glyph(node, judgement.nag());
        node.comments.push(format!("{judgement}. {}{VERDICT_END} {mark}", best.san()));
        if let Some(Reason { sentence, .. }) = ply.reason() {
            node.comments
                .push(format!("{REASON_START}{}? {sentence} {REASON_MARK}]", node.played.san()));
        }
    }
    for candidate in ply.better() {
        let mut first_moves = node.variations.iter().filter_map(|line| line.nodes.first());
        if !first_moves.any(|first| candidate.starts_with(first.played)) {
            node.variations.push(variation(candidate));
        }
    }
}

/// Adds the glyph unless the move has one, and returns the mark that says so.
fn add_glyph(node: &mut Node, nag: Nag) -> String {
    if node.nags.iter().any(|nag| MOVE_GLYPHS.contains(&nag.0)) {
        return format!("{MARK}]");
    }
    node.nags.insert(0, nag);
    format!("{MARK} {}]", nag.0)
}

fn value_comment(value: Value) -> String {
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

/// The main line without what an earlier analysis has added.
pub(crate) fn own_annotations(game: &Game) -> Line {
    let mut line = game.mainline.clone();
    line.nodes.iter_mut().for_each(remove_analysis);
    line
}

/// The comments that no analysis has added.
pub(crate) fn own_comments(node: &Node) -> Vec<String> {
    let mut copy = Node::from(node.played);
    copy.comments.clone_from(&node.comments);
    remove_analysis(&mut copy);
    copy.comments
}

fn remove_analysis(node: &mut Node) {
    for comment in &mut node.comments {
        remove_marked(comment, EVAL, str::len);
        for winner in Color::ALL {
            remove_marked(comment, &format!("{winner}{TABLEBASE_END} {MARK}"), str::len);
        }
        remove_marked(comment, REASON_MARK, |text| text.rfind(REASON_START).unwrap_or(text.len()));
        let mut glyphs = remove_marked(comment, &format!("{VERDICT_END} {MARK}"), verdict_start);
        for praise in Praise::ALL {
            glyphs.extend(remove_marked(comment, &format!("{}. {MARK}", praise.words()), str::len));
        }
        let ours: BTreeSet<u8> = glyphs.iter().flat_map(|glyph| glyph.trim().parse()).collect();
        if !ours.is_empty() {
            node.nags.retain(|nag| !ours.contains(&nag.0));
        }
    }
    node.comments.retain(|comment| !comment.is_empty());
    node.variations.retain(|line| !is_from_analysis(line));
}

/// Undoes the line breaks that other programs put in comments. The length stays the same.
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
fn remove_marked(comment: &mut String, opening: &str, start: fn(&str) -> usize) -> Vec<String> {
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

/// Whether an analysis has added this line, and the user has not changed it since.
fn is_from_analysis(line: &Line) -> bool {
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
