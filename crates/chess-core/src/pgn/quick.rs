//! Recognising the tokens that programs write, many bytes at a time.
//!
//! This module returns the same token as the full [`scan`](super::scan::scan), or else `None`.
//! The tokenizer then uses the full scan.

use core::ops::Range;

use super::{Tag, Token, gap::MoveNumber, search::find};
use crate::{Color, Outcome, San};

/// No move number is longer.
const MAX_NUMBER_BYTES: usize = 8;

pub(super) struct Found<'a> {
    pub(super) range: Range<usize>,
    pub(super) token: Token<'a>,
    /// What stands before the token.
    pub(super) number: Option<MoveNumber>,
}

/// The next token from `at` on.
#[inline(always)]
pub(super) fn scan(text: &str, mut at: usize) -> Option<Found<'_>> {
    let bytes = text.as_bytes();
    // Spaces and move numbers come in a regular pattern, so the processor predicts these branches.
    at = skip(bytes, at, is_blank)?;
    let mut number = None;
    if bytes.get(at)?.is_ascii_digit() {
        let dots = skip(bytes, at + 1, |byte| byte.is_ascii_digit())?;
        let end = skip(bytes, dots, |byte| byte == b'.')?;
        if end <= dots || end - at > MAX_NUMBER_BYTES {
            return result(text, at);
        }
        let digits = bytes.get(at..dots)?.iter();
        let value = digits.fold(0, |value, digit| 10 * value + u32::from(digit - b'0'));
        number = Some(MoveNumber { value, dots: (end - dots) as u8 });
        at = skip(bytes, end, is_blank)?;
    }
    let word = bytes.get(at..)?.first_chunk()?;
    let (end, token) = match word[0] {
        b'{' => {
            let end = find(bytes, at, |byte| (byte == b'}') | (byte < b' '))?;
            if bytes.get(end) != Some(&b'}') {
                return None;
            }
            (end + 1, Token::Comment(text.get(at + 1..end)?))
        }
        b'[' => tag(text, at)?,
        _ => {
            let (san, len) = San::from_common_start(*word).or_else(|| castling(word))?;
            if !is_blank(*word.get(len)?) {
                return None;
            }
            (at + len, Token::Move(san))
        }
    };
    Some(Found { range: at..end, token, number })
}

#[inline(always)]
fn is_blank(byte: u8) -> bool {
    matches!(byte, b' ' | b'\n' | b'\r')
}

/// The index of the first byte from `at` on that is not skipped.
#[inline(always)]
fn skip(bytes: &[u8], mut at: usize, is_skipped: fn(u8) -> bool) -> Option<usize> {
    while is_skipped(*bytes.get(at)?) {
        at += 1;
    }
    Some(at)
}

#[inline(always)]
fn castling(word: &[u8; 8]) -> Option<(San, usize)> {
    let len = if word[3] == b'-' { "O-O-O".len() } else { "O-O".len() };
    Some((San::from_castling(&word[..len])?, len))
}

#[inline(always)]
fn result(text: &str, at: usize) -> Option<Found<'_>> {
    let (len, outcome) = match text.as_bytes().get(at..)? {
        [b'1', b'-', b'0', b'\n' | b'\r', ..] => (3, Outcome::Win(Color::White)),
        [b'0', b'-', b'1', b'\n' | b'\r', ..] => (3, Outcome::Win(Color::Black)),
        _ => return None,
    };
    Some(Found { range: at..at + len, token: Token::Result(Some(outcome)), number: None })
}

/// Reads `[Name "value"]` at the end of a line, and returns where it ends. The name must be only
/// letters, and the value must be ASCII without escapes.
#[inline(always)]
fn tag(text: &str, at: usize) -> Option<(usize, Token<'_>)> {
    let bytes = text.as_bytes();
    let name_end = find(bytes, at + 1, |byte| !byte.is_ascii_alphabetic())?;
    if name_end == at + 1 || bytes.get(name_end..name_end + 2)? != b" \"" {
        return None;
    }
    // As signed numbers, the bytes outside ASCII are below the space too.
    let is_unusual = |byte: u8| (byte == b'\\') | ((byte as i8) < b' ' as i8);
    let end = find(bytes, name_end + 2, |byte| (byte == b'"') | is_unusual(byte))?;
    if !matches!(bytes.get(end..end + 3)?, b"\"]\n" | b"\"]\r") {
        return None;
    }
    let (name, escaped) = (text.get(at + 1..name_end)?, text.get(name_end + 2..end)?);
    Some((end + 2, Token::Tag(Tag { name, escaped })))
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
            " 1-0\r\n",
            "\r\n[Site \"?\"]\r\n",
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
            if let Some(Found { range, token, .. }) = scan(&text, 0) {
                assert_eq!(Some((range, token)), full_scan(&text), "{text:?}");
                recognised += 1;
            }
        }
        assert!(recognised > 50_000);
    }
}
