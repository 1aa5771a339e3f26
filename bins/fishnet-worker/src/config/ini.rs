//! INI files, as the official client and Python's `configparser` read them, with line numbers.

#[derive(Debug, PartialEq)]
pub(crate) struct Entry<'a> {
    /// The first line is 1.
    pub(crate) line: usize,
    pub(crate) section: &'a str,
    pub(crate) name: &'a str,
    pub(crate) value: &'a str,
}

/// The section of entries that come before any header.
pub(crate) const MAIN_SECTION: &str = "Fishnet";

/// The form in which names are compared: lower case, without spaces, hyphens or underscores.
pub(crate) fn canonical(name: &str) -> String {
    name.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

/// A line is not a header, an entry or a comment.
#[derive(Debug, PartialEq)]
pub(crate) struct SyntaxError {
    pub(crate) line: usize,
}

pub(crate) fn parse(text: &str) -> Result<Vec<Entry<'_>>, SyntaxError> {
    let (mut section, mut entries) = (MAIN_SECTION, Vec::new());
    for (line, content) in (1..).zip(text.lines()) {
        let content = without_comment(content).trim_matches(is_blank);
        if let Some(header) = content.strip_prefix('[') {
            section = header.strip_suffix(']').ok_or(SyntaxError { line })?.trim();
        } else if !content.is_empty() {
            let (name, value) = content.split_once(['=', ':']).ok_or(SyntaxError { line })?;
            entries.push(Entry { line, section, name: name.trim(), value: value.trim() });
        }
    }
    Ok(entries)
}

fn is_blank(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}' | '\u{1a}' | '\0')
}

/// A comment starts with `;` or `#`, at the start of the line or after white space.
fn without_comment(line: &str) -> &str {
    let is_comment = |&(at, _): &(usize, &str)| line[..at].chars().next_back().is_none_or(is_blank);
    line.match_indices([';', '#']).find(is_comment).map_or(line, |(at, _)| &line[..at])
}

/// `value` without a pair of quotes around it.
pub(crate) fn unquoted(value: &str) -> &str {
    [('"', '"'), ('\'', '\''), ('“', '”')]
        .into_iter()
        .find_map(|(open, close)| value.strip_prefix(open)?.strip_suffix(close))
        .unwrap_or(value)
}

/// `text` with an entry of the main section set, and every other line as it was.
pub(crate) fn with_entry(text: &str, name: &str, value: &str) -> String {
    let is_main = |section: &str| canonical(section) == canonical(MAIN_SECTION);
    let entries = parse(text).unwrap_or_default();
    let main: Vec<_> = entries.iter().filter(|entry| is_main(entry.section)).collect();
    let mut lines: Vec<_> = text.lines().map(String::from).collect();
    let new = format!("{name} = {value}");
    match (main.iter().rfind(|entry| canonical(entry.name) == canonical(name)), main.last()) {
        (Some(same), _) => lines[same.line - 1] = new,
        (None, Some(last)) => lines.insert(last.line, new),
        (None, None) => lines.extend([format!("[{MAIN_SECTION}]"), new]),
    }
    lines.join("\n") + "\n"
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn comments_sections_and_both_separators_are_read() {
        let text = "; top\nKey=a#b\n\n [ Engine ] # why\nHash : 64 ; MB\nPath = c:\\a;d:\\b\n";
        assert_eq!(
            parse(text).unwrap(),
            [
                Entry { line: 2, section: "Fishnet", name: "Key", value: "a#b" },
                Entry { line: 5, section: "Engine", name: "Hash", value: "64" },
                Entry { line: 6, section: "Engine", name: "Path", value: "c:\\a;d:\\b" },
            ]
        );
        assert_eq!(parse("[Fishnet]\nKey abc"), Err(SyntaxError { line: 2 }));
        assert_eq!(parse("[Fishnet"), Err(SyntaxError { line: 1 }));
    }

    #[test]
    fn setting_an_entry_keeps_the_rest() {
        let text = with_entry("; mine\n[fishnet]\ncores=1\n[Engine]\nCores=9\n", "Cores", "2");
        assert_eq!(
            with_entry(&text, "Key", "k"),
            "; mine\n[fishnet]\nCores = 2\nKey = k\n[Engine]\nCores=9\n"
        );
        assert_eq!(with_entry("", "Key", "k"), "[Fishnet]\nKey = k\n");
    }
}
