//! The games of a PGN file, however it was saved.

use std::{
    fs::File,
    io::{self, Read},
    iter,
    path::Path,
};

use chess_core::pgn::{Error, Game, Reader};
use saved_text::Decoder;

const CHUNK_BYTES: usize = 64 << 10;

/// A game or its fault, after the line on which it begins.
type Entry = (u64, Result<Game, Error>);

/// The games of a file, which may be packed with gzip or zstd; `-` is standard input. It reads only
/// as far as it must, and gives each game or its fault with the line on which it begins.
pub fn read_games(path: &Path) -> io::Result<impl Iterator<Item = io::Result<Entry>> + use<>> {
    Ok(games(if path == "-" { unpacked(io::stdin()) } else { unpacked(File::open(path)?) }?))
}

fn games(mut source: impl Read) -> impl Iterator<Item = io::Result<Entry>> {
    let (mut decoder, mut reader) = (Some(Decoder::default()), Reader::new());
    let mut chunk = vec![0; CHUNK_BYTES];
    iter::from_fn(move || {
        loop {
            if let Some(game) = reader.next_game() {
                return Some(Ok((reader.game_line(), game)));
            }
            // After the end or an error, there is none.
            let mut open = decoder.take()?;
            match source.read(&mut chunk) {
                Ok(0) => {
                    reader.feed(&open.finish());
                    reader.finish();
                }
                Ok(len) => {
                    reader.feed(&open.push(&chunk[..len]));
                    decoder = Some(open);
                }
                Err(cause) => return Some(Err(cause)),
            }
        }
    })
}

/// By its first bytes, as standard input has no name.
fn unpacked(mut source: impl Read + 'static) -> io::Result<Box<dyn Read>> {
    let mut start = Vec::new();
    source.by_ref().take(4).read_to_end(&mut start)?;
    let whole = io::Cursor::new(start.clone()).chain(source);
    Ok(match start[..] {
        [0x1f, 0x8b, ..] => Box::new(flate2::read::MultiGzDecoder::new(whole)),
        // Lichess's database files begin with a frame to skip.
        [0x28, 0xb5, 0x2f, 0xfd] | [0x50..=0x5f, 0x2a, 0x4d, 0x18] => {
            Box::new(zstd::Decoder::new(whole)?)
        }
        [b'P', b'K', 3, 4]
        | [0xfd, b'7', b'z', b'X']
        | [b'B', b'Z', b'h', b'1'..=b'9']
        | [b'7', b'z', 0xbc, 0xaf] => {
            return Err(io::Error::other(
                "the file is compressed, but not with gzip or zstd; unpack it first",
            ));
        }
        _ => Box::new(whole),
    })
}
