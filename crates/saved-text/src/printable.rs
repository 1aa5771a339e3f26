//! Text that cannot send commands to a terminal.

/// Whether a terminal may take the character as a command: a control character, one that separates
/// lines, or one that changes the direction of the text after it.
pub fn is_control(c: char) -> bool {
    c.is_control() || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// Puts a space for each character for which [`is_control`] holds, but keeps LF and tab.
pub fn printable(text: &str) -> String {
    text.replace(|c| is_control(c) && !matches!(c, '\n' | '\t'), " ")
}

/// Like [`printable`], for a text that must stay on one line.
pub fn printable_line(text: &str) -> String {
    text.replace(is_control, " ")
}

/// The same JSON value, with an escape for each such character that JSON allows in a string.
pub fn printable_json(json: &str) -> String {
    let mut escaped = String::with_capacity(json.len());
    for c in json.chars() {
        if c > '~' && is_control(c) {
            escaped += &format!("\\u{:04x}", u32::from(c));
        } else {
            escaped.push(c);
        }
    }
    escaped
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn commands_go_and_every_script_stays() {
        let text = "é\u{1b}[2J\0\u{7}\u{9b}\u{202e}\u{2066}\r\nשלום\u{200f}\t";
        assert_eq!(printable(text), "é [2J      \nשלום\u{200f}\t");
        assert_eq!(printable_line(text), "é [2J       שלום\u{200f} ");
        assert_eq!(printable_json("[\"é\u{7f}\u{202e}\"]\n"), "[\"é\\u007f\\u202e\"]\n");
    }
}
