//! Cutting a stream of text into tokens.

use alloc::string::String;
use core::ops::Range;

use memchr::{memchr, memchr_iter};

use super::{
    MAX_TOKEN_BYTES, Token,
    gap::{Gap, MoveNumber},
    quick::{self, Found},
    scan::{Scanned, TextEnd, scan},
};

/// An unfinished token of up to this length is scanned again whenever more text arrives.
const SHORT_TOKEN_BYTES: usize = 256;
/// The most bytes that one scan looks at: the longest token, and enough to see what ends it.
const SCANNED_BYTES: usize = MAX_TOKEN_BYTES + 16;

/// Splits PGN text into [`Token`]s that borrow from its buffer.
///
/// [`feed`](Tokenizer::feed) it text, take tokens until there is none, and repeat; call
/// [`finish`](Tokenizer::finish) at the end of the input to get the last ones.
///
/// ```
/// use chess_core::{Position, pgn::{Token, Tokenizer}};
///
/// let mut tokens = Tokenizer::new();
/// tokens.feed("1. f3 e5 2. g4 Qh4# 0-1");
/// tokens.finish();
///
/// let mut position = Position::default();
/// while let Some(token) = tokens.next_token() {
///     if let Token::Move(san) = token {
///         position.play_san(san)?;
///     }
/// }
/// assert!(position.is_checkmate());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Tokenizer {
    buffer: String,
    cursor: Cursor,
    text_end: TextEnd,
    discarded_bytes: u64,
}

/// Byte offsets in the buffer.
#[derive(Clone, Debug, Default)]
struct Cursor {
    /// Where the last token began.
    token_start: usize,
    /// Where the next token is looked for.
    next: usize,
    /// Lines are counted only on demand. `line_breaks` is the count before this offset.
    counted_to: usize,
    line_breaks: u64,
    /// Where a long unfinished token begins. Meanwhile `next` is at the end of the buffer.
    paused_at: Option<usize>,
    /// That token's length when it was last scanned.
    scanned_len: usize,
}

impl Tokenizer {
    /// A tokenizer at the start of an input.
    pub fn new() -> Tokenizer {
        Tokenizer::default()
    }

    /// Appends text, which may end in the middle of a token. Lines end in LF or CRLF.
    pub fn feed(&mut self, text: &str) {
        if let Some(start) = self.cursor.paused_at {
            self.buffer.push_str(text);
            self.cursor.next = self.buffer.len();
            if self.is_worth_scanning(start, text) {
                self.cursor.resume();
            }
            return;
        }
        let used = self.cursor.next;
        // Used text is dropped only once it is half of the buffer. Moving the rest on every call
        // would take quadratic time.
        if 2 * used >= self.buffer.len() {
            let line_breaks = self.cursor.count_lines(&self.buffer, used);
            self.cursor = Cursor { line_breaks, ..Cursor::default() };
            self.discarded_bytes += used as u64;
            self.buffer.drain(..used);
        }
        self.buffer.push_str(text);
    }

    /// Whether the `new` text surely ends the token at `start`, or the token has grown by so much
    /// that all its scans together still take linear time.
    fn is_worth_scanning(&self, start: usize, new: &str) -> bool {
        let ends_it = match self.buffer.as_bytes().get(start) {
            Some(b'{') => new.contains('}'),
            Some(b'[' | b';' | b'%') => new.contains('\n'),
            _ => new.contains(char::is_whitespace),
        };
        ends_it || self.buffer.len() - start >= self.cursor.scanned_len * 3 / 2
    }

    /// Call this at the end of the input, and then take the last tokens.
    pub fn finish(&mut self) {
        self.text_end = TextEnd::Final;
        self.cursor.resume();
    }

