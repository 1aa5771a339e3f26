//! Sentences for a terminal.

/// Breaks `text` at its spaces into lines of up to `width` characters. A longer word stays whole.
///
/// ```
/// assert_eq!(saved_text::wrapped("It allows a fork", 9), ["It allows", "a fork"]);
/// ```
pub fn wrapped(text: &str, width: usize) -> Vec<String> {
    let mut lines = Vec::<String>::new();
    for word in text.split(' ') {
        match lines.last_mut() {
            Some(line) if line.chars().count() + word.chars().count() < width => {
                line.push(' ');
                line.push_str(word);
            }
            _ => lines.push(word.into()),
        }
    }
    lines
}
