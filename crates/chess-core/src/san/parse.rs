//! Reading algebraic notation: the standard form quickly, other spellings by rewriting them.

use core::{hint::select_unpredictable, str::FromStr};

use super::{Form, Mark, San};
use crate::{CastlingSide, File, Rank, Role, Square};

/// Why a text is not a move.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ParseSanError {
    /// The text does not look like a move.
    #[error("not a move in algebraic notation")]
    Syntax,
    /// The text would be a move if this letter were an English piece letter.
    #[error("{0} is not an English piece letter (K, Q, R, B, N); translate the moves first")]
    ForeignPiece(char),
}

impl FromStr for San {
    type Err = ParseSanError;

    #[inline(always)]
    fn from_str(text: &str) -> Result<San, ParseSanError> {
        match San::from_common(text.as_bytes()) {
            Some(san) => Ok(san),
            None => parse_any_spelling(text),
        }
    }
}

/// What each byte can mean in a move.
#[derive(Clone, Copy)]
#[repr(align(4))]
struct Symbol {
    /// `Pawn` for any byte but a piece's letter.
    role: Role,
    file: Option<File>,
    mark: Option<Mark>,
}

static SYMBOLS: [Symbol; 256] = {
    let mut symbols = [Symbol { role: Role::Pawn, file: None, mark: None }; 256];
    let mut i = 0;
    while i < 8 {
        symbols[File::ALL[i].char() as usize].file = Some(File::ALL[i]);
        symbols[Role::ALL[i % 6].char() as usize].role = Role::ALL[i % 6];
        i += 1;
    }
    symbols[b'+' as usize].mark = Some(Mark::Check);
    symbols[b'#' as usize].mark = Some(Mark::Mate);
    symbols
};

impl San {
    /// Reads the shapes from `e4` to `Nbxd7+`, which cover nearly all moves.
    #[inline(always)]
    fn from_common(text: &[u8]) -> Option<San> {
        let mark = SYMBOLS[usize::from(*text.last()?)].mark;
        let target = text.len().checked_sub(2 + usize::from(mark.is_some()))?;
        San::from_parts(|index| text.get(index).copied(), target, mark)
    }

    /// As `from_common`, for the word at the start of `text`. Returns the move and its length.
    #[cfg(feature = "alloc")]
    #[inline(always)]
    pub(crate) fn from_common_start(text: [u8; 8]) -> Option<(San, usize)> {
        let (word, ones) = (u64::from_le_bytes(text), u64::from_ne_bytes([1; 8]));
        // Blanks and marks are below the comma. They borrow here, which sets their high bit.
        let ends = word.wrapping_sub(ones * u64::from(b',')) & !word & ones << 7;
        let unmarked_len = ends.trailing_zeros() as usize / 8;
        let mark = SYMBOLS[usize::from(*text.get(unmarked_len)?)].mark;
        // A shift gives a byte sooner than a load does.
        let byte = |index: usize| Some((word >> (8 * (index % 8))) as u8);
        let san = San::from_parts(byte, unmarked_len.checked_sub(2)?, mark)?;
        Some((san, unmarked_len + usize::from(mark.is_some())))
    }

    /// `target` is the index of the target square. Nothing here branches on the move's shape, since
    /// the processor could not predict it.
    #[inline(always)]
    fn from_parts(
        byte: impl Fn(usize) -> Option<u8>,
        target: usize,
        mark: Option<Mark>,
    ) -> Option<San> {
        let to = Square::from_ascii(byte(target)?, byte(target + 1)?)?;
        let role = SYMBOLS[usize::from(byte(0)?)].role;
        let start = usize::from(role != Role::Pawn);
        let capture = byte(target.saturating_sub(1))? == b'x';
        // Between the piece letter and the `x` or the target, there may be one byte: a file.
        let unread = target.wrapping_sub(start + usize::from(capture));
        let named = SYMBOLS[usize::from(byte(start)?)].file;
        let file = select_unpredictable(unread == 1, named, None);
        let form = Form::Normal { role, file, rank: None, capture, to, promotion: None };
        (unread == usize::from(file.is_some())).then_some(San { form, mark })
    }

    #[inline(always)]
    pub(crate) fn from_castling(text: &[u8]) -> Option<San> {
        let side = match text {
            b"O-O" => CastlingSide::King,
            b"O-O-O" => CastlingSide::Queen,
            _ => return None,
        };
        Some(San { form: Form::Castle(side), mark: None })
    }
}

fn piece_letter(letter: u8) -> Option<Role> {
    Role::from_char(letter.into()).filter(|_| letter.is_ascii_uppercase())
}

