//! Files, ranks and squares.

use core::fmt::{self, Write};

use crate::Color;

macro_rules! coordinate {
    ($(#[$doc:meta])* $name:ident from $first:literal: $($variant:ident)*) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[allow(missing_docs, reason = "the names need no explanation")]
        pub enum $name { $($variant),* }

        impl $name {
            /// All eight, in ascending order.
            pub const ALL: [$name; 8] = [$($name::$variant),*];

            /// Reads the character that names it in a square such as `e4`.
            #[inline(always)]
            pub const fn from_char(name: char) -> Option<$name> {
                let index = (name as u32).wrapping_sub($first as u32);
                if index < 8 { Some($name::wrapping(index as u8)) } else { None }
            }

            /// The character that names it in a square such as `e4`.
            pub const fn char(self) -> char {
                ($first + self as u8) as char
            }

            // Unlike an index into `ALL`, this compiles to a single mask.
            #[inline(always)]
            const fn wrapping(index: u8) -> $name {
                $(if index % 8 == $name::$variant as u8 { return $name::$variant; })*
                $name::ALL[0]
            }
        }
    };
}

coordinate! {
    /// A column of the board.
    File from b'a': A B C D E F G H
}

coordinate! {
    /// A row of the board.
    Rank from b'1': First Second Third Fourth Fifth Sixth Seventh Eighth
}

impl Rank {
    /// The same rank as `color` counts it: Black's first rank is the eighth.
    #[inline(always)]
    pub fn relative_to(self, color: Color) -> Rank {
        Rank::wrapping(self as u8 ^ color.pick(0, 7))
    }
}

/// One of the 64 squares. As an integer, a1 is 0, b1 is 1 and h8 is 63.
///
/// ```
/// use chess_core::{Color, File, Square};
///
/// let square: Square = "e2".parse()?;
/// assert_eq!((square.file(), square as usize), (File::E, 12));
/// assert_eq!(square.relative_to(Color::Black), Square::E7);
/// # Ok::<(), chess_core::ParseNameError>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[repr(u8)]
#[allow(missing_docs, reason = "the names need no explanation")]
#[rustfmt::skip]
pub enum Square {
    A1, B1, C1, D1, E1, F1, G1, H1,
    A2, B2, C2, D2, E2, F2, G2, H2,
    A3, B3, C3, D3, E3, F3, G3, H3,
    A4, B4, C4, D4, E4, F4, G4, H4,
    A5, B5, C5, D5, E5, F5, G5, H5,
    A6, B6, C6, D6, E6, F6, G6, H6,
    A7, B7, C7, D7, E7, F7, G7, H7,
    A8, B8, C8, D8, E8, F8, G8, H8,
}

impl Square {
    /// The square where `file` and `rank` cross.
    #[inline(always)]
    pub const fn new(file: File, rank: Rank) -> Square {
        Square::wrapping(rank as u8 * 8 + file as u8)
    }

    /// The square with this index, if it is below 64.
    #[inline]
    pub const fn from_index(index: u8) -> Option<Square> {
        if index < 64 { Some(Square::wrapping(index)) } else { None }
    }

    /// The square's column.
    #[inline(always)]
    pub const fn file(self) -> File {
        File::wrapping(self as u8)
    }

    /// The square's row.
    #[inline(always)]
    pub const fn rank(self) -> Rank {
        Rank::wrapping(self as u8 / 8)
    }

    /// The same square as `color` sees the board: Black's e1 is e8.
    #[doc(alias = "flip_vertical")]
    #[inline(always)]
    pub fn relative_to(self, color: Color) -> Square {
        Square::wrapping(self as u8 ^ color.pick(0, 56))
    }

    /// The square with this index, modulo 64.
    #[inline(always)]
    #[allow(unsafe_code)]
    pub(crate) const fn wrapping(index: u8) -> Square {
        // SAFETY: `Square` is `repr(u8)` and has a variant for every value below 64.
        unsafe { core::mem::transmute(index % 64) }
    }

    #[inline(always)]
    pub(crate) const fn offset(self, step: i8) -> Square {
        Square::wrapping((self as u8).wrapping_add_signed(step))
    }

    #[inline(always)]
    pub(crate) fn from_ascii(file: u8, rank: u8) -> Option<Square> {
        Some(Square::new(File::from_char(file.into())?, Rank::from_char(rank.into())?))
    }
}

impl fmt::Display for Square {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_char(self.file().char())?;
        f.write_char(self.rank().char())
    }
}
