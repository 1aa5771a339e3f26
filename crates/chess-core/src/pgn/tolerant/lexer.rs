//! Cutting a passage into tokens. Any text gives some.

use alloc::vec::Vec;

use super::{
    glyphs,
    markup::SOFT_BREAK,
    positions, results, shapes,
    tags::{self, Before},
    tokens::{Break, Dots, Kind, Token, Tokens},
};
use crate::{
    San,
    pgn::scan::{is_blank, trim_within_line},
};

/// The longest remark in brackets that is taken as one piece.
const MAX_ASIDE_BYTES: usize = 400;
const SMILEYS: [&str; 6] = [":)", ":(", ";)", ":-)", ":-(", ";-)"];
/// They may stand right after a move, and say nothing.
const PUNCTUATION: [char; 10] = ['.', '…', ':', '"', '”', '\'', '_', '-', '–', '*'];

pub(super) fn lex(source: &str, first_line: u64) -> Tokens<'_> {
    let tokens = Tokens { source, first_line, all: Vec::new(), tags: Vec::new() };
    let mut lexer = Lexer {
        tokens,
        at: 0,
        lines: 0,
        before: Break::Paragraph,
        open: Vec::new(),
        has_letters_apart: false,
    };
    while lexer.skip_blanks() {
        lexer.read_token();
    }
    lexer.tokens
}

struct Lexer<'a> {
    tokens: Tokens<'a>,
    at: usize,
    lines: u32,
    before: Break,
    /// The places of the variations that are not closed yet.
    open: Vec<usize>,
    /// Whether this game has had a move such as `N f3`.
    has_letters_apart: bool,
}

