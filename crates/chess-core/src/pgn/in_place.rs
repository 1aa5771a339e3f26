//! Reading a game as programs write it, without copying any text.
//!
//! The result is the same as that of the [`Reader`](super::Reader)'s full reading. At anything
//! unusual, such as a variation or a fault, this gives up and leaves the game to that.

use memchr::{memchr_iter, memmem};

use super::{
    MAX_TOKEN_BYTES, Tags, Token,
    borrowed::{Parts, Span},
    builder::{start_position, trim},
    pending::SINGLE_TAGS,
    quick::{self, Found},
    scan::{EVENT_TAG_START, Scanned, TextEnd, scan},
    token,
};
use crate::{PlayedMove, Position};

/// This always ends one game and begins another.
pub(super) const NEXT_GAME: &str = "\n[Event \"";

/// Where the next game is in `buffer` from `from` on, if it and the one after it begin with `Event`.
pub(super) fn next_game(buffer: &str, from: usize) -> Option<Span> {
    let rest = buffer.get(from..)?.trim_ascii_start();
    if !rest.starts_with(EVENT_TAG_START) {
        return None;
    }
    let len = memmem::find(rest.as_bytes(), NEXT_GAME.as_bytes())? + 1;
    let start = buffer.len() - rest.len();
    // So short a game breaks no limit.
    (len < MAX_TOKEN_BYTES).then_some(start..start + len)
}

/// The tokens of one game.
struct Tokens<'a> {
    /// The whole buffer, since the quick scan looks far ahead.
    buffer: &'a str,
    at: usize,
    end: usize,
}

impl<'a> Tokens<'a> {
    /// `position` tells the right move number. Only a wrong one could begin another game.
    #[inline(always)]
    fn next(&mut self, position: &Position) -> Option<Token<'a>> {
        let Some(Found { range, token, number }) = quick::scan(self.buffer, self.at) else {
            return self.next_by_full_scan(position.fullmoves());
        };
        self.at = range.end;
        number.is_none_or(|number| number.value == u32::from(position.fullmoves())).then_some(token)
    }

    #[cold]
    fn next_by_full_scan(&mut self, fullmoves: u16) -> Option<Token<'a>> {
        loop {
            let rest = self.buffer.get(self.at..self.end)?.trim_ascii_start();
            let Scanned { len, token } = scan(rest, TextEnd::Final)?;
            self.at = self.end - rest.len() + len;
            match token {
                Some(Token::Tag(tag)) if tag.escaped.contains('\\') => return None,
                Some(Token::Comment(text)) if text.contains('\r') => return None,
                // It may be a double forfeit.
                Some(Token::Move(_)) if &rest[..len] == "0-0" => return None,
                Some(token) => return Some(token),
                None if rest[..len].trim_end_matches('.').parse() == Ok(fullmoves) => {}
                None => return None,
            }
        }
    }

    #[inline(always)]
    fn span(&self, text: &str) -> Span {
        let start = text.as_ptr().addr() - self.buffer.as_ptr().addr();
        start..start + text.len()
    }

    fn rest(&self) -> Option<&'a str> {
        self.buffer.get(self.at..self.end).map(str::trim_ascii)
    }
}

/// Reads the tags of the `game` in `buffer`, and returns where they end.
pub(super) fn read_tags(buffer: &str, game: Span, parts: &mut Parts) -> Option<usize> {
    let mut tokens = Tokens { buffer, at: game.start, end: game.end };
    let mut has_come = [false; SINGLE_TAGS.len()];
    parts.clear();
    while buffer.get(tokens.at..game.end)?.trim_ascii_start().starts_with('[') {
        let Token::Tag(tag) = tokens.next(&Position::default())? else { return None };
        let single = SINGLE_TAGS.iter().position(|name| name.eq_ignore_ascii_case(tag.name));
        if single.is_some_and(|index| core::mem::replace(&mut has_come[index], true)) {
            return None;
        }
        parts.tags.push((tokens.span(tag.name), tokens.span(tag.escaped)));
    }
    Some(tokens.at)
}

/// Whether the text after a game's tags is one paragraph, of which only the last line ends in a
/// result. No other game can then begin on one of its lines.
pub(super) fn is_one_game(moves: &str) -> bool {
    let ends_in_result =
        |line: &str| ["1-0", "0-1", "1/2-1/2", "*"].iter().any(|end| line.ends_with(end));
    let (moves, mut start) = (moves.trim_ascii(), 0);
    for end in memchr_iter(b'\n', moves.as_bytes()) {
        let line = moves[start..end].trim_ascii();
        let next = moves[end..].trim_ascii_start();
        let may_begin_game = ["[", "1.", "1 "].iter().any(|start| next.starts_with(start));
        if line.is_empty() || ends_in_result(line) || may_begin_game {
            return false;
        }
        start = end + 1;
    }
    ends_in_result(moves)
}

/// Reads the `moves` of a game whose tags are in `parts`.
pub(super) fn read_moves(buffer: &str, moves: Span, parts: &mut Parts) -> Option<()> {
    let tags = Tags { text: buffer, spans: &parts.tags };
    parts.start = start_position(tags.get("Variant"), tags.get("FEN")).ok()?;
    let stated_outcome = tags.get("Result").and_then(|result| token::outcome(result.trim()));
    let mut position = *parts.start.as_chess()?;
    let mut tokens = Tokens { buffer, at: moves.start, end: moves.end };
    loop {
        match tokens.next(&position)? {
            Token::Move(san) => parts.add_move(PlayedMove::play(&mut position, san).ok()?),
            Token::Comment(text) => match trim(text) {
                "" => {}
                text => parts.comments.push(tokens.span(text)),
            },
            Token::Nag(nag) if !parts.moves.is_empty() => parts.nags.push(nag),
            Token::Result(outcome) => {
                parts.outcome = outcome.or(stated_outcome);
                return tokens.rest()?.is_empty().then_some(());
            }
            _ => return None,
        }
    }
}
