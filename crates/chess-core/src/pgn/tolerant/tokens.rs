//! The tokens of a passage, and what can be told from them without a board.

use alloc::{string::String, vec::Vec};

use crate::{Outcome, pgn::Nag};

/// How many tokens a decision may look at, which keeps the time linear.
pub(super) const LOOKAHEAD: usize = 200;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Kind {
    /// With its place in [`Tokens::tags`].
    Tag(u32),
    Fen,
    Number(Number),
    /// It has the shape of a move in some language.
    Move,
    Nag(Nag),
    Comment,
    UnclosedComment,
    /// A bracket before moves, with the place of the one that closes it.
    VariationStart(Option<u32>),
    VariationEnd,
    /// A `)` that closes nothing.
    StrayParenthesis,
    Result(Option<Outcome>),
    /// A clock, a dash or words in brackets. Moves may go on right after it.
    Aside,
    /// A word of prose. A move after it may only be mentioned.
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
    /// Before a move of Black's.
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
    pub(super) start: u32,
    pub(super) end: u32,
    /// The line breaks in the passage before it.
    pub(super) lines_before: u32,
    pub(super) before: Break,
}

pub(super) struct Tokens<'a> {
    pub(super) source: &'a str,
    pub(super) first_line: u64,
    pub(super) all: Vec<Token>,
    pub(super) tags: Vec<(String, String)>,
}

impl<'a> Tokens<'a> {
    pub(super) fn kind(&self, at: usize) -> Option<Kind> {
        self.all.get(at).map(|token| token.kind)
    }

    pub(super) fn text(&self, at: usize) -> &'a str {
        self.text_of(at, at + 1)
    }

    /// The text of the tokens from `from` up to `to`.
    pub(super) fn text_of(&self, from: usize, to: usize) -> &'a str {
        match self.all.get(from..to) {
            Some(tokens @ [first, ..]) => {
                &self.source[first.start as usize..tokens[tokens.len() - 1].end as usize]
            }
            _ => "",
        }
    }

    /// What a comment says.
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
        self.all.get(at).is_none_or(|token| token.before >= Break::Line)
    }

    pub(super) fn starts_paragraph(&self, at: usize) -> bool {
        self.all.get(at).is_none_or(|token| token.before == Break::Paragraph)
    }

    /// The place after a token, or after the whole variation that it opens.
    pub(super) fn after(&self, at: usize) -> usize {
        match self.kind(at) {
            Some(Kind::VariationStart(Some(end))) => end as usize + 1,
            _ => at + 1,
        }
    }

    /// The next place after `at` that holds more than a note on a move.
    pub(super) fn after_notes(&self, at: usize) -> usize {
        let mut next = self.after(at);
        for _ in 0..LOOKAHEAD {
            match self.kind(next) {
                Some(
                    Kind::Nag(_) | Kind::Comment | Kind::Aside | Kind::VariationStart(Some(_)),
                ) => {
                    next = self.after(next);
                }
                _ => break,
            }
        }
        next
    }

    /// The number at this place, if a move follows it.
    pub(super) fn numbered_move(&self, at: usize) -> Option<Number> {
        match (self.kind(at)?, self.kind(self.after_notes(at))?) {
            (Kind::Number(number), Kind::Move) => Some(number),
            _ => None,
        }
    }

    /// Whether the number at this place is one with which games begin.
    pub(super) fn is_first_number(&self, at: usize) -> bool {
        self.numbered_move(at)
            .is_some_and(|number| number.value <= 1 && number.dots != Dots::Several)
    }

    /// How many moves follow one another from `at` on, up to `enough`, and the place after them.
    pub(super) fn run_of_moves(&self, mut at: usize, enough: usize) -> (usize, usize) {
        let mut moves = 0;
        while moves < enough {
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
            at = self.after_notes(at);
        }
        (moves, at)
    }

    /// Whether moves in a line of prose are a game, as after a title, and not only mentioned.
    pub(super) fn are_moves_of_a_game(&self, at: usize) -> bool {
        let (moves, end) = self.run_of_moves(at, 3);
        let is_announced =
            self.is_first_number(at) && self.text(at.saturating_sub(1)).ends_with(':');
        match self.kind(end) {
            _ if moves == 3 => true,
            Some(Kind::Result(_)) => moves > 0,
            _ if self.starts_line(end) && (moves == 2 || moves == 1 && is_announced) => true,
            _ if moves == 2 && is_announced => true,
            _ => moves > 0 && self.is_first_number(at) && self.numbering_goes_on(at, end),
        }
    }

    /// Whether the next numbered move from `at` on follows on from those at `first`.
    fn numbering_goes_on(&self, first: usize, at: usize) -> bool {
        let before_tags =
            (at..at + LOOKAHEAD).take_while(|&next| !matches!(self.kind(next), Some(Kind::Tag(_))));
        let mut numbers = before_tags.filter_map(|next| self.numbered_move(next));
        let (Some(first), Some(next)) = (self.numbered_move(first), numbers.next()) else {
            return false;
        };
        // Up to two moves come before `at`, and each may be two without a space.
        let least = first.value + u32::from(next.dots != Dots::Several);
        (least..=first.value + 2).contains(&next.value)
    }
}
