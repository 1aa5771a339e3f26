//! A game whose texts stay in the reader.

use alloc::{borrow::ToOwned, string::String, vec::Vec};
use core::{fmt, ops::Range, time::Duration};

use super::{Eval, Game, Line, Nag, Node, commands};
use crate::{Outcome, PlayedMove, Position, VariantPosition};

/// Where a tag's name and value, or a comment, are in a text.
pub(super) type Span = Range<usize>;

/// The parts of one game. A reader keeps them for the next game, so it need not allocate.
#[derive(Clone, Debug)]
pub(super) struct Parts {
    pub(super) tags: Vec<(Span, Span)>,
    pub(super) start: VariantPosition,
    pub(super) moves: Vec<Entry>,
    pub(super) comments: Vec<Span>,
    pub(super) nags: Vec<Nag>,
    pub(super) outcome: Option<Outcome>,
    /// Present if the game was too unusual to be read in place. The spans are then in `copied`.
    pub(super) owned: Option<Game>,
    pub(super) copied: String,
}

/// A move, with the numbers of the comments and glyphs that came before it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Entry {
    played: PlayedMove,
    comments_before: u32,
    nags_before: u32,
}

impl Default for Parts {
    fn default() -> Parts {
        Parts {
            tags: Vec::new(),
            start: Position::default().into(),
            moves: Vec::new(),
            comments: Vec::new(),
            nags: Vec::new(),
            outcome: None,
            owned: None,
            copied: String::new(),
        }
    }
}

impl Parts {
    pub(super) fn clear(&mut self) {
        self.tags.clear();
        self.moves.clear();
        self.comments.clear();
        self.nags.clear();
        self.copied.clear();
        self.owned = None;
    }

    #[inline(always)]
    pub(super) fn add_move(&mut self, played: PlayedMove) {
        let (comments_before, nags_before) = (self.comments.len() as u32, self.nags.len() as u32);
        self.moves.push(Entry { played, comments_before, nags_before });
    }

    /// Starts a game that is not read in place.
    pub(super) fn copy_tags(&mut self, tags: &[(String, String)]) -> Tags<'_> {
        self.clear();
        for (name, value) in tags {
            let tag = (self.copy(name), self.copy(value));
            self.tags.push(tag);
        }
        Tags { text: &self.copied, spans: &self.tags }
    }

    /// Completes what [`copy_tags`](Parts::copy_tags) has started.
    pub(super) fn copy_moves(&mut self, game: Game) {
        self.copy_comments(&game.mainline.comments);
        for node in &game.mainline.nodes {
            self.add_move(node.played);
            self.copy_comments(&node.comments);
            self.nags.extend(&node.nags);
        }
        (self.start, self.outcome) = (game.start.clone(), game.outcome);
        self.owned = Some(game);
    }

    fn copy_comments(&mut self, comments: &[String]) {
        for comment in comments {
            let span = self.copy(comment);
            self.comments.push(span);
        }
    }

    fn copy(&mut self, text: &str) -> Span {
        self.copied.push_str(text);
        self.copied.len() - text.len()..self.copied.len()
    }
}

#[inline(always)]
fn part<'a>(text: &'a str, span: &Span) -> &'a str {
    text.get(span.clone()).unwrap_or_default()
}

/// The tags of a game, borrowed from its reader.
#[derive(Clone, Copy)]
pub struct Tags<'a> {
    pub(super) text: &'a str,
    pub(super) spans: &'a [(Span, Span)],
}

impl<'a> Tags<'a> {
    /// The value of the first tag with this name, in any letter case.
    #[inline]
    pub fn get(self, name: &str) -> Option<&'a str> {
        let is_named =
            |key: &Span| key.len() == name.len() && part(self.text, key).eq_ignore_ascii_case(name);
        self.spans.iter().find(|(key, _)| is_named(key)).map(|(_, value)| part(self.text, value))
    }

    /// Names and values, in the order read.
    #[inline]
    pub fn iter(self) -> impl ExactSizeIterator<Item = (&'a str, &'a str)> {
        self.spans.iter().map(|(name, value)| (part(self.text, name), part(self.text, value)))
    }
}

impl fmt::Debug for Tags<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_map().entries(self.iter()).finish()
    }
}

