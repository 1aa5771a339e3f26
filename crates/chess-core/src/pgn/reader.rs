//! Finding where games begin and end, however loosely a file marks it.

use alloc::{borrow::ToOwned, boxed::Box, string::String, vec::Vec};
use core::mem;

use super::{
    Error, ErrorKind, Game, MAX_GAME_BYTES, Token, Tokenizer, builder::Builder, game, gap::Gap,
};
use crate::{Outcome, ParseSanError, San};

/// Real games have under 30.
const MAX_TAGS_SEARCHED: usize = 100;

/// Reads games from text that arrives in pieces, holding no more than one game at a time.
///
/// [`feed`](Reader::feed) it text, take games until there is none, and repeat; call
/// [`finish`](Reader::finish) at the end of the input to get the last one.
///
/// Tags, move numbers, the result and the blank lines between games are all optional, and lines of
/// prose between games are passed over. A game with any fault is an error; to read files that people
/// have typed or pasted, use [`TolerantReader`](super::TolerantReader).
#[derive(Clone, Debug, Default)]
pub struct Reader {
    tokens: Tokenizer,
    draft: Draft,
    /// Since the last token.
    gap: Gap,
    game_line: u64,
}

/// The game being read.
#[derive(Clone, Debug, Default)]
struct Draft {
    stage: Stage,
    first_line: u64,
    last_line: u64,
    first_byte: u64,
    tags: Vec<(String, String)>,
    /// Comments from before the move text.
    preface: Vec<String>,
    /// Since the last word on the present line of prose.
    moves_in_prose: usize,
    /// Whether the prose before the game ends with a FEN's line.
    has_bare_fen: bool,
    /// The line of the last tag.
    tag_line: u64,
    /// Whether the last move number was 0, as some engines begin.
    is_at_move_zero: bool,
    body: Body,
}

#[derive(Clone, Debug, Default)]
enum Body {
    /// The tags may not be complete yet.
    #[default]
    Unopened,
    Moves(Box<Builder>),
    /// From here on, tokens are only watched for the end of the game.
    Faulty(Error),
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
enum Stage {
    #[default]
    Between,
    /// On a line of text that belongs to no game.
    Prose,
    Tags,
    Moves,
    /// A comment on the line of the result still belongs to the game.
    Ended(Option<Outcome>),
}

impl Reader {
    /// A reader at the start of an input.
    pub fn new() -> Reader {
        Reader::default()
    }

    /// Appends text, which may end anywhere. Lines end in LF or CRLF.
    pub fn feed(&mut self, text: &str) {
        self.tokens.feed(text);
    }

    /// Says that no more text follows.
    pub fn finish(&mut self) {
        self.tokens.finish();
    }

    /// The line on which the game last given out began, from 1.
    pub fn game_line(&self) -> u64 {
        self.game_line
    }

    /// The next game, or `None` when the text so far holds no more whole ones.
    pub fn next_game(&mut self) -> Option<Result<Game, Error>> {
        loop {
            let offset = self.tokens.offset();
            let Some((token, line)) = self.tokens.next_placed_token(&mut self.gap) else {
                let is_last = self.tokens.is_finished() && self.draft.has_begun();
                return is_last.then(|| self.hand_over());
            };
            let gap = mem::take(&mut self.gap);
            if self.draft.ends_before(token, line, gap) {
                self.tokens.rewind();
                self.gap = gap;
                return Some(self.hand_over());
            }
            match token {
                Token::Move(san) => {
                    let is_forfeit = self.draft.is_double_forfeit(gap, self.tokens.last_text());
                    let token = if is_forfeit { Token::Result(None) } else { Token::Move(san) };
                    self.draft.take(token, line, offset, gap);
                }
                _ => self.draft.take(token, line, offset, gap),
            }
        }
    }

    fn hand_over(&mut self) -> Result<Game, Error> {
        let draft = mem::take(&mut self.draft);
        self.game_line = draft.first_line;
        draft.into_game()
    }
}

impl Draft {
    fn has_begun(&self) -> bool {
        !matches!(self.stage, Stage::Between | Stage::Prose)
    }

    fn ends_before(&self, token: Token<'_>, line: u64, gap: Gap) -> bool {
        match (self.stage, token) {
            (Stage::Ended(_), Token::Comment(_)) => line != self.last_line,
            // Words after a tag are a fault of the game, not the end of it.
            (Stage::Moves, Token::Tag(tag))
                if self.is_faulty() && self.last_line == self.tag_line =>
            {
                tag.name().eq_ignore_ascii_case("Event") || self.is_repeated(tag.name())
            }
            (Stage::Ended(_), _) | (Stage::Moves, Token::Tag(_)) => true,
            (Stage::Moves, Token::Move(_)) if gap.numbers_first_move() && gap.starts_line() => {
                match &self.body {
                    Body::Moves(moves) => moves.is_past_first_move() && !self.is_at_move_zero,
                    // It may be inside a variation, for all that is known.
                    _ => gap.starts_paragraph(),
                }
            }
            (Stage::Moves, Token::Word(word)) if gap.starts_paragraph() && !gap.has_number() => {
                let is_open = matches!(&self.body, Body::Moves(moves) if moves.in_variation());
                !is_open && !word.contains(|c: char| c.is_ascii_digit())
            }
            (Stage::Tags, Token::Tag(tag)) => self.is_repeated(tag.name()),
            _ => false,
        }
    }

