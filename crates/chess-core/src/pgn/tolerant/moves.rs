//! Playing through a game's moves, with the piece letters of one language.

use alloc::{borrow::ToOwned, format, vec::Vec};

use super::{
    PieceLetters, Warning, WarningKind,
    markup::SOFT_BREAK,
    results,
    tokens::{Dots, Kind, Number, Tokens},
};
use crate::{
    Color, Outcome, San,
    pgn::{
        Error, ErrorKind, MAX_TOKEN_BYTES, Nag, Token,
        builder::{Builder, quoted},
    },
};

/// Of faults, and of warnings, for one game.
const MAX_REPORTS: usize = 100;
/// A longer text is kept as several comments, so that each can be read again.
const MAX_COMMENT_BYTES: usize = MAX_TOKEN_BYTES / 2;

/// How the main line has ended.
#[derive(Clone, Debug)]
pub(super) enum End {
    /// With the result that stands after the moves, if there is one.
    Whole(Option<Outcome>),
    /// With the place of the first token that is not read.
    Cut(usize, Error),
}

pub(super) struct Moves<'a> {
    pub(super) tokens: &'a Tokens<'a>,
    pub(super) letters: PieceLetters,
    pub(super) builder: Builder,
    /// The place of the next token.
    pub(super) at: usize,
    /// Those in variations.
    pub(super) faults: Vec<Error>,
    pub(super) warnings: Vec<Warning>,
    /// A result that is told in words, such as `Black resigns`.
    pub(super) told_outcome: Option<Outcome>,
    /// Whether a move has a letter that English lacks.
    pub(super) has_foreign_letter: bool,
    /// Whether a move has begun with a capital.
    pub(super) has_capital: bool,
    /// The place at which the game last went on after prose.
    pub(super) resumed_at: usize,
    /// The ply of the main line at which to give up, and why.
    pub(super) stop: Option<(usize, [PieceLetters; 2])>,
    result_tag: Option<&'a str>,
    /// The places of the variations that are open.
    open: Vec<usize>,
    /// How far the text's numbers are ahead of the position's, once there has been one.
    number_offset: Option<i64>,
    has_fen: bool,
    /// The place of the number of the move to come.
    number_at: Option<usize>,
}

