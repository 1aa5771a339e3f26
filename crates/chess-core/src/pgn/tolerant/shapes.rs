//! What moves, move numbers and FENs look like, in any language and even without spaces.
//!
//! Every function looks at the start of a text. A private function such as `square` returns the
//! text after what it has matched, or `None` if the text starts with something else.

use super::{
    letters::{FONT_FIGURINES, latin_file},
    tokens::{Dots, Number},
};
use crate::pgn::scan::trim_within_line;

const HYPHENS: [char; 6] = ['-', '‐', '‑', '–', '—', '−'];
const CAPTURES: [char; 5] = ['x', 'X', ':', '×', 'х'];
/// These may follow a move, and are skipped. The first match counts, so a word comes before any
/// that is its prefix.
const MOVE_SUFFIXES: [&str; 14] = [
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

/// The length of a move. Only a figurine may be separated from its square, since the letters `N`
/// and `D` are also symbols.
pub(super) fn move_len(text: &str) -> Option<usize> {
    if text.starts_with(is_figurine) {
        return spaced_move_len(text);
    }
    any_move_len(text, piece(text))
}

/// As [`move_len`], but any piece letter may be separated from its square, as in `N f3`.
pub(super) fn spaced_move_len(text: &str) -> Option<usize> {
    let after_piece = piece(text).map(|rest| match rest.strip_prefix([' ', '\n']) {
        Some(after_space) if !after_space.starts_with("x ") => after_space,
        _ => rest,
    });
    any_move_len(text, after_piece)
}

/// `after_piece` is the text after the piece letter, if `text` starts with one.
fn any_move_len(text: &str, after_piece: Option<&str>) -> Option<usize> {
    let rest = if let Some(rest) = castling(text).or_else(|| null_move(text)) {
        rest
    } else if let Some(after_piece) = after_piece {
        match square(after_piece).and_then(square) {
            // Without spaces, two squares may be a piece's move and then a pawn's promotion.
            Some(rest) => skip_promotion(text, rest),
            None => squares(after_piece)?,
        }
    } else {
        skip_promotion(text, pawn_move(text)?)
    };
    Some(text.len() - rest.len())
}

fn pawn_move(text: &str) -> Option<&str> {
    // No pawn captures from the c-file to the h-file, so `ch5` is a check and a move number.
    if text.starts_with("ch") {
        return None;
    }
    if text.starts_with('@') || file(text).is_some() { squares(text) } else { None }
}

/// The target square, after as much of the origin as is given. The longest reading counts.
fn squares(text: &str) -> Option<&str> {
    let origins = [square(text), file(text), rank(text), Some(text)];
    origins.into_iter().flatten().find_map(|rest| {
        let linked = spaced(rest, &CAPTURES).or_else(|| spaced(rest, &HYPHENS));
        square(linked.or_else(|| rest.strip_prefix('@')).unwrap_or(rest))
    })
}

/// The letter of the piece that a pawn becomes.
fn promoted_piece(text: &str) -> Option<&str> {
    if castling(text).is_some() {
        return None;
    }
    if let Some(rest) = piece(text) {
        return Some(rest);
    }
    // A small letter before a rank or an `x` begins the next move.
    strip(text, |c| "qrbnk".contains(c))
        .filter(|rest| rank(rest).is_none() && !rest.starts_with('x'))
}

/// Skips a promotion as in `e8Q`, `e8=Q`, `e8/Q`, `e8(Q)`, `e8 (Q)`, `e8=(Q)` and `e7e8q`, if there
/// is one. `text` starts with the move, and `rest` is what follows its target square.
fn skip_promotion<'a>(text: &str, rest: &'a str) -> &'a str {
    let is_on_last_rank = text[..text.len() - rest.len()].ends_with(['1', '8']);
    if !is_on_last_rank {
        return rest;
    }
    let after_sign = spaced(rest, &['=', '/']).unwrap_or(rest);
    let opened = after_sign.strip_prefix(' ').unwrap_or(after_sign).strip_prefix('(');
    let in_parentheses = opened.and_then(promoted_piece).and_then(|rest| rest.strip_prefix(')'));
    in_parentheses.or_else(|| promoted_piece(after_sign)).unwrap_or(rest)
}

