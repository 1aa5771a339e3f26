//! Growing one game from its tokens, with every move checked.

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
use crate::{FenError, ParseSanError, PositionError, San, Variant, VariantPosition};

/// How much of a stray word an error repeats.
const QUOTED_BYTES: usize = 40;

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
    pub(super) fn new(tags: &[(String, String)]) -> Result<Builder, ErrorKind> {
        let variant = stated_tag(tags, "Variant").map_or(Ok(Variant::Standard), |name| {
            name.parse().map_err(|_| ErrorKind::Variant(quoted(name)))
        })?;
        let start = match stated_tag(tags, "FEN") {
            Some(fen) => VariantPosition::from_fen(variant, &fen.replace('\u{a0}', " ")),
            None if variant == Variant::Chess960 && find_tag(tags, "FEN").is_some() => {
                return Err(ErrorKind::MissingFen(variant.to_string()));
            }
            None => VariantPosition::start(variant).map_err(FenError::from),
        }
        .map_err(|cause| match cause == PositionError::VariantNotCompiled.into() {
            true => ErrorKind::UnsupportedVariant(variant),
            false => ErrorKind::Fen(cause),
        })?;
        Ok(Builder { open: OpenLine::new(start.clone()), enclosing: Vec::new(), start })
    }

    pub(super) fn in_variation(&self) -> bool {
        !self.enclosing.is_empty()
    }

    /// The position in the line being read.
    pub(super) fn position(&self) -> &VariantPosition {
        &self.open.position
    }

    /// The moves of the line being read.
    pub(super) fn nodes(&self) -> &[Node] {
        &self.open.line.nodes
    }

    /// Leaves the variation being read, and forgets it.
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

    pub(super) fn comment(&mut self, text: &str) {
        let line = &mut self.open.line;
        let comments = line.nodes.last_mut().map_or(&mut line.comments, |node| &mut node.comments);
        let text = text.trim();
        if !text.is_empty() {
            comments.reserve_exact(usize::from(comments.is_empty()));
            comments.push(if text.contains('\r') { with_plain_breaks(text) } else { text.into() });
        }
    }

    /// Takes a token of the move text. Where games begin and end is for the caller to see.
    pub(super) fn take(&mut self, token: Token<'_>) -> Result<(), ErrorKind> {
        match token {
            Token::Move(san) => self.play(san)?,
            Token::Comment(text) => self.comment(text),
            Token::Nag(nag) => match self.open.line.nodes.last_mut() {
                Some(node) => node.nags.push(nag),
                None => self.comment(&format!("${}", nag.0)),
            },
            Token::VariationStart => self.open_variation()?,
            Token::VariationEnd => self.close_variation()?,
            Token::Word(word) => {
                let cause = word.parse::<San>().err().unwrap_or(ParseSanError::Syntax);
                return Err(ErrorKind::NotAMove {
                    number: self.number(),
                    text: quoted(word),
                    cause,
                });
            }
            Token::MalformedTag => return Err(ErrorKind::MalformedTag),
            Token::UnclosedComment => return Err(ErrorKind::UnclosedComment),
            Token::TooLong => return Err(ErrorKind::TokenTooLong),
            Token::Tag(_) | Token::Result(_) => {}
        }
        Ok(())
    }

    pub(super) fn finish(
        self,
        tags: Vec<(String, String)>,
        outcome: Option<crate::Outcome>,
    ) -> Result<Game, ErrorKind> {
        if self.in_variation() {
            return Err(ErrorKind::UnclosedVariation);
        }
        let outcome = outcome.or_else(|| token::result(find_tag(&tags, "Result")?.trim())?);
        Ok(Game { tags, start: self.start, mainline: self.open.line, outcome, cut: None })
    }

    fn play(&mut self, san: San) -> Result<(), ErrorKind> {
        self.open.before_last_move.clone_from(&self.open.position);
        let played = self.open.position.play_san(san);
        let played = played.map_err(|cause| ErrorKind::Move {
            number: self.number(),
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

    /// That of the next move, with its dots.
    pub(super) fn number(&self) -> String {
        let position = &self.open.position;
        position.fullmoves().to_string() + position.turn().pick(".", "...")
    }
}

pub(super) fn quoted(text: &str) -> String {
    text[..text.floor_char_boundary(QUOTED_BYTES)].to_owned()
}

/// A file that has been converted twice has more than one CR before each LF.
fn with_plain_breaks(text: &str) -> String {
    let lines = text.split('\n').map(|line| line.trim_end_matches('\r').replace('\r', "\n"));
    lines.collect::<Vec<_>>().join("\n")
}