    /// Whether a tag that a game has only once comes again, so that it begins the next game.
    fn is_repeated(&self, name: &str) -> bool {
        let is_single = ["Event", "White", "Black", "FEN"]
            .iter()
            .any(|single| single.eq_ignore_ascii_case(name));
        let is_first = self.tags.first().is_some_and(|(first, _)| first.eq_ignore_ascii_case(name));
        is_first || is_single && self.recent_tag(name).is_some()
    }

    /// With that result in its tag, a game ends at a `0-0` that has no move number. If that was
    /// Black's castling after all, the moves after it are an error.
    fn is_double_forfeit(&self, gap: Gap, text: &str) -> bool {
        text == "0-0" && !gap.has_number() && self.recent_tag("Result") == Some("0-0")
    }

    /// A search of any number of tags, again and again, would take quadratic time.
    fn recent_tag(&self, name: &str) -> Option<&str> {
        game::find_tag(&self.tags[self.tags.len().saturating_sub(MAX_TAGS_SEARCHED)..], name)
    }

    fn take(&mut self, token: Token<'_>, line: u64, offset: u64, gap: Gap) {
        let in_prose = self.stage == Stage::Prose && line == self.last_line;
        self.last_line = line;
        if !self.has_begun() {
            if is_prose(token) || in_prose && !matches!(token, Token::Tag(_)) {
                return self.take_prose(token, line, in_prose);
            }
            if self.preface.is_empty() {
                self.first_byte = offset;
            }
            self.first_line = line;
            if let Token::Move(_) = token {
                self.check_bare_start(line, gap);
            }
        }
        if let Some(number) = gap.move_number() {
            self.is_at_move_zero = number == 0;
        }
        if offset - self.first_byte > MAX_GAME_BYTES as u64 {
            self.fail(line, ErrorKind::GameTooLong);
        }
        let in_header = !matches!(self.stage, Stage::Moves | Stage::Ended(_));
        match token {
            Token::Tag(tag) => {
                (self.stage, self.tag_line) = (Stage::Tags, line);
                if !self.is_faulty() || self.tags.len() < MAX_TAGS_SEARCHED {
                    self.tags.push((tag.name().to_owned(), tag.value().into_owned()));
                }
            }
            Token::MalformedTag if in_header => {
                self.stage = Stage::Tags;
                self.fail(line, ErrorKind::MalformedTag);
            }
            Token::Comment(text) if in_header => {
                if !self.is_faulty() {
                    self.preface.push(text.to_owned());
                }
            }
            _ => self.take_move_text(token, line),
        }
    }

    /// Moves without tags are played from the usual start, unless the text says otherwise.
    fn check_bare_start(&mut self, line: u64, gap: Gap) {
        if self.has_bare_fen {
            self.fail(line, ErrorKind::BareFen);
        } else if let Some(number @ 2..) = gap.move_number() {
            self.fail(line, ErrorKind::LateStart(number));
        }
    }

    /// Moves and then a result are a game, which must not be passed over in silence.
    fn take_prose(&mut self, token: Token<'_>, line: u64, is_same_line: bool) {
        let earlier =
            if is_same_line && !matches!(token, Token::Word(_)) { self.moves_in_prose } else { 0 };
        self.moves_in_prose = earlier + usize::from(matches!(token, Token::Move(_)));
        self.stage = Stage::Prose;
        let is_board = matches!(token, Token::Word(word) if word.matches('/').count() == 7);
        self.has_bare_fen = is_board || self.has_bare_fen && is_same_line;
        if let (Token::Result(outcome), 2..) = (token, earlier) {
            (self.stage, self.first_line) = (Stage::Ended(outcome), line);
            self.fail(line, ErrorKind::GameInProse);
        }
    }

    fn take_move_text(&mut self, token: Token<'_>, line: u64) {
        if matches!(self.body, Body::Unopened) {
            self.body = self.open_moves().map_or_else(Body::Faulty, Body::Moves);
        }
        let in_variation = matches!(&self.body, Body::Moves(moves) if moves.in_variation());
        self.stage = match (self.stage, token) {
            (_, Token::Result(outcome)) if !in_variation => Stage::Ended(outcome),
            (ended @ Stage::Ended(_), _) => ended,
            _ => Stage::Moves,
        };
        if let Body::Moves(moves) = &mut self.body
            && let Err(kind) = moves.take(token)
        {
            self.fail(line, kind);
        }
    }

    fn open_moves(&self) -> Result<Box<Builder>, Error> {
        let line = self.first_line;
        let mut moves = Builder::new(&self.tags).map_err(|kind| Error { line, kind })?;
        self.preface.iter().for_each(|comment| moves.comment(comment));
        Ok(Box::new(moves))
    }

    fn is_faulty(&self) -> bool {
        matches!(self.body, Body::Faulty(_))
    }

    fn fail(&mut self, line: u64, kind: ErrorKind) {
        if !self.is_faulty() {
            self.body = Body::Faulty(Error { line, kind });
        }
    }

    fn into_game(self) -> Result<Game, Error> {
        let moves = match self.body {
            Body::Unopened => self.open_moves()?,
            Body::Moves(moves) => moves,
            Body::Faulty(fault) => return Err(fault),
        };
        let outcome = if let Stage::Ended(outcome) = self.stage { outcome } else { None };
        moves.finish(self.tags, outcome).map_err(|kind| Error { line: self.last_line, kind })
    }
}

/// Whether a token outside any game is text to pass over, rather than the start of a game.
fn is_prose(token: Token<'_>) -> bool {
    match token {
        Token::Word(word) => word.parse::<San>() == Err(ParseSanError::Syntax),
        Token::Move(san) => san.is_null(),
        Token::Nag(_) | Token::VariationStart | Token::VariationEnd | Token::Result(_) => true,
        _ => false,
    }
}
