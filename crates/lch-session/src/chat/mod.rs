//! A game's chat. A console can show only printable ASCII.

mod history;
mod incoming;
mod seen;

use std::collections::VecDeque;

pub(crate) use incoming::IncomingChat;
use lch_wire::ChatText;

/// When the log is full, its oldest line is dropped.
const MAX_LINES: usize = 512;
/// The name in front of the player's own lines.
pub(crate) const OWN_NAME: &str = "You";

/// A line of the players' chat, as Lichess gives it.
#[derive(Debug)]
pub(crate) struct ChatLine {
    pub(crate) user: String,
    pub(crate) text: String,
}

impl ChatLine {
    pub(crate) fn is_from(&self, account: &str) -> bool {
        self.user.eq_ignore_ascii_case(account)
    }

    /// Whether the server wrote this line. No player can have its name.
    pub(crate) fn is_notice(&self) -> bool {
        self.is_from("lichess")
    }
}

#[derive(Debug, Default)]
pub(crate) struct ChatLog {
    lines: VecDeque<ChatText>,
}

impl ChatLog {
    /// Adds the line `name: text`, transliterated to ASCII, and returns it.
    pub(crate) fn add(&mut self, name: &str, text: &str) -> ChatText {
        let line = format_line(name, text);
        if self.lines.len() == MAX_LINES {
            self.lines.pop_front();
        }
        self.lines.push_back(line);
        line
    }

    /// Ignores case, because Lichess turns a line in capitals into lower case.
    pub(crate) fn contains(&self, name: &str, text: &str) -> bool {
        let wanted = format_line(name, text);
        self.lines.iter().any(|line| line.eq_ignore_ascii_case(&wanted))
    }

    /// The lines, oldest first.
    pub(crate) fn lines(&self) -> impl Iterator<Item = ChatText> {
        self.lines.iter().copied()
    }
}

fn format_line(name: &str, text: &str) -> ChatText {
    let line = format!("{name}: {text}").replace(char::is_control, " ");
    let ascii = deunicode::deunicode_with_tofu(&line, "?");
    ChatText::truncating(to_printable(ascii.as_bytes()).as_bytes())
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
