//! A game with its tags, comments and variations.

use alloc::{boxed::Box, string::String, vec::Vec};
use core::str::FromStr;

use super::{Error, ErrorKind, Reader};
use crate::{CastlingNotation, History, Outcome, PlayedMove, VariantPosition};

/// A game whose moves, in every variation, were legal when read. It parses from the PGN of one
/// game, and displays as PGN.
///
/// ```
/// let game: chess_core::pgn::Game = "[White \"Morphy\"]\n1. e4 e5 (1... c5) 2. f4!".parse()?;
/// assert_eq!(game.tag("white"), Some("Morphy"));
/// assert_eq!(game.mainline.nodes[1].variations.len(), 1);
/// # Ok::<(), chess_core::pgn::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Game {
    /// Names and values, in the order read.
    pub tags: Vec<(String, String)>,
    /// The position that the `Variant` and `FEN` tags describe.
    pub start: VariantPosition,
    /// The moves played.
    pub mainline: Line,
    /// The result after the moves, or else that of the `Result` tag.
    pub outcome: Option<Outcome>,
    /// The fault at which a [`TolerantReader`](super::TolerantReader) has cut the main line short.
    /// The text from there on is in the last comment.
    pub cut: Option<Box<Error>>,
}

/// A sequence of moves.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Line {
    /// The comments before the first move.
    pub comments: Vec<String>,
    /// The moves.
    pub nodes: Vec<Node>,
}

/// A move with its annotations.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Node {
    /// The move, which may be a null move.
    pub played: PlayedMove,
    /// The glyphs after the move. Signs such as `!` are stored as glyphs too.
    pub nags: Vec<Nag>,
    /// The comments after the move.
    pub comments: Vec<String>,
    /// Lines that could have been played instead.
    pub variations: Vec<Line>,
}

/// A numeric annotation glyph: `$1` is a good move, `$2` a mistake.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Nag(pub u8);

impl Game {
    /// A game without moves, tags or a result. Unless `start` is the usual one, add the tags `FEN`
    /// and `Variant` before the game is written.
    ///
    /// ```
    /// use chess_core::{Position, VariantPosition, pgn::Game};
    ///
    /// let mut position = VariantPosition::from(Position::default());
    /// let mut game = Game::new(position.clone());
    /// game.mainline.nodes.push(position.play_uci("e2e4".parse()?)?.into());
    /// assert_eq!(game.to_string(), "1. e4 *\n");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn new(start: VariantPosition) -> Game {
        Game { tags: Vec::new(), start, mainline: Line::default(), outcome: None, cut: None }
    }

    /// The value of the first tag with this name, in any letter case.
    pub fn tag(&self, name: &str) -> Option<&str> {
        find_tag(&self.tags, name)
    }

    /// The main line with all its positions, as an engine needs it. It ends before any null move.
    ///
    /// ```
    /// let history = "1. e4 e5 2. -- Nf6".parse::<chess_core::pgn::Game>()?.history();
    /// assert_eq!(history.positions().count(), 3);
    /// assert_eq!(history.moves()[1].to_string(), "e5");
    /// # Ok::<(), chess_core::pgn::Error>(())
    /// ```
    pub fn history(&self) -> History {
        let mut history = History::new(self.start.clone());
        for node in &self.mainline.nodes {
            if history.play(node.played.to_uci(CastlingNotation::KingTakesRook)).is_err() {
                break;
            }
        }
        history
    }
}

impl FromStr for Game {
    type Err = Error;

    fn from_str(text: &str) -> Result<Game, Error> {
        let mut reader = Reader::new();
        reader.feed(text);
        reader.finish();
        let game = reader.next_game().unwrap_or(Err(Error { line: 1, kind: ErrorKind::NoGame }))?;
        match reader.next_game() {
            None => Ok(game),
            Some(_) => Err(Error { line: reader.game_line(), kind: ErrorKind::SecondGame }),
        }
    }
}

impl From<PlayedMove> for Node {
    fn from(played: PlayedMove) -> Node {
        Node { played, nags: Vec::new(), comments: Vec::new(), variations: Vec::new() }
    }
}

pub(super) fn find_tag<'a>(tags: &'a [(String, String)], name: &str) -> Option<&'a str> {
    tags.iter().find(|(key, _)| key.eq_ignore_ascii_case(name)).map(|(_, value)| value.as_str())
}

/// A tag's value, unless it is empty or `?`.
pub(super) fn stated_tag<'a>(tags: &'a [(String, String)], name: &str) -> Option<&'a str> {
    find_tag(tags, name).and_then(stated)
}

pub(super) fn stated(value: &str) -> Option<&str> {
    Some(value.trim()).filter(|value| !matches!(*value, "" | "?"))
}
