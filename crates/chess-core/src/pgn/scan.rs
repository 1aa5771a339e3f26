//! Recognising one token, however it is spelt.

use memchr::{memchr2, memchr3};

use super::{Tag, Token, token};
use crate::San;

/// A line that starts like this always begins a game.
pub(super) const EVENT_TAG_START: &str = "[Event \"";
pub(super) const OPENING_QUOTES: [char; 3] = ['"', '“', '„'];

/// Whether the text to scan is all that is left of the input.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) enum TextEnd {
    #[default]
    MayContinue,
    Final,
}

/// What stands at the start of a text.
pub(super) struct Scanned<'a> {
    pub(super) len: usize,
    /// `None` for text that makes no token, such as a move number.
    pub(super) token: Option<Token<'a>>,
}

impl<'a> Scanned<'a> {
    pub(super) fn token(len: usize, token: Token<'a>) -> Scanned<'a> {
        Scanned { len, token: Some(token) }
    }

    fn skipped(len: usize) -> Scanned<'a> {
        Scanned { len, token: None }
    }
}

/// Scans the start of `text`. Returns `None` if the text is empty, or if more of it is needed.
pub(super) fn scan(text: &str, text_end: TextEnd) -> Option<Scanned<'_>> {
    Some(match text.as_bytes().first()? {
        b'{' => comment(text, text_end)?,
        b'[' => tag(text, text_end)?,
        b'(' => Scanned::token(1, Token::VariationStart),
        b')' => Scanned::token(1, Token::VariationEnd),
        b';' => {
            let line = first_line(text, text_end)?;
            Scanned::token(line.len(), Token::Comment(&line[1..]))
        }
        b'%' => Scanned::skipped(first_line(text, text_end)?.len()),
        _ => match move_number_len(text) {
            Some(len) => Scanned::skipped(len),
            None => word(first_word(text, text_end)?),
        },
    })
}

fn first_line(text: &str, text_end: TextEnd) -> Option<&str> {
    match memchr2(b'\n', b'\r', text.as_bytes()) {
        Some(end) => Some(&text[..end]),
        None if text_end == TextEnd::Final => Some(text),
        None => None,
    }
}

fn comment(text: &str, text_end: TextEnd) -> Option<Scanned<'_>> {
    let mut end = 0;
    while let Some(skip) = memchr3(b'}', b'\n', b'\r', &text.as_bytes()[end + 1..]) {
        end += 1 + skip;
        if text.as_bytes()[end] == b'}' {
            return Some(Scanned::token(end + 1, Token::Comment(&text[1..end])));
        }
        // If the `}` is missing, the comment must not include the games that follow.
        if text[end + 1..].starts_with(EVENT_TAG_START) {
            return Some(Scanned::token(end, Token::UnclosedComment));
        }
    }
    match text_end {
        TextEnd::Final => Some(Scanned::token(text.len(), Token::UnclosedComment)),
        TextEnd::MayContinue => None,
    }
}

/// This does not look for the end of the line first. One line may hold any number of tags, so that
/// would take quadratic time.
fn tag(text: &str, text_end: TextEnd) -> Option<Scanned<'_>> {
    let inside = trim_within_line(&text[1..]);
    let name_len = inside.find(|c| !token::is_tag_name(c)).unwrap_or(inside.len());
    let (name, rest) = inside.split_at(name_len);
    if !name.is_empty()
        && let Some(value) = trim_within_line(rest).strip_prefix(OPENING_QUOTES)
        && let Some((escaped, after)) = split_tag_value(value, text_end)
    {
        return Some(Scanned::token(text.len() - after.len(), Token::Tag(Tag { name, escaped })));
    }
    Some(Scanned::token(first_line(text, text_end)?.len(), Token::MalformedTag))
}

/// Removes white space from the start of `text`, but no line break.
pub(super) fn trim_within_line(text: &str) -> &str {
    text.trim_start_matches(|c: char| c.is_whitespace() && !matches!(c, '\n' | '\r'))
}

