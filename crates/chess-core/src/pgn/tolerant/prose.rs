//! Prose among the moves: where the game continues after it, and which moves it only mentions.

use super::{
    WarningKind,
    endings::{self, Ending},
    moves::{End, MoveReader},
    shapes,
    tokens::{Dots, Kind, LOOKAHEAD, Number, Run},
};
use crate::{
    Color,
    pgn::{ErrorKind, builder::excerpt},
};

/// How many later move numbers are searched for another move with the same number.
const MAX_LATER_NUMBERS: usize = 12;
/// A single word of up to this many characters among the moves may be a mistyped move.
const MAX_SHORT_WORD_CHARS: usize = 4;

/// A move that one of these words follows is the subject of a sentence.
const WORDS_AFTER_A_SUBJECT: [&str; 12] = [
    "is", "was", "would", "will", "could", "might", "should", "can", "seems", "looks", "wrote:",
    "or",
];

/// What the scan of one piece of prose has found so far.
#[derive(Default)]
struct ProseScan {
    /// Whether the last token was a move or a number that does not continue the game.
    is_in_mention: bool,
    /// Whether this sentence describes a resignation, so that its moves were never played.
    is_after_resignation: bool,
    /// The index of the first move that was not played, but could have been the game's next.
    doubtful_move: Option<usize>,
    /// Whether there are moves that surely belong to the game, but cannot be played.
    has_unplayable_moves: bool,
    has_blank_line: bool,
}

impl ProseScan {
    fn note_doubtful_move(&mut self, at: usize) {
        if self.doubtful_move.is_none() {
            self.doubtful_move = Some(at);
        }
    }

    fn note_word(&mut self, word: &str) {
        self.is_in_mention = false;
        if word.ends_with(['.', '!']) {
            self.is_after_resignation = false;
        } else if Ending::of_word(word) == Some(Ending::Loss) {
            self.is_after_resignation = true;
        }
    }
}

/// What follows a piece of prose, with the index of its first token.
enum AfterProse {
    /// The game continues.
    Moves(usize),
    /// The game or the variation has no further moves.
    End(usize),
}

/// The signs that a numbered move belongs to the game, and is not only mentioned. The fields are
/// compared in order, so the first one counts more.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Evidence {
    starts_line: bool,
    /// Whether more moves or the end of the game follow, and not more prose.
    leads_to_moves: bool,
}

/// What the move numbers after a numbered move show.
#[derive(Default)]
struct LaterNumbers {
    /// The best evidence for another move with the same number.
    alternative: Option<Evidence>,
    /// Whether a number belongs to a later move of the game.
    has_later_move: bool,
}

