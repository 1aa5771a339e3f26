//! Reading a FEN.

use core::{hint::select_unpredictable, str::FromStr};

use super::FenError;
use crate::{
    Bitboard, Board, Color, File, Piece, Position, Rank, Role, Setup, Square, ZobristKey,
    zobrist::KeyRow,
};

/// Setting this bit turns an ASCII capital into its small letter.
const LOWER_CASE_BIT: u8 = 0x20;

impl FromStr for Setup {
    type Err = FenError;

    /// Fields may be missing from the end, and any white space separates them.
    fn from_str(fen: &str) -> Result<Setup, FenError> {
        read(fen).map(|(setup, _)| setup)
    }
}

impl FromStr for Position {
    type Err = FenError;

    fn from_str(fen: &str) -> Result<Position, FenError> {
        let (setup, key) = read(fen)?;
        Ok(setup.validate(key)?)
    }
}

/// Returns the setup, and the Zobrist key of its pieces.
#[inline(always)]
fn read(fen: &str) -> Result<(Setup, ZobristKey), FenError> {
    let (board, key, mut rest) = read_board(fen.as_bytes().trim_ascii_start())?;
    let mut next_field = || {
        let text = rest.trim_ascii_start();
        let len = text.iter().position(u8::is_ascii_whitespace).unwrap_or(text.len());
        let (field, after) = text.split_at(len);
        rest = after;
        field
    };
    let mut setup = Setup { board, ..Setup::default() };
    setup.turn = match *next_field() {
        [] => Color::White,
        [letter] if matches!(letter | LOWER_CASE_BIT, b'w' | b'b') => {
            select_unpredictable(letter | LOWER_CASE_BIT == b'w', Color::White, Color::Black)
        }
        _ => return Err(FenError::Turn),
    };
    match next_field() {
        b"-" => {}
        letters if letters.len() > 4 => return Err(FenError::Castling),
        letters => {
            for &letter in letters {
                setup.castling |= castling_rook(&board, letter).ok_or(FenError::Castling)?;
            }
        }
    }
    setup.en_passant = match *next_field() {
        [] | [b'-'] => None,
        [file, rank] => Some(Square::from_ascii(file, rank).ok_or(FenError::EnPassant)?),
        _ => return Err(FenError::EnPassant),
    };
    setup.halfmoves = read_counter(next_field())?;
    setup.fullmoves = read_counter(next_field())?.max(1);
    if next_field().is_empty() { Ok((setup, key)) } else { Err(FenError::TrailingText) }
}

/// 64 pieces and 7 slashes.
const LONGEST_BOARD: usize = 71;
// `read_board` keeps three counts in one sum: squares in the low bits, then slashes, and then
// invalid bytes.
const SLASH: u32 = 1 << 10;
const INVALID: u32 = 1 << 20;
/// Slashes and other bytes are recorded in the two rows that belong to no piece.
const SLASH_ROW: KeyRow = KeyRow::empty(Color::Black);
const IGNORED_ROW: KeyRow = KeyRow::empty(Color::White);

/// What one byte of a board means.
#[derive(Clone, Copy)]
struct Symbol {
    /// What the byte adds to the sum.
    count: u32,
    /// The row in which its square is recorded.
    row: KeyRow,
}

static SYMBOLS: [Symbol; 256] = {
    let mut symbols = [Symbol { count: INVALID, row: IGNORED_ROW }; 256];
    let mut byte = 0u8;
    while byte < 128 {
        symbols[byte as usize] = match (byte, Piece::from_char(byte as char)) {
            (_, Some(piece)) => Symbol { count: 1, row: KeyRow::of(piece.color, piece.role) },
            (b'/', _) => Symbol { count: SLASH, row: SLASH_ROW },
            (b'1'..=b'8', _) => Symbol { count: (byte - b'0') as u32, row: IGNORED_ROW },
            _ => Symbol { count: INVALID, row: IGNORED_ROW },
        };
        byte += 1;
    }
    symbols
};

/// Returns the board, the Zobrist key of its pieces, and the text after the board.
///
/// The loop does the same work for every byte, since the processor would often mispredict a branch
/// on the kind of byte.
#[inline(always)]
fn read_board(fen: &[u8]) -> Result<(Board, ZobristKey, &[u8]), FenError> {
    let (mut rows, mut key) = ([Bitboard::EMPTY; KeyRow::COUNT], ZobristKey(0));
    let (mut sum, mut len) = (0, 0);
    for &byte in fen.iter().take(LONGEST_BOARD).take_while(|&&byte| byte > b' ') {
        let Symbol { count, row } = SYMBOLS[usize::from(byte)];
        // A FEN starts on the eighth rank.
        let square = Square::wrapping(sum as u8 ^ 56);
        rows[row.index()] |= square;
        key ^= row.key(square);
        sum += count;
        len += 1;
    }
    let rest = &fen[len..];
    let rank_starts = Bitboard::from(File::A) ^ Square::A8;
    let is_eight_by_eight = sum == 64 + 7 * SLASH && rows[SLASH_ROW.index()] == rank_starts;
    if !is_eight_by_eight || !rest.first().is_none_or(u8::is_ascii_whitespace) {
        return Err(FenError::Board);
    }
    let mut board = Board::default();
    for color in Color::ALL {
        for role in Role::ALL {
            let squares = rows[KeyRow::of(color, role).index()];
            board.colors[color as usize] |= squares;
            board.roles[role as usize] |= squares;
        }
    }
    Ok((board, key, rest))
}

/// The rook that a castling letter names. `K` and `Q` name the outermost rook on their wing. If
/// there is no such rook they name the corner, which validation then refuses.
#[inline]
fn castling_rook(board: &Board, letter: u8) -> Option<Square> {
    let color = if letter.is_ascii_uppercase() { Color::White } else { Color::Black };
    let rank = Rank::First.relative_to(color);
    let at_home = board.by_color(color) & rank;
    let rooks = at_home & board.by_role(Role::Rook);
    let candidates = rooks | at_home & board.by_role(Role::King);
    let (outermost, corner) = match letter.to_ascii_lowercase() {
        b'k' => (candidates.last(), File::H),
        b'q' => (candidates.first(), File::A),
        file => (None, File::from_char(file.into())?),
    };
    Some(outermost.filter(|&square| rooks.contains(square)).unwrap_or(Square::new(corner, rank)))
}

#[inline]
fn read_counter(digits: &[u8]) -> Result<u16, FenError> {
    let mut value = 0u16;
    for &byte in digits {
        let digit = char::from(byte).to_digit(10).ok_or(FenError::Counter)?;
        let next = value.checked_mul(10).and_then(|tens| tens.checked_add(digit as u16));
        value = next.ok_or(FenError::Counter)?;
    }
    Ok(value)
}
