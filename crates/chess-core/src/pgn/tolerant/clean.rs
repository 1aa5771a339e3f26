//! The fast path: one game as programs write it. At the least doubt, this says nothing.

use alloc::{borrow::ToOwned, string::String, vec::Vec};

use super::{Reading, header};
use crate::pgn::{Token, Tokenizer, builder::Builder, game::find_tag, gap::Gap, token};

/// Real games have under 30, and each is compared with all before it.
const MAX_TAGS: usize = 64;

/// `text` begins on `first_line`.
pub(super) fn read(text: &str, first_line: u64) -> Option<Reading> {
    let mut tokens = Tokenizer::new();
    tokens.feed(text);
    tokens.finish();
    let (mut tags, mut line) = (Vec::<(String, String)>::new(), None);
    let mut gap = loop {
        let mut gap = Gap::default();
        let (token, at) = tokens.next_placed_token(&mut gap)?;
        line.get_or_insert(first_line + at - 1);
        let Token::Tag(tag) = token else { break gap };
        let is_odd = tag.name().ends_with([':', '=']) || tag.escaped.starts_with('"');
        if is_odd
            || gap.has_number()
            || tags.len() == MAX_TAGS
            || find_tag(&tags, tag.name()).is_some()
        {
            return None;
        }
        tags.push((tag.name().to_owned(), tag.value().into_owned()));
    };
    tokens.rewind();

    let stated = find_tag(&tags, "Result").map_or(Some(None), token::result)?;
    let mut moves = Builder::new(&tags).ok().filter(|_| !header::lacks_fen(&tags))?;
    let outcome = loop {
        match tokens.next_placed_token(&mut gap)?.0 {
            Token::Result(outcome) if !moves.in_variation() && !gap.has_number() => break outcome,
            Token::Move(san) if san.is_null() || !gap.suits(moves.position()) => return None,
            token @ Token::Move(_) => moves.take(token).ok()?,
            Token::Tag(_) | Token::Result(_) => return None,
            _ if gap.has_number() => return None,
            token => {
                moves.take(token).ok()?;
                if tokens.last_text().starts_with(';') {
                    return None;
                }
            }
        }
        gap = Gap::default();
    };

    let position = moves.position();
    let on_board = if position.has_legal_moves() { None } else { position.outcome() };
    let mut outcomes = [outcome, stated, on_board].into_iter().flatten();
    let is_consistent = outcomes.next().is_none_or(|first| outcomes.all(|other| other == first));
    let is_empty = tags.is_empty() && moves.nodes().is_empty();
    if !is_consistent || is_empty || tokens.next_token().is_some() {
        return None;
    }
    Some(Reading::from_result(line?, Ok(moves.finish(tags, outcome).ok()?)))
}