/// Splits the text after a tag's opening quote into the value and the text after the `]`.
///
/// The value ends at the first quote that a `]` follows, since many programs escape nothing. An
/// escaped quote counts only where the line has no other, as in `"C:\games\"]`.
pub(super) fn split_tag_value(text: &str, text_end: TextEnd) -> Option<(&str, &str)> {
    let mut escaped_end = None;
    for (at, mark) in text.match_indices(['"', '”', '“', '\n', '\r']) {
        if matches!(mark, "\n" | "\r") {
            return escaped_end;
        }
        let Some(after) = trim_within_line(&text[at + mark.len()..]).strip_prefix(']') else {
            continue;
        };
        let value = &text[..at];
        let backslashes = value.len() - value.trim_end_matches('\\').len();
        if backslashes.is_multiple_of(2) {
            return Some((value, after));
        }
        escaped_end = Some((value, after));
    }
    if text_end == TextEnd::Final { escaped_end } else { None }
}

/// The length of digits and dots that more text follows. This does not look for the end of the
/// word, since that would take quadratic time on `1.1.1.1`.
fn move_number_len(text: &str) -> Option<usize> {
    let after_digits = text.trim_start_matches(|c: char| c.is_ascii_digit());
    let rest = after_digits.trim_start_matches(['.', '…']);
    let may_be_draw = text
        .strip_prefix("0.5")
        .is_some_and(|rest| rest.is_empty() || rest.starts_with(token::DASHES));
    let has_dots = rest.len() < after_digits.len();
    (has_dots && !rest.is_empty() && !may_be_draw).then(|| text.len() - rest.len())
}

/// The text up to the next blank or start of a token. It has at least one character.
fn first_word(text: &str, text_end: TextEnd) -> Option<&str> {
    let mut chars = text.char_indices();
    let (_, first) = chars.next()?;
    if is_blank(first) {
        return Some(&text[..first.len_utf8()]);
    }
    match chars.find(|&(_, c)| is_blank(c) || "{}[();$*".contains(c)) {
        Some((end, _)) => Some(&text[..end]),
        None if text_end == TextEnd::Final => Some(text),
        None => None,
    }
}

/// White space, commas, and the invisible characters that joined files and old editors leave.
pub(super) fn is_blank(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}' | '\u{1a}' | '\0' | ',')
}

fn word(word: &str) -> Scanned<'_> {
    if word == "*" {
        return Scanned::token(word.len(), Token::Result(None));
    }
    if let Some(outcome) = token::outcome(word) {
        return Scanned::token(word.len(), Token::Result(Some(outcome)));
    }
    let after_digits = word.trim_start_matches(|c: char| c.is_ascii_digit());
    let after_number = after_digits.trim_start_matches(['.', '…']);
    let has_dots = after_number.len() < after_digits.len();
    // `0000` is the null move.
    let is_bare_number = after_digits.is_empty() && word != "0000";
    if has_dots || is_bare_number {
        return Scanned::skipped(word.len() - after_number.len());
    }
    if let Some(nag) = token::nag(word) {
        return Scanned::token(word.len(), Token::Nag(nag));
    }
    if word.starts_with(is_blank) || matches!(word.trim_end_matches('+'), "e.p." | "ep" | "") {
        return Scanned::skipped(word.len());
    }
    move_or_word(word)
}

/// A glyph may follow a move without a space, as in `Nf3!?`. The longest glyph that leaves a move
/// before it is left for the next token.
fn move_or_word(word: &str) -> Scanned<'_> {
    const MIN_MOVE_CHARS: usize = 2;
    const MAX_MOVE_CHARS: usize = 13;
    for (end, _) in word.char_indices().take(MAX_MOVE_CHARS + 1).skip(MIN_MOVE_CHARS) {
        if is_attached_glyph(&word[end..])
            && let Ok(san) = word[..end].parse::<San>()
        {
            return Scanned::token(end, Token::Move(san));
        }
    }
    match word.parse::<San>() {
        Ok(san) => Scanned::token(word.len(), Token::Move(san)),
        Err(_) => Scanned::token(word.len(), Token::Word(word)),
    }
}

/// `N` and `=` do not count, since they may be part of a promotion.
fn is_attached_glyph(text: &str) -> bool {
    !matches!(text, "N" | "=") && token::nag(text).is_some()
}