impl<'a> Lexer<'a> {
    fn rest(&self) -> &'a str {
        &self.tokens.source[self.at..]
    }

    fn last_kind(&self) -> Option<Kind> {
        self.tokens.all.last().map(|token| token.kind)
    }

    fn push(&mut self, kind: Kind, len: usize) {
        let (start, end) = (self.at as u32, (self.at + len) as u32);
        self.tokens.all.push(Token {
            kind,
            start,
            end,
            lines_before: self.lines,
            before: self.before,
        });
        self.lines += self.rest()[..len].matches('\n').count() as u32;
        (self.at, self.before) = (self.at + len, Break::None);
    }

    /// Returns whether any text is left.
    fn skip_blanks(&mut self) -> bool {
        while let Some(first) = self.rest().chars().next() {
            match first {
                '\n' | SOFT_BREAK => {
                    self.lines += u32::from(first == '\n');
                    self.before =
                        if self.before == Break::None { Break::Line } else { Break::Paragraph };
                }
                // An escaped line is as if it were not there.
                '%' if self.before > Break::None => {
                    let len = self.rest().find('\n').map_or(self.rest().len(), |end| end + 1);
                    (self.at, self.lines) = (self.at + len, self.lines + 1);
                    continue;
                }
                '|' if glyphs::at_start(self.rest()).is_none() => {}
                _ if is_blank(first) => {}
                _ => return true,
            }
            self.at += first.len_utf8();
        }
        false
    }

    fn read_token(&mut self) {
        let rest = self.rest();
        let smiley = SMILEYS.into_iter().find(|smiley| rest.starts_with(smiley));
        if let Some(smiley) = smiley.filter(|_| self.open.is_empty()) {
            return self.push(Kind::Aside, smiley.len());
        }
        match rest.as_bytes()[0] {
            b'{' => self.read_comment(),
            b';' if self.is_semicolon_punctuation() => self.at += 1,
            b';' => {
                self.push(Kind::Comment, rest.find(['\n', '\r', SOFT_BREAK]).unwrap_or(rest.len()))
            }
            b'[' | b'(' => self.read_opening(),
            b')' | b']' => self.read_closing(),
            b'}' => self.push(Kind::Aside, 1),
            _ => self.read_word(),
        }
    }

    fn read_comment(&mut self) {
        let rest = self.rest();
        // One lost brace must not swallow the games that follow.
        let ends = |&(at, mark): &(usize, &str)| {
            mark == "}" || rest[at + mark.len()..].starts_with("[Event \"")
        };
        match rest.match_indices(['}', '\n', SOFT_BREAK]).find(ends) {
            Some((end, "}")) => self.push(Kind::Comment, end + 1),
            end => self.push(Kind::UnclosedComment, end.map_or(rest.len(), |(end, _)| end)),
        }
    }

    /// As in prose, and in `1. e4 e5; 2. Nf3`.
    fn is_semicolon_punctuation(&self) -> bool {
        let after = trim_within_line(&self.rest()[1..]);
        let is_glued = self.tokens.source[..self.at].ends_with(|c: char| !c.is_whitespace());
        let is_in_prose = self.last_kind() == Some(Kind::Word) && self.before == Break::None;
        is_in_prose || is_glued && (starts_with_moves(after) || results::at_start(after).is_some())
    }

    fn read_opening(&mut self) {
        let rest = self.rest();
        let before = match (self.last_kind(), self.before) {
            (Some(Kind::Tag(_)), _) => Before::Tag,
            (_, Break::None) => Before::Other,
            _ => Before::LineStart,
        };
        if rest.starts_with('[')
            && let Some(tag) = tags::at_start(rest, before)
        {
            self.open.clear();
            self.has_letters_apart = false;
            self.push(Kind::Tag(self.tokens.tags.len() as u32), tag.len);
            self.tokens.tags.push((tag.name, tag.value));
        } else if let Some((len, nag)) = glyphs::at_start(rest) {
            self.push(Kind::Nag(nag), len);
        } else if let Some((len, found)) = result_in_brackets(rest) {
            self.push(Kind::Result(found.outcome), len);
        } else if self.opens_variation(&rest[1..]) {
            self.open.push(self.tokens.all.len());
            self.push(Kind::VariationStart(None), 1);
        } else {
            match aside_len(rest) {
                Some(len) => self.push(Kind::Aside, len),
                None => self.push(Kind::Word, 1),
            }
        }
    }

    /// Whether a move is the first thing in the brackets, but for a comment or a symbol.
    fn opens_variation(&self, inside: &str) -> bool {
        let inside = inside.trim_start();
        let symbol_len = glyphs::at_start(inside).map_or(0, |(len, _)| len);
        inside.starts_with(['{', '(', ')', ';'])
            || starts_with_moves(inside)
            || starts_with_moves(inside[symbol_len..].trim_start())
    }

    fn read_closing(&mut self) {
        let (end, is_round) = (self.tokens.all.len() as u32, self.rest().starts_with(')'));
        let matches = |&mut start: &mut usize| (self.tokens.text(start) == "(") == is_round;
        match self.open.pop_if(matches) {
            Some(start) => {
                self.tokens.all[start].kind = Kind::VariationStart(Some(end));
                self.push(Kind::VariationEnd, 1);
            }
            None => self.push(if is_round { Kind::StrayParenthesis } else { Kind::Aside }, 1),
        }
    }

    /// A word may be any number of moves, numbers and symbols without spaces.
    fn read_word(&mut self) {
        let rest = self.rest();
        let label =
            ["FEN:", "FEN=", "fen:", "fen="].into_iter().find(|label| rest.starts_with(label));
        let unlabelled = &rest[label.map_or(0, str::len)..];
        let unquoted = unlabelled.strip_prefix(['"', '“', '\'', '*']).unwrap_or(unlabelled);
        if let Some(len) = shapes::fen(unquoted) {
            self.at += rest.len() - unquoted.len();
            self.push(Kind::Fen, len);
            self.at += positions::epd_operations_len(self.rest()).unwrap_or(0);
            return;
        }
        // Anywhere but right above moves, a link is only a reference.
        if self.before > Break::None
            && let Some(len) = positions::link_len(rest)
            && starts_with_moves(rest[len..].trim_start())
        {
            return self.push(Kind::Fen, len);
        }
        let (start, count, before) = (self.at, self.tokens.all.len(), self.before);
        while self.read_part() {
            if self.is_at_end_of_word() {
                return;
            }
        }
        // Moves are kept up to a mistake. But a word that only begins like a move is prose.
        let parts = &self.tokens.all[count..];
        let is_numbered =
            |part: &Token| matches!(part.kind, Kind::Number(number) if number.dots != Dots::None);
        let has_moves = parts.iter().any(is_numbered)
            && !self.rest().starts_with(|c: char| c.is_ascii_digit())
            || parts.len() > 2;
        if !has_moves {
            self.tokens.all.truncate(count);
            (self.at, self.before) = (start, before);
        }
        let rest = self.rest();
        let first_len = rest.chars().next().map_or(0, char::len_utf8);
        let len = rest[first_len..].find(ends_word).map_or(rest.len(), |end| first_len + end);
        self.push(other_word(&rest[..len]), len);
    }

    fn is_at_end_of_word(&self) -> bool {
        self.rest().chars().next().is_none_or(ends_word)
    }

    /// Returns whether there is a part here.
    fn read_part(&mut self) -> bool {
        let rest = self.rest();
        let is_after_move = self.before == Break::None
            && matches!(self.last_kind(), Some(Kind::Move | Kind::Nag(_)));
        let may_be_apart =
            self.has_letters_apart || matches!(self.last_kind(), Some(Kind::Number(_)));
        if let Some(len) =
            shapes::chess_move(rest, may_be_apart).filter(|&len| !is_in_longer_word(rest, len))
        {
            self.has_letters_apart |= shapes::chess_move(rest, false).is_none();
            self.push(Kind::Move, len);
        } else if let Some(found) = results::at_start(rest) {
            self.push(Kind::Result(found.outcome), found.len);
        } else if let Some((len, number)) = shapes::number(rest, self.open.is_empty())
            .filter(|&(len, _)| is_before_move(&rest[len..]))
        {
            self.push(Kind::Number(number), len);
        } else if let Some((len, nag)) = glyphs::at_start(rest) {
            self.push(Kind::Nag(nag), len);
        } else if let Some(len) = shapes::afterword(rest).filter(|_| is_after_move) {
            self.at += len;
        } else if rest.starts_with('*') && self.is_star_a_result() {
            self.push(Kind::Result(None), 1);
        } else if let Some(after) =
            rest.strip_prefix(PUNCTUATION).filter(|after| self.is_punctuation(after))
        {
            self.at += rest.len() - after.len();
        } else {
            return false;
        }
        true
    }

    /// Markdown has stars around a word, and before an item of a list.
    fn is_star_a_result(&self) -> bool {
        let after = &self.rest()[1..];
        let is_bullet = self.before > Break::None && starts_with_moves(trim_within_line(after));
        let is_glued = self.tokens.source[..self.at].ends_with(|c: char| c.is_alphanumeric());
        let goes_on =
            is_glued && !trim_within_line(after).starts_with(['\n', '\r']) && !after.is_empty();
        after.chars().next().is_none_or(ends_word) && !is_bullet && !goes_on
    }

    /// Alone, a dash is no more than that. But it may also be the sign of `-0.35`.
    fn is_punctuation(&self, after: &str) -> bool {
        let is_before_figure =
            after.starts_with(|c: char| c.is_ascii_digit()) && !starts_with_moves(after);
        let is_sign = self.rest().starts_with(['-', '–']) && is_before_figure;
        !is_sign && !self.rest().starts_with("--")
    }
}

