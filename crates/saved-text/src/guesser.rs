//! Guessing the encoding of the lines that are not UTF-8.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{
    ISO_8859_2, ISO_8859_4, ISO_8859_13, WINDOWS_1250, WINDOWS_1251, WINDOWS_1252, WINDOWS_1257,
};

use crate::{Encoding, Input};

/// The text is decoded in windows of this size. Each gets a new guess, from all the evidence so
/// far.
const WINDOW_BYTES: usize = 256 << 10;
/// With this much evidence, which is about ten words, the detector's guess is always trusted.
const ENOUGH_EVIDENCE_BYTES: usize = 100;
/// `àâçèéêëîïôùû` in Windows-1252.
const FRENCH_LETTERS: &[u8] = b"\xe0\xe2\xe7\xe8\xe9\xea\xeb\xee\xef\xf4\xf9\xfb";
/// More evidence than this would take time, and would not improve the guess.
const MAX_EVIDENCE_BYTES: usize = 256 << 10;

pub(crate) struct Guesser {
    detector: EncodingDetector,
    /// The total length of the words that the detector has been given.
    evidence_bytes: usize,
    /// Whether the evidence has no other letters than [`FRENCH_LETTERS`].
    may_be_french: bool,
    /// Whether the evidence has two bytes in a row that are not ASCII, as any East Asian text does.
    has_non_ascii_pair: bool,
    /// Whether a line has had a chess move with a Russian piece letter.
    has_russian_move: bool,
    guess: Option<Encoding>,
    /// Why the last call of `decode` left some bytes unused.
    waiting: Waiting,
}

#[derive(Clone, Copy)]
enum Waiting {
    /// The first `searched` bytes hold no line break.
    ForLine { searched: usize },
    /// The bytes begin with a line that is not UTF-8, and a guess needs a full window.
    ForWindow,
}

impl Guesser {
    pub(crate) fn new() -> Guesser {
        let detector = EncodingDetector::new(Iso2022JpDetection::Deny);
        Guesser {
            detector,
            evidence_bytes: 0,
            may_be_french: true,
            has_non_ascii_pair: false,
            has_russian_move: false,
            guess: None,
            waiting: Waiting::ForLine { searched: 0 },
        }
    }

    pub(crate) fn guess(&self) -> Option<Encoding> {
        self.guess
    }

    /// Appends to `text` what can be decoded, and returns how many bytes that was. The next call
    /// must begin with the unused bytes. The result does not depend on how the stream was cut into
    /// pieces.
    pub(crate) fn decode(&mut self, bytes: &[u8], input: Input, text: &mut String) -> usize {
        if input == Input::MayContinue && bytes.len() < WINDOW_BYTES {
            match self.waiting {
                Waiting::ForWindow => return 0,
                Waiting::ForLine { searched } if last_line_end(&bytes[searched..]).is_none() => {
                    self.waiting = Waiting::ForLine { searched: bytes.len() };
                    return 0;
                }
                Waiting::ForLine { .. } => {}
            }
        }
        let mut used = 0;
        while let Some(len) = self.decode_start(&bytes[used..], input, text) {
            used += len;
        }
        used
    }

    /// Decodes the first lines if they are UTF-8, or else a whole window. Returns how many bytes
    /// it used, or `None` if more are needed.
    fn decode_start(&mut self, bytes: &[u8], input: Input, text: &mut String) -> Option<usize> {
        let is_full = bytes.len() >= WINDOW_BYTES;
        let at_end = input == Input::Ended;
        let end = if is_full {
            let window = &bytes[..WINDOW_BYTES];
            last_line_end(window).unwrap_or_else(|| last_boundary(window))
        } else if at_end {
            bytes.len()
        } else {
            last_line_end(bytes).unwrap_or(0)
        };
        let lines = &bytes[..end];
        let valid = match str::from_utf8(lines) {
            Ok(valid) => valid,
            Err(cut) => {
                let whole_lines = last_line_end(&lines[..cut.valid_up_to()]).unwrap_or(0);
                str::from_utf8(&lines[..whole_lines]).unwrap_or_default()
            }
        };
        if !valid.is_empty() {
            text.push_str(valid);
            return Some(valid.len());
        }
        if !lines.is_empty() && (is_full || at_end) {
            self.decode_window(lines, text);
            return Some(end);
        }
        self.waiting = if lines.is_empty() {
            Waiting::ForLine { searched: bytes.len() }
        } else {
            Waiting::ForWindow
        };
        None
    }

