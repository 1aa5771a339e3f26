//! Prose among the moves: where the game goes on after it, and which moves it only mentions.

use super::{
    WarningKind,
    endings::{self, Ending},
    moves::{End, Moves},
    shapes,
    tokens::{Dots, Kind, LOOKAHEAD},
};
use crate::{
    Color,
    pgn::{ErrorKind, builder::quoted},
};

/// How many further move numbers are searched for another move with the same number.
const MAX_RIVAL_NUMBERS: usize = 12;

/// After a move, one of these makes it the subject of a sentence.
const VERBS: [&str; 12] = [
    "is", "was", "would", "will", "could", "might", "should", "can", "seems", "looks", "wrote:",
    "or",
];

/// What a stretch of prose has held so far.
#[derive(Default)]
struct Seen {
    /// Whether the last token was a move or a number that does not go on with the game.
    is_in_mention: bool,
    /// Whether this sentence tells of a resignation, so that its moves were never played.
    is_after_resignation: bool,
    /// A move that could have been the next, and was left.
    doubtful: Option<usize>,
    /// Whether there are moves that surely belong to the game, and cannot be reached.
    has_lost_moves: bool,
    has_paragraph: bool,
}

enum Stretch {
    /// The game goes on here.
    Resumes(usize),
    /// The game or the variation is over before this place.
    Ends(usize),
}

