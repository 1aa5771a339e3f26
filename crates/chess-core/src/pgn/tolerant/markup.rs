//! Taking away what web pages, forums and chats wrap around a game. Every line keeps its number.

use alloc::{borrow::Cow, string::String};

use super::tags;

/// Breaks a line as `<br>` does, without counting as a line of the file.
pub(super) const SOFT_BREAK: char = '\u{2028}';
/// The longest HTML element or forum code that is looked for.
const MAX_MARKUP_BYTES: usize = 400;

const BLOCK_ELEMENTS: [&str; 18] = [
    "br",
    "p",
    "div",
    "pre",
    "li",
    "ol",
    "ul",
    "tr",
    "table",
    "blockquote",
    "textarea",
    "h1",
    "h2",
    "h3",
    "h4",
    "hr",
    "body",
    "title",
];
const FORUM_CODES: [&str; 19] = [
    "pgn", "pgn2", "pgnv", "game", "chess", "fen", "code", "quote", "spoiler", "center", "b", "i",
    "u", "url", "img", "color", "size", "font", "tt",
];
const ENTITIES: [(&str, char); 24] = [
    ("amp", '&'),
    ("lt", '<'),
    ("gt", '>'),
    ("quot", '"'),
    ("apos", '\''),
    ("nbsp", ' '),
    ("thinsp", ' '),
    ("ndash", '–'),
    ("mdash", '—'),
    ("minus", '−'),
    ("hellip", '…'),
    ("lsquo", '‘'),
    ("rsquo", '’'),
    ("ldquo", '“'),
    ("rdquo", '”'),
    ("frac12", '½'),
    ("plusmn", '±'),
    ("infin", '∞'),
    ("times", '×'),
    ("szlig", 'ß'),
    ("ntilde", 'ñ'),
    ("ccedil", 'ç'),
    ("oslash", 'ø'),
    ("aring", 'å'),
];
/// The end of an entity's name, and what it makes of `aeiouAEIOU`.
const ACCENTS: [(&str, &str); 4] = [
    ("acute", "áéíóúÁÉÍÓÚ"),
    ("grave", "àèìòùÀÈÌÒÙ"),
    ("uml", "äëïöüÄËÏÖÜ"),
    ("circ", "âêîôûÂÊÎÔÛ"),
];

pub(super) fn remove(text: &str) -> String {
    let text = without_json_escapes(text);
    let text = if is_html(&text) { Cow::Owned(without_html(&text)) } else { text };
    without_forum_marks(&text)
}

/// A game copied out of an API's reply has `\"` and `\n` in it.
fn without_json_escapes(text: &str) -> Cow<'_, str> {
    if !text.contains(r#"\"]\n"#) && !text.contains(r#"\"]\r\n"#) {
        return Cow::Borrowed(text);
    }
    let unescaped = text.replace(r"\r", "").replace(r"\n", "\u{2028}").replace(r#"\""#, "\"");
    // The object's own brace would open a comment.
    Cow::Owned(unescaped.replace(r"\/", "/").replace("{\"", " \""))
}

/// The length of the comment or the well-formed tag at the start, whose text is the user's own.
fn protected_len(text: &str) -> Option<usize> {
    match text.as_bytes().first()? {
        b'{' => Some(text.find('}').map_or(text.len(), |end| end + 1)),
        b'[' => tags::quoted_len(text),
        _ => None,
    }
}

fn is_html(mut text: &str) -> bool {
    while let Some(at) = text.find(['{', '[', '<', '&']) {
        text = &text[at..];
        if element(text).is_some() || entity(text).is_some() {
            return true;
        }
        text = &text[protected_len(text).unwrap_or(1)..];
    }
    false
}

fn without_html(mut text: &str) -> String {
    let mut plain = String::with_capacity(text.len());
    while let Some(at) = text.find(['<', '&']) {
        plain.push_str(&text[..at]);
        text = &text[at..];
        let len = if let Some((len, meaning)) = entity(text) {
            plain.push(meaning);
            len
        } else if let Some((len, name)) = element(text) {
            let len = len + hidden_len(text, len, name);
            let is_named = |other: &&str| other.eq_ignore_ascii_case(name);
            // A break that the file has already is not made a blank line.
            let is_at_break = plain.ends_with('\n') || text[len..].starts_with(['\n', '\r']);
            if BLOCK_ELEMENTS.iter().any(is_named) && !is_at_break {
                plain.push(SOFT_BREAK);
            } else if ["td", "th"].iter().any(is_named) || is_between_items(text, len) {
                plain.push(' ');
            }
            plain.extend(pictured_piece(&text[..len]));
            plain.extend(text[..len].matches('\n'));
            len
        } else {
            plain.push_str(&text[..1]);
            1
        };
        text = &text[len..];
    }
    plain + text
}

/// Pages draw a piece as a picture, and name it in an attribute.
fn pictured_piece(element: &str) -> Option<char> {
    let value = ["data-figurine=\"", "alt=\""].iter().find_map(|name| element.split_once(name))?.1;
    let mut chars = value.chars();
    chars.next().filter(|&piece| "KQRBN♔♕♖♗♘♚♛♜♝♞".contains(piece) && chars.next() == Some('"'))
}

/// As in `<span>1</span><span>e4</span>`. A figurine may stand apart from its square.
fn is_between_items(text: &str, len: usize) -> bool {
    text.starts_with("</") && text[len..].starts_with('<')
}

