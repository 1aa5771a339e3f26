//! Recognising one token, however it is spelt.

use memchr::{memchr2, memchr3};

use super::{Tag, Token, token};
use crate::San;

/// What stands at the start of a text: its length, and its token if it makes one.
pub(super) type Scanned<'a> = (usize, Option<Token<'a>>);

/// `None` if the text is empty or more of it is needed.
pub(super) fn scan(text: &str, finished: bool) -> Option<Scanned<'_>> {
    Some(match text.as_bytes().first()? {
        b'{' => comment(text, finished)?,
        b'[' => tag(text, finished)?,
        b'(' => (1, Some(Token::VariationStart)),
        b')' => (1, Some(Token::VariationEnd)),
        b';' => {
            first_line(text, finished).map(|line| (line.len(), Some(Token::Comment(&line[1..]))))?
        }
        b'%' => (first_line(text, finished)?.len(), None),
        _ => match move_number_len(text) {
            Some(len) => (len, None),
            None => word(first_word(text, finished)?),
        },
    })
}

fn first_line(text: &str, finished: bool) -> Option<&str> {
    memchr2(b'\n', b'\r', text.as_bytes()).map(|end| &text[..end]).or(finished.then_some(text))
}

fn comment(text: &str, finished: bool) -> Option<Scanned<'_>> {
    let mut end = 0;
    loop {
        let Some(skip) = memchr3(b'}', b'\n', b'\r', &text.as_bytes()[end + 1..]) else {
            return finished.then_some((text.len(), Some(Token::UnclosedComment)));
        };
        end += 1 + skip;
        if text.as_bytes()[end] == b'}' {
            return Some((end + 1, Some(Token::Comment(&text[1..end]))));
        }
        // One lost brace must not swallow the games that follow.
        if text[end + 1..].starts_with("[Event \"") {
            return Some((end, Some(Token::UnclosedComment)));
        }
    }
}

/// It looks no further than it reads, since one line may hold any number of tags.
fn tag(text: &str, finished: bool) -> Option<Scanned<'_>> {
    let inside = trim_within_line(&text[1..]);
    let (name, rest) =
        inside.split_at(inside.find(|c| !token::is_tag_name(c)).unwrap_or(inside.len()));
    let value = trim_within_line(rest).strip_prefix(['"', '“', '„']).filter(|_| !name.is_empty());
    match value.and_then(|value| split_tag_value(value, finished)) {
        Some((escaped, after)) => {
            Some((text.len() - after.len(), Some(Token::Tag(Tag { name, escaped }))))
        }
        None => Some((first_line(text, finished)?.len(), Some(Token::MalformedTag))),
    }
}

pub(super) fn trim_within_line(text: &str) -> &str {
    text.trim_start_matches(|c: char| c.is_whitespace() && !matches!(c, '\n' | '\r'))
}

/// The value ends at the first quote that a `]` follows, since many programs escape nothing. An
/// escaped quote counts only where the line has no other, as in `"C:\games\"]`.
pub(super) fn split_tag_value(text: &str, finished: bool) -> Option<(&str, &str)> {
    let mut escaped_end = None;
    for (at, mark) in text.match_indices(['"', '”', '“', '\n', '\r']) {
        if matches!(mark, "\n" | "\r") {
            return escaped_end;
        }
        let Some(after) = trim_within_line(&text[at + mark.len()..]).strip_prefix(']') else {
            continue;
        };
        let value = &text[..at];
        if (value.len() - value.trim_end_matches('\\').len()).is_multiple_of(2) {
            return Some((value, after));
        }
        escaped_end = Some((value, after));
    }
    escaped_end.filter(|_| finished)
}

/// Digits and dots with more text behind them. They are passed over without a look at the rest of
/// the word, which may be any number of further ones.
fn move_number_len(text: &str) -> Option<usize> {
    let after_digits = text.trim_start_matches(|c: char| c.is_ascii_digit());
    let rest = after_digits.trim_start_matches(['.', '…']);
    let may_be_draw = text
        .strip_prefix("0.5")
        .is_some_and(|rest| rest.is_empty() || rest.starts_with(token::DASHES));
    (rest.len() < after_digits.len() && !rest.is_empty() && !may_be_draw)
        .then(|| text.len() - rest.len())
}

/// At least one character, and all up to the next that can start a token.
fn first_word(text: &str, finished: bool) -> Option<&str> {
    let mut chars = text.char_indices();
    let (_, first) = chars.next()?;
    if is_blank(first) {
        return Some(&text[..first.len_utf8()]);
    }
    let ends_word = |&(_, c): &(usize, char)| is_blank(c) || "{}[();$*".contains(c);
    chars.find(ends_word).map(|(end, _)| &text[..end]).or(finished.then_some(text))
}

/// Beside white space: the marks that joined files and old editors leave, and commas.
pub(super) fn is_blank(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}' | '\u{1a}' | '\0' | ',')
}

fn word(word: &str) -> Scanned<'_> {
    if let Some(outcome) = token::result(word) {
        return (word.len(), Some(Token::Result(outcome)));
    }
    let after_digits = word.trim_start_matches(|c: char| c.is_ascii_digit());
    let after_number = after_digits.trim_start_matches(['.', '…']);
    if after_number.len() < after_digits.len() || after_digits.is_empty() && word != "0000" {
        return (word.len() - after_number.len(), None);
    }
    if let Some(nag) = token::nag(word) {
        return (word.len(), Some(Token::Nag(nag)));
    }
    if word.starts_with(is_blank) || matches!(word.trim_end_matches('+'), "e.p." | "ep" | "") {
        return (word.len(), None);
    }
    // The longest glyph that leaves a move before it becomes the next token.
    let glyphs = word.char_indices().skip(2).take(12).map(|(at, _)| at);
    let mut ends = glyphs.filter(|&at| is_glued_glyph(&word[at..])).chain([word.len()]);
    let found =
        ends.find_map(|end| Some((end, Some(Token::Move(word[..end].parse::<San>().ok()?)))));
    found.unwrap_or((word.len(), Some(Token::Word(word))))
}

/// `N` and `=` are left out, being part of a promotion as well.
fn is_glued_glyph(text: &str) -> bool {
    !matches!(text, "N" | "=") && token::nag(text).is_some()
}
