//! Building one game from its tokens, with every move checked.

use alloc::{
    borrow::ToOwned,
    format,
    string::{String, ToString},
    vec::Vec,
};

use super::{
    ErrorKind, Game, Line, MAX_NESTING, Node, Token,
    game::{find_tag, stated_tag},
    token,
};
use crate::{FenError, Outcome, ParseSanError, PositionError, San, Variant, VariantPosition};

/// How much of the input an error message quotes.
const EXCERPT_BYTES: usize = 40;
const NO_BREAK_SPACE: char = '\u{a0}';

#[derive(Clone, Debug)]
pub(super) struct Builder {
    start: VariantPosition,
    /// The line being read.
    open: OpenLine,
    /// The lines that it branches from, the main line first.
    enclosing: Vec<OpenLine>,
}

#[derive(Clone, Debug)]
struct OpenLine {
    line: Line,
    before_last_move: VariantPosition,
    position: VariantPosition,
}

impl OpenLine {
    fn new(position: VariantPosition) -> OpenLine {
        OpenLine { line: Line::default(), before_last_move: position.clone(), position }
    }
}

impl Builder {
    /// Starts a game from the position that its tags describe.
    pub(super) fn new(tags: &[(String, String)]) -> Result<Builder, ErrorKind> {
        let start = start_position(tags)?;
        Ok(Builder { open: OpenLine::new(start.clone()), enclosing: Vec::new(), start })
    }

    pub(super) fn in_variation(&self) -> bool {
        !self.enclosing.is_empty()
    }

    /// The position in the line being read.
    pub(super) fn position(&self) -> &VariantPosition {
        &self.open.position
    }

    /// The result by the rules, if the line being read ends without a legal move.
    pub(super) fn outcome_on_board(&self) -> Option<Outcome> {
        let position = self.position();
        if position.has_legal_moves() { None } else { position.outcome() }
    }

    /// The moves of the line being read.
    pub(super) fn nodes(&self) -> &[Node] {
        &self.open.line.nodes
    }

    /// Discards the variation being read, and goes back to the line that it branches from.
    pub(super) fn drop_variation(&mut self) {
        if let Some(parent) = self.enclosing.pop() {
            self.open = parent;
        }
    }

    /// Whether `1.` can no longer belong to this game.
    pub(super) fn is_past_first_move(&self) -> bool {
        !self.in_variation()
            && !self.open.line.nodes.is_empty()
            && self.open.position.fullmoves() > 1
    }

    pub(super) fn add_comment(&mut self, text: &str) {
        let text = text.trim();
        if text.is_empty() {
            return;
        }
        let line = &mut self.open.line;
        let comments = match line.nodes.last_mut() {
            Some(node) => &mut node.comments,
            None => &mut line.comments,
        };
        if comments.is_empty() {
            // Most moves have at most one comment, and `push` would make room for four.
            comments.reserve_exact(1);
        }
        comments.push(if text.contains('\r') { with_lf_breaks(text) } else { text.into() });
    }

    /// Adds a token of the move text. Tags and results are ignored, since the caller decides where
    /// games begin and end.
    pub(super) fn add_token(&mut self, token: Token<'_>) -> Result<(), ErrorKind> {
        match token {
            Token::Move(san) => self.play(san)?,
            Token::Comment(text) => self.add_comment(text),
            Token::Nag(nag) => match self.open.line.nodes.last_mut() {
                Some(node) => node.nags.push(nag),
                None => self.add_comment(&format!("${}", nag.0)),
            },
            Token::VariationStart => self.open_variation()?,
            Token::VariationEnd => self.close_variation()?,
            Token::Word(word) => return Err(self.not_a_move(word)),
            Token::MalformedTag => return Err(ErrorKind::MalformedTag),
            Token::UnclosedComment => return Err(ErrorKind::UnclosedComment),
            Token::TooLong => return Err(ErrorKind::TokenTooLong),
            Token::Tag(_) | Token::Result(_) => {}
        }
        Ok(())
    }

