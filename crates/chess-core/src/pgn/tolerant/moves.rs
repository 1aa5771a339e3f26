//! Playing through a game's moves, with the piece letters of one language.

use alloc::{format, vec::Vec};

use super::{
    PieceLetters, Warning, WarningKind,
    budget::STEPS_FOR_A_TOKEN,
    glyphs::{AIMED_AGAINST, WITH_THE_IDEA},
    header::Header,
    markup::SOFT_BREAK,
    results,
    tokens::{Dots, Kind, Number, Tokens},
};
use crate::{
    Color, Outcome, San,
    pgn::{
        Error, ErrorKind, MAX_GAME_MOVES, MAX_TOKEN_BYTES, Token,
        builder::{Builder, excerpt},
        game::find_tag,
    },
};

/// The most faults, and the most warnings, that are reported for one game.
const MAX_REPORTS: usize = 100;
/// A longer text is kept as several comments, so that each stays within the limit for a token.
const MAX_COMMENT_BYTES: usize = MAX_TOKEN_BYTES / 2;

/// How the main line has ended.
#[derive(Clone, Debug)]
pub(super) enum End {
    /// All moves were read. The field is the result after them, if there is one.
    Complete(Option<Outcome>),
    /// A fault has stopped the reading at the token with the index `unread_from`.
    Cut { unread_from: usize, fault: Error },
}

/// The first ply at which the piece letters of two languages give different moves.
#[derive(Clone, Copy)]
pub(super) struct Ambiguity {
    pub(super) ply: usize,
    pub(super) one: PieceLetters,
    pub(super) other: PieceLetters,
}

/// What a move token means that may be a last `0-0`.
enum Zeros {
    Move,
    /// The `0-0` is played as castling, but may be a double forfeit.
    DoubtfulMove,
    /// The `0-0` is the result of a game that both players have lost.
    DoubleForfeit,
}

/// Whether a fault ends the game also if it is in a variation.
pub(super) fn is_limit(fault: &ErrorKind) -> bool {
    matches!(fault, ErrorKind::TooManyMoves | ErrorKind::TooHardToRead)
}

/// Reads the move text of one game. It has further methods in `prose` and `spelling`.
pub(super) struct MoveReader<'a> {
    pub(super) tokens: &'a Tokens<'a>,
    pub(super) letters: PieceLetters,
    pub(super) builder: Builder,
    /// The index of the next token.
    pub(super) at: usize,
    /// The faults in variations. A fault in the main line is returned as an [`End`].
    pub(super) faults: Vec<Error>,
    pub(super) warnings: Vec<Warning>,
    /// A result that is given in words, such as `Black resigns`.
    pub(super) outcome_in_words: Option<Outcome>,
    /// Whether a move has a letter that English lacks.
    pub(super) has_foreign_letter: bool,
    /// Whether a move has begun with a capital.
    pub(super) has_capital: bool,
    /// The index at which the game last continued after prose.
    pub(super) resumed_at: usize,
    /// Where the main line must be cut, because its piece letters are ambiguous from there on.
    pub(super) stop_at: Option<Ambiguity>,
    result_tag: Option<&'a str>,
    /// The indices of the variations that are open.
    open_variations: Vec<usize>,
    /// How far the text's move numbers are ahead of the position's. It is `None` until the first
    /// numbered move.
    number_offset: Option<i64>,
    has_fen: bool,
    /// The index of the move number that has been read for the next move.
    number_at: Option<usize>,
}

