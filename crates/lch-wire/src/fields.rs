//! Fields that messages of both directions share.

use crate::InlineBytes;

/// A line of chat. The wire gives it no encoding; the gateway keeps to printable ASCII.
pub type ChatText = InlineBytes<60>;

/// Why a payload is no message. Bytes after a whole message are never an error.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum MessageError {
    /// It ends before its last field.
    #[error("the message is too short")]
    TooShort,
    /// No message starts with this byte.
    #[error("unknown message type {0:#04x}")]
    UnknownType(u8),
    /// A move leaves the board.
    #[error("a square is above 63")]
    Square,
    /// A code may be from a later version.
    #[error("a field has a value that this version does not know")]
    UnknownValue,
}

/// The first `N` bytes after the type.
pub(crate) fn fields<const N: usize>(rest: &[u8]) -> Result<[u8; N], MessageError> {
    rest.first_chunk().copied().ok_or(MessageError::TooShort)
}

/// Declares an enum of one byte, and how to read it.
macro_rules! code {
    ($(#[$doc:meta])* $name:ident { $($(#[$about:meta])* $variant:ident = $value:literal,)* }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[repr(u8)]
        pub enum $name { $(
                #[doc = concat!("Byte ", $value, ".")]
                $(#[$about])*
                $variant = $value,
            )* }

        impl $name {
            pub(crate) fn decode(byte: u8) -> Result<$name, $crate::MessageError> {
                match byte {
                    $($value => Ok($name::$variant),)*
                    _ => Err($crate::MessageError::UnknownValue),
                }
            }
        }
    };
}
pub(crate) use code;

code! {
    /// A colour.
    Side { White = 0, Black = 1, }
}

code! {
    /// What a pawn becomes.
    Promotion { Queen = 1, Rook = 2, Bishop = 3, Knight = 4, }
}

/// File + 8 x rank: a1 is 0, h1 is 7 and h8 is 63.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Square(u8);

impl Square {
    /// `None` above 63.
    pub fn new(index: u8) -> Option<Square> {
        (index < 64).then_some(Square(index))
    }

    /// Only the low six bits count.
    pub fn wrapping(index: u8) -> Square {
        Square(index % 64)
    }

    /// From 0 to 63.
    pub fn index(self) -> u8 {
        self.0
    }
}

/// A move. Castling is the king's move of two squares.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Move {
    /// The square left.
    pub from: Square,
    /// The square reached.
    pub to: Square,
    /// What a pawn becomes.
    pub promotion: Option<Promotion>,
}

impl Move {
    /// As in the C gateway, a promotion above 4 is a queen.
    pub(crate) fn decode([from, to, promotion]: [u8; 3]) -> Result<Move, MessageError> {
        let (from, to) = Square::new(from).zip(Square::new(to)).ok_or(MessageError::Square)?;
        let promotion =
            (promotion > 0).then(|| Promotion::decode(promotion).unwrap_or(Promotion::Queen));
        Ok(Move { from, to, promotion })
    }

    pub(crate) fn after(self, kind: u8) -> [u8; 4] {
        [kind, self.from.0, self.to.0, self.promotion.map_or(0, |piece| piece as u8)]
    }
}

/// The flags of a game: bit 0 rated, bit 1 White, bit 2 Black, and bits 4 to 7 the computer's level.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct GameFlags(pub u8);

impl GameFlags {
    /// `level` is 0 for a person, and only its low four bits count.
    pub fn new(is_rated: bool, side: Option<Side>, level: u8) -> GameFlags {
        GameFlags(u8::from(is_rated) | side.map_or(0, |side| 2 << side as u8) | level << 4)
    }

    /// Whether the game counts for the rating.
    pub fn is_rated(self) -> bool {
        self.0 & 1 != 0
    }

    /// The side asked for. Both bits mean either, as neither does.
    pub fn side(self) -> Option<Side> {
        match self.0 & 0x06 {
            0x02 => Some(Side::White),
            0x04 => Some(Side::Black),
            _ => None,
        }
    }

    /// The computer's level, if the opponent is not a person. Only 1 to 8 exist.
    pub fn computer_level(self) -> Option<u8> {
        Some(self.0 >> 4).filter(|&level| level > 0)
    }
}

/// The game that a console asks for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct GameOrder {
    /// Rated or not, the side, the opponent.
    pub flags: GameFlags,
    /// Each side's starting time.
    pub minutes: u8,
    /// Seconds added for each move.
    pub increment: u8,
}

/// The messages beyond version 1 that a gateway has, or that a console asks for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Capabilities(pub u8);

impl Capabilities {
    /// Version 1 and no more.
    pub const NONE: Capabilities = Capabilities(0);
    /// `Draw` and `DrawOffers`.
    pub const DRAWS: Capabilities = Capabilities(1);
    /// `Takeback`, `TakebackOffers` and `TakenBack`.
    pub const TAKEBACKS: Capabilities = Capabilities(2);
    /// `OpponentGone`, `Claim`, and the reason `Left`.
    pub const OPPONENT_GONE: Capabilities = Capabilities(4);
    /// The three above.
    pub const VERSION_2: Capabilities = Capabilities(7);

    /// Whether all of `other` are among these.
    pub fn contains(self, other: Capabilities) -> bool {
        self.0 & other.0 == other.0
    }
}
