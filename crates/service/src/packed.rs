//! Files that may be packed with gzip or zstd.

use std::io::{self, Read};

/// The format is recognised by the first bytes, since standard input has no file name.
pub(crate) fn unpacked(mut source: impl Read + 'static) -> io::Result<Box<dyn Read>> {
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
