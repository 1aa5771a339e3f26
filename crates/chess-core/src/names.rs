//! Squares, pieces and results as text.

use core::{
    fmt::{self, Write},
    str::FromStr,
};

use crate::{Color, File, Outcome, Piece, Rank, Role, Square};

const ROLE_NAMES: [&str; 6] = ["pawn", "knight", "bishop", "rook", "queen", "king"];

/// A text does not name a square, a file, a rank, a colour, a role, a piece or a result.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("expected {expected}")]
pub struct ParseNameError {
    expected: &'static str,
}

macro_rules! from_str {
    ($type:ty, $expected:literal, $read:expr) => {
        impl FromStr for $type {
            type Err = ParseNameError;

            #[doc = concat!("Reads ", $expected, ".")]
            fn from_str(text: &str) -> Result<$type, ParseNameError> {
                let read: fn(&str) -> Option<$type> = $read;
                read(text).ok_or(ParseNameError { expected: $expected })
            }
        }
    };
}

from_str!(Square, "a square, from a1 to h8", |text| match text.as_bytes() {
    &[file, rank] => Square::from_ascii(file.to_ascii_lowercase(), rank),
    _ => None,
});
from_str!(File, "a file, from a to h", |text| File::from_char(letter(text)?.to_ascii_lowercase()));
from_str!(Rank, "a rank, from 1 to 8", |text| Rank::from_char(letter(text)?));
from_str!(Piece, "a piece's letter as in a FEN", |text| Piece::from_char(letter(text)?));
from_str!(Color, "white or black, or w or b", |text| {
    Color::ALL.into_iter().find(|color| {
        let name = color.pick("white", "black");
        text.eq_ignore_ascii_case(name) || text.eq_ignore_ascii_case(&name[..1])
    })
});
from_str!(Role, "a piece's English name or letter", |text| match letter(text) {
    Some(letter) => Role::from_char(letter),
    None =>
        Role::ALL.into_iter().find(|&role| text.eq_ignore_ascii_case(ROLE_NAMES[role as usize])),
});
from_str!(Outcome, "1-0, 0-1 or 1/2-1/2", |text| match text {
    "1-0" => Some(Outcome::Win(Color::White)),
    "0-1" => Some(Outcome::Win(Color::Black)),
    "1/2-1/2" => Some(Outcome::Draw),
    _ => None,
});

fn letter(text: &str) -> Option<char> {
    text.parse().ok()
}

impl fmt::Display for File {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_char(self.char())
    }
}

impl fmt::Display for Rank {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_char(self.char())
    }
}

impl fmt::Display for Piece {
    /// The FEN letter.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_char(self.char())
    }
}

impl fmt::Display for Role {
    /// The English name, such as `knight`.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(ROLE_NAMES[*self as usize])
    }
}