fn castling(text: &str) -> Option<&str> {
    let after_zeros = text.strip_prefix("000").or_else(|| text.strip_prefix("00"));
    if let Some(rest) = after_zeros
        && rest.chars().next().is_none_or(char::is_whitespace)
    {
        return Some(rest);
    }
    let circle = |text| strip(text, |c| matches!(c, 'O' | '0' | 'o' | 'О'));
    let hyphen_and_circle = |text| circle(spaced(text, &HYPHENS)?);
    let short = hyphen_and_circle(circle(text)?)?;
    Some(hyphen_and_circle(short).unwrap_or(short))
}

fn null_move(text: &str) -> Option<&str> {
    let rest = ["--", "Z0", "0000", "@@@@"].iter().find_map(|null| text.strip_prefix(null))?;
    (!rest.starts_with(|c: char| c.is_ascii_digit() || matches!(c, '-' | '+' | '>')))
        .then_some(rest)
}

/// Splits a text such as `e4e5` or `Nf3-d5` into the two moves that it may be.
pub(super) fn as_two_moves(text: &str) -> Option<(&str, &str)> {
    let rest = square(piece(text).unwrap_or(text))?;
    let second = spaced(rest, &HYPHENS).unwrap_or(rest);
    square(second).map(|_| (&text[..text.len() - rest.len()], second))
}

/// The length of a check mark, or of a word such as `ch` or `e.p.`.
pub(super) fn move_suffix_len(text: &str) -> Option<usize> {
    let starts =
        |word: &&str| text.get(..word.len()).is_some_and(|start| start.eq_ignore_ascii_case(word));
    let mark = text.chars().next().filter(|&c| "+#†‡≠xXх".contains(c));
    mark.map(char::len_utf8).or_else(|| MOVE_SUFFIXES.into_iter().find(starts).map(str::len))
}

/// The length and the value of a move number: `12`, `12.`, `12...` or `12. ...`.
pub(super) fn number(text: &str) -> Option<(usize, Number)> {
    let (value, rest) = digits(text)?;
    let (dots, rest) = count_dots(rest);
    Some(finish_number(text, value, dots, rest))
}

/// As [`number`], but `12)` is read too, as if it were `12.`.
pub(super) fn number_with_parenthesis(text: &str) -> Option<(usize, Number)> {
    let (value, rest) = digits(text)?;
    match rest.strip_prefix(')') {
        Some(rest) => Some(finish_number(text, value, 1, rest)),
        None => number(text),
    }
}

fn digits(text: &str) -> Option<(u32, &str)> {
    const MAX_DIGITS: usize = 5;
    let len = text.bytes().take(MAX_DIGITS + 1).take_while(u8::is_ascii_digit).count();
    if len > MAX_DIGITS {
        return None;
    }
    Some((text[..len].parse().ok()?, &text[len..]))
}

/// Adds any dots that follow after a space. `rest` is what follows the first `dots` in `text`.
fn finish_number(text: &str, value: u32, dots: usize, rest: &str) -> (usize, Number) {
    let (more_dots, after) = count_dots(trim_within_line(rest));
    let rest = if more_dots > 0 { after } else { rest };
    let dots = match dots + more_dots {
        0 => Dots::None,
        1 => Dots::One,
        _ => Dots::Several,
    };
    (text.len() - rest.len(), Number { value, dots })
}

/// The number of dots at the start of `text`, and the text after them.
fn count_dots(text: &str) -> (usize, &str) {
    let rest = text.trim_start_matches(['.', '…']);
    // An ellipsis has three bytes, so it counts as three dots.
    (text.len() - rest.len(), rest)
}