impl<'a> MoveReader<'a> {
    pub(super) fn new(
        tokens: &'a Tokens<'a>,
        header: &'a Header,
        builder: Builder,
        letters: PieceLetters,
    ) -> MoveReader<'a> {
        let tag = |name| find_tag(&header.tags, name);
        MoveReader {
            tokens,
            letters,
            builder,
            at: header.moves_at,
            faults: Vec::new(),
            warnings: Vec::new(),
            outcome_in_words: None,
            has_foreign_letter: false,
            has_capital: false,
            resumed_at: header.moves_at,
            stop_at: None,
            result_tag: tag("Result"),
            open_variations: Vec::new(),
            number_offset: None,
            has_fen: tag("FEN").is_some(),
            number_at: None,
        }
    }

    /// Reads to the end of the game, or to the first fault in its main line.
    pub(super) fn read(&mut self) -> End {
        loop {
            match self.step() {
                Ok(None) => {}
                Ok(Some(end)) => return end,
                Err(kind) => {
                    let fault = Error { line: self.tokens.line(self.at), kind };
                    if is_limit(&fault.kind) {
                        self.leave_variations();
                    }
                    let Some(start) = self.open_variations.pop() else {
                        let unread_from = self.number_at.unwrap_or(self.at);
                        return End::Cut { unread_from, fault };
                    };
                    self.builder.drop_variation();
                    self.skip_variation(start, fault);
                }
            }
        }
    }

    /// Goes back to where the outermost open variation begins.
    fn leave_variations(&mut self) {
        while let Some(start) = self.open_variations.pop() {
            self.builder.drop_variation();
            (self.at, self.number_at) = (start, None);
        }
    }

    /// Reads the next token, or the prose that begins there. Returns an `End` if the game is over.
    fn step(&mut self) -> Result<Option<End>, ErrorKind> {
        let (at, text) = (self.at, self.tokens.text(self.at));
        let Some(kind) = self.tokens.kind(at) else { return Ok(Some(End::Complete(None))) };
        self.tokens.budget.spend(STEPS_FOR_A_TOKEN);
        if self.tokens.is_over_budget(at) && !matches!(kind, Kind::Tag(_) | Kind::Result(_)) {
            return Err(ErrorKind::TooHardToRead);
        }
        match kind {
            Kind::Tag(_) => return Ok(Some(End::Complete(None))),
            Kind::Number(_) if self.begins_next_game(at) => return Ok(Some(End::Complete(None))),
            Kind::Number(_) | Kind::Move if self.number_at.is_none() && self.is_at_sentence() => {
                return self.read_prose();
            }
            Kind::Number(_) => self.read_number()?,
            Kind::Result(_) if self.is_in_variation() => self.keep_as_comment(text),
            Kind::Result(outcome) => return Ok(Some(self.end_with_result(outcome))),
            Kind::Nag(_)
                if self.is_game_without_moves()
                    && let Some(found) = results::parse_whole(text) =>
            {
                return Ok(Some(self.end_with_result(found.outcome)));
            }
            Kind::Nag(WITH_THE_IDEA | AIMED_AGAINST) if let Some(end) = self.end_of_threat() => {
                self.keep_as_comment(self.tokens.text_between(at, end + 1));
                self.at = end;
            }
            Kind::Nag(nag) => self.builder.add_token(Token::Nag(nag))?,
            Kind::Move if self.is_dash() => {}
            Kind::Move => match self.meaning_of_zeros() {
                Zeros::DoubleForfeit => return Ok(Some(self.end_with_result(None))),
                Zeros::DoubtfulMove => {
                    self.warn(at, WarningKind::CastlingOrForfeit);
                    self.play()?;
                }
                Zeros::Move => self.play()?,
            },
            Kind::Comment if text.len() > MAX_TOKEN_BYTES => return Err(ErrorKind::TokenTooLong),
            Kind::Comment => {
                self.builder.add_comment(&self.tokens.comment(at).replace(SOFT_BREAK, "\n"))
            }
            Kind::UnclosedComment => return Err(ErrorKind::UnclosedComment),
            Kind::VariationStart(None) => return Err(ErrorKind::UnclosedVariation),
            Kind::VariationStart(Some(_)) => {
                self.open_variation();
                return Ok(None);
            }
            Kind::VariationEnd if self.is_in_variation() => {
                self.open_variations.pop();
                self.builder.add_token(Token::VariationEnd)?;
            }
            Kind::VariationEnd | Kind::StrayParenthesis => {
                self.warn(at, WarningKind::StrayParenthesis)
            }
            Kind::Note => self.keep_as_comment(text),
            Kind::Word if let Some(san) = self.abbreviated_move(at) => self.play_san(san)?,
            Kind::Word | Kind::Fen => return self.read_prose(),
        }
        self.at += 1;
        Ok(None)
    }

    pub(super) fn is_in_variation(&self) -> bool {
        !self.open_variations.is_empty()
    }

    /// Whether a move number with a dot has been read, and its move has not.
    pub(super) fn is_after_number(&self) -> bool {
        self.number_at.is_some_and(|at| self.tokens.text(at).ends_with(['.', '…']))
    }

    pub(super) fn has_numbers(&self) -> bool {
        self.number_offset.is_some()
    }

    /// Whether no move comes before or after the next token, as in a forfeited game.
    fn is_game_without_moves(&self) -> bool {
        !self.is_in_variation()
            && self.builder.nodes().is_empty()
            && !self.tokens.has_moves(self.tokens.after_annotations(self.at), 1)
    }

    pub(super) fn warn(&mut self, at: usize, kind: WarningKind) {
        if self.warnings.len() < MAX_REPORTS {
            self.warnings.push(Warning { line: self.tokens.line(at), kind });
        }
    }

    /// Reads the result at the next token. Comments on the same line still belong to the game.
    pub(super) fn end_with_result(&mut self, outcome: Option<Outcome>) -> End {
        self.at += 1;
        while !self.tokens.starts_line(self.at) {
            match self.tokens.kind(self.at) {
                Some(Kind::Comment) => self.keep_as_comment(self.tokens.comment(self.at)),
                Some(Kind::Note) => self.keep_as_comment(self.tokens.text(self.at)),
                _ => break,
            }
            self.at += 1;
        }
        End::Complete(outcome)
    }

    /// Adds any text as a comment that can be written and read again.
    pub(super) fn keep_as_comment(&mut self, text: &str) {
        let text = text.replace('{', "(").replace('}', ")").replace(SOFT_BREAK, "\n");
        let mut rest = text.as_str();
        while !rest.is_empty() {
            let (piece, later) = rest.split_at(rest.floor_char_boundary(MAX_COMMENT_BYTES));
            self.builder.add_comment(piece);
            rest = later;
        }
    }

    pub(super) fn keep_unread(&mut self, from: usize, to: usize) {
        self.keep_as_comment(&format!("Not read: {}", self.tokens.text_between(from, to)));
    }

    /// Reads a move number. Books put several variations in one pair of brackets, as in
    /// `(1... c5; 1... e6)`, so the first number again after a `;` begins a new variation.
    fn read_number(&mut self) -> Result<(), ErrorKind> {
        let is_same_number =
            |at| at != self.at && self.tokens.kind(at) == self.tokens.kind(self.at);
        let is_repeated = self
            .open_variations
            .last()
            .is_some_and(|&start| (start + 1..=start + 2).any(is_same_number));
        if is_repeated && self.tokens.text_before(self.at).ends_with(';') {
            self.builder.add_token(Token::VariationEnd)?;
            self.builder.add_token(Token::VariationStart)?;
        }
        self.number_at = Some(self.at);
        Ok(())
    }

    /// The index of the move after a sign such as `Δ`, if that move cannot be the game's next one.
    fn end_of_threat(&self) -> Option<usize> {
        if self.builder.nodes().is_empty() {
            return None;
        }
        let next = self.at + 1;
        match self.tokens.kind(next)? {
            Kind::Number(number) if !self.is_expected(number) && self.tokens.is_move(next + 1) => {
                Some(next + 1)
            }
            Kind::Move if self.legal_sans(next).is_err() => Some(next),
            _ => None,
        }
    }

    fn open_variation(&mut self) {
        self.number_at = None;
        match self.builder.add_token(Token::VariationStart) {
            Ok(()) => {
                self.open_variations.push(self.at);
                self.at += 1;
            }
            Err(kind) => {
                self.skip_variation(self.at, Error { line: self.tokens.line(self.at), kind })
            }
        }
    }

    /// Keeps the variation that opens at `start` as a comment, and reports its fault.
    fn skip_variation(&mut self, start: usize, fault: Error) {
        self.at = self.tokens.after(start);
        self.number_at = None;
        self.keep_unread(start, self.at);
        if self.faults.len() < MAX_REPORTS {
            self.faults.push(fault);
        }
    }

    /// The number that the text should give the next move.
    pub(super) fn expected_number(&self) -> i64 {
        i64::from(self.builder.position().fullmoves()) + self.number_offset.unwrap_or(0)
    }

    /// Whether a number can be that of the next move.
    pub(super) fn is_expected(&self, number: Number) -> bool {
        let is_white = self.builder.position().turn() == Color::White;
        i64::from(number.value) == self.expected_number()
            && !(is_white && number.dots == Dots::Several)
    }

    /// Whether the move numbers start again at this index, so that another game begins.
    pub(super) fn begins_next_game(&self, at: usize) -> bool {
        let Some(number) = self.tokens.numbered_move(at) else { return false };
        let is_marked = number.dots == Dots::One || self.tokens.starts_line(at);
        if self.is_in_variation()
            || self.builder.nodes().is_empty()
            || !self.tokens.is_first_number(at)
            || !is_marked
        {
            return false;
        }
        // Some write `1. e4 1. e5`.
        !self.is_expected(number)
            || self.builder.position().turn() == Color::Black
                && self.legal_sans(self.tokens.after_annotations(at)).is_err()
    }

    fn play(&mut self) -> Result<(), ErrorKind> {
        let sans = self.legal_sans(self.at)?;
        self.has_foreign_letter |= PieceLetters::ENGLISH.parse(self.tokens.text(self.at)).is_err();
        self.has_capital |= self.tokens.text(self.at).starts_with(char::is_uppercase);
        for san in sans {
            self.play_san(san)?;
        }
        Ok(())
    }

    fn play_san(&mut self, san: San) -> Result<(), ErrorKind> {
        if let Some(Ambiguity { ply, one, other }) = self.stop_at
            && !self.is_in_variation()
            && self.builder.nodes().len() == ply
        {
            return Err(ErrorKind::AmbiguousLetters {
                number: self.builder.next_move_number(),
                one,
                other,
            });
        }
        if self.builder.moves() >= MAX_GAME_MOVES {
            return Err(ErrorKind::TooManyMoves);
        }
        if let Some(at) = self.number_at.take() {
            self.check_number(at);
        }
        self.builder.add_token(Token::Move(san))
    }

    /// Compares the move number at `at` with the position, and warns if it does not fit.
    fn check_number(&mut self, at: usize) {
        let Some(Kind::Number(number)) = self.tokens.kind(at) else { return };
        let offset = i64::from(number.value) - i64::from(self.builder.position().fullmoves());
        // Engines number from 0, and people number from 1 whatever the FEN says.
        if self.number_offset.is_none() && (self.has_fen || number.value == 0) {
            self.number_offset = Some(offset);
        }
        // A number without a dot may be a page number.
        if !self.is_expected(number) && number.dots != Dots::None {
            self.warn_of_first_wrong_number(at);
            if !self.is_in_variation() {
                self.number_offset = Some(offset);
            }
        }
        if self.number_offset.is_none() {
            self.number_offset = Some(0);
        }
    }

    fn warn_of_first_wrong_number(&mut self, at: usize) {
        if self
            .warnings
            .iter()
            .any(|warning| matches!(warning.kind, WarningKind::MoveNumber { .. }))
        {
            return;
        }
        let dots = self.builder.position().turn().pick(".", "...");
        let expected = format!("{}{dots}", self.expected_number());
        self.warn(at, WarningKind::MoveNumber { expected, found: excerpt(self.tokens.text(at)) });
    }

    /// Whether the next token is a `--` that is a dash. It is a null move only among other moves.
    fn is_dash(&self) -> bool {
        let next = self.tokens.after_annotations(self.at);
        let is_apart =
            self.tokens.starts_line(self.at) || self.tokens.kind(next) == Some(Kind::Word);
        self.tokens.text(self.at) == "--"
            && self.number_at.is_none()
            && is_apart
            && !self.tokens.has_moves(next, 1)
            && !self.is_in_variation()
    }

    fn meaning_of_zeros(&self) -> Zeros {
        let text = self.tokens.text(self.at);
        let is_zeros = text.starts_with('0') && results::is_double_forfeit(text);
        if !is_zeros || self.is_in_variation() || self.is_after_number() {
            return Zeros::Move;
        }
        let next = self.tokens.after_annotations(self.at);
        let game_continues = match self.tokens.kind(next) {
            Some(Kind::Number(_)) => !self.tokens.is_first_number(next),
            Some(Kind::Move | Kind::Result(Some(_))) => true,
            _ => false,
        };
        if game_continues {
            return Zeros::Move;
        }

        let is_legal = self.legal_sans(self.at).is_ok();
        let tag_says_forfeit = self.result_tag.is_some_and(results::is_double_forfeit);
        if tag_says_forfeit || self.builder.nodes().is_empty() && !is_legal {
            return Zeros::DoubleForfeit;
        }
        let has_other_result =
            self.tokens.is_result(next) || self.result_tag.and_then(results::parse_whole).is_some();
        if has_other_result {
            return Zeros::Move;
        }
        // In a game with numbers, a move of White's would have one.
        let has_no_number = self.has_numbers() && self.number_at.is_none();
        if !is_legal || has_no_number && self.builder.position().turn() == Color::White {
            return Zeros::DoubleForfeit;
        }
        if has_no_number && self.result_tag.is_none() { Zeros::DoubtfulMove } else { Zeros::Move }
    }
}