    /// The error for a word that stands where the next move should.
    pub(super) fn not_a_move(&self, word: &str) -> ErrorKind {
        let cause = word.parse::<San>().err().unwrap_or(ParseSanError::Syntax);
        ErrorKind::NotAMove { number: self.next_move_number(), text: excerpt(word), cause }
    }

    /// Ends the game. Without an `outcome`, that of the `Result` tag is used.
    pub(super) fn finish(
        self,
        tags: Vec<(String, String)>,
        outcome: Option<Outcome>,
    ) -> Result<Game, ErrorKind> {
        if self.in_variation() {
            return Err(ErrorKind::UnclosedVariation);
        }
        let outcome = outcome.or_else(|| token::outcome(find_tag(&tags, "Result")?.trim()));
        Ok(Game { tags, start: self.start, mainline: self.open.line, outcome, cut: None })
    }

    fn play(&mut self, san: San) -> Result<(), ErrorKind> {
        self.open.before_last_move.clone_from(&self.open.position);
        let played = self.open.position.play_san(san);
        let played = played.map_err(|cause| ErrorKind::Move {
            number: self.next_move_number(),
            cause,
            in_variation: self.in_variation(),
        })?;
        self.open.line.nodes.push(played.into());
        Ok(())
    }

    fn open_variation(&mut self) -> Result<(), ErrorKind> {
        if self.open.line.nodes.is_empty() {
            return Err(ErrorKind::VariationBeforeMove);
        }
        if self.enclosing.len() == MAX_NESTING {
            return Err(ErrorKind::TooDeep);
        }
        let variation = OpenLine::new(self.open.before_last_move.clone());
        self.enclosing.push(core::mem::replace(&mut self.open, variation));
        Ok(())
    }

    fn close_variation(&mut self) -> Result<(), ErrorKind> {
        let parent = self.enclosing.pop().ok_or(ErrorKind::UnopenedVariation)?;
        let variation = core::mem::replace(&mut self.open, parent).line;
        match self.open.line.nodes.last_mut() {
            // Other programs refuse a variation without a move.
            Some(node) if variation.nodes.is_empty() => node.comments.extend(variation.comments),
            Some(node) => node.variations.push(variation),
            None => {}
        }
        Ok(())
    }

    /// The number of the next move with its dots, such as `12...`.
    pub(super) fn next_move_number(&self) -> String {
        let position = &self.open.position;
        position.fullmoves().to_string() + position.turn().pick(".", "...")
    }
}

fn start_position(tags: &[(String, String)]) -> Result<VariantPosition, ErrorKind> {
    let variant = match stated_tag(tags, "Variant") {
        Some(name) => name.parse().map_err(|_| ErrorKind::Variant(excerpt(name)))?,
        None => Variant::Standard,
    };
    let start = match stated_tag(tags, "FEN") {
        Some(fen) => VariantPosition::from_fen(variant, &fen.replace(NO_BREAK_SPACE, " ")),
        None if variant == Variant::Chess960 && find_tag(tags, "FEN").is_some() => {
            return Err(ErrorKind::MissingFen(variant.to_string()));
        }
        None => VariantPosition::start(variant).map_err(FenError::from),
    };
    start.map_err(|cause| match cause {
        FenError::Position(PositionError::VariantNotCompiled) => {
            ErrorKind::UnsupportedVariant(variant)
        }
        _ => ErrorKind::Fen(cause),
    })
}

/// The start of a text, short enough for an error message.
pub(super) fn excerpt(text: &str) -> String {
    text[..text.floor_char_boundary(EXCERPT_BYTES)].to_owned()
}

/// Turns every line break into one LF. A file that has been converted twice has more than one CR
/// before each LF.
fn with_lf_breaks(text: &str) -> String {
    let lines = text.split('\n').map(|line| line.trim_end_matches('\r').replace('\r', "\n"));
    lines.collect::<Vec<_>>().join("\n")
}