/// A checked game that borrows its tags and comments from its reader. It shows the main line;
/// [`to_game`](BorrowedGame::to_game) has the variations too.
///
/// ```
/// use chess_core::pgn::Reader;
///
/// let mut reader = Reader::new();
/// reader.feed("[White \"Tal\"]\n\n1. e4 { [%clk 0:03:00] } 1... c5 1-0");
/// reader.finish();
///
/// let game = reader.next_borrowed().ok_or("no game")??;
/// assert_eq!(game.tags().get("White"), Some("Tal"));
/// assert_eq!(game.moves().filter_map(|mv| mv.clock()).count(), 1);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy)]
pub struct BorrowedGame<'a> {
    text: &'a str,
    parts: &'a Parts,
}

impl<'a> BorrowedGame<'a> {
    /// `buffer` is the text from which `parts` were read.
    pub(super) fn new(parts: &'a Parts, buffer: &'a str) -> BorrowedGame<'a> {
        BorrowedGame { text: if parts.owned.is_some() { &parts.copied } else { buffer }, parts }
    }

    /// The tags.
    #[inline]
    pub fn tags(self) -> Tags<'a> {
        Tags { text: self.text, spans: &self.parts.tags }
    }

    /// The position that the `Variant` and `FEN` tags describe.
    pub fn start(self) -> &'a VariantPosition {
        &self.parts.start
    }

    /// The result after the moves, or else that of the `Result` tag.
    pub fn outcome(self) -> Option<Outcome> {
        self.parts.outcome
    }

    /// The comments before the first move.
    pub fn comments(self) -> impl ExactSizeIterator<Item = &'a str> {
        let first = self.parts.moves.first().map(|entry| entry.comments_before as usize);
        let spans = &self.parts.comments[..first.unwrap_or(self.parts.comments.len())];
        spans.iter().map(|span| part(self.text, span))
    }

    /// The moves of the main line.
    #[inline]
    pub fn moves(self) -> impl ExactSizeIterator<Item = BorrowedMove<'a>> + DoubleEndedIterator {
        let Parts { moves, comments, nags, .. } = self.parts;
        moves.iter().enumerate().map(move |(index, entry)| {
            let (comments_end, nags_end) = match moves.get(index + 1) {
                Some(next) => (next.comments_before as usize, next.nags_before as usize),
                None => (comments.len(), nags.len()),
            };
            BorrowedMove {
                played: entry.played,
                nags: &nags[entry.nags_before as usize..nags_end],
                comments: &comments[entry.comments_before as usize..comments_end],
                text: self.text,
            }
        })
    }

    /// A copy that owns its texts.
    pub fn to_game(self) -> Game {
        if let Some(game) = &self.parts.owned {
            return game.clone();
        }
        let node = |mv: BorrowedMove<'_>| Node {
            played: mv.played,
            nags: mv.nags.to_vec(),
            comments: mv.comments().map(str::to_owned).collect(),
            variations: Vec::new(),
        };
        Game {
            tags: self.tags().iter().map(|(name, value)| (name.into(), value.into())).collect(),
            start: self.start().clone(),
            mainline: Line {
                comments: self.comments().map(str::to_owned).collect(),
                nodes: self.moves().map(node).collect(),
            },
            outcome: self.outcome(),
            cut: None,
        }
    }
}

impl fmt::Debug for BorrowedGame<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.to_game().fmt(f)
    }
}

/// A move of a [`BorrowedGame`], with its annotations.
#[derive(Clone, Copy)]
pub struct BorrowedMove<'a> {
    /// The move, which may be a null move.
    pub played: PlayedMove,
    /// The glyphs after the move.
    pub nags: &'a [Nag],
    comments: &'a [Span],
    text: &'a str,
}

impl<'a> BorrowedMove<'a> {
    /// The comments after the move.
    #[inline]
    pub fn comments(self) -> impl ExactSizeIterator<Item = &'a str> {
        self.comments.iter().map(|span| part(self.text, span))
    }

    /// As [`Node::command`].
    pub fn command(self, name: &str) -> Option<&'a str> {
        self.comments().find_map(|comment| commands::find(comment, name))
    }

    /// As [`Node::clock`].
    pub fn clock(self) -> Option<Duration> {
        commands::clock(self.command("clk")?)
    }

    /// As [`Node::eval`].
    pub fn eval(self) -> Option<Eval> {
        commands::eval(self.command("eval")?)
    }
}

impl fmt::Debug for BorrowedMove<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entry(&self.played).entries(self.nags).entries(self.comments()).finish()
    }
}
