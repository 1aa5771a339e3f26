//! The tokens of a passage, and the questions about them that need no board.
//!
//! Throughout the tolerant reader, `at` is an index into these tokens.

use alloc::{string::String, vec::Vec};
use core::ops::Range;

use super::{budget::Budget, endings::Ending};
use crate::{Outcome, pgn::Nag};

/// How many tokens a decision may look at, which keeps the time linear.
pub(super) const LOOKAHEAD: usize = 200;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Kind {
    /// A tag, with its index in [`Tokens::tags`].
    Tag(u32),
    Fen,
    Number(Number),
    /// Text that looks like a move in some language.
    Move,
    Nag(Nag),
    Comment,
    UnclosedComment,
    /// A bracket that moves follow, with the index of its closing bracket if it has one.
    VariationStart(Option<u32>),
    VariationEnd,
    /// A `)` that closes nothing.
    StrayParenthesis,
    Result(Option<Outcome>),
    /// A clock, a dash or words in brackets. The game may continue directly after a note.
    Note,
    /// A word of prose. A move after a word may be part of the prose, and not of the game.
    Word,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Number {
    pub(super) value: u32,
    pub(super) dots: Dots,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Dots {
    None,
    One,
    /// As in `12...`, before a move of Black's.
    Several,
}

/// What lies between a token and the one before it.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub(super) enum Break {
    None,
    Line,
    Paragraph,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Token {
    pub(super) kind: Kind,
    /// `start` and `end` are byte offsets in the passage.
    pub(super) start: u32,
    pub(super) end: u32,
    /// The number of line breaks between the start of the passage and the token.
    pub(super) lines_before: u32,
    pub(super) break_before: Break,
}

/// Moves that follow one another, with only numbers and annotations between them.
#[derive(Clone, Copy)]
pub(super) struct Run {
    pub(super) moves: usize,
    /// The index of the token after the run.
    pub(super) end: usize,
}

pub(super) struct Tokens<'a> {
    pub(super) source: &'a str,
    pub(super) first_line: u64,
    pub(super) all: Vec<Token>,
    pub(super) tags: Vec<(String, String)>,
    /// Each look at a token costs a step.
    pub(super) budget: &'a Budget<'a>,
}

impl<'a> Tokens<'a> {
    /// Whether reading up to `at` has taken more work than the text is worth.
    pub(super) fn is_over_budget(&self, at: usize) -> bool {
        let ahead = self.all.get(at + LOOKAHEAD);
        self.budget.earn_up_to(ahead.map_or(self.source.len(), |token| token.end as usize));
        self.budget.is_used_up()
    }

    pub(super) fn kind(&self, at: usize) -> Option<Kind> {
        self.budget.spend(1);
        self.all.get(at).map(|token| token.kind)
    }

    pub(super) fn is_move(&self, at: usize) -> bool {
        self.kind(at) == Some(Kind::Move)
    }

    pub(super) fn is_word(&self, at: usize) -> bool {
        self.kind(at) == Some(Kind::Word)
    }

    pub(super) fn is_tag(&self, at: usize) -> bool {
        matches!(self.kind(at), Some(Kind::Tag(_)))
    }

    pub(super) fn is_result(&self, at: usize) -> bool {
        matches!(self.kind(at), Some(Kind::Result(_)))
    }

    /// Whether the token before ends with a colon, as in `My game: 1. e4`.
    pub(super) fn is_after_colon(&self, at: usize) -> bool {
        self.text(at.saturating_sub(1)).ends_with(':')
    }

    /// Whether one of these tokens is a word such as `resigns` or `draw`.
    pub(super) fn has_ending_word(&self, mut range: Range<usize>) -> bool {
        range.any(|at| Ending::of_word(self.text(at)).is_some())
    }

    pub(super) fn text(&self, at: usize) -> &'a str {
        self.text_between(at, at + 1)
    }

    /// The text of the tokens from `from` up to `to`.
    pub(super) fn text_between(&self, from: usize, to: usize) -> &'a str {
        let tokens = self.all.get(from..to).unwrap_or_default();
        let text = match (tokens.first(), tokens.last()) {
            (Some(first), Some(last)) => &self.source[first.start as usize..last.end as usize],
            _ => "",
        };
        self.budget.spend_on_text(text);
        text
    }

    /// The passage up to a token, without white space at its end.
    pub(super) fn text_before(&self, at: usize) -> &'a str {
        self.source[..self.all[at].start as usize].trim_end()
    }

    /// The text of a comment, without its `;` or braces.
    pub(super) fn comment(&self, at: usize) -> &'a str {
        let text = self.text(at);
        text.strip_prefix(';').or_else(|| text.strip_prefix('{')?.strip_suffix('}')).unwrap_or(text)
    }

    pub(super) fn line(&self, at: usize) -> u64 {
        let token = self.all.get(at).or(self.all.last());
        self.first_line + token.map_or(0, |token| u64::from(token.lines_before))
    }

    /// The end of the passage counts as the start of a line.
    pub(super) fn starts_line(&self, at: usize) -> bool {
        self.budget.spend(1);
        self.all.get(at).is_none_or(|token| token.break_before >= Break::Line)
    }

    pub(super) fn starts_paragraph(&self, at: usize) -> bool {
        self.all.get(at).is_none_or(|token| token.break_before == Break::Paragraph)
    }

    /// The index after a token, or after the whole variation that it opens.
    pub(super) fn after(&self, at: usize) -> usize {
        match self.kind(at) {
            Some(Kind::VariationStart(Some(end))) => end as usize + 1,
            _ => at + 1,
        }
    }

    /// The index of the first token after `at` that is not a glyph, comment, note or variation.
    pub(super) fn after_annotations(&self, at: usize) -> usize {
        let mut next = self.after(at);
        for _ in 0..LOOKAHEAD {
            match self.kind(next) {
                Some(Kind::Nag(_) | Kind::Comment | Kind::Note | Kind::VariationStart(Some(_))) => {
                    next = self.after(next);
                }
                _ => break,
            }
        }
        next
    }

    /// The number at this index, if a move follows it.
    pub(super) fn numbered_move(&self, at: usize) -> Option<Number> {
        match (self.kind(at)?, self.kind(self.after_annotations(at))?) {
            (Kind::Number(number), Kind::Move) => Some(number),
            _ => None,
        }
    }

    /// Whether the number at this index can be that of a game's first move.
    pub(super) fn is_first_number(&self, at: usize) -> bool {
        self.numbered_move(at)
            .is_some_and(|number| number.value <= 1 && number.dots != Dots::Several)
    }

    /// Whether at least `count` moves follow one another from `at` on.
    pub(super) fn has_moves(&self, at: usize, count: usize) -> bool {
        self.run_of_moves(at, count).moves == count
    }

    /// The run of moves that begins at `at`. The search stops after `max_moves` moves.
    pub(super) fn run_of_moves(&self, mut at: usize, max_moves: usize) -> Run {
        let mut moves = 0;
        while moves < max_moves {
            match self.kind(at) {
                Some(Kind::Move) => moves += 1,
                Some(Kind::Number(_))
                    if moves > 0 && self.starts_paragraph(at) && self.is_first_number(at) =>
                {
                    break;
                }
                Some(Kind::Number(_)) if self.numbered_move(at).is_some() => {}
                _ => break,
            }
            at = self.after_annotations(at);
        }
        Run { moves, end: at }
    }

    /// Whether the moves at `at`, in a line of prose, are a game and not only mentioned.
    pub(super) fn looks_like_a_game(&self, at: usize) -> bool {
        let is_announced = self.is_first_number(at) && self.is_after_colon(at);
        let Run { moves, end } = self.run_of_moves(at, 3);
        let is_game_by_itself = match moves {
            0 => return false,
            1 => self.is_result(end) || self.starts_line(end) && is_announced,
            2 => self.is_result(end) || self.starts_line(end) || is_announced,
            _ => true,
        };
        is_game_by_itself || self.is_first_number(at) && self.numbering_continues(at, end)
    }

    /// Whether the next move number from `at` on continues the numbering that begins at `first`.
    fn numbering_continues(&self, first: usize, at: usize) -> bool {
        let mut before_tags = (at..at + LOOKAHEAD).take_while(|&next| !self.is_tag(next));
        let Some(first) = self.numbered_move(first) else { return false };
        let Some(next) = before_tags.find_map(|next| self.numbered_move(next)) else {
            return false;
        };
        // Only a move of Black's can have the same number as the first move.
        let least = if next.dots == Dots::Several { first.value } else { first.value + 1 };
        // Up to two move tokens come before `at`, and each may be two moves without a space.
        (least..=first.value + 2).contains(&next.value)
    }
}