impl<'a> Moves<'a> {
    pub(super) fn new(
        tokens: &'a Tokens<'a>,
        header: &'a super::header::Header,
        builder: Builder,
        letters: PieceLetters,
    ) -> Moves<'a> {
        let tag = |name| crate::pgn::game::find_tag(&header.tags, name);
        Moves {
            tokens,
            letters,
            builder,
            at: header.moves_at,
            faults: Vec::new(),
            warnings: Vec::new(),
            told_outcome: None,
            has_foreign_letter: false,
            has_capital: false,
            resumed_at: header.moves_at,
            stop: None,
            result_tag: tag("Result"),
            open: Vec::new(),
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
                    let Some(start) = self.open.pop() else {
                        return End::Cut(self.number_at.unwrap_or(self.at), fault);
                    };
                    self.builder.drop_variation();
                    self.skip_variation(start, fault);
                }
            }
        }
    }

    fn step(&mut self) -> Result<Option<End>, ErrorKind> {
        let (at, text) = (self.at, self.tokens.text(self.at));
        let Some(kind) = self.tokens.kind(at) else { return Ok(Some(End::Whole(None))) };
        match kind {
            Kind::Tag(_) => return Ok(Some(End::Whole(None))),
            Kind::Number(_) if self.begins_next_game(at) => return Ok(Some(End::Whole(None))),
            Kind::Number(_) | Kind::Move if self.number_at.is_none() && self.is_at_sentence() => {
                return self.read_prose();
            }
            Kind::Number(_) => self.take_number()?,
            Kind::Result(_) if self.is_in_variation() => self.keep_as_comment(text),
            Kind::Result(outcome) => return Ok(Some(self.end_with_result(outcome))),
            Kind::Nag(_)
                if self.stands_for_moves()
                    && let Some(found) = results::of_whole(text) =>
            {
                return Ok(Some(self.end_with_result(found.outcome)));
            }
            Kind::Nag(Nag(140 | 141)) if let Some(end) = self.end_of_threat() => {
                self.keep_as_comment(self.tokens.text_of(at, end + 1));
                self.at = end;
            }
            Kind::Nag(nag) => self.builder.take(Token::Nag(nag))?,
            Kind::Move if self.is_double_forfeit() => return Ok(Some(self.end_with_result(None))),
            Kind::Move if self.is_dash() => {}
            Kind::Move => self.play()?,
            Kind::Comment if text.len() > MAX_TOKEN_BYTES => return Err(ErrorKind::TokenTooLong),
            Kind::Comment => {
                self.builder.comment(&self.tokens.comment(at).replace(SOFT_BREAK, "\n"))
            }
            Kind::UnclosedComment => return Err(ErrorKind::UnclosedComment),
            Kind::VariationStart(None) => return Err(ErrorKind::UnclosedVariation),
            Kind::VariationStart(Some(_)) => {
                self.open_variation();
                return Ok(None);
            }
            Kind::VariationEnd if self.open.pop().is_some() => {
                self.builder.take(Token::VariationEnd)?
            }
            Kind::VariationEnd | Kind::StrayParenthesis => {
                self.warn(at, WarningKind::StrayParenthesis)
            }
            Kind::Aside => self.keep_as_comment(text),
            Kind::Word if let Some(san) = self.abbreviated_move(at) => self.play_san(san)?,
            Kind::Word | Kind::Fen => return self.read_prose(),
        }
        self.at += 1;
        Ok(None)
    }

    pub(super) fn is_in_variation(&self) -> bool {
        !self.open.is_empty()
    }

    pub(super) fn is_after_number(&self) -> bool {
        self.number_at.is_some_and(|at| self.tokens.text(at).ends_with(['.', '…']))
    }

    pub(super) fn has_numbers(&self) -> bool {
        self.number_offset.is_some()
    }

    fn stands_for_moves(&self) -> bool {
        !self.is_in_variation()
            && self.builder.nodes().is_empty()
            && self.tokens.run_of_moves(self.tokens.after_notes(self.at), 1).0 == 0
    }

    pub(super) fn warn(&mut self, at: usize, kind: WarningKind) {
        if self.warnings.len() < MAX_REPORTS {
            self.warnings.push(Warning { line: self.tokens.line(at), kind });
        }
    }

    /// Comments on the line of the result still belong to the game.
    pub(super) fn end_with_result(&mut self, outcome: Option<Outcome>) -> End {
        self.at += 1;
        while !self.tokens.starts_line(self.at) {
            match self.tokens.kind(self.at) {
                Some(Kind::Comment) => self.keep_as_comment(self.tokens.comment(self.at)),
                Some(Kind::Aside) => self.keep_as_comment(self.tokens.text(self.at)),
                _ => break,
            }
            self.at += 1;
        }
        End::Whole(outcome)
    }

    pub(super) fn keep_as_comment(&mut self, text: &str) {
        let text = text.replace('{', "(").replace('}', ")").replace(SOFT_BREAK, "\n");
        let mut rest = text.as_str();
        while !rest.is_empty() {
            let (piece, later) = rest.split_at(rest.floor_char_boundary(MAX_COMMENT_BYTES));
            self.builder.comment(piece);
            rest = later;
        }
    }

    pub(super) fn keep_unread(&mut self, from: usize, to: usize) {
        self.keep_as_comment(&format!("Not read: {}", self.tokens.text_of(from, to)));
    }

    /// In print, a semicolon parts the variations that share one pair of brackets.
    fn take_number(&mut self) -> Result<(), ErrorKind> {
        let before = &self.tokens.source[..self.tokens.all[self.at].start as usize];
        let is_same_number =
            |at| at != self.at && self.tokens.kind(at) == self.tokens.kind(self.at);
        let is_repeated =
            self.open.last().is_some_and(|&start| (start + 1..=start + 2).any(is_same_number));
        if is_repeated && before.trim_end().ends_with(';') {
            self.builder.take(Token::VariationEnd)?;
            self.builder.take(Token::VariationStart)?;
        }
        self.number_at = Some(self.at);
        Ok(())
    }

    /// The place of the move after a sign for "with the idea", if that cannot be the next one.
    fn end_of_threat(&self) -> Option<usize> {
        let next = self.at + 1;
        match self.tokens.kind(next)? {
            _ if self.builder.nodes().is_empty() => None,
            Kind::Number(number) if !self.is_expected(number) => Some(next + 1),
            Kind::Move if self.legal_moves(next).is_err() => Some(next),
            _ => None,
        }
        .filter(|&end| self.tokens.kind(end) == Some(Kind::Move))
    }

    fn open_variation(&mut self) {
        self.number_at = None;
        match self.builder.take(Token::VariationStart) {
            Ok(()) => {
                self.open.push(self.at);
                self.at += 1;
            }
            Err(kind) => {
                self.skip_variation(self.at, Error { line: self.tokens.line(self.at), kind })
            }
        }
    }

    fn skip_variation(&mut self, start: usize, fault: Error) {
        (self.at, self.number_at) = (self.tokens.after(start), None);
        self.keep_unread(start, self.at);
        if self.faults.len() < MAX_REPORTS {
            self.faults.push(fault);
        }
    }

    /// The number that the text should give the next move.
    pub(super) fn expected_number(&self) -> i64 {
        i64::from(self.builder.position().fullmoves()) + self.number_offset.unwrap_or(0)
    }

    pub(super) fn is_expected(&self, number: Number) -> bool {
        let is_white = self.builder.position().turn() == Color::White;
        i64::from(number.value) == self.expected_number()
            && !(is_white && number.dots == Dots::Several)
    }

    /// Whether the numbers start again at this place.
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
                && self.legal_moves(self.tokens.after_notes(at)).is_err()
    }

    fn play(&mut self) -> Result<(), ErrorKind> {
        let sans = self.legal_moves(self.at)?;
        self.has_foreign_letter |= PieceLetters::ENGLISH.parse(self.tokens.text(self.at)).is_err();
        self.has_capital |= self.tokens.text(self.at).starts_with(char::is_uppercase);
        sans.into_iter().try_for_each(|san| self.play_san(san))
    }

    fn play_san(&mut self, san: San) -> Result<(), ErrorKind> {
        if let Some((ply, [one, other])) = self.stop
            && !self.is_in_variation()
            && self.builder.nodes().len() == ply
        {
            return Err(ErrorKind::AmbiguousLetters { number: self.builder.number(), one, other });
        }
        if let Some(at) = self.number_at.take() {
            self.check_number(at);
        }
        self.builder.take(Token::Move(san))
    }

    fn check_number(&mut self, at: usize) {
        let Some(Kind::Number(number)) = self.tokens.kind(at) else { return };
        let offset = i64::from(number.value) - i64::from(self.builder.position().fullmoves());
        // Engines number from 0, and people number from 1 whatever the FEN says.
        if self.number_offset.is_none() && (self.has_fen || number.value == 0) {
            self.number_offset = Some(offset);
        }
        // Without a dot, it may be a page number.
        if !self.is_expected(number) && number.dots != Dots::None {
            let is_first = !self
                .warnings
                .iter()
                .any(|warning| matches!(warning.kind, WarningKind::MoveNumber { .. }));
            if is_first {
                let expected = format!(
                    "{}{}",
                    self.expected_number(),
                    self.builder.position().turn().pick(".", "...")
                );
                self.warn(
                    at,
                    WarningKind::MoveNumber { expected, found: quoted(self.tokens.text(at)) },
                );
            }
            if !self.is_in_variation() {
                self.number_offset = Some(offset);
            }
        }
        self.number_offset.get_or_insert(0);
    }

    /// `--` is a null move only among others.
    fn is_dash(&self) -> bool {
        let next = self.tokens.after_notes(self.at);
        let is_apart =
            self.tokens.starts_line(self.at) || self.tokens.kind(next) == Some(Kind::Word);
        self.tokens.text(self.at) == "--"
            && self.number_at.is_none()
            && is_apart
            && self.tokens.run_of_moves(next, 1).0 == 0
            && !self.is_in_variation()
    }

    /// A last `0-0` is the result of a game that both have lost, unless it reads better as a move.
    fn is_double_forfeit(&mut self) -> bool {
        let (text, next) = (self.tokens.text(self.at), self.tokens.after_notes(self.at));
        if !text.starts_with('0')
            || !results::is_double_forfeit(text)
            || self.is_in_variation()
            || self.is_after_number()
        {
            return false;
        }
        let has_result = match self.tokens.kind(next) {
            Some(Kind::Number(_)) if self.tokens.is_first_number(next) => false,
            Some(Kind::Move | Kind::Number(_) | Kind::Result(Some(_))) => return false,
            kind => kind == Some(Kind::Result(None)),
        };
        let is_unnumbered = self.has_numbers()
            && self.number_at.is_none()
            && self.builder.position().turn() == Color::White;
        if self.result_tag.is_some_and(results::is_double_forfeit)
            || self.builder.nodes().is_empty() && self.legal_moves(self.at).is_err()
        {
            return true;
        }
        if has_result || self.result_tag.and_then(results::of_whole).is_some() {
            return false;
        }
        if is_unnumbered || self.legal_moves(self.at).is_err() {
            return true;
        }
        if self.result_tag.is_none() && self.number_at.is_none() && self.has_numbers() {
            self.warn(self.at, WarningKind::CastlingOrForfeit);
        }
        false
    }

    pub(super) fn not_a_move(&self) -> ErrorKind {
        let text = self.tokens.text(self.at).to_owned();
        let cause = text.parse::<San>().err().unwrap_or(crate::ParseSanError::Syntax);
        ErrorKind::NotAMove { number: self.builder.number(), text: quoted(&text), cause }
    }
}