/// `origin` is the text before the target square, such as `Nbx` or `Q@`.
fn piece_move_or_drop(mut origin: &[u8], to: Square, promotion: Option<Role>) -> Option<Form> {
    fn take<T>(text: &mut &[u8], read: impl Fn(u8) -> Option<T>) -> Option<T> {
        let (&first, rest) = text.split_first()?;
        let value = read(first)?;
        *text = rest;
        Some(value)
    }
    let role = take(&mut origin, piece_letter).unwrap_or(Role::Pawn);
    if origin == b"@" && promotion.is_none() {
        return Some(Form::Drop { role, to });
    }
    let file = take(&mut origin, |byte| File::from_char(byte.into()));
    let rank = take(&mut origin, |byte| Rank::from_char(byte.into()));
    let capture = origin == b"x";
    if !capture && !origin.is_empty() {
        return None;
    }
    Some(Form::Normal { role, file, rank, capture, to, promotion })
}

/// Longer than any spelling of a move.
const MAX_MOVE_CHARS: usize = 16;

#[cold]
fn parse_any_spelling(text: &str) -> Result<San, ParseSanError> {
    if let Some(castling) = San::from_castling(text.as_bytes()) {
        return Ok(castling);
    }
    let text = text.trim();
    if matches!(text, "--" | "Z0" | "0000" | "@@@@" | "null") {
        return Ok(San::NULL);
    }
    let is_suffix = |c: char| matches!(c, '+' | '#' | '!' | '?' | '†' | '‡' | ' ');
    let mut bare = text.trim_end_matches(is_suffix);
    for en_passant in ["e.p.", "e.p", "ep"] {
        bare = bare.strip_suffix(en_passant).unwrap_or(bare).trim_end_matches(is_suffix);
    }
    let suffix = &text[bare.len()..];
    let mark = if suffix.contains(['#', '‡']) {
        Some(Mark::Mate)
    } else if suffix.contains(['+', '†']) {
        Some(Mark::Check)
    } else {
        None
    };
    if let Some(form) = parse_form(bare.chars()) {
        return Ok(San { form, mark });
    }
    match foreign_piece(bare) {
        Some(letter) => Err(ParseSanError::ForeignPiece(letter)),
        None => Err(ParseSanError::Syntax),
    }
}

/// Reads a move without its suffixes, whatever its separators, figurines and letter case.
fn parse_form(text: impl Iterator<Item = char>) -> Option<Form> {
    let (mut buffer, mut len) = ([0; MAX_MOVE_CHARS], 0);
    for symbol in text {
        *buffer.get_mut(len)? = match symbol {
            '-' | '‐'..='—' | '−' | '=' | '/' | '(' | ')' | '♙' | '♟' => continue,
            'X' | ':' | '×' => b'x',
            '0' | 'o' => b'O',
            '♔'..='♞' => b"KQRBNP"[(symbol as usize - '♔' as usize) % 6],
            'k' | 'q' | 'r' | 'n' | 'p' => symbol.to_ascii_uppercase() as u8,
            // As the first character, these capitals may be another language's pieces. Later they
            // can only be files.
            'A'..='H' if len > 0 => symbol.to_ascii_lowercase() as u8,
            _ => u8::try_from(symbol).ok()?,
        };
        len += 1;
    }
    match buffer[..len] {
        [b'O', b'O'] => Some(Form::Castle(CastlingSide::King)),
        [b'O', b'O', b'O'] => Some(Form::Castle(CastlingSide::Queen)),
        [b'b', b'@', file, rank] => {
            piece_move_or_drop(b"B@", Square::from_ascii(file, rank)?, None)
        }
        [file, rank] => {
            piece_move_or_drop(b"", Square::from_ascii(file.to_ascii_lowercase(), rank)?, None)
        }
        [ref origin @ .., file, rank @ b'1'..=b'8'] => {
            piece_move_or_drop(origin, Square::from_ascii(file, rank)?, None)
        }
        [ref origin @ .., file, rank, role] => piece_move_or_drop(
            origin,
            Square::from_ascii(file, rank)?,
            Some(Role::from_char(role.into())?),
        ),
        _ => None,
    }
}

/// The capital in `text` that is no English piece letter, if `text` is otherwise a move.
fn foreign_piece(text: &str) -> Option<char> {
    let letter = text.chars().find(|&c| c.is_uppercase() && Role::from_char(c).is_none())?;
    parse_form(text.chars().map(|c| if c == letter { 'Q' } else { c })).map(|_| letter)
}
