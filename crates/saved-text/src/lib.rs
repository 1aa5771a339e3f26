#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]

mod encoding;
mod guesser;
mod printable;
mod wrap;

use std::{borrow::Cow, fmt};

pub use encoding::{Encoding, UnknownEncoding};
use encoding_rs::{UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use guesser::Guesser;
pub use printable::{is_control, printable, printable_json, printable_line};
pub use wrap::wrapped;

const BYTE_ORDER_MARK: char = '\u{feff}';

/// Decodes a whole file, as [`Decoder::default`] does.
pub fn decode(bytes: &[u8]) -> String {
    let mut decoder = Decoder::default();
    decoder.push(bytes) + &decoder.finish()
}

/// Decodes a stream that arrives in pieces of any size. By default, bytes that are not UTF-8 are
/// Windows-1252.
#[derive(Default)]
pub struct Decoder {
    /// Whether the first bytes have been checked for a byte order mark.
    has_begun: bool,
    method: Method,
    /// Bytes that cannot be read until more arrive.
    buffer: Vec<u8>,
    /// The last character that was returned, before line endings were changed.
    last: Option<char>,
}

/// Whether more bytes may follow those that are being decoded.
#[derive(Clone, Copy, PartialEq)]
enum Input {
    MayContinue,
    Ended,
}

#[derive(Default)]
enum Method {
    #[default]
    Utf8OrWindows1252,
    Guessing(Box<Guesser>),
    Known(encoding_rs::Decoder),
}

impl Decoder {
    /// A decoder that guesses the encoding of lines that are not UTF-8. It returns only whole
    /// lines. From a line that is not UTF-8 on, it buffers up to 256 KiB to base its guess on.
    pub fn guessing() -> Decoder {
        let method = Method::Guessing(Box::new(Guesser::new()));
        Decoder { method, ..Decoder::default() }
    }

    /// A decoder for text in this encoding. A byte order mark overrides the encoding.
    pub fn with_encoding(encoding: Encoding) -> Decoder {
        Decoder { method: Method::Known(encoding.0.new_decoder()), ..Decoder::default() }
    }

    /// The latest guess. It is `None` until a [`guessing`](Decoder::guessing) decoder has decoded
    /// a line that is not UTF-8.
    pub fn guess(&self) -> Option<Encoding> {
        match &self.method {
            Method::Guessing(guesser) => guesser.guess(),
            _ => None,
        }
    }

    /// Takes the next bytes and returns as much text as is complete.
    pub fn push(&mut self, bytes: &[u8]) -> String {
        self.push_borrowed(bytes).into_owned()
    }

    /// As [`push`](Decoder::push), but bytes that need no change are not copied.
    pub fn push_borrowed<'a>(&mut self, bytes: &'a [u8]) -> Cow<'a, str> {
        if matches!(self.method, Method::Utf8OrWindows1252)
            && self.buffer.is_empty()
            && self.last.is_some_and(|last| last != '\r')
            && let Some(text) = UTF_8.decode_without_bom_handling_and_without_replacement(bytes)
            && !text.contains('\r')
        {
            self.last = text.chars().next_back().or(self.last);
            return text;
        }
        self.buffer.extend_from_slice(bytes);
        self.decode_buffer(Input::MayContinue).into()
    }

    /// Ends the stream and returns the rest of the text.
    pub fn finish(mut self) -> String {
        self.flush()
    }

    /// As [`finish`](Decoder::finish), for a caller that still wants the last
    /// [`guess`](Decoder::guess).
    pub fn flush(&mut self) -> String {
        self.decode_buffer(Input::Ended)
    }

    fn decode_buffer(&mut self, input: Input) -> String {
        if !self.has_begun && !matches!(self.method, Method::Known(_)) {
            if self.buffer.len() < 2 && input == Input::MayContinue {
                return String::new();
            }
            if let Some(utf16) = detect_utf16(&self.buffer) {
                self.method = Method::Known(utf16.new_decoder_without_bom_handling());
            }
        }
        self.has_begun = true;
        let mut text = String::new();
        let used = match &mut self.method {
            Method::Utf8OrWindows1252 => decode_mixed(&self.buffer, input, &mut text),
            Method::Guessing(guesser) => guesser.decode(&self.buffer, input, &mut text),
            Method::Known(decoder) => {
                let at_end = input == Input::Ended;
                text.reserve(decoder.max_utf8_buffer_length(self.buffer.len()).unwrap_or(0));
                let (_, used, _) = decoder.decode_to_string(&self.buffer, &mut text, at_end);
                if at_end {
                    // An encoding_rs decoder panics if it is used after the end of its stream.
                    *decoder = decoder.encoding().new_decoder_without_bom_handling();
                }
                used
            }
        };
        self.buffer.drain(..used);
        self.normalise(text)
    }

    /// Drops the byte order mark, and turns CRLF and CR into LF.
    fn normalise(&mut self, mut text: String) -> String {
        let starts_with_mark = self.last.is_none() && text.starts_with(BYTE_ORDER_MARK);
        let completes_crlf = self.last == Some('\r') && text.starts_with('\n');
        if let Some(last) = text.chars().next_back() {
            self.last = Some(last);
        }
        if starts_with_mark || completes_crlf {
            text.remove(0);
        }
        if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n") } else { text }
    }
}

/// The kind of UTF-16 that a text is in, if it begins with a byte order mark or with a character
/// that has one zero byte.
fn detect_utf16(bytes: &[u8]) -> Option<&'static encoding_rs::Encoding> {
    match bytes {
        [0xff, 0xfe, ..] | [1..=0xff, 0, ..] => Some(UTF_16LE),
        [0xfe, 0xff, ..] | [0, 1..=0xff, ..] => Some(UTF_16BE),
        _ => None,
    }
}

