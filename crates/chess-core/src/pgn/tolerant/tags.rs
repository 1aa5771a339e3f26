//! Tags, however their values are quoted.

use alloc::{borrow::ToOwned, string::String};

use super::markup::SOFT_BREAK;
use crate::pgn::{
    Tag,
    scan::{split_tag_value, trim_within_line},
    token::is_tag_name,
};

/// The longest tag that is looked for if its quotes are not right.
const MAX_LOOSE_BYTES: usize = 400;
const QUOTES: [char; 11] = ['"', '\'', '“', '”', '„', '‘', '’', '«', '»', '″', '`'];
/// These are tags even without quotes, and where no other tag is near.
const USUAL_NAMES: [&str; 12] = [
    "Event",
    "Site",
    "Date",
    "Round",
    "White",
    "Black",
    "Result",
    "FEN",
    "SetUp",
    "Variant",
    "ECO",
    "TimeControl",
];

pub(super) struct Found {
    pub(super) len: usize,
    pub(super) name: String,
    pub(super) value: String,
}

/// What stands before a `[`. Without quotes, only that tells a tag from a remark in brackets.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Before {
    Tag,
    LineStart,
    Other,
}

/// The name after a `[`, and the text after that.
fn split_name(text: &str) -> Option<(&str, &str)> {
    let inside = trim_within_line(text.strip_prefix('[')?);
    let end = inside.find(|c| !is_tag_name(c)).unwrap_or(inside.len());
    (end > 0).then(|| inside.split_at(end))
}

/// The name, the escaped value and the length of a tag that is as it should be.
fn quoted(text: &str) -> Option<(&str, &str, usize)> {
    let (name, rest) = split_name(text)?;
    let value = trim_within_line(rest).strip_prefix(['"', '“', '„'])?;
    // A value does not go on into the next tag, which also keeps the time linear.
    let next_tag = value.match_indices(['[', '\n', SOFT_BREAK]).find(|&(at, mark)| {
        mark != "["
            || split_name(&value[at..])
                .is_some_and(|(_, rest)| trim_within_line(rest).starts_with(['"', '“', '„']))
    });
    let line = &value[..next_tag.map_or(value.len(), |(at, _)| at)];
    let (escaped, after) = split_tag_value(line, true)?;
    Some((name, escaped, text.len() - value.len() + line.len() - after.len()))
}

pub(super) fn quoted_len(text: &str) -> Option<usize> {
    quoted(text).map(|(_, _, len)| len)
}

pub(super) fn at_start(text: &str, before: Before) -> Option<Found> {
    let Some((name, escaped, len)) = quoted(text) else { return loose(text, before) };
    // A spreadsheet doubles the quotes.
    let escaped = escaped
        .strip_prefix('"')
        .and_then(|inner| inner.strip_suffix('"'))
        .filter(|inner| !inner.ends_with('\\'))
        .unwrap_or(escaped);
    let name = name.trim_end_matches([':', '=']);
    Some(Found { len, name: name.to_owned(), value: Tag { name, escaped }.value().into_owned() })
        .filter(|found| !found.name.is_empty())
}

fn loose(whole: &str, before: Before) -> Option<Found> {
    let text = &whole[..whole.floor_char_boundary(MAX_LOOSE_BYTES)];
    let inside = trim_within_line(&text[1..]);
    let (name, rest) =
        inside.split_at(inside.find(|c: char| !c.is_ascii_alphanumeric() && c != '_')?);
    let rest = trim_within_line(trim_within_line(rest).trim_start_matches([':', '=']));
    let is_usual = USUAL_NAMES.iter().any(|usual| usual.eq_ignore_ascii_case(name));
    let is_tag = match before {
        _ if !name.starts_with(|c: char| c.is_ascii_alphabetic()) => false,
        _ if rest.trim_start_matches('\\').starts_with(QUOTES) => true,
        Before::Tag => is_usual || name.starts_with(char::is_uppercase),
        Before::LineStart => {
            is_usual && super::endings::of(rest.split(' ').next().unwrap_or(rest)).is_none()
        }
        Before::Other => false,
    };
    if !is_tag {
        return None;
    }
    let (value, len) = split_loose_value(rest)?;
    let value = value.replace("\\\"", "\"");
    let value =
        value.trim().trim_matches(QUOTES).replace(['\n', SOFT_BREAK], " ").replace('\r', "");
    Some(Found { len: text.len() - rest.len() + len, name: name.to_owned(), value })
}

/// The value, and its length with what closes it.
fn split_loose_value(text: &str) -> Option<(&str, usize)> {
    let mut line_ends =
        text.match_indices(['\n', SOFT_BREAK]).map(|(at, _)| at).chain([text.len()]);
    let line = &text[..line_ends.next()?];
    // A crazyhouse FEN has brackets of its own.
    let closes = |&(at, _): &(usize, &str)| {
        line[..at].matches('[').count() <= line[..at].matches(']').count()
    };
    if let Some((end, _)) = line.match_indices(']').find(closes) {
        return Some((&line[..end], end + 1));
    }
    // Mail programs break a long tag in two.
    let two_lines = text[..line_ends.next().unwrap_or(line.len())].trim_end();
    match two_lines.strip_suffix("\"]") {
        Some(value) if !value.contains('[') => Some((value, two_lines.len())),
        _ => line.starts_with(QUOTES).then_some((line, line.len())),
    }
}