/// The length of an element's contents, if they are code for the browser.
fn hidden_len(text: &str, opening_len: usize, name: &str) -> usize {
    let is_code = ["style", "script"].iter().any(|code| code.eq_ignore_ascii_case(name));
    if !is_code || text.starts_with("</") {
        return 0;
    }
    let contents = &text[opening_len..];
    // The search ends where it would start again, to take linear time.
    let ends = |&(at, _): &(usize, &str)| {
        let rest = &contents.as_bytes()[at + 1..];
        rest.starts_with(b"/") || rest.first().is_some_and(|byte| byte.eq_ignore_ascii_case(&b's'))
    };
    let end = contents.match_indices('<').find(ends).map(|(end, _)| end);
    end.filter(|&end| !contents[..end].contains("[Event ")).unwrap_or(0)
}

fn start_of(text: &str) -> &str {
    &text[..text.floor_char_boundary(MAX_MARKUP_BYTES)]
}

/// The length and the name of the opening or closing of an element.
fn element(text: &str) -> Option<(usize, &str)> {
    let inside = start_of(text).strip_prefix('<')?;
    let end = inside.find(['<', '>']).filter(|&end| inside[end..].starts_with('>'))?;
    let named = inside[..end].trim_start_matches(['/', '!', '?']);
    let name = named.split(|c: char| !c.is_ascii_alphanumeric()).next()?;
    let is_element = name.starts_with(|c: char| c.is_ascii_alphabetic()) || named.starts_with("--");
    is_element.then_some((end + 2, name))
}

fn entity(text: &str) -> Option<(usize, char)> {
    let inside = text.strip_prefix('&')?;
    let name = &inside[..inside.bytes().take(10).position(|byte| byte == b';')?];
    let meaning = match name.strip_prefix('#') {
        Some(number) => {
            let (digits, radix) =
                number.strip_prefix(['x', 'X']).map_or((number, 10), |hex| (hex, 16));
            let meaning = char::from_u32(u32::from_str_radix(digits, radix).ok()?)?;
            if meaning == '\n' { SOFT_BREAK } else { meaning }
        }
        None => named_entity(name)?,
    };
    Some((name.len() + 2, meaning))
}

fn named_entity(name: &str) -> Option<char> {
    if let Some(&(_, meaning)) = ENTITIES.iter().find(|(known, _)| *known == name) {
        return Some(meaning);
    }
    let (vowel, accent) = name.split_at_checked(1)?;
    let (_, accented) = ACCENTS.iter().find(|(known, _)| *known == accent)?;
    accented.chars().nth("aeiouAEIOU".find(vowel)?)
}

/// Markdown, forum codes and the marks of a quoted message.
fn without_forum_marks(mut text: &str) -> String {
    let mut plain = String::with_capacity(text.len());
    let mut starts_line = true;
    while let Some(first) = text.chars().next() {
        let kept = match forum_mark(text, starts_line) {
            Some((len, replacement)) => {
                plain.push_str(replacement);
                text = &text[len..];
                continue;
            }
            None => protected_len(text).unwrap_or(first.len_utf8()),
        };
        starts_line = matches!(first, '\n' | SOFT_BREAK) || starts_line && first.is_whitespace();
        plain.push_str(&text[..kept]);
        text = &text[kept..];
    }
    plain
}

/// The length of the mark at the start of `text`, and what stands for it.
fn forum_mark(text: &str, starts_line: bool) -> Option<(usize, &'static str)> {
    let run = |mark: char| text.len() - text.trim_start_matches(mark).len();
    let first = text.chars().next()?;
    let second = text[first.len_utf8()..].chars().next();
    Some(match (first, second) {
        ('>', Some('!')) | ('!', Some('<')) => (2, ""),
        ('>', _) if starts_line && second != Some('=') => (1, ""),
        ('`', _) => {
            let language =
                ["pgn", "text"].into_iter().find(|name| text[run('`')..].starts_with(name));
            (run('`') + language.map_or(0, str::len), " ")
        }
        ('*', Some('*')) | ('_', Some('_')) | ('|', Some('|')) => (2, ""),
        ('\\', Some('.' | '[' | ']' | '(' | ')' | '#' | '*' | '-' | '+' | '!')) => (1, ""),
        ('\u{ad}' | '\u{200e}' | '\u{200f}' | '\u{2060}' | '\u{fe0e}' | '\u{fe0f}', _) => {
            (first.len_utf8(), "")
        }
        ('[', _) => (forum_code_len(text)?, " "),
        _ => return None,
    })
}

/// Such as `[pgn]`, `[pgn height=500]`, `[quote="name"]` and `[/pgn]`.
fn forum_code_len(text: &str) -> Option<usize> {
    let inside = &start_of(text)[1..];
    let inside =
        &inside[..inside.find([']', '[', '\n']).filter(|&end| inside[end..].starts_with(']'))?];
    let name = inside.split([' ', '=']).next()?;
    let has_value = inside.len() > name.len() && !inside.contains('=');
    let is_known = FORUM_CODES.iter().any(|code| code.eq_ignore_ascii_case(name));
    // `[FEN ...]` and `[Game ...]` are tags, in whatever way their values are written.
    let may_be_tag = has_value || name == "FEN" && inside.len() > name.len();
    (name.starts_with('/') || is_known && !may_be_tag).then_some(inside.len() + 2)
}
