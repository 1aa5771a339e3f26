//! Finding where games begin and end, even if a file does not mark that clearly.

use alloc::{borrow::ToOwned, boxed::Box, string::String, vec::Vec};

use super::{
    Error, ErrorKind, Game, MAX_GAME_BYTES, Token, Tokenizer, builder::Builder, game, gap::Gap,
};
use crate::{Outcome, ParseSanError, San};

/// How many of a game's last tags are searched for a name. Real games have fewer than 30 tags.
const MAX_TAGS_SEARCHED: usize = 100;
/// A game has each of these only once.
pub(super) const SINGLE_TAGS: [&str; 4] = ["Event", "White", "Black", "FEN"];
const USUAL_TAGS: usize = 20;
const SLASHES_IN_A_FEN: usize = 7;

/// The game being read.
#[derive(Clone, Debug, Default)]
pub(super) struct PendingGame {
    stage: Stage,
    pub(super) first_line: u64,
    last_line: u64,
    first_byte: u64,
    pub(super) tags: Vec<(String, String)>,
    /// Comments from before the move text.
    leading_comments: Vec<String>,
    /// How many moves have followed the last word on the current line of prose.
    moves_in_prose: usize,
    /// Whether the prose before the game ends with a FEN's line.
    has_bare_fen: bool,
    /// The line of the last tag.
    tag_line: u64,
    /// Whether the last move number was 0. Some engines number their moves from 0.
    is_at_move_zero: bool,
    body: Body,
}

#[derive(Clone, Debug, Default)]
enum Body {
    /// No move text has come yet, so more tags may follow.
    #[default]
    NotStarted,
    Moves(Box<Builder>),
    /// The game has a fault. Further tokens are only checked for the end of the game.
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
    /// After the result. A comment on the same line still belongs to the game.
    Ended(Option<Outcome>),
}

impl PendingGame {
    /// Whether nothing has been read since the last game.
    pub(super) fn is_empty(&self) -> bool {
        self.stage == Stage::Between && self.leading_comments.is_empty()
    }

    pub(super) fn has_begun(&self) -> bool {
        !matches!(self.stage, Stage::Between | Stage::Prose)
    }

    /// Whether this game is complete, so that `token` belongs to what follows.
    pub(super) fn ends_before(&self, token: Token<'_>, line: u64, gap: Gap) -> bool {
        match (self.stage, token) {
            (Stage::Ended(_), Token::Comment(_)) => line != self.last_line,
            // Words after a tag are a fault of the game, not the end of it.
            (Stage::Moves, Token::Tag(tag))
                if self.is_faulty() && self.last_line == self.tag_line =>
            {
                tag.name().eq_ignore_ascii_case("Event") || self.is_repeated(tag.name())
            }
            (Stage::Ended(_), _) | (Stage::Moves, Token::Tag(_)) => true,
            // A line that begins with `1.` is the next game.
            (Stage::Moves, Token::Move(_)) if gap.has_first_move_number() && gap.starts_line() => {
                match &self.body {
                    Body::Moves(moves) => moves.is_past_first_move() && !self.is_at_move_zero,
                    // After a fault, it is unknown whether the `1.` is inside a variation.
                    _ => gap.starts_paragraph(),
                }
            }
            // A paragraph that begins with an ordinary word is prose after the game.
            (Stage::Moves, Token::Word(word)) if gap.starts_paragraph() && !gap.has_number() => {
                !self.in_variation() && !word.contains(|c: char| c.is_ascii_digit())
            }
            (Stage::Tags, Token::Tag(tag)) => self.is_repeated(tag.name()),
            _ => false,
        }
    }

    /// Whether a tag that a game has only once comes again, so that it begins the next game.
    fn is_repeated(&self, name: &str) -> bool {
        let is_single = SINGLE_TAGS.iter().any(|single| single.eq_ignore_ascii_case(name));
        let is_first = self.tags.first().is_some_and(|(first, _)| first.eq_ignore_ascii_case(name));
        is_first || is_single && self.recent_tag(name).is_some()
    }

    /// If the `Result` tag is `0-0`, the game ends at a `0-0` that has no move number. If that was
    /// in fact Black's castling, the moves after it are an error.
    pub(super) fn is_double_forfeit(&self, gap: Gap, text: &str) -> bool {
        text == "0-0" && !gap.has_number() && self.recent_tag("Result") == Some("0-0")
    }

    /// Searches only the last tags, since searching all for each new tag would take quadratic time.
    fn recent_tag(&self, name: &str) -> Option<&str> {
        game::find_tag(&self.tags[self.tags.len().saturating_sub(MAX_TAGS_SEARCHED)..], name)
    }