/// Appends `bytes` to `text` as UTF-8, and any invalid bytes as Windows-1252. Returns how many
/// bytes it used: all but a UTF-8 sequence that the next bytes may complete.
fn decode_mixed(bytes: &[u8], input: Input, text: &mut String) -> usize {
    let mut used = 0;
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        used += chunk.valid().len();
        if input == Input::MayContinue && used + chunk.invalid().len() == bytes.len() {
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

    /// The text and the guess, which must not depend on the size of the pieces.
    fn guessed(bytes: &[u8]) -> (String, Option<String>) {
        let in_pieces = |size| {
            let mut decoder = Decoder::guessing();
            let text: String = bytes.chunks(size).map(|piece| decoder.push(piece)).collect();
            (text + &decoder.flush(), decoder.guess().map(|guess| guess.to_string()))
        };
        assert_eq!(in_pieces(1), in_pieces(1 << 20));
        in_pieces(4096)
    }

    fn encoded(text: &str, name: &str) -> Vec<u8> {
        let (bytes, _, is_lossy) = name.parse::<Encoding>().unwrap().0.encode(text);
        assert!(!is_lossy, "{text} in {name}");
        bytes.into()
    }

    #[test]
    fn the_encoding_is_guessed_from_a_name_or_two() {
        let mut wrong = Vec::new();
        for (encoding, names) in [
            (
                "windows-1251",
                &[
                    "Иванов, Иван",
                    "Таль",
                    "2. Кf3 Кc6 3. Сc4 Фe7 4. Крf1",
                    "Каспаров, Гарри",
                    "Пётр Ёлкин",
                    "Іванчук, Василь",
                ][..],
            ),
            ("koi8-r", &["Иванов, Иван Петрович"]),
            ("ibm866", &["Ботвинник, Михаил"]),
            (
                "windows-1250",
                &["Dvořák, Jiří", "Wojtaszek, Radosław", "Ljubojević, Ljubomir; Živković"],
            ),
            ("windows-1253", &["Παπαδόπουλος, Γιώργος"]),
            ("windows-1254", &["Yılmaz, Mustafa; Şanal, Vahap"]),
            ("shift_jis", &["羽生善治 と やまだ たろう"]),
            ("gbk", &["丁立人 中国国际象棋"]),
            (
                "windows-1252",
                &[
                    "Réti",
                    "Hübner, Robert",
                    "Muñoz",
                    "Peña",
                    "Bjørn Møller",
                    "Sämisch",
                    "François",
                    "João",
                    "Ståhlberg",
                    "Ólafsson, Friðrik",
                    "Lagrave, Hélène",
                    "Nicolò",
                    "Großmeister",
                    "Åberg",
                    "Núñez",
                    "Þórður",
                    "Città",
                    "Kjærgaard",
                    "Zürich",
                    "Grünfeld – ½ ±",
                    "l’Ami",
                    "São Paulo",
                    "Loïc",
                    "Genève",
                    "Leitão",
                    "Tromsø",
                    "Île-de-France",
                    "2ème",
                    "1ª",
                    "Noël",
                ],
            ),
        ] {
            for name in names {
                let text = format!("[White \"{name}\"]\n\n1. e4 *\n");
                let (found, guess) = guessed(&encoded(&text, encoding));
                if found != text {
                    wrong.push((name, guess));
                }
            }
        }
        assert_eq!(wrong, []);
    }

    #[test]
    fn one_byte_before_a_letter_is_not_taken_for_an_east_asian_character() {
        // The detector alone takes each of these for Big5.
        for text in ["¡Hola", "µs", "¡Hola µs"] {
            assert_eq!(guessed(&encoded(text, "1252")), (text.into(), Some("windows-1252".into())));
        }
    }

    #[test]
    fn guessing_keeps_utf8_lines_and_the_symbols_of_windows_1252() {
        let (western, russian) = ("Réti ½-½ e4² Nf3µ ±\n", "Иванов, Иван\n");
        for (legacy, encoding) in [(western, "1252"), (russian, "cp1251")] {
            let mixed =
                [western.as_bytes(), &encoded(legacy, encoding), russian.as_bytes()].concat();
            assert_eq!(guessed(&mixed).0, [western, legacy, russian].concat());
        }
        assert_eq!(guessed(b"R\xc3\xa9ti R\xe9ti").0, "Réti Réti");
        assert_eq!(guessed(russian.as_bytes()), (russian.into(), None));
        assert_eq!(guessed(b"\xff\xfeh\0i\0"), ("hi".into(), None));
    }

    #[test]
    fn a_long_stream_and_a_long_line_are_guessed_too() {
        for separator in ["\n", " "] {
            let text = format!("Иванов, Иван{separator}").repeat(50_000);
            // `assert_eq!` would print a megabyte.
            assert!(guessed(&encoded(&text, "cp1251")).0 == text);
            assert!(guessed(text.as_bytes()).0 == text);
        }
    }

    #[test]
    fn only_a_byte_order_mark_overrides_a_named_encoding() {
        for (bytes, text) in [(&b"R\xe9ti\r\n"[..], "Rйti\n"), (b"\xef\xbb\xbfR\xc3\xa9ti", "Réti")]
        {
            let mut decoder = Decoder::with_encoding("Windows 1251".parse().unwrap());
            assert_eq!(decoder.push(bytes) + &decoder.finish(), text);
        }
        assert_eq!("klingon".parse::<Encoding>(), Err(UnknownEncoding));
    }

    #[test]
    fn tiny_files_are_not_lost() {
        assert_eq!(decode(b""), "");
        assert_eq!(decode(b"x"), "x");
    }
}
