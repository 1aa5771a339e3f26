//! Building one game from its tokens, with every move checked.

use alloc::{
    borrow::ToOwned,
    format,
    string::{String, ToString},
    vec,
    vec::Vec,
};
use core::{iter, mem};

use super::{
    ErrorKind, Game, Line, MAX_NESTING, Node, Token, Tokenizer,
    game::{find_tag, stated},
    token,
};
use crate::{
    FenError, Outcome, ParseSanError, PlayedMove, PositionError, San, Variant, VariantPosition,
};

/// How much of the input an error message quotes.
const EXCERPT_BYTES: usize = 40;
/// Most games are shorter, so their moves need one allocation.
const USUAL_PLIES: usize = 128;
const NO_BREAK_SPACE: char = '\u{a0}';

#[derive(Clone, Debug)]
pub(super) struct Builder {
    start: VariantPosition,
    /// The line being read.
    open: OpenLine,
    /// The lines that it branches from, the main line first.
    enclosing: Vec<OpenLine>,
    /// The moves of all lines but the one being read, with those of dropped variations.
    other_moves: usize,
}

#[derive(Clone, Debug)]
struct OpenLine {
    line: Line,
    position: VariantPosition,
    /// The position after `earlier_plies` of the line. It catches up only when a variation needs
    /// it, since most games have none.
    earlier: VariantPosition,
    earlier_plies: usize,
}

impl OpenLine {
    fn new(position: VariantPosition) -> OpenLine {
        OpenLine { line: Line::default(), earlier: position.clone(), earlier_plies: 0, position }
    }

    fn before_last_move(&mut self) -> Option<VariantPosition> {
        let (_, before) = self.line.nodes.split_last()?;
        for node in before.get(self.earlier_plies..)? {
            self.earlier.play_san(node.played.san()).ok()?;
        }
        self.earlier_plies = before.len();
        Some(self.earlier.clone())
    }
}

impl Builder {
    /// Starts a game from the position that its tags describe.
    pub(super) fn new(tags: &[(String, String)]) -> Result<Builder, ErrorKind> {
        let start = start_position(find_tag(tags, "Variant"), find_tag(tags, "FEN"))?;
        let mut open = OpenLine::new(start.clone());
        open.line.nodes.reserve_exact(USUAL_PLIES);
        Ok(Builder { open, enclosing: Vec::new(), other_moves: 0, start })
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

    /// How many moves have been read, in all lines.
    pub(super) fn moves(&self) -> usize {
        self.other_moves + self.nodes().len()
    }

    /// Discards the variation being read, and goes back to the line that it branches from.
    pub(super) fn drop_variation(&mut self) {
        if let Some(parent) = self.enclosing.pop() {
            self.change_line(parent);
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
        if text.contains('\r') {
            self.open.line.add_comment(&with_lf_breaks(text));
        } else {
            self.open.line.add_comment(text);
        }
    }

    /// Adds what most move text consists of: plain moves with the right numbers, and comments on
    /// one line. It stops before anything else, and returns the line of the last token it took.
    pub(super) fn add_usual_tokens(
        &mut self,
        tokens: &mut Tokenizer,
        max_bytes: usize,
    ) -> Option<u64> {
        let (line, chess) = (&mut self.open.line, self.open.position.as_chess_mut()?);
        tokens.take_while_usual(max_bytes, |token, number| match token {
            Token::Move(san)
                if number.is_none_or(|n| n.is_that_of(chess.fullmoves(), chess.turn())) =>
            {
                let Ok(played) = PlayedMove::play(chess, san) else { return false };
                // Unlike `push`, this builds the node in its place.
                line.nodes.extend(iter::once(played).map(Node::from));
                true
            }
            Token::Comment(text) if number.is_none() => {
                line.add_comment(trim(text));
                true
            }
            _ => false,
        })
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
        mut self,
        tags: Vec<(String, String)>,
        outcome: Option<Outcome>,
    ) -> Result<Game, ErrorKind> {
        if self.in_variation() {
            return Err(ErrorKind::UnclosedVariation);
        }
        self.open.line.nodes.shrink_to_fit();
        let outcome = outcome.or_else(|| token::outcome(find_tag(&tags, "Result")?.trim()));
        Ok(Game { tags, start: self.start, mainline: self.open.line, outcome, cut: None })
    }

    fn play(&mut self, san: San) -> Result<(), ErrorKind> {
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
        let start = self.open.before_last_move().ok_or(ErrorKind::VariationBeforeMove)?;
        if self.enclosing.len() == MAX_NESTING {
            return Err(ErrorKind::TooDeep);
        }
        let variation = OpenLine::new(start);
        let parent = self.change_line(variation);
        self.enclosing.push(parent);
        Ok(())
    }

    fn close_variation(&mut self) -> Result<(), ErrorKind> {
        let parent = self.enclosing.pop().ok_or(ErrorKind::UnopenedVariation)?;
        let mut variation = self.change_line(parent).line;
        variation.nodes.shrink_to_fit();
        match self.open.line.nodes.last_mut() {
            // Other programs refuse a variation without a move.
            Some(node) if variation.nodes.is_empty() => node.comments.extend(variation.comments),
            Some(node) => node.variations.push(variation),
            None => {}
        }
        Ok(())
    }

    /// Goes on in another line, and returns the one that was being read.
    fn change_line(&mut self, next: OpenLine) -> OpenLine {
        self.other_moves = self.moves() - next.line.nodes.len();
        mem::replace(&mut self.open, next)
    }

    /// The number of the next move with its dots, such as `12...`.
    pub(super) fn next_move_number(&self) -> String {
        let position = &self.open.position;
        position.fullmoves().to_string() + position.turn().pick(".", "...")
    }
}

impl Line {
    #[inline(always)]
    fn add_comment(&mut self, text: &str) {
        if text.is_empty() {
            return;
        }
        let comments = match self.nodes.last_mut() {
            Some(node) => &mut node.comments,
            None => &mut self.comments,
        };
        if comments.is_empty() {
            // Most moves have at most one comment, and `push` would make room for four.
            *comments = vec![text.into()];
        } else {
            comments.push(text.into());
        }
    }
}

/// The same as `str::trim`, and faster for the usual `{ text }`.
#[inline(always)]
pub(super) fn trim(text: &str) -> &str {
    match text.as_bytes() {
        [b' ', b'!'..=b'~', .., b'!'..=b'~', b' '] => &text[1..text.len() - 1],
        _ => text.trim(),
    }
}

/// The position that the tags `Variant` and `FEN` describe.
pub(super) fn start_position(
    variant: Option<&str>,
    fen: Option<&str>,
) -> Result<VariantPosition, ErrorKind> {
    let variant = match variant.and_then(stated) {
        Some(name) => name.parse().map_err(|_| ErrorKind::Variant(excerpt(name)))?,
        None => Variant::Standard,
    };
    let start = match fen.and_then(stated) {
        Some(fen) => VariantPosition::from_fen(variant, &fen.replace(NO_BREAK_SPACE, " ")),
        None if variant == Variant::Chess960 && fen.is_some() => {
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
