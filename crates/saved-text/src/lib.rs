#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]

use std::fmt;

use encoding_rs::{UTF_16BE, UTF_16LE, WINDOWS_1252};

/// Decodes a whole file.
pub fn decode(bytes: &[u8]) -> String {
    let mut decoder = Decoder::default();
    decoder.push(bytes) + &decoder.finish()
}

/// Decodes a stream that arrives in pieces of any size.
#[derive(Default)]
pub struct Decoder {
    encoding: Encoding,
    /// Bytes that cannot be read until more arrive.
    held: Vec<u8>,
    /// The last character given out, before line endings were changed.
    last: Option<char>,
}

#[derive(Default)]
enum Encoding {
    #[default]
    Unknown,
    Utf8OrWindows1252,
    Utf16(encoding_rs::Decoder),
}

impl Decoder {
    /// Takes the next bytes and returns as much text as is complete.
    pub fn push(&mut self, bytes: &[u8]) -> String {
        self.held.extend_from_slice(bytes);
        self.drain(false)
    }

    /// Ends the stream and returns what was held back.
    pub fn finish(mut self) -> String {
        self.drain(true)
    }

    fn drain(&mut self, at_end: bool) -> String {
        if matches!(self.encoding, Encoding::Unknown) {
            let utf16 = |order: &'static encoding_rs::Encoding| {
                Encoding::Utf16(order.new_decoder_without_bom_handling())
            };
            self.encoding = match self.held[..] {
                [] | [_] if !at_end => return String::new(),
                [0xff, 0xfe, ..] | [1..=0xff, 0, ..] => utf16(UTF_16LE),
                [0xfe, 0xff, ..] | [0, 1..=0xff, ..] => utf16(UTF_16BE),
                _ => Encoding::Utf8OrWindows1252,
            };
        }
        let mut text = String::with_capacity(self.held.len());
        let used = if let Encoding::Utf16(decoder) = &mut self.encoding {
            text.reserve(decoder.max_utf8_buffer_length(self.held.len()).unwrap_or(0));
            decoder.decode_to_string(&self.held, &mut text, at_end).1
        } else {
            decode_mixed(&self.held, at_end, &mut text)
        };
        self.held.drain(..used);
        self.tidy(text)
    }

    /// Drops the byte order mark, and turns CRLF and CR into LF.
    fn tidy(&mut self, mut text: String) -> String {
        let previous = self.last;
        self.last = text.chars().next_back().or(previous);
        if matches!(
            (previous, text.chars().next()),
            (None, Some('\u{feff}')) | (Some('\r'), Some('\n'))
        ) {
            text.remove(0);
        }
        if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n") } else { text }
    }
}

/// Returns how many bytes it used: all but a UTF-8 sequence that the next bytes may complete.
fn decode_mixed(bytes: &[u8], at_end: bool, text: &mut String) -> usize {
    let mut used = 0;
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        used += chunk.valid().len();
        if !at_end && used + chunk.invalid().len() == bytes.len() {
            break;
        }
        text.push_str(&WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0);
        used += chunk.invalid().len();
    }
    used
}

impl fmt::Debug for Decoder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Decoder").finish_non_exhaustive()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const CLEAN: &str = "[White \"Réti\"]\n\n½-½ … é\n";

    fn assert_decodes_in_any_pieces(bytes: &[u8], expected: &str) {
        for size in 1..=bytes.len() {
            let mut decoder = Decoder::default();
            let text: String = bytes.chunks(size).map(|piece| decoder.push(piece)).collect();
            assert_eq!(text + &decoder.finish(), expected, "{bytes:?} in pieces of {size}");
        }
    }

    #[test]
    fn every_way_of_saving_gives_the_same_text() {
        for ending in ["\n", "\r\n", "\r"] {
            let text = CLEAN.replace('\n', ending);
            assert_decodes_in_any_pieces(&WINDOWS_1252.encode(&text).0, CLEAN);
            for marked in [text.clone(), format!("\u{feff}{text}")] {
                assert_decodes_in_any_pieces(marked.as_bytes(), CLEAN);
                for order in [u16::to_le_bytes, u16::to_be_bytes] {
                    let bytes: Vec<u8> = marked.encode_utf16().flat_map(order).collect();
                    assert_decodes_in_any_pieces(&bytes, CLEAN);
                }
            }
        }
    }

    #[test]
    fn a_file_joined_from_two_encodings_keeps_both_parts() {
        assert_decodes_in_any_pieces(b"R\xc3\xa9ti R\xe9ti \xe9", "Réti Réti é");
    }

    #[test]
    fn tiny_files_are_not_lost() {
        assert_eq!(decode(b""), "");
        assert_eq!(decode(b"x"), "x");
    }
}
