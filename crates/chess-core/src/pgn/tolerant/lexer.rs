//! Cutting a passage into tokens. This never fails: unknown text becomes words and notes.

use alloc::vec::Vec;

use super::{
    budget::Budget,
    glyphs,
    markup::SOFT_BREAK,
    positions,
    results::{self, FoundResult},
    shapes,
    tags::{self, Context},
    tokens::{Break, Dots, Kind, Number, Token, Tokens},
};
use crate::{
    San,
    pgn::scan::{EVENT_TAG_START, is_blank, trim_within_line},
};

/// The longest remark in brackets that becomes one note.
const MAX_NOTE_BYTES: usize = 400;
/// Each bracket that stays open has the text after it searched again.
const MAX_NOTE_DEPTH: usize = 4;
/// No move is longer, however it is written.
const MAX_MOVE_BYTES: usize = 32;
const SMILEYS: [&str; 6] = [":)", ":(", ";)", ":-)", ":-(", ";-)"];
/// These characters are skipped, even directly after a move.
const PUNCTUATION: [char; 10] = ['.', '…', ':', '"', '”', '\'', '_', '-', '–', '*'];

pub(super) fn lex<'a>(source: &'a str, first_line: u64, budget: &'a Budget<'a>) -> Tokens<'a> {
    let tokens = Tokens { source, first_line, all: Vec::new(), tags: Vec::new(), budget };
    let mut lexer = Lexer {
        tokens,
        offset: 0,
        lines: 0,
        break_before: Break::Paragraph,
        open_variations: Vec::new(),
        has_spaced_letters: false,
    };
    while lexer.skip_blanks() {
        lexer.read_token();
    }
    lexer.tokens
}

struct Lexer<'a> {
    tokens: Tokens<'a>,
    /// The byte offset of the text that is not read yet.
    offset: usize,
    /// The number of line breaks before `offset`.
    lines: u32,
    break_before: Break,
    /// The indices of the variations that are not closed yet.
    open_variations: Vec<usize>,
    /// Whether this game has had a move such as `N f3`.
    has_spaced_letters: bool,
}

