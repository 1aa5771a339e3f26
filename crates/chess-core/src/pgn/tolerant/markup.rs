//! Removing the markup that web pages, forums and chats add to a game. Every line keeps its number.

use alloc::{borrow::Cow, string::String};

use super::tags;

/// Stands for a line break such as `<br>`, which must not count as a line of the file.
pub(super) const SOFT_BREAK: char = '\u{2028}';
/// The longest HTML element or forum code that is looked for.
const MAX_MARKUP_BYTES: usize = 400;
const MAX_ENTITY_BYTES: usize = 10;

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
/// For entities such as `&eacute;`: the name of an accent, and `aeiouAEIOU` with that accent.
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

/// The length of the comment or the well-formed tag at the start. Text inside these is not markup.
fn protected_len(text: &str) -> Option<usize> {
    match text.as_bytes().first()? {
        b'{' => Some(text.find('}').map_or(text.len(), |end| end + 1)),
        b'[' => tags::well_quoted_len(text),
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
            replace_element(&mut plain, text, len, name);
            len
        } else {
            plain.push_str(&text[..1]);
            1
        };
        text = &text[len..];
    }
    plain + text
}

/// Appends to `plain` what stands for the element that is the first `len` bytes of `text`.
fn replace_element(plain: &mut String, text: &str, len: usize, name: &str) {
    let (element, rest) = text.split_at(len);
    let is_named = |other: &&str| other.eq_ignore_ascii_case(name);
    // A second break beside one that the file already has would make a blank line.
    let is_at_break = plain.ends_with('\n') || rest.starts_with(['\n', '\r']);
    // As in `<span>1</span><span>e4</span>`.
    let is_between_items = element.starts_with("</") && rest.starts_with('<');
    if BLOCK_ELEMENTS.iter().any(is_named) && !is_at_break {
        plain.push(SOFT_BREAK);
    } else if ["td", "th"].iter().any(is_named) || is_between_items {
        plain.push(' ');
    }
    if let Some(piece) = pictured_piece(element) {
        plain.push(piece);
    }
    // The line breaks inside the element stay, so that later lines keep their numbers.
    plain.extend(element.matches('\n'));
}

/// The piece that an element shows as a picture. Pages name the piece in an attribute.
fn pictured_piece(element: &str) -> Option<char> {
    let attributes = ["data-figurine=\"", "alt=\""];
    let (_, value) = attributes.iter().find_map(|name| element.split_once(name))?;
    let mut chars = value.chars();
    match (chars.next()?, chars.next()?) {
        (piece, '"') if "KQRBN♔♕♖♗♘♚♛♜♝♞".contains(piece) => Some(piece),
        _ => None,
    }
}

/// The length of an element's contents, if they are code for the browser.
fn hidden_len(text: &str, opening_len: usize, name: &str) -> usize {
    let is_code = ["style", "script"].iter().any(|code| code.eq_ignore_ascii_case(name));
    if !is_code || text.starts_with("</") {
        return 0;
    }
    let contents = &text[opening_len..];
    // The search also stops at `<s`, where the next search may start. That keeps the time linear.
    let ends = |&(at, _): &(usize, &str)| {
        let rest = &contents.as_bytes()[at + 1..];
        rest.starts_with(b"/") || rest.first().is_some_and(|byte| byte.eq_ignore_ascii_case(&b's'))
    };
    match contents.match_indices('<').find(ends) {
        // A script may hold the game itself.
        Some((end, _)) if !contents[..end].contains("[Event ") => end,
        _ => 0,
    }
}

/// The part of `text` in which the end of an element or a forum code is looked for.
fn search_window(text: &str) -> &str {
    &text[..text.floor_char_boundary(MAX_MARKUP_BYTES)]
}