impl Moves<'_> {
    /// Whether the next token begins a line that only speaks of moves, as `4. c3 would be better`
    /// does, or has a number that the game is past.
    pub(super) fn is_at_sentence(&self) -> bool {
        let (tokens, at) = (self.tokens, self.at);
        if !tokens.starts_line(at) || self.builder.nodes().is_empty() || self.resumed_at == at {
            return false;
        }
        let (_, end) = tokens.run_of_moves(at, 4);
        let is_before_word = (at + 1..=end + 1)
            .take(LOOKAHEAD)
            .take_while(|&next| !tokens.starts_line(next))
            .any(|next| tokens.kind(next) == Some(Kind::Word));
        let is_past = matches!(tokens.kind(at), Some(Kind::Number(number)) if i64::from(number.value) < self.expected_number());
        is_before_word && (is_past || VERBS.contains(&tokens.text(end)))
    }

    /// Keeps the prose that begins at the next token as a comment.
    pub(super) fn read_prose(&mut self) -> Result<Option<End>, ErrorKind> {
        let (from, mut seen) = (self.at, Seen::default());
        let word = self.tokens.text(from);
        let is_among_moves = matches!(
            self.tokens.kind(from + 1),
            Some(Kind::Move | Kind::Number(_) | Kind::Result(_))
        );
        let is_in_place_of_move = !self.tokens.starts_line(from)
            || is_among_moves && !self.tokens.is_first_number(from + 1);
        if self.tokens.kind(from) == Some(Kind::Word)
            && shapes::is_mistyped_move(word)
            && (is_in_place_of_move || self.is_after_number())
        {
            return Err(self.not_a_move());
        }
        let end = match self.scan_prose(&mut seen) {
            Stretch::Resumes(at) => {
                self.keep_prose(at);
                self.resumed_at = at;
                return Ok(None);
            }
            Stretch::Ends(end) => end,
        };
        let line_end = (from + 1..end).find(|&at| self.tokens.starts_line(at)).unwrap_or(end);
        let is_ending = (from..line_end).any(|at| endings::of(self.tokens.text(at)).is_some());
        if seen.has_lost_moves || self.is_after_number() && !is_ending {
            return Err(self.not_a_move());
        }
        let is_lone_word = end == from + 1
            && !self.tokens.starts_line(from)
            && self.tokens.text(from.saturating_sub(1)) != "--"
            && !is_ending
            && word.chars().count() <= 4;
        if let Some(at) = seen.doubtful.or(is_lone_word.then_some(from)) {
            self.warn(at, WarningKind::TakenAsRemark(quoted(self.tokens.text(at))));
        }
        if self.is_in_variation() || self.is_own_result(from, end) {
            self.keep_prose(end);
            return Ok(None);
        }
        // Further lines may be the next game's title.
        if !self.tokens.starts_line(from) || is_ending {
            let to_move = self.builder.position().turn();
            self.told_outcome =
                endings::outcome(self.tokens.text_of(from, line_end), Some(to_move));
            self.keep_prose(line_end);
        }
        Ok(Some(End::Whole(None)))
    }

    /// Whether the prose from `from` ends at a result that is this game's, and not in a title.
    fn is_own_result(&self, from: usize, end: usize) -> bool {
        let is_apart = (from..end).any(|at| self.tokens.starts_paragraph(at));
        let is_ending = (from..end).any(|at| endings::of(self.tokens.text(at)).is_some());
        matches!(self.tokens.kind(end), Some(Kind::Result(_)))
            && (!is_apart || is_ending || self.tokens.starts_line(end))
    }

    /// Keeps the tokens up to `end` as comments.
    fn keep_prose(&mut self, end: usize) {
        let mut from = self.at;
        for at in self.at..end {
            if self.tokens.kind(at) == Some(Kind::Comment) {
                self.keep_as_comment(self.tokens.text_of(from, at));
                self.keep_as_comment(self.tokens.comment(at));
                from = at + 1;
            }
        }
        self.keep_as_comment(self.tokens.text_of(from, end));
        self.at = end;
    }

    fn scan_prose(&mut self, seen: &mut Seen) -> Stretch {
        let (tokens, mut at) = (self.tokens, self.at);
        while let Some(kind) = tokens.kind(at) {
            seen.is_after_resignation &= !tokens.starts_line(at);
            seen.is_in_mention &= !tokens.starts_paragraph(at);
            seen.has_paragraph |= tokens.starts_paragraph(at);
            let next = tokens.after_notes(at);
            let goes_on = tokens.numbered_move(next).is_some_and(|number| self.is_expected(number));
            match kind {
                Kind::Tag(_) => break,
                Kind::VariationEnd if self.is_in_variation() => break,
                Kind::UnclosedComment => return Stretch::Resumes(at),
                // A FEN is a diagram of this game only between two of its moves.
                Kind::Fen
                    if !self.is_in_variation() && (self.builder.nodes().is_empty() || !goes_on) =>
                {
                    break;
                }
                Kind::Result(_)
                    if !goes_on
                        && !self.is_in_variation()
                        && (tokens.starts_line(next) || tokens.kind(next) != Some(Kind::Word)) =>
                {
                    break;
                }
                Kind::Number(_) if self.begins_game_in_prose(at) => break,
                Kind::Number(_) if self.resumes_at_number(at, seen) => return Stretch::Resumes(at),
                Kind::Move if self.resumes_at_move(at, seen) => return Stretch::Resumes(at),
                Kind::Number(number) => seen.is_in_mention = number.dots != Dots::None,
                Kind::Move => seen.is_in_mention = true,
                Kind::Word => {
                    let word = tokens.text(at);
                    seen.is_in_mention = false;
                    seen.is_after_resignation |= endings::of(word) == Some(Ending::Loss);
                    seen.is_after_resignation &= !word.ends_with(['.', '!']);
                }
                _ => {}
            }
            at = tokens.after(at);
        }
        Stretch::Ends(at)
    }

    /// Prose may mention an opening from its first move, and the game still go on afterwards.
    fn begins_game_in_prose(&self, at: usize) -> bool {
        if !self.begins_next_game(at)
            || !self.tokens.starts_line(at) && !self.tokens.are_moves_of_a_game(at)
        {
            return false;
        }
        let (_, end) = self.tokens.run_of_moves(at, LOOKAHEAD);
        let is_in_sentence = !self.tokens.starts_line(at)
            && !self.tokens.text(at - 1).ends_with(':')
            && self.tokens.kind(end) == Some(Kind::Word)
            && !self.tokens.starts_line(end);
        let mut last = 0;
        for (_, value) in self.numbers_from(at) {
            if value == self.expected_number() {
                return value <= last + 1 && !is_in_sentence;
            }
            last = value;
        }
        true
    }

    /// The places and values of the next move numbers outside brackets, up to the end of the game.
    fn numbers_from(&self, at: usize) -> impl Iterator<Item = (usize, i64)> {
        let tokens = self.tokens;
        let places =
            core::iter::successors(Some(at), move |&at| Some(tokens.after(at))).take(LOOKAHEAD);
        let is_within = move |&at: &usize| {
            !matches!(
                tokens.kind(at),
                None | Some(Kind::Tag(_) | Kind::Result(_) | Kind::VariationEnd)
            )
        };
        places.take_while(is_within).filter_map(move |at| match tokens.kind(at)? {
            Kind::Number(number) if number.dots != Dots::None => {
                Some((at, i64::from(number.value)))
            }
            _ => None,
        })
    }

    /// How much a numbered move looks like the game's own: 2 for beginning a line, and 1 for
    /// leading on to further moves and not back into prose.
    fn weight(&self, at: usize) -> u8 {
        let (moves, end) = self.tokens.run_of_moves(at, 3);
        let is_before_ending =
            (end..end + 3).any(|word| endings::of(self.tokens.text(word)).is_some());
        // One move at the end of a sentence is most often a question or a suggestion.
        let stands_alone = self.tokens.starts_line(at) || self.is_after_full_stop(at);
        let fills_line = self.tokens.starts_line(end) && (moves > 1 || stands_alone);
        let leads_on = moves == 3
            || is_before_ending
            || fills_line
            || matches!(self.tokens.kind(end), Some(Kind::Result(_) | Kind::VariationEnd));
        2 * u8::from(self.tokens.starts_line(at)) + u8::from(leads_on)
    }

    fn resumes_at_number(&mut self, at: usize, seen: &mut Seen) -> bool {
        let Some(number) = self.tokens.numbered_move(at) else { return false };
        let (tokens, expected, weight) = (self.tokens, self.expected_number(), self.weight(at));
        if seen.is_after_resignation || number.dots == Dots::None && weight < 2 {
            return false;
        }
        let is_black = self.builder.position().turn() == Color::Black;
        let first_move = tokens.after_notes(at);
        let is_legal = self.legal_moves(first_move).is_ok();
        if !self.is_expected(number)
            || !is_legal && (weight < 2 || is_black && number.dots == Dots::One)
        {
            let is_next = self.is_expected(number) && (!is_black || number.dots == Dots::Several);
            if !seen.is_in_mention && (is_next || i64::from(number.value) > expected) {
                seen.has_lost_moves |= weight == 3 || weight > 0 && at <= self.at + 1;
                seen.doubtful = seen.doubtful.or(Some(first_move));
            }
            return false;
        }
        // In `or 2... d6 3. Bc4`, the mention may go on.
        let may_be_mention = seen.is_in_mention && weight < 2 && !self.is_after_full_stop(at);

        let (mut rival, mut has_later) = (None, false);
        for (other, value) in self.numbers_from(first_move).take(MAX_RIVAL_NUMBERS) {
            let is_same_move = tokens
                .numbered_move(other)
                .is_some_and(|found| self.is_expected(found) && found.dots == number.dots);
            if is_same_move {
                rival = rival.max(Some(self.weight(other)));
            }
            has_later |= !is_same_move && value >= expected;
            if tokens.starts_line(other) && value != expected {
                break;
            }
        }
        let is_subject = VERBS.contains(&tokens.text(tokens.run_of_moves(at, 3).1));
        let leads_nowhere = (weight == 0 || weight == 2 && is_subject) && !has_later;
        if rival > Some(weight) || leads_nowhere || may_be_mention && rival.is_some() {
            seen.doubtful = seen.doubtful.or(Some(first_move));
            return false;
        }
        // As in a question below a game: `The engine gives 4. c3 Nf6 5. d4`.
        let is_afterthought = weight < 2 && seen.has_paragraph && !self.has_result_ahead(at);
        if rival == Some(weight) || may_be_mention || is_afterthought {
            self.warn(at, WarningKind::TakenAsMove(quoted(tokens.text_of(at, first_move + 1))));
        }
        true
    }

    fn is_after_full_stop(&self, at: usize) -> bool {
        self.tokens.source[..self.tokens.all[at].start as usize].trim_end().ends_with('.')
    }

    fn has_result_ahead(&self, at: usize) -> bool {
        let kinds = (at..at + LOOKAHEAD).map(|next| self.tokens.kind(next));
        let mut ends =
            kinds.filter(|kind| matches!(kind, None | Some(Kind::Tag(_) | Kind::Result(_))));
        ends.next().is_none_or(|kind| matches!(kind, Some(Kind::Result(_))))
    }

    /// A move without a number goes on with the game if what follows it does too.
    fn resumes_at_move(&self, at: usize, seen: &mut Seen) -> bool {
        let tokens = self.tokens;
        if seen.is_in_mention || seen.is_after_resignation {
            return false;
        }
        let (moves, end) = tokens.run_of_moves(at, 2);
        let next = tokens.after_notes(at);
        let is_black = self.builder.position().turn() == Color::Black;
        let is_next_number = |at| {
            tokens
                .numbered_move(at)
                .is_some_and(|number| i64::from(number.value) == self.expected_number() + 1)
        };
        // A move that begins the prose may have a whole sentence between it and the next number.
        let number_ahead =
            if at == self.at { self.numbers_from(at).next().map(|(at, _)| at) } else { Some(next) };
        let is_before_next_number = is_black && number_ahead.is_some_and(is_next_number);
        let has_result = matches!(tokens.kind(end), Some(Kind::Result(_)));
        let is_pair = moves == 2 && tokens.kind(next) == Some(Kind::Move);
        let is_in_run =
            is_pair && (!self.has_numbers() || !is_black && (has_result || is_next_number(end)));
        let is_last = tokens.starts_line(end) || has_result;
        let is_alone = tokens.starts_line(at) && is_last;
        if self.legal_moves(at).is_err() {
            seen.has_lost_moves |=
                is_before_next_number || is_in_run && tokens.run_of_moves(at, 3).0 == 3;
            return false;
        }
        if is_last && (is_black || !self.has_numbers()) {
            seen.doubtful = seen.doubtful.or(Some(at));
        }
        is_before_next_number || is_in_run || is_alone
    }
}