    /// A line that is valid UTF-8 is read as UTF-8, since a file may be joined from several.
    fn decode_window(&mut self, bytes: &[u8], text: &mut String) {
        let lines = || bytes.split_inclusive(|byte| matches!(byte, b'\n' | b'\r'));
        for line in lines().filter(|line| str::from_utf8(line).is_err()) {
            self.add_evidence(line);
        }
        let encoding = self.best_guess();
        for line in lines() {
            match str::from_utf8(line) {
                Ok(line) => text.push_str(line),
                Err(_) if encoding == WINDOWS_1252 => {
                    crate::decode_mixed(line, Input::Ended, text);
                }
                Err(_) => text.push_str(&encoding.decode_without_bom_handling(line).0),
            }
        }
        self.guess = Some(Encoding(encoding));
    }

    fn best_guess(&self) -> &'static encoding_rs::Encoding {
        if self.has_russian_move && self.evidence_bytes < ENOUGH_EVIDENCE_BYTES {
            return WINDOWS_1251;
        }
        if self.evidence_bytes == 0 {
            return WINDOWS_1252;
        }
        let guess = self.detector.guess(None, Utf8Detection::Deny);
        if self.evidence_bytes >= ENOUGH_EVIDENCE_BYTES {
            return guess;
        }
        // From only a name or two, the detector often makes one of these mistakes.
        let is_false_east_asian = !guess.is_single_byte() && !self.has_non_ascii_pair;
        let may_be_norwegian = [WINDOWS_1257, ISO_8859_4, ISO_8859_13].contains(&guess);
        let may_be_french = [WINDOWS_1250, ISO_8859_2].contains(&guess) && self.may_be_french;
        if is_false_east_asian || may_be_norwegian || may_be_french { WINDOWS_1252 } else { guess }
    }

    /// Gives the words of a line to the detector. Symbols such as `½` and `±` are left out, since
    /// the detector would take them for letters of another encoding.
    fn add_evidence(&mut self, line: &[u8]) {
        // The knight, bishop, rook or queen in Windows-1251, and a square.
        let is_russian_move = |bytes: &[u8; 3]| {
            matches!(bytes, [0xca | 0xd1 | 0xcb | 0xd4, b'a'..=b'h', b'1'..=b'8'])
        };
        self.has_russian_move |= line.array_windows().any(is_russian_move);
        for word in line.split(|byte| byte.is_ascii() && !byte.is_ascii_alphabetic()) {
            if !is_legacy_word(word) || self.evidence_bytes >= MAX_EVIDENCE_BYTES {
                continue;
            }
            self.evidence_bytes += word.len();
            if word.windows(2).any(|pair| !pair[0].is_ascii() && !pair[1].is_ascii()) {
                self.has_non_ascii_pair = true;
            }
            if word.iter().any(|byte| !byte.is_ascii() && !FRENCH_LETTERS.contains(byte)) {
                self.may_be_french = false;
            }
            self.detector.feed(word, false);
            self.detector.feed(b" ", false);
        }
    }
}

/// Whether the bytes are a word that is not UTF-8. One byte is not a word, and neither is a letter
/// with a symbol.
fn is_legacy_word(bytes: &[u8]) -> bool {
    // In most single-byte encodings, the bytes from 0xc0 on are letters.
    let is_letter = |byte: &u8| byte.is_ascii_alphabetic() || *byte >= 0xc0;
    let is_word = bytes.len() > 2 || bytes.len() == 2 && bytes.iter().all(is_letter);
    is_word && str::from_utf8(bytes).is_err()
}

/// The offset after the last line break.
fn last_line_end(bytes: &[u8]) -> Option<usize> {
    bytes.iter().rposition(|byte| matches!(byte, b'\n' | b'\r')).map(|at| at + 1)
}

/// Where to cut a line that fills a window, so that no character is split.
fn last_boundary(window: &[u8]) -> usize {
    let is_utf8_continuation = |byte: u8| byte & 0xc0 == 0x80;
    let boundary = match window.iter().rposition(|&byte| byte == b' ') {
        Some(space) => Some(space + 1),
        None => window.iter().rposition(|&byte| !is_utf8_continuation(byte)),
    };
    match boundary {
        // An earlier cut would make the same bytes be scanned too often.
        Some(end) if end > window.len() / 2 => end,
        _ => window.len(),
    }
}
