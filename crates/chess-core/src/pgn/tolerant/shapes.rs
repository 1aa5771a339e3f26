//! What moves, move numbers and FENs look like, in any language and with nothing around them.
//!
//! Each function returns the length of what stands at the start of a text.

use super::{
    letters::{FONT_FIGURINES, latin_file},
    tokens::{Dots, Number},
};
use crate::pgn::scan::trim_within_line;

const HYPHENS: [char; 6] = ['-', '‐', '‑', '–', '—', '−'];
const CAPTURES: [char; 5] = ['x', 'X', ':', '×', 'х'];
/// Said after a move, and of no consequence. The longer of two that begin alike is first.
const AFTERWORDS: [&str; 14] = [
    "e.p.",
    "e.p",
    "ep",
    "checkmate",
    "check",
    "ch.",
    "ch",
    "dbl.",
    "dbl",
    "dis.",
    "dis",
    "mate",
    "matt",
    "mat",
];

fn strip(text: &str, is_wanted: impl Fn(char) -> bool) -> Option<&str> {
    text.strip_prefix(is_wanted)
}

fn file(text: &str) -> Option<&str> {
    strip(text, |c| matches!(latin_file(c), 'a'..='h'))
}

fn rank(text: &str) -> Option<&str> {
    strip(text, |c| matches!(c, '1'..='8'))
}

fn square(text: &str) -> Option<&str> {
    rank(file(text)?)
}

fn is_figurine(c: char) -> bool {
    matches!(c, '♔'..='♟') || FONT_FIGURINES.contains(&c)
}

fn piece(text: &str) -> Option<&str> {
    let two_letters = ["Кр", "Кp", "Kр", "Kt"].iter().find_map(|king| text.strip_prefix(king));
    two_letters.or_else(|| strip(text, |c| c.is_uppercase() || is_figurine(c)))
}

/// One of `marks`, perhaps with a space on both sides.
fn spaced<'a>(text: &'a str, marks: &[char]) -> Option<&'a str> {
    text.strip_prefix(marks)
        .or_else(|| text.strip_prefix(' ')?.strip_prefix(marks)?.strip_prefix(' '))
}

/// A piece's letter stands apart from its square only if it `may_be_apart`, since `N` and `D` are
/// symbols too.
pub(super) fn chess_move(text: &str, may_be_apart: bool) -> Option<usize> {
    let rest = castling(text).or_else(|| null_move(text)).or_else(|| {
        let Some(mut rest) = piece(text) else { return promotion(pawn_move(text)?, text) };
        if may_be_apart || text.starts_with(is_figurine) {
            rest = rest
                .strip_prefix([' ', '\n'])
                .filter(|rest| !rest.starts_with("x "))
                .unwrap_or(rest);
        }
        // Without spaces, two squares may be a piece's move and then a pawn's promotion.
        match square(rest).and_then(square) {
            Some(rest) => promotion(rest, text),
            None => squares(rest),
        }
    })?;
    Some(text.len() - rest.len())
}

fn pawn_move(text: &str) -> Option<&str> {
    // No pawn gets that far, so this is a check and the next move's number.
    if text.starts_with("ch") {
        return None;
    }
    if text.starts_with('@') { squares(text) } else { file(text).and(squares(text)) }
}

/// The target square, after as much of the origin as is given. The longest reading counts.
fn squares(text: &str) -> Option<&str> {
    let origins = [square(text), file(text), rank(text), Some(text)];
    origins.into_iter().flatten().find_map(|rest| {
        let linked = spaced(rest, &CAPTURES).or_else(|| spaced(rest, &HYPHENS));
        square(linked.or_else(|| rest.strip_prefix('@')).unwrap_or(rest))
    })
}

fn is_on_last_rank(text: &str, rest: &str) -> bool {
    text[..text.len() - rest.len()].ends_with(['1', '8'])
}

/// `e8Q`, `e8=Q`, `e8/Q`, `e8(Q)`, `e8 (Q)`, `e8=(Q)` and `e7e8q`, if the pawn is that far.
fn promotion<'a>(rest: &'a str, text: &str) -> Option<&'a str> {
    if !is_on_last_rank(text, rest) {
        return Some(rest);
    }
    let letter = |text: &'a str| {
        let lower = strip(text, |c| "qrbnk".contains(c))
            .filter(|rest| rank(rest).is_none() && !rest.starts_with('x'));
        piece(text).filter(|_| castling(text).is_none()).or(lower)
    };
    let after_sign = spaced(rest, &['=', '/']).unwrap_or(rest);
    let opened = after_sign.strip_prefix(' ').unwrap_or(after_sign).strip_prefix('(');
    let in_parentheses = opened.and_then(letter).and_then(|rest| rest.strip_prefix(')'));
    Some(in_parentheses.or_else(|| letter(after_sign)).unwrap_or(rest))
}

fn castling(text: &str) -> Option<&str> {
    let after_zeros = text.strip_prefix("000").or_else(|| text.strip_prefix("00"));
    if let Some(rest) =
        after_zeros.filter(|rest| rest.chars().next().is_none_or(char::is_whitespace))
    {
        return Some(rest);
    }
    let circle = |text| strip(text, |c| matches!(c, 'O' | '0' | 'o' | 'О'));
    let further = |text| circle(spaced(text, &HYPHENS)?);
    let short = further(circle(text)?)?;
    Some(further(short).unwrap_or(short))
}