impl<'a> Lexer<'a> {
    fn rest(&self) -> &'a str {
        &self.tokens.source[self.offset..]
    }

    fn last_kind(&self) -> Option<Kind> {
        self.tokens.all.last().map(|token| token.kind)
    }

    fn push(&mut self, kind: Kind, len: usize) {
        let (start, end) = (self.offset as u32, (self.offset + len) as u32);
        self.tokens.all.push(Token {
            kind,
            start,
            end,
            lines_before: self.lines,
            break_before: self.break_before,
        });
        self.lines += self.rest()[..len].matches('\n').count() as u32;
        self.offset += len;
        self.break_before = Break::None;
    }

    /// Skips to the next token, and returns whether there is one.
    fn skip_blanks(&mut self) -> bool {
        while let Some(first) = self.rest().chars().next() {
            match first {
                '\n' | SOFT_BREAK => {
                    if first == '\n' {
                        self.lines += 1;
                    }
                    self.break_before = if self.break_before == Break::None {
                        Break::Line
                    } else {
                        Break::Paragraph
                    };
                }
                // A line that starts with `%` is ignored, together with its line break.
                '%' if self.break_before > Break::None => {
                    let len = self.rest().find('\n').map_or(self.rest().len(), |end| end + 1);
                    self.offset += len;
                    self.lines += 1;
                    continue;
                }
                // A `|` separates the cells of a table, unless it begins a symbol.
                '|' if glyphs::at_start(self.rest()).is_none() => {}
                _ if is_blank(first) => {}
                _ => return true,
            }
            self.offset += first.len_utf8();
        }
        false
    }

    fn read_token(&mut self) {
        let rest = self.rest();
        if self.open_variations.is_empty()
            && let Some(smiley) = SMILEYS.into_iter().find(|smiley| rest.starts_with(smiley))
        {
            return self.push(Kind::Note, smiley.len());
        }
        match rest.as_bytes()[0] {
            b'{' => self.read_comment(),
            b';' if self.is_semicolon_punctuation() => self.offset += 1,
            b';' => {
                self.push(Kind::Comment, rest.find(['\n', '\r', SOFT_BREAK]).unwrap_or(rest.len()))
            }
            b'[' | b'(' => self.read_opening(),
            b')' | b']' => self.read_closing(),
            b'}' => self.push(Kind::Note, 1),
            _ => self.read_word(),
        }
    }

    fn read_comment(&mut self) {
        let rest = self.rest();
        for (at, mark) in rest.match_indices(['}', '\n', SOFT_BREAK]) {
            if mark == "}" {
                return self.push(Kind::Comment, at + 1);
            }
            // If the `}` is missing, the comment must not include the games that follow.
            if rest[at + mark.len()..].starts_with(EVENT_TAG_START) {
                return self.push(Kind::UnclosedComment, at);
            }
        }
        self.push(Kind::UnclosedComment, rest.len());
    }

    /// Whether a `;` begins no comment, because it stands in prose or as in `1. e4 e5; 2. Nf3`.
    fn is_semicolon_punctuation(&self) -> bool {
        let after = trim_within_line(&self.rest()[1..]);
        let is_attached = self.tokens.source[..self.offset].ends_with(|c: char| !c.is_whitespace());
        let is_in_prose = self.last_kind() == Some(Kind::Word) && self.break_before == Break::None;
        is_in_prose
            || is_attached && (starts_with_moves(after) || results::at_start(after).is_some())
    }

    /// A `(` or `[` may open a tag, a symbol, a result, a variation or a note.
    fn read_opening(&mut self) {
        let rest = self.rest();
        let context = match (self.last_kind(), self.break_before) {
            (Some(Kind::Tag(_)), _) => Context::Tag,
            (_, Break::None) => Context::Other,
            _ => Context::LineStart,
        };
        if rest.starts_with('[')
            && let Some(tag) = tags::at_start(rest, context)
        {
            self.open_variations.clear();
            self.has_spaced_letters = false;
            self.push(Kind::Tag(self.tokens.tags.len() as u32), tag.len);
            self.tokens.tags.push((tag.name, tag.value));
        } else if let Some((len, nag)) = glyphs::at_start(rest) {
            self.push(Kind::Nag(nag), len);
        } else if let Some(found) = result_in_brackets(rest) {
            self.push(Kind::Result(found.outcome), found.len);
        } else if self.opens_variation(&rest[1..]) {
            self.open_variations.push(self.tokens.all.len());
            self.push(Kind::VariationStart(None), 1);
        } else {
            match note_len(rest) {
                Some(len) => self.push(Kind::Note, len),
                None => self.push(Kind::Word, 1),
            }
        }
    }

    /// Whether a move is the first thing in the brackets, apart from a comment or a symbol.
    fn opens_variation(&self, inside: &str) -> bool {
        let inside = inside.trim_start();
        let symbol_len = glyphs::at_start(inside).map_or(0, |(len, _)| len);
        inside.starts_with(['{', '(', ')', ';'])
            || starts_with_moves(inside)
            || starts_with_moves(inside[symbol_len..].trim_start())
    }

    fn read_closing(&mut self) {
        let end = self.tokens.all.len() as u32;
        let is_round = self.rest().starts_with(')');
        let has_same_shape = |&mut start: &mut usize| (self.tokens.text(start) == "(") == is_round;
        match self.open_variations.pop_if(has_same_shape) {
            Some(start) => {
                self.tokens.all[start].kind = Kind::VariationStart(Some(end));
                self.push(Kind::VariationEnd, 1);
            }
            None if is_round => self.push(Kind::StrayParenthesis, 1),
            None => self.push(Kind::Note, 1),
        }
    }

    /// Returns whether a FEN, or a link to a position, was read.
    fn read_position(&mut self) -> bool {
        let rest = self.rest();
        let labels = ["FEN:", "FEN=", "fen:", "fen="];
        let unlabelled = labels.iter().find_map(|label| rest.strip_prefix(label)).unwrap_or(rest);
        let unquoted = unlabelled.strip_prefix(['"', '“', '\'', '*']).unwrap_or(unlabelled);
        if let Some(len) = shapes::fen_len(unquoted) {
            self.offset += rest.len() - unquoted.len();
            self.push(Kind::Fen, len);
            self.offset += positions::epd_operations_len(self.rest()).unwrap_or(0);
            return true;
        }
        // A link gives the first position only if it stands directly above moves.
        if self.break_before > Break::None
            && let Some(len) = positions::link_len(rest)
            && starts_with_moves(rest[len..].trim_start())
        {
            self.push(Kind::Fen, len);
            return true;
        }
        false
    }

    /// Reads up to the next blank or bracket. A word may consist of any number of parts without
    /// spaces between them: moves, numbers and symbols.
    fn read_word(&mut self) {
        if self.read_position() {
            return;
        }
        let start = self.offset;
        let first_part = self.tokens.all.len();
        let break_before = self.break_before;
        while self.read_part() {
            if self.is_at_end_of_word() {
                return;
            }
        }
        // Moves are kept up to a mistake. But a word that only begins like a move is prose.
        if !self.are_parts_moves(first_part) {
            self.tokens.all.truncate(first_part);
            self.offset = start;
            self.break_before = break_before;
        }
        let rest = self.rest();
        let first_len = rest.chars().next().map_or(0, char::len_utf8);
        let len = rest[first_len..].find(ends_word).map_or(rest.len(), |end| first_len + end);
        self.push(kind_of_other_word(&rest[..len]), len);
    }

    /// Whether the tokens from `first_part` on are move text, although their word ends badly.
    fn are_parts_moves(&self, first_part: usize) -> bool {
        let parts = &self.tokens.all[first_part..];
        let is_move_number =
            |part: &Token| matches!(part.kind, Kind::Number(number) if number.dots != Dots::None);
        let is_before_digit = self.rest().starts_with(|c: char| c.is_ascii_digit());
        parts.len() > 2 || parts.iter().any(is_move_number) && !is_before_digit
    }

    fn is_at_end_of_word(&self) -> bool {
        self.rest().chars().next().is_none_or(ends_word)
    }

    /// The length of the move that comes next, if there is one.
    fn next_move_len(&self) -> Option<usize> {
        let rest = self.rest();
        let is_after_number = matches!(self.last_kind(), Some(Kind::Number(_)));
        let len = if self.has_spaced_letters || is_after_number {
            shapes::spaced_move_len(rest)?
        } else {
            shapes::move_len(rest)?
        };
        (!is_in_longer_word(rest, len)).then_some(len)
    }

    /// The length and the value of the move number that comes next, if there is one.
    fn next_number(&self) -> Option<(usize, Number)> {
        let rest = self.rest();
        // Inside a variation, a `)` after a number closes the variation.
        let (len, number) = if self.open_variations.is_empty() {
            shapes::number_with_parenthesis(rest)?
        } else {
            shapes::number(rest)?
        };
        is_before_move(&rest[len..]).then_some((len, number))
    }

    /// Reads one part of a word, and returns whether there was one.
    fn read_part(&mut self) -> bool {
        let rest = self.rest();
        let is_after_move = self.break_before == Break::None
            && matches!(self.last_kind(), Some(Kind::Move | Kind::Nag(_)));
        if let Some(len) = self.next_move_len() {
            self.has_spaced_letters |= shapes::move_len(rest).is_none();
            self.push(Kind::Move, len);
        } else if let Some(found) = results::at_start(rest) {
            self.push(Kind::Result(found.outcome), found.len);
        } else if let Some((len, number)) = self.next_number() {
            self.push(Kind::Number(number), len);
        } else if let Some((len, nag)) = glyphs::at_start(rest) {
            self.push(Kind::Nag(nag), len);
        } else if is_after_move && let Some(len) = shapes::move_suffix_len(rest) {
            self.offset += len;
        } else if rest.starts_with('*') && self.is_star_a_result() {
            self.push(Kind::Result(None), 1);
        } else if let Some(after) = rest.strip_prefix(PUNCTUATION)
            && self.is_punctuation(after)
        {
            self.offset += rest.len() - after.len();
        } else {
            return false;
        }
        true
    }

    /// A `*` is not a result where it is Markdown: around a word, or before an item of a list.
    fn is_star_a_result(&self) -> bool {
        let after = &self.rest()[1..];
        let is_bullet =
            self.break_before > Break::None && starts_with_moves(trim_within_line(after));
        let is_attached =
            self.tokens.source[..self.offset].ends_with(|c: char| c.is_alphanumeric());
        let line_continues =
            is_attached && !trim_within_line(after).starts_with(['\n', '\r']) && !after.is_empty();
        after.chars().next().is_none_or(ends_word) && !is_bullet && !line_continues
    }

    /// A dash is not punctuation if it is the sign of a number such as `-0.35`, or part of `--`.
    fn is_punctuation(&self, after: &str) -> bool {
        let is_before_figure =
            after.starts_with(|c: char| c.is_ascii_digit()) && !starts_with_moves(after);
        let is_sign = self.rest().starts_with(['-', '–']) && is_before_figure;
        !is_sign && !self.rest().starts_with("--")
    }
}

