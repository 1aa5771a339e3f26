//! Cutting a stream into passages of whole games, so that later steps can look ahead freely.
//!
//! A cut is made only where a game surely begins. So a passage may hold several games.

use alloc::string::String;

use memchr::{memchr, memchr_iter, memrchr2};

use crate::pgn::{MAX_GAME_BYTES, scan::EVENT_TAG_START};

pub(super) enum Passage<'a> {
    Whole {
        text: &'a str,
        line: u64,
    },
    /// No further game begins within [`MAX_GAME_BYTES`]. The text up to the next game is dropped.
    TooLong {
        line: u64,
    },
}

#[derive(Clone, Debug, Default)]
pub(super) struct Splitter {
    buffer: String,
    is_finished: bool,
    /// Where the passage begins in the buffer.
    start: usize,
    /// The number of line breaks in the input before the passage.
    line_breaks: u64,
    /// Whether the passage is the rest of one that was too long.
    is_dropped: bool,
    scanner: LineScanner,
}

/// Looks for the end of a passage, line by line. Offsets count from the passage's start.
#[derive(Clone, Debug, Default)]
struct LineScanner {
    /// Where the next line begins.
    next_line: usize,
    /// How far the end of the next line has been searched for.
    searched: usize,
    in_comment: bool,
    has_event: bool,
    is_after_tag: bool,
    /// The end of a line with a result, if nothing but comments has come since.
    result_end: Option<usize>,
}

impl Splitter {
    pub(super) fn feed(&mut self, text: &str) {
        // Used text is dropped only once it is half of the buffer. Moving the rest on every call
        // would take quadratic time.
        if 2 * self.start >= self.buffer.len() {
            self.buffer.drain(..self.start);
            self.start = 0;
        }
        self.buffer.push_str(text);
    }

    pub(super) fn finish(&mut self) {
        // The scanner looks only at lines that have their line break.
        if !self.buffer.is_empty() && !self.buffer.ends_with('\n') {
            self.buffer.push('\n');
        }
        self.is_finished = true;
    }

    pub(super) fn next_passage(&mut self) -> Option<Passage<'_>> {
        loop {
            let rest = &self.buffer[self.start..];
            let window = &rest[..rest.floor_char_boundary(MAX_GAME_BYTES)];
            let cut = match self.scanner.find_cut(window) {
                Some(cut) => Some(cut),
                None if window.len() < rest.len() => likely_cut(window),
                None if self.is_finished && !rest.is_empty() => Some(rest.len()),
                None => return None,
            };
            let len = cut.unwrap_or(window.len());
            let (start, line) = (self.start, self.line_breaks + 1);
            self.line_breaks += memchr_iter(b'\n', &rest.as_bytes()[..len]).count() as u64;
            self.start += len;
            self.scanner = LineScanner::default();

            let is_already_reported = self.is_dropped;
            self.is_dropped = cut.is_none();
            if is_already_reported {
                continue;
            }
            return Some(match cut {
                Some(_) => Passage::Whole { text: &self.buffer[start..start + len], line },
                None => Passage::TooLong { line },
            });
        }
    }
}

impl LineScanner {
    /// Scans the new complete lines of `text`. If one begins the next game, returns where to cut.
    fn find_cut(&mut self, text: &str) -> Option<usize> {
        while let Some(len) = memchr(b'\n', &text.as_bytes()[self.searched..]) {
            let (start, end) = (self.next_line, self.searched + len + 1);
            if let Some(cut) = self.scan_line(&text[start..end], start) {
                return Some(cut);
            }
            self.next_line = end;
            self.searched = end;
        }
        self.searched = text.len();
        None
    }

    fn scan_line(&mut self, whole_line: &str, start: usize) -> Option<usize> {
        let line = whole_line.trim_ascii();
        let is_event = whole_line.starts_with(EVENT_TAG_START);
        if is_event {
            // If a `}` is missing, its comment must not include the games that follow.
            self.in_comment = false;
        }
        if line.is_empty() {
            return None;
        }
        let is_tag = !self.in_comment && line.starts_with('[') && line.ends_with("\"]");
        let is_first_move = !self.in_comment && line.starts_with("1.") && !line.starts_with("1..");
        if self.result_end.is_some() && (is_tag || is_first_move && !self.is_after_tag) {
            return self.result_end;
        }
        if is_event && self.has_event && !self.is_after_tag {
            return Some(start);
        }
        self.has_event |= is_event;
        if !self.in_comment && !line.starts_with(['{', '%']) {
            self.result_end = None;
        }
        if !is_tag && let Some(brace) = memrchr2(b'{', b'}', line.as_bytes()) {
            self.in_comment = line.as_bytes()[brace] == b'{';
        }
        if !self.in_comment && ends_with_result(line) {
            self.result_end = Some(start + whole_line.len());
        }
        self.is_after_tag = is_tag;
        None
    }
}

/// Whether a line ends with a game's result. A title may end with a result too, so the result must
/// stand alone, or after a move, a glyph or a comment.
fn ends_with_result(line: &str) -> bool {
    let results = ["1-0", "0-1", "1/2-1/2", "*"];
    let Some(before) = results.iter().find_map(|result| line.strip_suffix(result)) else {
        return false;
    };
    let Some(before) = before.strip_suffix(' ') else { return before.is_empty() };
    let last_word = before.rsplit(' ').next().unwrap_or_default();
    last_word.ends_with('}')
        || last_word.starts_with('$')
        || last_word.parse::<crate::San>().is_ok()
}

/// Where the last game of an overlong passage seems to begin.
fn likely_cut(text: &str) -> Option<usize> {
    let openings = ["[Event ", "[White ", "\n1.", " 1. "];
    openings.iter().find_map(|opening| text.rfind(opening).filter(|&at| at > 0))
}