impl MoveReader<'_> {
    /// Whether the next token begins a line of prose, although it is a move or a number. Examples
    /// are `4. c3 would be better`, and words after a number that the game has already passed.
    pub(super) fn is_at_sentence(&self) -> bool {
        let (tokens, at) = (self.tokens, self.at);
        if !tokens.starts_line(at) || self.builder.nodes().is_empty() || self.resumed_at == at {
            return false;
        }
        let end = tokens.run_of_moves(at, 4).end;
        let is_before_word = (at + 1..=end + 1)
            .take(LOOKAHEAD)
            .take_while(|&next| !tokens.starts_line(next))
            .any(|next| tokens.is_word(next));
        let is_earlier_move = match tokens.kind(at) {
            Some(Kind::Number(number)) => i64::from(number.value) < self.expected_number(),
            _ => false,
        };
        is_before_word && (is_earlier_move || WORDS_AFTER_A_SUBJECT.contains(&tokens.text(end)))
    }

    /// Keeps the prose that begins at the next token as a comment. Returns an `End` if the game
    /// does not continue after the prose.
    pub(super) fn read_prose(&mut self) -> Result<Option<End>, ErrorKind> {
        let (tokens, from) = (self.tokens, self.at);
        if self.is_at_mistyped_move() {
            return Err(self.builder.not_a_move(tokens.text(from)));
        }
        let mut scan = ProseScan::default();
        let end = match self.scan_prose(&mut scan) {
            AfterProse::Moves(at) => {
                self.keep_prose(at);
                self.resumed_at = at;
                return Ok(None);
            }
            AfterProse::End(end) => end,
        };

        let line_end = (from + 1..end).find(|&at| tokens.starts_line(at)).unwrap_or(end);
        let is_ending = tokens.has_ending_word(from..line_end);
        if scan.has_unplayable_moves || self.is_after_number() && !is_ending {
            return Err(self.builder.not_a_move(tokens.text(from)));
        }
        if !is_ending && self.is_single_short_word(from, end) {
            scan.note_doubtful_move(from);
        }
        if let Some(at) = scan.doubtful_move {
            self.warn(at, WarningKind::TakenAsRemark(excerpt(tokens.text(at))));
        }
        if self.is_in_variation() || self.is_own_result(from, end) {
            self.keep_prose(end);
            return Ok(None);
        }
        // Only the first line is kept, since further lines may be the next game's title.
        if !tokens.starts_line(from) || is_ending {
            let to_move = self.builder.position().turn();
            self.outcome_in_words =
                endings::outcome(tokens.text_between(from, line_end), Some(to_move));
            self.keep_prose(line_end);
        }
        Ok(Some(End::Complete(None)))
    }

    /// Whether the next token is a word that looks like a move, and stands where a move should.
    fn is_at_mistyped_move(&self) -> bool {
        let (tokens, at) = (self.tokens, self.at);
        let is_before_moves =
            matches!(tokens.kind(at + 1), Some(Kind::Move | Kind::Number(_) | Kind::Result(_)))
                && !tokens.is_first_number(at + 1);
        let is_in_place_of_move =
            !tokens.starts_line(at) || is_before_moves || self.is_after_number();
        tokens.is_word(at) && shapes::is_mistyped_move(tokens.text(at)) && is_in_place_of_move
    }

    /// Whether the prose from `from` to `end` is one short word on the line of the last move.
    fn is_single_short_word(&self, from: usize, end: usize) -> bool {
        let tokens = self.tokens;
        // A name after a dash is a signature, as in `-- Tom`.
        let is_signature = tokens.text(from.saturating_sub(1)) == "--";
        end == from + 1
            && !tokens.starts_line(from)
            && !is_signature
            && tokens.text(from).chars().count() <= MAX_SHORT_WORD_CHARS
    }

    /// Whether the prose from `from` ends at a result that is this game's, and not in a title.
    fn is_own_result(&self, from: usize, end: usize) -> bool {
        let tokens = self.tokens;
        let has_blank_line = (from..end).any(|at| tokens.starts_paragraph(at));
        tokens.is_result(end)
            && (!has_blank_line || tokens.has_ending_word(from..end) || tokens.starts_line(end))
    }

    /// Keeps the tokens up to `end` as comments.
    fn keep_prose(&mut self, end: usize) {
        let mut from = self.at;
        for at in self.at..end {
            if self.tokens.kind(at) == Some(Kind::Comment) {
                self.keep_as_comment(self.tokens.text_between(from, at));
                self.keep_as_comment(self.tokens.comment(at));
                from = at + 1;
            }
        }
        self.keep_as_comment(self.tokens.text_between(from, end));
        self.at = end;
    }

    /// Finds the end of the prose that begins at the next token.
    fn scan_prose(&mut self, scan: &mut ProseScan) -> AfterProse {
        let tokens = self.tokens;
        let mut at = self.at;
        while let Some(kind) = tokens.kind(at) {
            if tokens.is_over_budget(at) {
                // `step` reports that.
                return AfterProse::Moves(at);
            }
            if tokens.starts_line(at) {
                scan.is_after_resignation = false;
            }
            if tokens.starts_paragraph(at) {
                scan.is_in_mention = false;
                scan.has_blank_line = true;
            }
            if self.is_end_of_moves(at, kind) {
                break;
            }
            match kind {
                // `step` reports this fault.
                Kind::UnclosedComment => return AfterProse::Moves(at),
                Kind::Number(number) => {
                    if self.resumes_at_number(at, scan) {
                        return AfterProse::Moves(at);
                    }
                    scan.is_in_mention = number.dots != Dots::None;
                }
                Kind::Move => {
                    if self.resumes_at_move(at, scan) {
                        return AfterProse::Moves(at);
                    }
                    scan.is_in_mention = true;
                }
                Kind::Word => scan.note_word(tokens.text(at)),
                _ => {}
            }
            at = tokens.after(at);
        }
        AfterProse::End(at)
    }

    /// Whether a token in prose shows that the game or the variation has no further moves.
    fn is_end_of_moves(&self, at: usize, kind: Kind) -> bool {
        let tokens = self.tokens;
        let next = tokens.after_annotations(at);
        let is_before_next_move =
            tokens.numbered_move(next).is_some_and(|number| self.is_expected(number));
        match kind {
            Kind::Tag(_) => true,
            Kind::VariationEnd => self.is_in_variation(),
            _ if self.is_in_variation() => false,
            // A FEN is a diagram of this game only between two of its moves.
            Kind::Fen => self.builder.nodes().is_empty() || !is_before_next_move,
            Kind::Result(_) => {
                let is_in_sentence = tokens.is_word(next) && !tokens.starts_line(next);
                !is_before_next_move && !is_in_sentence
            }
            Kind::Number(_) => self.begins_game_in_prose(at),
            _ => false,
        }
    }

    /// Whether the move number at `at` begins another game. Prose may also mention an opening from
    /// its first move, and this game then continues afterwards.
    fn begins_game_in_prose(&self, at: usize) -> bool {
        let tokens = self.tokens;
        if !self.begins_next_game(at) || !tokens.starts_line(at) && !tokens.looks_like_a_game(at) {
            return false;
        }
        let end = tokens.run_of_moves(at, LOOKAHEAD).end;
        let is_in_sentence = !tokens.starts_line(at)
            && !tokens.is_after_colon(at)
            && tokens.is_word(end)
            && !tokens.starts_line(end);
        let mut previous = 0;
        for (_, value) in self.numbers_from(at) {
            if value == self.expected_number() {
                // If the numbers count up to this one without a gap, it is the new game's.
                return value <= previous + 1 && !is_in_sentence;
            }
            previous = value;
        }
        true
    }

    /// The indices and values of the next move numbers outside brackets, up to the end of the game.
    fn numbers_from(&self, at: usize) -> impl Iterator<Item = (usize, i64)> {
        let tokens = self.tokens;
        let indices = core::iter::successors(Some(at), move |&at| Some(tokens.after(at)));
        let is_in_game = move |&at: &usize| {
            !matches!(
                tokens.kind(at),
                None | Some(Kind::Tag(_) | Kind::Result(_) | Kind::VariationEnd)
            )
        };
        indices.take(LOOKAHEAD).take_while(is_in_game).filter_map(move |at| {
            match tokens.kind(at)? {
                Kind::Number(number) if number.dots != Dots::None => {
                    Some((at, i64::from(number.value)))
                }
                _ => None,
            }
        })
    }

    fn evidence(&self, at: usize) -> Evidence {
        const ENOUGH_MOVES: usize = 3;
        let tokens = self.tokens;
        let Run { moves, end } = tokens.run_of_moves(at, ENOUGH_MOVES);
        // One move at the end of a sentence is most often a question or a suggestion.
        let stands_alone = tokens.starts_line(at) || self.is_after_full_stop(at);
        let fills_line = tokens.starts_line(end) && (moves > 1 || stands_alone);
        let is_before_end = matches!(tokens.kind(end), Some(Kind::Result(_) | Kind::VariationEnd))
            || tokens.has_ending_word(end..end + 3);
        Evidence {
            starts_line: tokens.starts_line(at),
            leads_to_moves: moves == ENOUGH_MOVES || fills_line || is_before_end,
        }
    }

    /// Whether the game continues at the move number at `at`. It warns if that is a guess.
    fn resumes_at_number(&mut self, at: usize, scan: &mut ProseScan) -> bool {
        let tokens = self.tokens;
        let Some(number) = tokens.numbered_move(at) else { return false };
        let evidence = self.evidence(at);
        if scan.is_after_resignation || number.dots == Dots::None && !evidence.starts_line {
            return false;
        }
        let first_move = tokens.after_annotations(at);
        if !self.may_be_next_move(at, number) {
            self.note_unplayable_number(at, number, scan);
            return false;
        }

        // In `or 2... d6 3. Bc4`, the last move may still be part of the mention.
        let may_be_mention =
            scan.is_in_mention && !evidence.starts_line && !self.is_after_full_stop(at);
        let later = self.later_numbers(first_move, number);
        let is_subject =
            WORDS_AFTER_A_SUBJECT.contains(&tokens.text(tokens.run_of_moves(at, 3).end));
        let is_in_sentence = !evidence.leads_to_moves && (!evidence.starts_line || is_subject);
        let prefers_alternative =
            later.alternative.is_some_and(|alternative| alternative > evidence || may_be_mention);
        if prefers_alternative || is_in_sentence && !later.has_later_move {
            scan.note_doubtful_move(first_move);
            return false;
        }

        // Text below a game may suggest more moves: `The engine gives 4. c3 Nf6 5. d4`.
        let may_be_below_game =
            !evidence.starts_line && scan.has_blank_line && !self.has_result_ahead(at);
        if later.alternative == Some(evidence) || may_be_mention || may_be_below_game {
            let text = tokens.text_between(at, first_move + 1);
            self.warn(at, WarningKind::TakenAsMove(excerpt(text)));
        }
        true
    }

    /// Whether the numbered move at `at` can be the game's next. An illegal move counts if it
    /// starts a line, so that it is reported as a fault.
    fn may_be_next_move(&self, at: usize, number: Number) -> bool {
        if !self.is_expected(number) {
            return false;
        }
        let repeats_whites_move = self.is_blacks_turn() && number.dots == Dots::One;
        self.legal_sans(self.tokens.after_annotations(at)).is_ok()
            || self.tokens.starts_line(at) && !repeats_whites_move
    }

    /// Records a numbered move that cannot be played, if its number says that it belongs to the
    /// rest of the game.
    fn note_unplayable_number(&self, at: usize, number: Number, scan: &mut ProseScan) {
        let is_next =
            self.is_expected(number) && (!self.is_blacks_turn() || number.dots == Dots::Several);
        let is_later = i64::from(number.value) > self.expected_number();
        if scan.is_in_mention || !is_next && !is_later {
            return;
        }
        let Evidence { starts_line, leads_to_moves } = self.evidence(at);
        // After a single word, one sign is enough, since the word is probably a mistyped move.
        let is_after_one_word = at <= self.at + 1;
        scan.has_unplayable_moves |= if is_after_one_word {
            starts_line || leads_to_moves
        } else {
            starts_line && leads_to_moves
        };
        scan.note_doubtful_move(self.tokens.after_annotations(at));
    }

    /// Looks at the move numbers from `from` on, which follow a move with this `number`.
    fn later_numbers(&self, from: usize, number: Number) -> LaterNumbers {
        let expected = self.expected_number();
        let mut later = LaterNumbers::default();
        for (at, value) in self.numbers_from(from).take(MAX_LATER_NUMBERS) {
            let is_same_number = self
                .tokens
                .numbered_move(at)
                .is_some_and(|found| self.is_expected(found) && found.dots == number.dots);
            if is_same_number {
                later.alternative = later.alternative.max(Some(self.evidence(at)));
            } else if value >= expected {
                later.has_later_move = true;
            }
            if self.tokens.starts_line(at) && value != expected {
                break;
            }
        }
        later
    }

    fn is_blacks_turn(&self) -> bool {
        self.builder.position().turn() == Color::Black
    }

    fn is_after_full_stop(&self, at: usize) -> bool {
        self.tokens.text_before(at).ends_with('.')
    }

    /// Whether a result comes before the next tag or the end of the passage. If none of them is
    /// near, the game is long, and is assumed to have a result.
    fn has_result_ahead(&self, at: usize) -> bool {
        for next in at..at + LOOKAHEAD {
            match self.tokens.kind(next) {
                Some(Kind::Result(_)) => return true,
                None | Some(Kind::Tag(_)) => return false,
                _ => {}
            }
        }
        true
    }

    /// Whether the game continues at the move at `at`, which has no number. It does if what follows
    /// the move also fits the game.
    fn resumes_at_move(&self, at: usize, scan: &mut ProseScan) -> bool {
        let tokens = self.tokens;
        if scan.is_in_mention || scan.is_after_resignation {
            return false;
        }
        let Run { moves, end } = tokens.run_of_moves(at, 2);
        let next = tokens.after_annotations(at);
        let is_black = self.is_blacks_turn();
        let is_next_number = |at| {
            tokens
                .numbered_move(at)
                .is_some_and(|number| i64::from(number.value) == self.expected_number() + 1)
        };
        // A move that begins the prose may have a whole sentence between it and the next number.
        let number_ahead =
            if at == self.at { self.numbers_from(at).next().map(|(at, _)| at) } else { Some(next) };
        let is_before_next_number = is_black && number_ahead.is_some_and(is_next_number);

        let is_pair = moves == 2 && tokens.is_move(next);
        let is_whole_move = !is_black && (tokens.is_result(end) || is_next_number(end));
        let is_in_run = is_pair && (!self.has_numbers() || is_whole_move);
        if self.legal_sans(at).is_err() {
            scan.has_unplayable_moves |=
                is_before_next_number || is_in_run && tokens.has_moves(at, 3);
            return false;
        }

        let ends_line = tokens.starts_line(end) || tokens.is_result(end);
        if ends_line && (is_black || !self.has_numbers()) {
            scan.note_doubtful_move(at);
        }
        let fills_line = tokens.starts_line(at) && ends_line;
        is_before_next_number || is_in_run || fills_line
    }
}