fn ends_word(c: char) -> bool {
    is_blank(c) || matches!(c, '{' | '}' | '[' | ']' | '(' | ')' | ';' | '|')
}

/// Whether digits follow the move that is the first `len` bytes of `text`, as in `e45`. Digits that
/// begin a move number, a move or a result do not count.
fn is_in_longer_word(text: &str, len: usize) -> bool {
    let rest = &text[len..];
    let is_number = shapes::number(rest).is_some_and(|(len, number)| {
        number.dots != Dots::None || shapes::spaced_move_len(&rest[len..]).is_some()
    });
    rest.starts_with(|c: char| c.is_ascii_digit())
        && !is_number
        && results::at_start(rest).is_none()
        && shapes::move_len(rest).is_none()
}

/// Whether the digits before `rest` are a move number, and not the start of `0.35`, `12:05` or
/// `2nd`.
fn is_before_move(rest: &str) -> bool {
    match rest.chars().next() {
        Some('0'..='9') => {
            shapes::spaced_move_len(rest).is_some() || results::at_start(rest).is_some()
        }
        Some(':' | '/' | '%') => false,
        _ => true,
    }
}

fn starts_with_moves(text: &str) -> bool {
    let text = &text[..text.floor_char_boundary(MAX_NOTE_BYTES)];
    if shapes::move_len(text).is_some() {
        return true;
    }
    let Some((len, number)) = shapes::number(text) else {
        return shapes::spaced_move_len(text.trim_start_matches(['.', '…', ' '])).is_some();
    };
    let rest = text[len..].trim_start();
    if shapes::spaced_move_len(rest).is_some() {
        return true;
    }
    // After a number with a dot, a mistyped or unusual move is enough.
    let word = rest[..rest.floor_char_boundary(MAX_MOVE_BYTES)]
        .split(ends_word)
        .next()
        .unwrap_or_default();
    number.dots != Dots::None && (shapes::is_mistyped_move(word) || word.parse::<San>().is_ok())
}

