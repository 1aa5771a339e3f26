//! Reading algebraic notation: the standard form quickly, other spellings by rewriting them.

use core::str::FromStr;

use super::{Form, Mark, San};
use crate::{CastlingSide, File, Rank, Role, Square};

/// Why a text is not a move.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ParseSanError {
    /// It has the shape of no move.
    #[error("not a move in algebraic notation")]
    Syntax,
    /// It would be a move, but for this letter.
    #[error("{0} is not an English piece letter (K, Q, R, B, N); translate the moves first")]
    ForeignPiece(char),
}

impl FromStr for San {
    type Err = ParseSanError;

    #[inline(always)]
    fn from_str(text: &str) -> Result<San, ParseSanError> {
        match San::from_common(text.as_bytes()) {
            Some(san) => Ok(san),
            None => as_typed(text),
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
    rank: Option<Rank>,
    mark: Option<Mark>,
}

static SYMBOLS: [Symbol; 256] = {
    let mut symbols = [Symbol { role: Role::Pawn, file: None, rank: None, mark: None }; 256];
    let mut i = 0;
    while i < 8 {
        symbols[File::ALL[i].char() as usize].file = Some(File::ALL[i]);
        symbols[Rank::ALL[i].char() as usize].rank = Some(Rank::ALL[i]);
        symbols[Role::ALL[i % 6].char() as usize].role = Role::ALL[i % 6];
        i += 1;
    }
    symbols[b'+' as usize].mark = Some(Mark::Check);
    symbols[b'#' as usize].mark = Some(Mark::Mate);
    symbols
};

impl San {
    /// Reads the shapes from `e4` to `Nbxd7+`, which are nearly all moves, without a branch on
    /// which one it is.
    #[inline(always)]
    pub(crate) fn from_common(text: &[u8]) -> Option<San> {
        let symbol = |byte: u8| &SYMBOLS[usize::from(byte)];
        let (role, mark) = (symbol(*text.first()?).role, symbol(*text.last()?).mark);
        let target = text.len().checked_sub(2 + usize::from(mark.is_some()))?;
        let to =
            Square::new(symbol(*text.get(target)?).file?, symbol(*text.get(target + 1)?).rank?);

        let start = usize::from(role != Role::Pawn);
        let capture = *text.get(target.saturating_sub(1))? == b'x';
        let unread = target.wrapping_sub(start + usize::from(capture));
        // Byte 0 is no file.
        let file = symbol(text.get(start)?.wrapping_mul(unread as u8)).file;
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

/// `origin` is all that stands before the target square.
fn normal(mut origin: &[u8], to: Square, promotion: Option<Role>) -> Option<Form> {
    fn take<T>(text: &mut &[u8], read: impl Fn(u8) -> Option<T>) -> Option<T> {
        let (&first, rest) = text.split_first()?;
        read(first).inspect(|_| *text = rest)
    }
    let role = take(&mut origin, piece_letter).unwrap_or(Role::Pawn);
    if origin == b"@" && promotion.is_none() {
        return Some(Form::Drop { role, to });
    }
    let file = take(&mut origin, |byte| File::from_char(byte.into()));
    let rank = take(&mut origin, |byte| Rank::from_char(byte.into()));
    let capture = origin == b"x";
    (capture || origin.is_empty()).then_some(Form::Normal {
        role,
        file,
        rank,
        capture,
        to,
        promotion,
    })
}

/// Longer than any spelling of a move.
const LONGEST: usize = 16;

#[cold]
fn as_typed(text: &str) -> Result<San, ParseSanError> {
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
    let check = suffix.contains(['+', '†']).then_some(Mark::Check);
    let mark = suffix.contains(['#', '‡']).then_some(Mark::Mate).or(check);
    match respell(bare.chars()) {
        Some(form) => Ok(San { form, mark }),
        None => Err(foreign_piece(bare).map_or(ParseSanError::Syntax, ParseSanError::ForeignPiece)),
    }
}

/// Reads a move without its suffixes, whatever its separators, figurines and letter case.
fn respell(text: impl Iterator<Item = char>) -> Option<Form> {
    let (mut buffer, mut len) = ([0; LONGEST], 0);
    for symbol in text {
        *buffer.get_mut(len)? = match symbol {
            '-' | '‐'..='—' | '−' | '=' | '/' | '(' | ')' | '♙' | '♟' => continue,
            'X' | ':' | '×' => b'x',
            '0' | 'o' => b'O',
            '♔'..='♞' => b"KQRBNP"[(symbol as usize - '♔' as usize) % 6],
            'k' | 'q' | 'r' | 'n' | 'p' => symbol.to_ascii_uppercase() as u8,
            // After the first place these can only be files. In it, they may be another
            // language's pieces.
            'A'..='H' if len > 0 => symbol.to_ascii_lowercase() as u8,
            _ => u8::try_from(symbol).ok()?,
        };
        len += 1;
    }
    match buffer[..len] {
        [b'O', b'O'] => Some(Form::Castle(CastlingSide::King)),
        [b'O', b'O', b'O'] => Some(Form::Castle(CastlingSide::Queen)),
        [b'b', b'@', file, rank] => normal(b"B@", Square::from_ascii(file, rank)?, None),
        [file, rank] => normal(b"", Square::from_ascii(file.to_ascii_lowercase(), rank)?, None),
        [ref origin @ .., file, rank @ b'1'..=b'8'] => {
            normal(origin, Square::from_ascii(file, rank)?, None)
        }
        [ref origin @ .., file, rank, role] => {
            normal(origin, Square::from_ascii(file, rank)?, Some(Role::from_char(role.into())?))
        }
        _ => None,
    }
}

/// The letter that keeps `text` from being a piece move or a promotion.
fn foreign_piece(text: &str) -> Option<char> {
    let letter = text.chars().find(|&c| c.is_uppercase() && Role::from_char(c).is_none())?;
    respell(text.chars().map(|c| if c == letter { 'Q' } else { c })).map(|_| letter)
}