/// The length of a board and of the FEN fields that follow it. They are not checked for errors.
pub(super) fn fen_len(text: &str) -> Option<usize> {
    const LONGEST_BOARD: usize = 160;
    let is_board_byte = |byte: &u8| b"pnbrqkPNBRQK12345678/[]~".contains(byte);
    let board = &text[..text.bytes().take(LONGEST_BOARD).take_while(is_board_byte).count()];
    let mut rest = &text[board.len()..];
    let slashes = board.bytes().filter(|&byte| byte == b'/').count();
    if !matches!(slashes, 6..=8) || !board.contains(['k', 'K']) {
        return None;
    }
    let is_three_check = |after: &str| text[..text.len() - after.len()].contains('+');
    for (index, kind) in FenField::ALL.into_iter().enumerate() {
        let (field, after) = split_fen_field(trim_within_line(rest));
        // A wrong field among right ones belongs to the FEN, which is then refused.
        let belongs =
            kind.fits(field, after) || count_fitting(&FenField::ALL[index + 1..], after) >= 2;
        if field.is_empty()
            || !belongs
            || matches!(kind, FenField::ThirdCounter) && !is_three_check(after)
        {
            break;
        }
        rest = after;
    }
    Some(text.len() - rest.len())
}

/// How many of the fields that begin `text` are of the kind that their place calls for.
fn count_fitting(kinds: &[FenField], mut text: &str) -> usize {
    let mut count = 0;
    for kind in kinds {
        let field;
        (field, text) = split_fen_field(trim_within_line(text));
        count += usize::from(!field.is_empty() && kind.fits(field, text));
    }
    count
}

/// The fields of a FEN after the board.
#[derive(Clone, Copy)]
enum FenField {
    Turn,
    Castling,
    EnPassant,
    FirstCounter,
    SecondCounter,
    /// Only three-check has three counters. Its count of checks has a `+`, and is the first or
    /// last.
    ThirdCounter,
}

impl FenField {
    const ALL: [FenField; 6] = [
        FenField::Turn,
        FenField::Castling,
        FenField::EnPassant,
        FenField::FirstCounter,
        FenField::SecondCounter,
        FenField::ThirdCounter,
    ];

    fn fits(self, field: &str, after: &str) -> bool {
        let is_before_dot = after.starts_with('.');
        let is_move_number =
            || is_before_dot && spaced_move_len(after.trim_start_matches(['.', ' '])).is_some();
        let is_counter = field.bytes().all(|byte| byte.is_ascii_digit() || byte == b'+');
        match self {
            FenField::Turn => matches!(field, "w" | "b" | "W" | "B"),
            FenField::Castling => field.chars().all(|c| "KQkqABCDEFGHabcdefgh-–".contains(c)),
            FenField::EnPassant => matches!(field, "-" | "–") || square(field) == Some(""),
            FenField::FirstCounter => is_counter && !is_before_dot,
            // The dot after the last counter may also end a sentence.
            FenField::SecondCounter => is_counter && !is_move_number(),
            FenField::ThirdCounter => (is_counter || field.contains('+')) && !is_move_number(),
        }
    }
}

/// Splits `text` after the characters that may be one field of a FEN.
fn split_fen_field(text: &str) -> (&str, &str) {
    const MAX_LEN: usize = 8;
    let is_field_char = |c: char| c.is_ascii_alphanumeric() || "+-–".contains(c);
    match text.char_indices().take(MAX_LEN).find(|&(_, c)| !is_field_char(c)) {
        Some((end, _)) => text.split_at(end),
        None => text.split_at(text.floor_char_boundary(MAX_LEN)),
    }
}

/// Whether a word that is not a move was surely meant as one, such as `Nf9`, `Qxf` or `P-K4`.
pub(super) fn is_mistyped_move(word: &str) -> bool {
    let word = word.trim_end_matches(['+', '#', '!', '?', '.']);
    let is_short = (2..=7).contains(&word.chars().count());
    let has_digit = word.contains(|c: char| c.is_ascii_digit());
    let has_only_move_chars =
        word.chars().all(|c| c.is_alphanumeric() || is_figurine(c) || "-=:@".contains(c));
    let after_piece = strip(word, |c| "KQRBN".contains(c) || is_figurine(c));
    let is_unfinished_capture = after_piece
        .or_else(|| file(word))
        .is_some_and(|rest| rest.starts_with('x') && rest.len() <= 2);
    let starts_like_move = piece(word).is_some() || word.starts_with(char::is_lowercase);
    let letters = word.chars().filter(|c| c.is_alphabetic()).count();
    let has_bad_square = starts_like_move && has_digit && letters <= 4 && !word.ends_with(':');
    is_short && has_only_move_chars && (is_unfinished_capture || has_bad_square)
}
