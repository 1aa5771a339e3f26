//! Reading one game as programs write it. For anything unusual this returns `None`, and the caller
//! reads the text again with `passage`.

use alloc::{borrow::ToOwned, string::String, vec::Vec};

use super::{Reading, header};
use crate::{
    Outcome,
    pgn::{MAX_GAME_MOVES, Token, Tokenizer, builder::Builder, game::find_tag, gap::Gap, token},
};

/// Each tag is compared with all before it, so their number is limited. Real games have fewer
/// than 30.
const MAX_TAGS: usize = 64;
/// The moves are counted after so much text.
const BYTES_BETWEEN_CHECKS: usize = 64 << 10;

/// `text` begins on `first_line`.
pub(super) fn read(text: &str, first_line: u64) -> Option<Reading> {
    let mut tokens = Tokenizer::new();
    tokens.feed(text);
    tokens.finish();

    let mut gap = Gap::default();
    let (_, line) = tokens.next_token_with_line(&mut gap)?;
    tokens.rewind();

    let tags = read_tags(&mut tokens, &mut gap)?;
    if header::lacks_fen(&tags) {
        return None;
    }
    let in_tag = match find_tag(&tags, "Result") {
        None | Some("*") => None,
        Some(result) => Some(token::outcome(result)?),
    };
    let mut builder = Builder::new(&tags).ok()?;
    let Token::Result(after_moves) = read_moves(&mut tokens, gap, &mut builder)? else {
        return None;
    };

    let is_empty = tags.is_empty() && builder.nodes().is_empty();
    let is_consistent = all_agree([after_moves, in_tag, builder.outcome_on_board()]);
    if is_empty || !is_consistent || tokens.next_token().is_some() {
        return None;
    }
    let game = builder.finish(tags, after_moves).ok()?;
    Some(Reading::from_result(first_line + line - 1, Ok(game)))
}

/// Reads up to the first token that is not a tag, and leaves the text before that token in `gap`.
fn read_tags(tokens: &mut Tokenizer, gap: &mut Gap) -> Option<Vec<(String, String)>> {
    let mut tags = Vec::new();
    while let (Token::Tag(tag), _) = tokens.next_token_with_line(gap)? {
        let is_odd = tag.name().ends_with([':', '=']) || tag.escaped.starts_with('"');
        let is_repeated = find_tag(&tags, tag.name()).is_some();
        if is_odd || is_repeated || gap.has_number() || tags.len() == MAX_TAGS {
            return None;
        }
        tags.push((tag.name().to_owned(), tag.value().into_owned()));
        *gap = Gap::default();
    }
    tokens.rewind();
    Some(tags)
}

/// Adds the move text to `builder`, and returns the result token that ends it.
fn read_moves(
    tokens: &mut Tokenizer,
    mut gap: Gap,
    builder: &mut Builder,
) -> Option<Token<'static>> {
    loop {
        let (token, _) = tokens.next_token_with_line(&mut gap)?;
        match token {
            Token::Result(outcome) if !builder.in_variation() && !gap.has_number() => {
                return Some(Token::Result(outcome));
            }
            Token::Move(san) if san.is_null() || !gap.fits_position(builder.position()) => {
                return None;
            }
            Token::Move(_) => builder.add_token(token).ok()?,
            Token::Tag(_) | Token::Result(_) => return None,
            _ if gap.has_number() => return None,
            _ => {
                builder.add_token(token).ok()?;
                // A `;` may be punctuation, and not the start of a comment.
                if tokens.last_text().starts_with(';') {
                    return None;
                }
            }
        }
        gap = Gap::default();
        builder.add_usual_tokens(tokens, BYTES_BETWEEN_CHECKS);
        if builder.moves() > MAX_GAME_MOVES {
            return None;
        }
    }
}

fn all_agree(outcomes: [Option<Outcome>; 3]) -> bool {
    let mut known = outcomes.into_iter().flatten();
    let Some(first) = known.next() else { return true };
    known.all(|other| other == first)
}
