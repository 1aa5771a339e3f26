//! Reading the PGN that people type and paste.
//!
//! `split` cuts the stream into passages of whole games. If a passage is one game as programs
//! write it, `fast_path` reads it. Otherwise `passage` reads it in these steps:
//!
//! 1. `markup` removes HTML and forum codes.
//! 2. `lexer` cuts the text into `tokens`.
//! 3. For each game, `header` reads what comes before the first move.
//! 4. `moves` plays the moves, and `prose` decides where the game continues after a remark.
//!
//! `budget` limits the work of the last two steps.

mod budget;
mod endings;
mod fast_path;
mod glyphs;
mod header;
mod letters;
mod lexer;
mod markup;
mod moves;
mod passage;
mod positions;
mod prose;
mod results;
mod shapes;
mod spelling;
mod split;
mod tags;
mod tokens;
mod warning;

use alloc::{collections::VecDeque, vec, vec::Vec};

use budget::{Budget, MAX_SAVED_STEPS};
pub use letters::{PieceLetters, UnknownLetters};
use split::{Passage, Splitter};
pub use warning::{Warning, WarningKind};

use super::{Error, ErrorKind, Game};

/// The result of reading one game's text: the game, its faults and its warnings.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Reading {
    /// The line on which the game begins, from 1.
    pub line: u64,
    /// The game. It is `None` only if a fault comes before anything that could be kept.
    pub game: Option<Game>,
    /// What could not be read. A fault in the main line [cuts](Game::cut) the game there, and one
    /// in a variation drops that variation. Either way the text is kept in a comment.
    pub faults: Vec<Error>,
    /// Where the text is ambiguous or contradicts itself.
    pub warnings: Vec<Warning>,
}

impl Reading {
    /// Wraps what a [`Reader`](super::Reader) has returned for the game that begins on `line`.
    pub fn from_result(line: u64, result: Result<Game, Error>) -> Reading {
        let (game, faults) = match result {
            Ok(game) => (Some(game), Vec::new()),
            Err(fault) => (None, vec![fault]),
        };
        Reading { line, game, faults, warnings: Vec::new() }
    }
}

/// Reads games as a [`Reader`](super::Reader) does, and also as people type and paste them: in
/// markup, with prose, without spaces, in other languages, and with mistakes.
///
/// ```
/// use chess_core::pgn::TolerantReader;
///
/// let mut reader = TolerantReader::new();
/// reader.feed("<p>My best game: 1.e4e5 2.Sf3 Sc6 3.Ke3 1:0</p>");
/// reader.finish();
///
/// let reading = reader.next_game().ok_or("no game")?;
/// assert_eq!(reading.faults[0].to_string(), "line 1: move 3. Ke3 is not a legal move");
/// let game = reading.game.ok_or("nothing is left")?;
/// assert_eq!(game.to_string(), "1. e4 e5 2. Nf3 Nc6 { Not read: 3.Ke3 } 1-0\n");
/// # Ok::<(), &str>(())
/// ```
#[derive(Clone, Debug)]
pub struct TolerantReader {
    splitter: Splitter,
    letters: Option<PieceLetters>,
    ready: VecDeque<Reading>,
    /// What the passages so far have left of their budgets.
    saved_steps: u64,
}

impl Default for TolerantReader {
    fn default() -> TolerantReader {
        TolerantReader {
            splitter: Splitter::default(),
            letters: None,
            ready: VecDeque::new(),
            saved_steps: MAX_SAVED_STEPS,
        }
    }
}

impl TolerantReader {
    /// A reader at the start of an input. It takes English piece letters wherever they fit, and
    /// otherwise those of the one language that makes a game legal.
    pub fn new() -> TolerantReader {
        TolerantReader::default()
    }

    /// A reader that tries these piece letters first, then the English ones, and no others.
    pub fn with_piece_letters(letters: PieceLetters) -> TolerantReader {
        TolerantReader { letters: Some(letters), ..TolerantReader::default() }
    }

    /// Appends text, which may end anywhere. Lines end in LF or CRLF.
    pub fn feed(&mut self, text: &str) {
        self.splitter.feed(text);
    }

    /// Call this at the end of the input, and then take the last games.
    pub fn finish(&mut self) {
        self.splitter.finish();
    }

    /// The next game, or `None` if the text so far holds no further game that is surely complete.
    pub fn next_game(&mut self) -> Option<Reading> {
        self.next_game_unless(&|| false)
    }

    /// Like [`next_game`](TolerantReader::next_game), but it gives up soon after `is_cancelled` has
    /// become true. A megabyte of prose can take seconds. Drop the reader afterwards.
    pub fn next_game_unless(&mut self, is_cancelled: &dyn Fn() -> bool) -> Option<Reading> {
        while self.ready.is_empty() && !is_cancelled() {
            match self.splitter.next_passage()? {
                Passage::Whole { text, line } => {
                    let budget = Budget::new(self.saved_steps, is_cancelled);
                    let is_english =
                        self.letters.is_none_or(|letters| letters == PieceLetters::ENGLISH);
                    if is_english && let Some(reading) = fast_path::read(text, line) {
                        self.saved_steps = budget.after_passage(text.len());
                        return Some(reading);
                    }
                    self.ready = passage::read(text, line, self.letters, &budget).into();
                    self.saved_steps = budget.after_passage(text.len());
                }
                Passage::TooLong { line } => {
                    let fault = Error { line, kind: ErrorKind::GameTooLong };
                    return Some(Reading::from_result(line, Err(fault)));
                }
            }
        }
        self.ready.pop_front().filter(|_| !is_cancelled())
    }
}