fn null_move(text: &str) -> Option<&str> {
    let rest = ["--", "Z0", "0000", "@@@@"].iter().find_map(|null| text.strip_prefix(null))?;
    (!rest.starts_with(|c: char| c.is_ascii_digit() || matches!(c, '-' | '+' | '>')))
        .then_some(rest)
}

/// Where a move such as `e4e5` or `Nf3-d5` would be cut if it were two.
pub(super) fn as_two_moves(text: &str) -> Option<(&str, &str)> {
    let rest = square(piece(text).unwrap_or(text))?;
    let second = spaced(rest, &HYPHENS).unwrap_or(rest);
    square(second).map(|_| (&text[..text.len() - rest.len()], second))
}

/// A check mark, or a word such as `ch` or `e.p.`.
pub(super) fn afterword(text: &str) -> Option<usize> {
    let starts =
        |word: &&str| text.get(..word.len()).is_some_and(|start| start.eq_ignore_ascii_case(word));
    let mark = text.chars().next().filter(|&c| "+#†‡≠xXх".contains(c));
    mark.map(char::len_utf8).or_else(|| AFTERWORDS.into_iter().find(starts).map(str::len))
}

/// `12`, `12.`, `12...`, `12. ...` and, where it closes nothing, `12)`.
pub(super) fn number(text: &str, may_have_parenthesis: bool) -> Option<(usize, Number)> {
    let digits = text.bytes().take(6).take_while(u8::is_ascii_digit).count();
    let value = text[..digits].parse().ok().filter(|_| digits < 6)?;
    let rest = &text[digits..];
    let (mut dots, mut rest) = match rest.strip_prefix(')').filter(|_| may_have_parenthesis) {
        Some(rest) => (1, rest),
        None => count_dots(rest),
    };
    if let (more @ 1.., after) = count_dots(trim_within_line(rest)) {
        (dots, rest) = (dots + more, after);
    }
    let dots = match dots {
        0 => Dots::None,
        1 => Dots::One,
        _ => Dots::Several,
    };
    Some((text.len() - rest.len(), Number { value, dots }))
}

fn count_dots(text: &str) -> (usize, &str) {
    let rest = text.trim_start_matches(['.', '…']);
    // An ellipsis has three bytes.
    (text.len() - rest.len(), rest)
}

/// A board, and as many of the other fields as follow it. Whether it is right is not checked.
pub(super) fn fen(text: &str) -> Option<usize> {
    const LONGEST_BOARD: usize = 160;
    let is_board_byte = |byte: &u8| b"pnbrqkPNBRQK12345678/[]~".contains(byte);
    let board = &text[..text.bytes().take(LONGEST_BOARD).take_while(is_board_byte).count()];
    let mut rest = &text[board.len()..];
    if !matches!(board.matches('/').count(), 6..=8) || !board.contains(['k', 'K']) {
        return None;
    }
    let is_counter = |field: &str| field.bytes().all(|byte| byte.is_ascii_digit() || byte == b'+');
    let fields: [fn(&str) -> bool; 6] = [
        |side| matches!(side, "w" | "b" | "W" | "B"),
        |castling| castling.chars().all(|c| "KQkqABCDEFGHabcdefgh-–".contains(c)),
        |passed| matches!(passed, "-" | "–") || square(passed) == Some(""),
        is_counter,
        is_counter,
        |checks| checks.contains('+') || checks.bytes().all(|byte| byte.is_ascii_digit()),
    ];
    for (index, fits) in fields.into_iter().enumerate() {
        let start = trim_within_line(rest);
        let is_field_char = |c: char| c.is_ascii_alphanumeric() || "+-–".contains(c);
        let end = start
            .char_indices()
            .take(8)
            .find(|&(_, c)| !is_field_char(c))
            .map_or(start.floor_char_boundary(8), |(at, _)| at);
        let (field, after) = start.split_at(end);
        // Only three-check has a seventh field, and a number with a dot belongs to a move.
        let is_extra = index == 5 && !text[..text.len() - after.len()].contains('+');
        let is_move_number = index >= 3
            && after.starts_with('.')
            && (index == 3 || chess_move(after.trim_start_matches(['.', ' ']), true).is_some());
        if field.is_empty() || !fits(field) || is_extra || is_move_number {
            break;
        }
        rest = after;
    }
    Some(text.len() - rest.len())
}

/// Whether a word that is no move was surely meant as one, such as `Nf9`, `Qxf` or `P-K4`.
pub(super) fn is_mistyped_move(word: &str) -> bool {
    let word = word.trim_end_matches(['+', '#', '!', '?', '.']);
    let is_short = (2..=7).contains(&word.chars().count());
    let has_digit = word.contains(|c: char| c.is_ascii_digit());
    let is_plain =
        word.chars().all(|c| c.is_alphanumeric() || is_figurine(c) || "-=:@".contains(c));
    let after_piece = strip(word, |c| "KQRBN".contains(c) || is_figurine(c));
    let is_capture = after_piece
        .or_else(|| file(word))
        .is_some_and(|rest| rest.starts_with('x') && rest.len() <= 2);
    let starts_right = piece(word).or_else(|| strip(word, |c| c.is_lowercase())).is_some();
    let letters = word.chars().filter(|c| c.is_alphabetic()).count();
    is_short
        && is_plain
        && (is_capture || starts_right && has_digit && letters <= 4 && !word.ends_with(':'))
}
