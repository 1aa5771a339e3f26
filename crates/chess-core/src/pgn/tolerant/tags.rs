//! Tags, however their values are quoted.

use alloc::{borrow::ToOwned, string::String};

use super::{endings::Ending, markup::SOFT_BREAK};
use crate::pgn::{
    Tag,
    scan::{OPENING_QUOTES, TextEnd, split_tag_value, trim_within_line},
    token::is_tag_name,
};

/// The longest tag that is looked for if its quotes are not right.
const MAX_BADLY_QUOTED_BYTES: usize = 400;
const QUOTES: [char; 11] = ['"', '\'', '“', '”', '„', '‘', '’', '«', '»', '″', '`'];
/// A line that starts with one of these names is a tag even without quotes, and even if no tag
/// precedes it.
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

pub(super) struct FoundTag {
    pub(super) len: usize,
    pub(super) name: String,
    pub(super) value: String,
}

/// What stands before a `[`. Without quotes, only this shows whether it opens a tag or a remark.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Context {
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

/// A tag with the usual quotes around its value, and its length.
fn well_quoted(text: &str) -> Option<(Tag<'_>, usize)> {
    let (name, rest) = split_name(text)?;
    let value = trim_within_line(rest).strip_prefix(OPENING_QUOTES)?;
    let searched = up_to_next_tag_or_line(value);
    let (escaped, after) = split_tag_value(searched, TextEnd::Final)?;
    let value_start = text.len() - value.len();
    Some((Tag { name, escaped }, value_start + searched.len() - after.len()))
}

/// A value cannot continue into the next tag. Stopping there also keeps the time linear.
fn up_to_next_tag_or_line(text: &str) -> &str {
    let starts_tag = |text| {
        split_name(text).is_some_and(|(_, rest)| trim_within_line(rest).starts_with(OPENING_QUOTES))
    };
    for (at, mark) in text.match_indices(['[', '\n', SOFT_BREAK]) {
        if mark != "[" || starts_tag(&text[at..]) {
            return &text[..at];
        }
    }
    text
}

pub(super) fn well_quoted_len(text: &str) -> Option<usize> {
    well_quoted(text).map(|(_, len)| len)
}

/// The tag that begins with the `[` at the start of `text`, if it is one.
pub(super) fn at_start(text: &str, context: Context) -> Option<FoundTag> {
    let Some((mut tag, len)) = well_quoted(text) else { return badly_quoted(text, context) };
    // A spreadsheet doubles the quotes.
    if let Some(inner) = tag.escaped.strip_prefix('"').and_then(|inner| inner.strip_suffix('"'))
        && !inner.ends_with('\\')
    {
        tag.escaped = inner;
    }
    let name = tag.name.trim_end_matches([':', '=']);
    if name.is_empty() {
        return None;
    }
    Some(FoundTag { len, name: name.to_owned(), value: tag.value().into_owned() })
}

fn badly_quoted(whole: &str, context: Context) -> Option<FoundTag> {
    let text = &whole[..whole.floor_char_boundary(MAX_BADLY_QUOTED_BYTES)];
    let inside = trim_within_line(&text[1..]);
    let (name, rest) =
        inside.split_at(inside.find(|c: char| !c.is_ascii_alphanumeric() && c != '_')?);
    let rest = trim_within_line(trim_within_line(rest).trim_start_matches([':', '=']));
    let is_usual = USUAL_NAMES.iter().any(|usual| usual.eq_ignore_ascii_case(name));
    let is_tag = match context {
        _ if !name.starts_with(|c: char| c.is_ascii_alphabetic()) => false,
        _ if rest.trim_start_matches('\\').starts_with(QUOTES) => true,
        Context::Tag => is_usual || name.starts_with(char::is_uppercase),
        // `[Black resigns]` is a remark.
        Context::LineStart => {
            is_usual && Ending::of_word(rest.split(' ').next().unwrap_or(rest)).is_none()
        }
        Context::Other => false,
    };
    if !is_tag {
        return None;
    }
    let (value, len) = split_badly_quoted_value(rest)?;
    let value = value.replace("\\\"", "\"");
    let value =
        value.trim().trim_matches(QUOTES).replace(['\n', SOFT_BREAK], " ").replace('\r', "");
    Some(FoundTag { len: text.len() - rest.len() + len, name: name.to_owned(), value })
}

/// The value at the start of `text`, and the length up to the end of the tag.
fn split_badly_quoted_value(text: &str) -> Option<(&str, usize)> {
    let mut line_ends =
        text.match_indices(['\n', SOFT_BREAK]).map(|(at, _)| at).chain([text.len()]);
    let line = &text[..line_ends.next()?];
    // A crazyhouse FEN has brackets of its own.
    let mut open_brackets = 0;
    for (at, bracket) in line.match_indices(['[', ']']) {
        match bracket {
            "[" => open_brackets += 1,
            _ if open_brackets == 0 => return Some((&line[..at], at + 1)),
            _ => open_brackets -= 1,
        }
    }
    // Mail programs break a long tag in two.
    let two_lines = text[..line_ends.next().unwrap_or(line.len())].trim_end();
    match two_lines.strip_suffix("\"]") {
        Some(value) if !value.contains('[') => Some((value, two_lines.len())),
        _ => line.starts_with(QUOTES).then_some((line, line.len())),
    }
}
