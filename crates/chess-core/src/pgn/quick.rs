//! Recognising the tokens that programs write, eight bytes at a time.
//!
//! This module returns the same token as the full [`scan`](super::scan::scan), or else `None`.
//! The tokenizer then uses the full scan.

use core::ops::Range;

use super::{Tag, Token};
use crate::San;

const ONES: u64 = u64::from_ne_bytes([1; 8]);
const HIGH_BITS: u64 = ONES << 7;
/// The full scan is faster for longer comments and tags, since it uses vector instructions.
const MAX_SEARCH_BYTES: usize = 128;

/// The next token from `at` on, and its byte range. A move number before the token is skipped.
#[inline(always)]
pub(super) fn scan(text: &str, mut at: usize) -> Option<(Range<usize>, Token<'_>)> {
    let bytes = text.as_bytes();
    let is_blank = |byte: u8| matches!(byte, b' ' | b'\n');
    // Spaces and move numbers come in a regular pattern, so the processor predicts these branches.
    let skip = |mut at: usize, is_skipped: fn(u8) -> bool| {
        while is_skipped(*bytes.get(at)?) {
            at += 1;
        }
        Some(at)
    };
    at = skip(at, is_blank)?;
    if bytes.get(at)?.is_ascii_digit() {
        let dots = skip(at + 1, |byte| byte.is_ascii_digit())?;
        let end = skip(dots, |byte| byte == b'.')?;
        if end <= dots || end - at >= MAX_SEARCH_BYTES {
            return None;
        }
        at = skip(end, is_blank)?;
    }
    let word = load(bytes, at)?;
    let (end, token) = match word as u8 {
        b'{' => {
            let end = find(bytes, at, |word| equal(word, b'}') | below(word, b' '))?;
            if bytes.get(end) != Some(&b'}') {
                return None;
            }
            (end + 1, Token::Comment(text.get(at + 1..end)?))
        }
        b'[' => tag(text, at)?,
        _ => {
            let len = first_marked(below(word, b'!'));
            let (san, after) = bytes.get(at..)?.first_chunk::<8>()?.split_at(len);
            if !is_blank(*after.first()?) {
                return None;
            }
            (at + len, Token::Move(San::from_common(san).or_else(|| San::from_castling(san))?))
        }
    };
    Some((at..end, token))
}

/// Reads `[Name "value"]` at the end of a line, and returns where it ends. The name must be only
/// letters, and the value must be ASCII without escapes.
#[inline(always)]
fn tag(text: &str, at: usize) -> Option<(usize, Token<'_>)> {
    const TO_LOWER: u64 = ONES * 0x20;
    let bytes = text.as_bytes();
    let name_end =
        find(bytes, at + 1, |word| below(word | TO_LOWER, b'a') | above(word | TO_LOWER, b'z'))?;
    if name_end == at + 1 || bytes.get(name_end..name_end + 2)? != b" \"" {
        return None;
    }
    let is_unusual = |word| equal(word, b'\\') | below(word, b' ') | word & HIGH_BITS;
    let end = find(bytes, name_end + 2, |word| equal(word, b'"') | is_unusual(word))?;
    if bytes.get(end..end + 3)? != b"\"]\n" {
        return None;
    }
    let (name, escaped) = (text.get(at + 1..name_end)?, text.get(name_end + 2..end)?);
    Some((end + 2, Token::Tag(Tag { name, escaped })))
}

#[inline(always)]
fn load(bytes: &[u8], at: usize) -> Option<u64> {
    Some(u64::from_le_bytes(*bytes.get(at..)?.first_chunk()?))
}

/// The index of the first byte from `start` on that the function `marks` marks.
#[inline(always)]
fn find(bytes: &[u8], start: usize, marks: impl Fn(u64) -> u64) -> Option<usize> {
    let searched = bytes.get(start..)?.first_chunk::<MAX_SEARCH_BYTES>()?;
    let (words, _) = searched.as_chunks::<8>();
    for (index, &word) in words.iter().enumerate() {
        let marked = marks(u64::from_le_bytes(word));
        if marked != 0 {
            return Some(start + 8 * index + first_marked(marked));
        }
    }
    None
}

// `below`, `above` and `equal` compare eight bytes at once, and mark each byte that matches by
// setting its high bit. Only the first mark is reliable, since a borrow or carry may change the
// bytes after it.

/// The index of the first marked byte, or 8.
#[inline(always)]
fn first_marked(marked: u64) -> usize {
    marked.trailing_zeros() as usize / 8
}

#[inline(always)]
fn below(word: u64, limit: u8) -> u64 {
    word.wrapping_sub(ONES * u64::from(limit)) & !word & HIGH_BITS
}

#[inline(always)]
fn above(word: u64, limit: u8) -> u64 {
    (word.wrapping_add(ONES * u64::from(127 - limit)) | word) & HIGH_BITS
}

#[inline(always)]
fn equal(word: u64, byte: u8) -> u64 {
    below(word ^ (ONES * u64::from(byte)), 1)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::pgn::scan::{self, Scanned, TextEnd};

    /// The first token by the full scan.
    fn full_scan(text: &str) -> Option<(Range<usize>, Token<'_>)> {
        let mut at = 0;
        loop {
            at = text.len() - text[at..].trim_ascii_start().len();
            let Scanned { len, token } = scan::scan(&text[at..], TextEnd::MayContinue)?;
            if let Some(token) = token {
                return Some((at..at + len, token));
            }
            at += len;
        }
    }

    #[test]
    fn every_recognised_token_agrees_with_the_full_scan() {
        let samples = [
            "[White \"Tal, M\"]\n",
            " 12... Nbxd7+ ",
            "3.exd5 ",
            "{ [%clk 0:05:00] } ",
            "\n0.5-0.5 ",
            "e4 ",
        ];
        let noise: Vec<char> = " \n\r\t\0.…é”\"\\[]{}()$;%!+#=-/:@`09aehxzANPO".chars().collect();
        let (mut rng, mut recognised) = (fastrand::Rng::with_seed(1), 0);
        for _ in 0..200_000 {
            let mut chars: Vec<char> = samples[rng.usize(..samples.len())].chars().collect();
            for _ in 0..rng.usize(..3) {
                let at = rng.usize(..chars.len());
                chars.splice(at..at + rng.usize(..2), rng.choice(&noise).copied());
            }
            let text = String::from_iter(chars) + &"e5 and more text\n".repeat(10);
            if let Some(quick) = scan(&text, 0) {
                assert_eq!(Some(quick), full_scan(&text), "{text:?}");
                recognised += 1;
            }
        }
        assert!(recognised > 50_000);
    }
}
