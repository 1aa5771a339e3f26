//! The tokens of PGN, and the many ways people spell them.

use alloc::{borrow::Cow, string::String};

use super::Nag;
use crate::{Color, Outcome, San};

/// A piece of PGN. Move numbers and white space make no token.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Token<'a> {
    /// `[Name "value"]`.
    Tag(Tag<'a>),
    /// A move, not yet checked against a position.
    Move(San),
    /// `$1`, or a sign such as `!` or `+-`.
    Nag(Nag),
    /// The text in braces or after a semicolon, untrimmed.
    Comment(&'a str),
    /// `(`.
    VariationStart,
    /// `)`.
    VariationEnd,
    /// `1-0`, `0-1`, `1/2-1/2`, or `*` for none.
    Result(Option<Outcome>),
    /// A word that has no meaning in PGN.
    Word(&'a str),
    /// A line that starts with `[` and is not a tag.
    MalformedTag,
    /// A `{` that is still open where the next game or the end of the input comes.
    UnclosedComment,
    /// Something longer than [`MAX_TOKEN_BYTES`](super::MAX_TOKEN_BYTES).
    TooLong,
}

/// A tag pair.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Tag<'a> {
    pub(super) name: &'a str,
    pub(super) escaped: &'a str,
}

impl<'a> Tag<'a> {
    /// The name.
    #[inline]
    pub fn name(self) -> &'a str {
        self.name
    }

    /// The value, with the escapes `\"` and `\\` replaced. Any other backslash stands for itself.
    pub fn value(self) -> Cow<'a, str> {
        if !self.escaped.contains('\\') {
            return Cow::Borrowed(self.escaped);
        }
        let mut value = String::with_capacity(self.escaped.len());
        let mut chars = self.escaped.chars().peekable();
        while let Some(c) = chars.next() {
            if c == '\\'
                && let Some(escaped) = chars.next_if(|next| matches!(next, '"' | '\\'))
            {
                value.push(escaped);
            } else {
                value.push(c);
            }
        }
        Cow::Owned(value)
    }
}

/// What stands between the two scores of a result.
pub(super) const DASHES: [char; 6] = ['-', '–', '—', '‑', '−', ':'];

/// The win or draw that `word` spells.
pub(super) fn outcome(word: &str) -> Option<Outcome> {
    if matches!(word, "1/2" | "½") {
        return Some(Outcome::Draw);
    }
    match word.split_once(DASHES)? {
        ("1", "0") => Some(Outcome::Win(Color::White)),
        ("0", "1") => Some(Outcome::Win(Color::Black)),
        ("1/2", "1/2") | ("½", "½") | ("0.5", "0.5") => Some(Outcome::Draw),
        _ => None,
    }
}

/// The glyph that `word` spells, as a sign or as `$` and a number.
pub(super) fn nag(word: &str) -> Option<Nag> {
    Some(Nag(match word {
        "!" => 1,
        "?" => 2,
        "!!" | "‼" => 3,
        "??" | "⁇" => 4,
        "!?" | "⁉" => 5,
        "?!" | "⁈" => 6,
        "□" => 7,
        "=" => 10,
        "∞" => 13,
        "+=" | "+/=" | "⩲" => 14,
        "=+" | "=/+" | "⩱" => 15,
        "+/-" | "±" => 16,
        "-/+" | "∓" => 17,
        "+-" | "+−" => 18,
        "-+" | "−+" => 19,
        "N" => 146,
        _ => word.strip_prefix('$')?.parse().ok()?,
    }))
}

pub(super) fn is_tag_name(c: char) -> bool {
    c.is_ascii_alphanumeric() || matches!(c, '_' | '+' | '#' | '=' | ':' | '-')
}