/// The length and the name of the opening or closing of an element.
fn element(text: &str) -> Option<(usize, &str)> {
    let inside = search_window(text).strip_prefix('<')?;
    let end = inside.find(['<', '>'])?;
    if !inside[end..].starts_with('>') {
        return None;
    }
    let named = inside[..end].trim_start_matches(['/', '!', '?']);
    let name = named.split(|c: char| !c.is_ascii_alphanumeric()).next()?;
    let is_element = name.starts_with(|c: char| c.is_ascii_alphabetic()) || named.starts_with("--");
    is_element.then_some((end + 2, name))
}

/// The length and the character of an entity such as `&amp;`.
fn entity(text: &str) -> Option<(usize, char)> {
    let inside = text.strip_prefix('&')?;
    let name_len = inside.bytes().take(MAX_ENTITY_BYTES).position(|byte| byte == b';')?;
    let name = &inside[..name_len];
    let meaning = match name.strip_prefix('#') {
        Some(number) => {
            let code = match number.strip_prefix(['x', 'X']) {
                Some(hex) => u32::from_str_radix(hex, 16),
                None => number.parse(),
            };
            let meaning = char::from_u32(code.ok()?)?;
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

/// Removes Markdown, forum codes and the marks of a quoted message.
fn without_forum_marks(mut text: &str) -> String {
    let mut plain = String::with_capacity(text.len());
    let mut starts_line = true;
    while let Some(first) = text.chars().next() {
        if let Some((len, replacement)) = forum_mark(text) {
            plain.push_str(replacement);
            text = &text[len..];
            continue;
        }
        if starts_line && first == '>' && !text.starts_with(">=") {
            text = &text[1..];
            continue;
        }
        let kept = protected_len(text).unwrap_or(first.len_utf8());
        starts_line = matches!(first, '\n' | SOFT_BREAK) || starts_line && first.is_whitespace();
        plain.push_str(&text[..kept]);
        text = &text[kept..];
    }
    plain
}

/// The length of the mark at the start of `text`, and the text that replaces it.
fn forum_mark(text: &str) -> Option<(usize, &'static str)> {
    let first = text.chars().next()?;
    let second = text[first.len_utf8()..].chars().next();
    Some(match (first, second) {
        // A spoiler on Reddit.
        ('>', Some('!')) | ('!', Some('<')) => (2, ""),
        ('`', _) => {
            let code = text.trim_start_matches('`');
            let rest = code.strip_prefix("pgn").or_else(|| code.strip_prefix("text"));
            (text.len() - rest.unwrap_or(code).len(), " ")
        }
        ('*', Some('*')) | ('_', Some('_')) | ('|', Some('|')) => (2, ""),
        ('\\', Some('.' | '[' | ']' | '(' | ')' | '#' | '*' | '-' | '+' | '!')) => (1, ""),
        // Invisible characters, such as a soft hyphen.
        ('\u{ad}' | '\u{200e}' | '\u{200f}' | '\u{2060}' | '\u{fe0e}' | '\u{fe0f}', _) => {
            (first.len_utf8(), "")
        }
        ('[', _) => (forum_code_len(text)?, " "),
        _ => return None,
    })
}

/// The length of a code such as `[pgn]`, `[pgn height=500]`, `[quote="name"]` and `[/pgn]`.
fn forum_code_len(text: &str) -> Option<usize> {
    let inside = &search_window(text)[1..];
    let (inside, rest) = inside.split_at(inside.find([']', '[', '\n'])?);
    if !rest.starts_with(']') {
        return None;
    }
    let name = inside.split([' ', '=']).next()?;
    let has_value = inside.len() > name.len() && !inside.contains('=');
    let is_known = FORUM_CODES.iter().any(|code| code.eq_ignore_ascii_case(name));
    // `[FEN ...]` and `[Game ...]` are tags, in whatever way their values are written.
    let may_be_tag = has_value || name == "FEN" && inside.len() > name.len();
    (name.starts_with('/') || is_known && !may_be_tag).then_some(inside.len() + 2)
}