    /// `offset` is the number of input bytes before `gap`.
    pub(super) fn add_token(&mut self, token: Token<'_>, line: u64, offset: u64, gap: Gap) {
        let continues_prose = self.stage == Stage::Prose && line == self.last_line;
        self.last_line = line;
        if !self.has_begun() {
            if is_prose(token, gap) || continues_prose && !matches!(token, Token::Tag(_)) {
                if !continues_prose {
                    self.start_prose_line();
                }
                return self.add_prose(token, line);
            }
            if self.leading_comments.is_empty() {
                self.first_byte = offset;
            }
            self.first_line = line;
            if let Token::Move(_) = token {
                self.check_start_without_tags(line, gap);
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
                self.stage = Stage::Tags;
                self.tag_line = line;
                if !self.is_faulty() || self.tags.len() < MAX_TAGS_SEARCHED {
                    if self.tags.is_empty() {
                        self.tags.reserve_exact(USUAL_TAGS);
                    }
                    self.tags.push((tag.name().to_owned(), tag.value().into_owned()));
                }
            }
            Token::MalformedTag if in_header => {
                self.stage = Stage::Tags;
                self.fail(line, ErrorKind::MalformedTag);
            }
            Token::Comment(text) if in_header => {
                if !self.is_faulty() {
                    self.leading_comments.push(text.to_owned());
                }
            }
            _ => self.add_move_text(token, line),
        }
    }

    /// A faster way for the tokens that can neither end the game nor be its fault.
    #[inline(always)]
    pub(super) fn add_usual_tokens(&mut self, tokens: &mut Tokenizer) {
        if let (Stage::Moves, Body::Moves(moves)) = (self.stage, &mut self.body)
            && !self.is_at_move_zero
            && let Ok(used) = usize::try_from(tokens.offset() - self.first_byte)
            && let Some(line) = moves.add_usual_tokens(tokens, MAX_GAME_BYTES.saturating_sub(used))
        {
            self.last_line = line;
        }
    }

    /// A game without tags is played from the usual start. It is a fault if the text shows that
    /// the game starts elsewhere.
    fn check_start_without_tags(&mut self, line: u64, gap: Gap) {
        if self.has_bare_fen {
            self.fail(line, ErrorKind::BareFen);
        } else if let Some(number @ 2..) = gap.move_number() {
            self.fail(line, ErrorKind::LateStart(number));
        }
    }

    fn start_prose_line(&mut self) {
        self.stage = Stage::Prose;
        self.moves_in_prose = 0;
        self.has_bare_fen = false;
    }

    fn add_prose(&mut self, token: Token<'_>, line: u64) {
        match token {
            Token::Word(word) => {
                self.moves_in_prose = 0;
                self.has_bare_fen |= word.matches('/').count() == SLASHES_IN_A_FEN;
            }
            Token::Move(_) => self.moves_in_prose += 1,
            // Moves and then a result are a game, which must not be skipped without an error.
            Token::Result(outcome) if self.moves_in_prose >= 2 => {
                self.stage = Stage::Ended(outcome);
                self.first_line = line;
                self.fail(line, ErrorKind::GameInProse);
            }
            _ => {}
        }
    }

    fn add_move_text(&mut self, token: Token<'_>, line: u64) {
        if matches!(self.body, Body::NotStarted) {
            self.body = match self.start_moves() {
                Ok(moves) => Body::Moves(moves),
                Err(fault) => Body::Faulty(fault),
            };
        }
        self.stage = match (self.stage, token) {
            (_, Token::Result(outcome)) if !self.in_variation() => Stage::Ended(outcome),
            (ended @ Stage::Ended(_), _) => ended,
            _ => Stage::Moves,
        };
        if let Body::Moves(moves) = &mut self.body
            && let Err(kind) = moves.add_token(token)
        {
            self.fail(line, kind);
        }
    }

    fn start_moves(&self) -> Result<Box<Builder>, Error> {
        let line = self.first_line;
        let mut moves = Builder::new(&self.tags).map_err(|kind| Error { line, kind })?;
        for comment in &self.leading_comments {
            moves.add_comment(comment);
        }
        Ok(Box::new(moves))
    }

    fn in_variation(&self) -> bool {
        matches!(&self.body, Body::Moves(moves) if moves.in_variation())
    }

    fn is_faulty(&self) -> bool {
        matches!(self.body, Body::Faulty(_))
    }

    fn fail(&mut self, line: u64, kind: ErrorKind) {
        if !self.is_faulty() {
            self.body = Body::Faulty(Error { line, kind });
        }
    }

    pub(super) fn into_game(self) -> Result<Game, Error> {
        let moves = match self.body {
            Body::NotStarted => self.start_moves()?,
            Body::Moves(moves) => moves,
            Body::Faulty(fault) => return Err(fault),
        };
        let outcome = if let Stage::Ended(outcome) = self.stage { outcome } else { None };
        moves.finish(self.tags, outcome).map_err(|kind| Error { line: self.last_line, kind })
    }
}

/// Whether a token outside any game is text to skip, and not the start of a game.
fn is_prose(token: Token<'_>, gap: Gap) -> bool {
    match token {
        Token::Word(word) => word.parse::<San>() == Err(ParseSanError::Syntax),
        // Without `1.` before it, `--` is more likely a dash than a null move.
        Token::Move(san) => san.is_null() && gap.move_number() != Some(1),
        Token::Nag(_) | Token::VariationStart | Token::VariationEnd | Token::Result(_) => true,
        _ => false,
    }
}
