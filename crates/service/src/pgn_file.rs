//! The games of a PGN file, however it was saved.

use std::{
    fmt,
    fs::File,
    io::{self, Read, Seek},
    iter,
    path::Path,
};

use chess_core::pgn::{Error, ErrorKind, Game, PieceLetters, Reader, Reading, TolerantReader};
use clap::Args;
use saved_text::{Decoder, Encoding};

use crate::packed::unpacked;

const CHUNK_BYTES: usize = 64 << 10;

/// The line on which a game begins, and the game or its fault.
type Entry = (u64, Result<Game, Error>);

/// The games of a file, which may be packed with gzip or zstd; `-` is standard input. It reads only
/// as far as it must, and gives each game or its fault with the line on which it begins. For files
/// that people have typed or pasted, use [`PgnFlags::open`].
pub fn read_games(path: &Path) -> io::Result<impl Iterator<Item = io::Result<Entry>> + use<>> {
    let (mut text, mut reader) = (Text::open(path, Decoder::default())?, Reader::new());
    Ok(iter::from_fn(move || {
        loop {
            if let Some(game) = reader.next_game() {
                return Some(Ok((reader.game_line(), game)));
            }
            match text.next_piece()? {
                Ok(piece) => reader.feed(&piece),
                Err(cause) => return Some(Err(cause)),
            }
            if matches!(text.state, State::Ended) {
                reader.finish();
            }
        }
    }))
}

/// The flags for what a PGN file does not state: its encoding and its piece letters.
#[derive(Clone, Copy, Debug, Default, Args)]
#[command(about = None, long_about = None)]
#[non_exhaustive]
pub struct PgnFlags {
    /// The encoding of the PGN, such as windows-1251 [default: UTF-8, or else a guess]
    #[arg(long, value_name = "NAME")]
    pub encoding: Option<Encoding>,

    /// The language of the piece letters, such as german, or the letters, such as KDTLS [default:
    /// English, or else the one language that fits]
    #[arg(long, value_name = "LANGUAGE")]
    pub piece_letters: Option<PieceLetters>,
}

impl PgnFlags {
    /// Words to add to a fault's message if one of these flags would help. Otherwise it is empty.
    pub fn advice(fault: &Error) -> &'static str {
        match fault.kind {
            ErrorKind::AmbiguousLetters { .. } => " (say which with --piece-letters)",
            _ => "",
        }
    }

    /// Opens a file as [`read_games`] does, to be read by a [`TolerantReader`].
    pub fn open(self, path: &Path) -> io::Result<PgnFile> {
        Ok(self.read_text(Text::open(path, self.decoder())?))
    }

    /// The same for a file in memory. Reading fails after `max_bytes` of it have been unpacked.
    pub fn open_bytes(self, bytes: Vec<u8>, max_bytes: u64) -> io::Result<PgnFile> {
        let text = Text::new(unpacked(io::Cursor::new(bytes))?, None, self.decoder());
        Ok(self.read_text(Text { room: max_bytes, ..text }))
    }

    fn decoder(self) -> Decoder {
        self.encoding.map_or_else(Decoder::guessing, Decoder::with_encoding)
    }

    fn read_text(self, text: Text) -> PgnFile {
        let reader =
            self.piece_letters.map_or_else(TolerantReader::new, TolerantReader::with_piece_letters);
        PgnFile { text, reader, reported_guess: None }
    }
}

/// An open PGN file. It yields a [`Reading`] for each game.
pub struct PgnFile {
    text: Text,
    reader: TolerantReader,
    reported_guess: Option<Encoding>,
}

impl PgnFile {
    /// How much of the file has been read, from 0 to 1. It is `None` for a pipe.
    pub fn share_read(&self) -> Option<f64> {
        let mut file = self.text.file.as_ref()?;
        let len = file.metadata().ok().filter(|file| file.is_file() && file.len() > 0)?.len();
        Some(file.stream_position().ok()? as f64 / len as f64)
    }

    /// A line for the log, if the file's encoding has been guessed or changed since the last call.
    pub fn take_notice(&mut self) -> Option<String> {
        let guess = self.text.decoder.guess()?;
        let is_new = self.reported_guess.replace(guess) != Some(guess);
        is_new.then(|| format!("is not UTF-8, and is read as {guess}; --encoding names another"))
    }
}

impl Iterator for PgnFile {
    type Item = io::Result<Reading>;

    fn next(&mut self) -> Option<io::Result<Reading>> {
        loop {
            if let Some(reading) = self.reader.next_game() {
                return Some(Ok(reading));
            }
            match self.text.next_piece()? {
                Ok(piece) => self.reader.feed(&piece),
                Err(cause) => return Some(Err(cause)),
            }
            if matches!(self.text.state, State::Ended) {
                self.reader.finish();
            }
        }
    }
}

impl fmt::Debug for PgnFile {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("PgnFile").finish_non_exhaustive()
    }
}

/// Windows calls a pattern an invalid name, and denies access to a folder.
fn open_file(path: &Path) -> io::Result<File> {
    File::open(path).map_err(|cause| match cause.kind() {
        io::ErrorKind::InvalidFilename if path.to_string_lossy().contains(['*', '?']) => {
            io::Error::new(io::ErrorKind::NotFound, "no file matches")
        }
        io::ErrorKind::PermissionDenied if path.is_dir() => io::ErrorKind::IsADirectory.into(),
        _ => cause,
    })
}

/// A file's text, unpacked and decoded.
struct Text {
    source: Box<dyn Read>,
    /// A second handle on the file, which shares its position.
    file: Option<File>,
    decoder: Decoder,
    chunk: Vec<u8>,
    /// The bytes that may still come.
    room: u64,
    state: State,
}

enum State {
    Reading,
    Ended,
    /// The error is returned after the text that came before it, and is then `None`.
    Failed(Option<io::Error>),
}

impl Text {
    fn open(path: &Path, decoder: Decoder) -> io::Result<Text> {
        let file = if path == "-" { None } else { Some(open_file(path)?) };
        let source = match &file {
            Some(file) => unpacked(file.try_clone()?)?,
            None => unpacked(io::stdin())?,
        };
        Ok(Text::new(source, file, decoder))
    }

    fn new(source: Box<dyn Read>, file: Option<File>, decoder: Decoder) -> Text {
        let chunk = vec![0; CHUNK_BYTES];
        Text { source, file, decoder, chunk, room: u64::MAX, state: State::Reading }
    }

    /// Returns `None` after the end of the file, and after an error.
    fn next_piece(&mut self) -> Option<io::Result<String>> {
        match &mut self.state {
            State::Reading => {}
            State::Ended => return None,
            State::Failed(cause) => return cause.take().map(Err),
        }
        match self.source.read(&mut self.chunk) {
            Ok(0) => self.state = State::Ended,
            Ok(len) if len as u64 > self.room => {
                self.state = State::Failed(Some(io::ErrorKind::FileTooLarge.into()));
            }
            Ok(len) => {
                self.room -= len as u64;
                return Some(Ok(self.decoder.push(&self.chunk[..len])));
            }
            Err(cause) => self.state = State::Failed(Some(cause)),
        }
        Some(Ok(self.decoder.flush()))
    }
}