fn ends_word(c: char) -> bool {
    is_blank(c) || "{}[]();|".contains(c)
}

/// As `e4` is in `e45`, unless the digits are the next move's number or a result.
fn is_in_longer_word(text: &str, len: usize) -> bool {
    let rest = &text[len..];
    let is_number = shapes::number(rest, false).is_some_and(|(len, number)| {
        number.dots != Dots::None || shapes::chess_move(&rest[len..], true).is_some()
    });
    rest.starts_with(|c: char| c.is_ascii_digit())
        && !is_number
        && results::at_start(rest).is_none()
        && shapes::chess_move(rest, false).is_none()
}

/// Whether digits are a move number, and not the start of `0.35`, `12:05` or `2nd`.
fn is_before_move(rest: &str) -> bool {
    match rest.chars().next() {
        Some('0'..='9') => {
            shapes::chess_move(rest, true).is_some() || results::at_start(rest).is_some()
        }
        Some(':' | '/' | '%') => false,
        _ => true,
    }
}

fn starts_with_moves(text: &str) -> bool {
    let text = &text[..text.floor_char_boundary(MAX_ASIDE_BYTES)];
    let (rest, is_dotted) = match shapes::number(text, false) {
        _ if shapes::chess_move(text, false).is_some() => (text, false),
        Some((len, number)) => (text[len..].trim_start(), number.dots != Dots::None),
        None => (text.trim_start_matches(['.', '…', ' ']), false),
    };
    let word = rest.split(ends_word).next().unwrap_or_default();
    shapes::chess_move(rest, true).is_some()
        || is_dotted && (shapes::is_mistyped_move(word) || word.parse::<San>().is_ok())
}

fn result_in_brackets(text: &str) -> Option<(usize, results::Found)> {
    let found = results::at_start(&text[1..]).filter(|found| found.outcome.is_some())?;
    text[1 + found.len..].starts_with([')', ']']).then_some((found.len + 2, found))
}

/// The length of words in brackets. A bracket that is not closed soon may be a smiley's.
fn aside_len(text: &str) -> Option<usize> {
    let text = &text[..text.floor_char_boundary(MAX_ASIDE_BYTES)];
    let mut depth = 0;
    for (at, c) in text.char_indices() {
        match c {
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

fn other_word(word: &str) -> Kind {
    // Informator marks a weak square so.
    if word.starts_with(['×', '✕']) {
        return Kind::Aside;
    }
    if word != "null" && word.parse::<San>().is_ok() {
        return Kind::Move;
    }
    // Such as `12.5s`, `0:03:10` and `+0.35/20`.
    let letters = word.chars().filter(|c| c.is_alphabetic()).count();
    let is_figure = !word.starts_with(char::is_alphabetic)
        && letters <= 2
        && word.contains(|c: char| c.is_ascii_digit());
    if shapes::is_mistyped_move(word) || letters > 0 && !is_figure {
        Kind::Word
    } else {
        Kind::Aside
    }
}