/// A result such as `(1-0)`. Its length includes the brackets.
fn result_in_brackets(text: &str) -> Option<FoundResult> {
    let found = results::at_start(&text[1..]).filter(|found| found.outcome.is_some())?;
    let is_closed = text[1 + found.len..].starts_with([')', ']']);
    is_closed.then_some(FoundResult { len: found.len + 2, ..found })
}

/// The length of words in brackets. A bracket that is not closed soon may be part of a smiley.
fn note_len(text: &str) -> Option<usize> {
    let text = &text[..text.floor_char_boundary(MAX_NOTE_BYTES)];
    let mut depth = 0;
    for (at, c) in text.char_indices() {
        match c {
            '(' | '[' if depth == MAX_NOTE_DEPTH => return None,
            '(' | '[' => depth += 1,
            ')' | ']' if depth == 1 => return Some(at + 1),
            ')' | ']' => depth -= 1,
            '\n' | SOFT_BREAK => {
                let next = trim_within_line(&text[at + c.len_utf8()..]);
                if next.starts_with(['\n', '\r', '[']) || starts_with_moves(next) {
                    return None;
                }
            }
            _ => {}
        }
    }
    None
}

/// The kind of a word that `read_part` does not recognise.
fn kind_of_other_word(word: &str) -> Kind {
    // Informator marks a weak square with a cross, as in `×f7`.
    if word.starts_with(['×', '✕']) {
        return Kind::Note;
    }
    if word != "null" && word.parse::<San>().is_ok() {
        return Kind::Move;
    }
    // A figure is a time or a score, such as `12.5s`, `0:03:10` and `+0.35/20`.
    let letters = word.chars().filter(|c| c.is_alphabetic()).count();
    let is_figure = !word.starts_with(char::is_alphabetic)
        && letters <= 2
        && word.contains(|c: char| c.is_ascii_digit());
    if shapes::is_mistyped_move(word) || letters > 0 && !is_figure {
        Kind::Word
    } else {
        Kind::Note
    }
}
