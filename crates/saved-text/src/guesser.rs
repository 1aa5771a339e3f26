//! Guessing the encoding of the lines that are not UTF-8.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{
    ISO_8859_2, ISO_8859_4, ISO_8859_13, WINDOWS_1250, WINDOWS_1251, WINDOWS_1252, WINDOWS_1257,
};

use crate::Encoding;

/// The guess is made anew for each so many bytes, with all the evidence so far.
const WINDOW_BYTES: usize = 256 << 10;
/// From about ten words on, every guess is trusted.
const AMPLE_EVIDENCE_BYTES: usize = 100;
/// `àâçèéêëîïôùû` in Windows-1252.
const FRENCH_LETTERS: &[u8] = b"\xe0\xe2\xe7\xe8\xe9\xea\xeb\xee\xef\xf4\xf9\xfb";
/// More than this adds nothing but time.
const MAX_EVIDENCE_BYTES: usize = 256 << 10;

pub(crate) struct Guesser {
    detector: EncodingDetector,
    evidence_bytes: usize,
    /// Whether the evidence has no other letters than [`FRENCH_LETTERS`].
    may_be_french: bool,
    /// Whether it has two bytes in a row that are not ASCII, as any East Asian text does.
    has_pair: bool,
    has_russian_move: bool,
    guess: Option<Encoding>,
    /// Why the last call left some bytes.
    waiting: Waiting,
}

#[derive(Clone, Copy)]
enum Waiting {
    /// These many bytes hold no end of a line.
    ForLine(usize),
    /// They begin with a line that is not UTF-8.
    ForWindow,
}

impl Guesser {
    pub(crate) fn new() -> Guesser {
        let detector = EncodingDetector::new(Iso2022JpDetection::Deny);
        Guesser {
            detector,
            evidence_bytes: 0,
            may_be_french: true,
            has_pair: false,
            has_russian_move: false,
            guess: None,
            waiting: Waiting::ForLine(0),
        }
    }

    pub(crate) fn guess(&self) -> Option<Encoding> {
        self.guess
    }

    /// Returns how many bytes it used; the next call gets the others again. Where it cuts depends
    /// on the bytes alone, and not on the pieces in which they came.
    pub(crate) fn decode(&mut self, bytes: &[u8], at_end: bool, text: &mut String) -> usize {
        let has_news = match self.waiting {
            Waiting::ForLine(searched) => last_line_end(&bytes[searched..]).is_some(),
            Waiting::ForWindow => false,
        };
        if !has_news && !at_end && bytes.len() < WINDOW_BYTES {
            if let Waiting::ForLine(searched) = &mut self.waiting {
                *searched = bytes.len();
            }
            return 0;
        }
        let mut used = 0;
        while let Some(len) = self.decode_start(&bytes[used..], at_end, text) {
            used += len;
        }
        used
    }

    /// Decodes lines of UTF-8, or else a window. `None` if that takes more bytes.
    fn decode_start(&mut self, bytes: &[u8], at_end: bool, text: &mut String) -> Option<usize> {
        let is_full = bytes.len() >= WINDOW_BYTES;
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
        self.waiting =
            if lines.is_empty() { Waiting::ForLine(bytes.len()) } else { Waiting::ForWindow };
        None
    }

    /// Each line is UTF-8 if it can be, since files get joined.
    fn decode_window(&mut self, bytes: &[u8], text: &mut String) {
        let lines = || bytes.split_inclusive(|byte| matches!(byte, b'\n' | b'\r'));
        for line in lines().filter(|line| str::from_utf8(line).is_err()) {
            self.take_evidence(line);
        }
        let encoding = self.best_guess();
        for line in lines() {
            match str::from_utf8(line) {
                Ok(line) => text.push_str(line),
                Err(_) if encoding == WINDOWS_1252 => _ = crate::decode_mixed(line, true, text),
                Err(_) => text.push_str(&encoding.decode_without_bom_handling(line).0),
            }
        }
        self.guess = Some(Encoding(encoding));
    }

    fn best_guess(&self) -> &'static encoding_rs::Encoding {
        if self.has_russian_move && self.evidence_bytes < AMPLE_EVIDENCE_BYTES {
            return WINDOWS_1251;
        }
        if self.evidence_bytes == 0 {
            return WINDOWS_1252;
        }
        let guess = self.detector.guess(None, Utf8Detection::Deny);
        // In a name or two, the detector takes French for Czech, and Norwegian for Latvian.
        let is_unlikely = !guess.is_single_byte() && !self.has_pair
            || [WINDOWS_1257, ISO_8859_4, ISO_8859_13].contains(&guess)
            || [WINDOWS_1250, ISO_8859_2].contains(&guess) && self.may_be_french;
        if is_unlikely && self.evidence_bytes < AMPLE_EVIDENCE_BYTES { WINDOWS_1252 } else { guess }
    }

    /// Only words count. A symbol such as `½` or `±` would be a letter in some other encoding.
    fn take_evidence(&mut self, line: &[u8]) {
        // The knight, bishop, rook or queen in Windows-1251, and a square.
        let is_russian_move = |bytes: &[u8; 3]| {
            matches!(bytes, [0xca | 0xd1 | 0xcb | 0xd4, b'a'..=b'h', b'1'..=b'8'])
        };
        self.has_russian_move |= line.array_windows().any(is_russian_move);
        for word in line.split(|byte| byte.is_ascii() && !byte.is_ascii_alphabetic()) {
            let is_letter = |byte: &u8| byte.is_ascii_alphabetic() || *byte >= 0xc0;
            let is_word = word.len() > 2 || word.len() == 2 && word.iter().all(is_letter);
            if is_word && str::from_utf8(word).is_err() && self.evidence_bytes < MAX_EVIDENCE_BYTES
            {
                self.evidence_bytes += word.len();
                self.has_pair |= word
                    .array_windows()
                    .any(|&[one, other]: &[u8; 2]| one >= 0x80 && other >= 0x80);
                self.may_be_french &=
                    word.iter().all(|byte| byte.is_ascii() || FRENCH_LETTERS.contains(byte));
                self.detector.feed(word, false);
                self.detector.feed(b" ", false);
            }
        }
    }
}

fn last_line_end(bytes: &[u8]) -> Option<usize> {
    bytes.iter().rposition(|byte| matches!(byte, b'\n' | b'\r')).map(|at| at + 1)
}

/// Where to cut a line that fills a window, so that no character is split.
fn last_boundary(window: &[u8]) -> usize {
    let space = window.iter().rposition(|&byte| byte == b' ').map(|at| at + 1);
    let utf8_start = || window.iter().rposition(|byte| byte & 0xc0 != 0x80);
    space.or_else(utf8_start).filter(|&end| end > window.len() / 2).unwrap_or(window.len())
}