    /// The next token, or `None` if the text so far holds no further complete token.
    #[inline]
    pub fn next_token(&mut self) -> Option<Token<'_>> {
        self.cursor.advance(&self.buffer, self.text_end)
    }

    /// The next token and the line on which it begins, from 1. The text that is skipped before the
    /// token is added to `gap`.
    #[inline(always)]
    pub(super) fn next_token_with_line(&mut self, gap: &mut Gap) -> Option<(Token<'_>, u64)> {
        let from = self.cursor.next;
        let token = self.cursor.advance(&self.buffer, self.text_end);
        gap.extend(self.buffer.get(from..self.cursor.token_start).unwrap_or_default());
        Some((token?, 1 + self.cursor.count_lines(&self.buffer, self.cursor.token_start)))
    }

    /// Offers the next tokens to `take`, as long as it accepts them and they are as programs write
    /// them, but none that ends after `max_bytes`. Returns the line of the last that it accepted.
    #[inline(always)]
    pub(super) fn take_while_usual(
        &mut self,
        max_bytes: usize,
        mut take: impl FnMut(Token<'_>, Option<MoveNumber>) -> bool,
    ) -> Option<u64> {
        let end = self.buffer.floor_char_boundary(self.cursor.next.saturating_add(max_bytes));
        let (text, mut last) = (&self.buffer[..end], self.cursor.next..self.cursor.next);
        while let Some(Found { range, token, number }) = quick::scan(text, last.end)
            && take(token, number)
        {
            last = range;
        }
        if last.is_empty() {
            return None;
        }
        (self.cursor.token_start, self.cursor.next) = (last.start, last.end);
        Some(1 + self.cursor.count_lines(&self.buffer, last.start))
    }

    /// The text of the last token.
    pub(super) fn last_text(&self) -> &str {
        self.buffer.get(self.cursor.token_start..self.cursor.next).unwrap_or_default()
    }

    pub(super) fn is_finished(&self) -> bool {
        self.text_end == TextEnd::Final
    }

    /// How many bytes of the input lie before the next token.
    pub(super) fn offset(&self) -> u64 {
        self.discarded_bytes + self.cursor.next as u64
    }

    /// The buffer, and where in it the next token is looked for.
    pub(super) fn buffer(&self) -> (&str, usize) {
        (&self.buffer, self.cursor.next)
    }

    /// Passes over a part of the buffer that was read in another way. Returns its first line.
    pub(super) fn pass_over(&mut self, part: Range<usize>) -> u64 {
        (self.cursor.token_start, self.cursor.next) = (part.end, part.end);
        1 + self.cursor.count_lines(&self.buffer, part.start)
    }

    /// Makes the last token the next one again.
    pub(super) fn rewind(&mut self) {
        self.cursor.next = self.cursor.token_start;
    }
}

impl Cursor {
    #[inline(always)]
    fn advance<'a>(&mut self, buffer: &'a str, text_end: TextEnd) -> Option<Token<'a>> {
        match quick::scan(buffer, self.next) {
            Some(Found { range, token, .. }) => {
                self.token_start = range.start;
                self.next = range.end;
                Some(token)
            }
            None => self.advance_by_full_scan(buffer, text_end),
        }
    }

    #[cold]
    fn advance_by_full_scan<'a>(
        &mut self,
        buffer: &'a str,
        text_end: TextEnd,
    ) -> Option<Token<'a>> {
        loop {
            let rest = buffer.get(self.next..)?.trim_ascii_start();
            self.token_start = buffer.len() - rest.len();
            self.next = self.token_start;
            let scanned = &rest[..rest.floor_char_boundary(SCANNED_BYTES)];
            let is_all = scanned.len() == rest.len();
            let scanned_end = if is_all { text_end } else { TextEnd::MayContinue };
            let Scanned { len, token } = match scan(scanned, scanned_end) {
                Some(found) if found.len <= MAX_TOKEN_BYTES => found,
                None if rest.len() <= SHORT_TOKEN_BYTES => return None,
                None if is_all => {
                    self.paused_at = Some(self.next);
                    self.scanned_len = rest.len();
                    self.next = buffer.len();
                    return None;
                }
                _ => Scanned::token(rest.floor_char_boundary(MAX_TOKEN_BYTES), Token::TooLong),
            };
            self.next += len;
            if token.is_some() {
                return token;
            }
        }
    }

    fn resume(&mut self) {
        if let Some(start) = self.paused_at.take() {
            self.next = start;
        }
    }

    /// The number of line breaks in the input before the offset `end`.
    #[inline]
    fn count_lines(&mut self, buffer: &str, end: usize) -> u64 {
        if end > self.counted_to {
            let (before, after) = buffer.as_bytes().split_at(end);
            self.line_breaks += memchr_iter(b'\n', &before[self.counted_to..]).count() as u64;
            // The other tokens of this line then need no search.
            self.counted_to = end + memchr(b'\n', after).unwrap_or(after.len());
        }
        self.line_breaks
    }
}
