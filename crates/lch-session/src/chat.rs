//! A game's chat. A console can show only printable ASCII.

use std::collections::VecDeque;

use lch_wire::ChatText;

/// When the log is full, its oldest line is dropped.
const MAX_LINES: usize = 512;

#[derive(Debug, Default)]
pub(crate) struct ChatLog {
    lines: VecDeque<ChatText>,
}

impl ChatLog {
    /// Adds the line `name: text`, transliterated to ASCII, and returns it.
    pub(crate) fn add(&mut self, name: &str, text: &str) -> ChatText {
        let line = format!("{name}: {text}").replace(char::is_control, " ");
        let ascii = deunicode::deunicode_with_tofu(&line, "?");
        let line = ChatText::truncating(to_printable(ascii.as_bytes()).as_bytes());
        if self.lines.len() == MAX_LINES {
            self.lines.pop_front();
        }
        self.lines.push_back(line);
        line
    }

    /// The lines, oldest first.
    pub(crate) fn lines(&self) -> impl Iterator<Item = ChatText> {
        self.lines.iter().copied()
    }
}

/// The text of a console's chat message. A zero byte ends it, as in C.
pub(crate) fn text_from_console(bytes: &[u8]) -> String {
    let end = bytes.iter().position(|&byte| byte == 0).unwrap_or(bytes.len());
    to_printable(&bytes[..end]).trim().into()
}

fn to_printable(bytes: &[u8]) -> String {
    let printable = |&byte: &u8| match byte {
        b' '..=b'~' => char::from(byte),
        0x80.. => '?',
        _ => ' ',
    };
    bytes.iter().map(printable).collect()
}
