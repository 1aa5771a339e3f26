//! Games from a source of bytes.

use alloc::{string::String, vec, vec::Vec};
use core::fmt;
use std::io::{self, Read};

use memchr::memmem;
use saved_text::Decoder;

use super::{BorrowedGame, Error, Game, Reader, Tags, in_place::NEXT_GAME};

const PIECE_BYTES: usize = 32 << 10;

/// The games of a file or any other source, one at a time. It needs the feature `read`.
///
/// The text may be UTF-8, UTF-16 or Windows-1252. The source needs no buffer of its own.
///
/// ```
/// # let file = "1. e4 e5 1/2-1/2".as_bytes();
/// for game in chess_core::pgn::read(file) {
///     println!("{} plies", game?.mainline.nodes.len());
/// }
/// # Ok::<(), chess_core::pgn::ReadError>(())
/// ```
pub fn read<R: Read>(source: R) -> Games<R> {
    let input = Input {
        source: Some(source),
        decoder: Decoder::default(),
        piece: vec![0; PIECE_BYTES],
        held_back: String::new(),
        failure: None,
    };
    Games { input, reader: Reader::new(), wanted: |_| true }
}

/// Why [`Games`] has no game to give.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum ReadError {
    /// The source has failed, and no more games will come.
    #[error("cannot read the games: {0}")]
    Io(#[from] io::Error),
    /// One game has a fault. The games after it are not affected.
    #[error(transparent)]
    Game(#[from] Error),
}

/// The iterator that [`read`] returns.
///
/// ```
/// let file = "[White \"Tal\"]\n1. e4 1-0\n\n[White \"Euwe\"]\n1. d4 1-0".as_bytes();
/// let mut games = chess_core::pgn::read(file).with_tags(|tags| tags.get("White") == Some("Euwe"));
/// while let Some(game) = games.next_borrowed() {
///     assert!(game?.moves().all(|mv| mv.played.san().to_string() == "d4"));
/// }
/// # Ok::<(), chess_core::pgn::ReadError>(())
/// ```
pub struct Games<R, F = fn(Tags<'_>) -> bool> {
    input: Input<R>,
    reader: Reader,
    wanted: F,
}

struct Input<R> {
    /// `None` once it has ended or failed.
    source: Option<R>,
    decoder: Decoder,
    piece: Vec<u8>,
    /// The start of a game. The reader is faster if it gets all of a game at once.
    held_back: String,
    failure: Option<io::Error>,
}

impl<R: Read> Games<R> {
    /// Skips the games for whose tags `wanted` is false, as [`Reader::next_borrowed_if`] does.
    pub fn with_tags<F: FnMut(Tags<'_>) -> bool>(self, wanted: F) -> Games<R, F> {
        Games { input: self.input, reader: self.reader, wanted }
    }
}

impl<R: Read, F: FnMut(Tags<'_>) -> bool> Games<R, F> {
    /// As `next`, but the game borrows its texts, which is about twice as fast.
    pub fn next_borrowed(&mut self) -> Option<Result<BorrowedGame<'_>, ReadError>> {
        loop {
            if let Some(found) = self.reader.find_game(&mut self.wanted) {
                return Some(found.map(|()| self.reader.found_game()).map_err(ReadError::Game));
            }
            if let Err(cause) = self.input.feed(&mut self.reader)? {
                return Some(Err(cause.into()));
            }
        }
    }

    /// The line on which the last game began, from 1.
    pub fn game_line(&self) -> u64 {
        self.reader.game_line()
    }
}

impl<R: Read> Input<R> {
    /// Returns `None` if nothing is left.
    fn feed(&mut self, reader: &mut Reader) -> Option<io::Result<()>> {
        let Some(source) = &mut self.source else { return self.failure.take().map(Err) };
        reader.feed(&self.held_back);
        self.held_back.clear();
        match source.read(&mut self.piece) {
            Ok(0) => {
                self.source = None;
                reader.feed(&self.decoder.flush());
                reader.finish();
            }
            Ok(len) => {
                let text = self.decoder.push_borrowed(&self.piece[..len]);
                let last_start = memmem::rfind(text.as_bytes(), NEXT_GAME.as_bytes());
                let (now, later) =
                    text.split_at(last_start.map_or(text.len(), |at| at + NEXT_GAME.len()));
                reader.feed(now);
                self.held_back.push_str(later);
            }
            Err(cause) if cause.kind() == io::ErrorKind::Interrupted => {}
            // The reader is not finished, so half a game is not taken for a whole one.
            Err(cause) => (self.source, self.failure) = (None, Some(cause)),
        }
        Some(Ok(()))
    }
}

impl<R: Read, F: FnMut(Tags<'_>) -> bool> Iterator for Games<R, F> {
    type Item = Result<Game, ReadError>;

    fn next(&mut self) -> Option<Result<Game, ReadError>> {
        Some(self.next_borrowed()?.map(BorrowedGame::to_game))
    }
}

impl<R, F> fmt::Debug for Games<R, F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Games").field("line", &self.reader.game_line()).finish_non_exhaustive()
    }
}
