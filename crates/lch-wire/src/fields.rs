//! Fields that messages of both directions share.

use crate::{InlineBytes, Payload};

const NO_PROMOTION: u8 = 0;

/// A line of chat. The protocol defines no encoding, but the gateway sends only printable ASCII.
pub type ChatText = InlineBytes<60>;

/// Why a payload is not a valid message. Extra bytes after a message are never an error.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum MessageError {
    /// The payload ends before the message's last field.
    #[error("the message is too short")]
    TooShort,
    /// No message starts with this byte.
    #[error("unknown message type {0:#04x}")]
    UnknownType(u8),
    /// A move has a square that is not on the board.
    #[error("a square is above 63")]
    Square,
    /// A field has an unknown value, perhaps from a later version of the protocol.
    #[error("a field has a value that this version does not know")]
    UnknownValue,
}

/// The first `N` bytes of a message's body, which is the part after the type byte.
pub(crate) fn first_bytes<const N: usize>(body: &[u8]) -> Result<[u8; N], MessageError> {
    body.first_chunk().copied().ok_or(MessageError::TooShort)
}

/// Declares an enum that is one byte on the wire, with a `decode` function.
macro_rules! byte_enum {
    ($(#[$doc:meta])* $name:ident { $($(#[$variant_doc:meta])* $variant:ident = $value:literal,)* }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[repr(u8)]
        pub enum $name {
            $(
                $(#[$variant_doc])*
                #[doc = concat!("On the wire it is ", $value, ".")]
                $variant = $value,
            )*
        }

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
pub(crate) use byte_enum;

byte_enum! {
    /// A colour.
    Side { White = 0, Black = 1, }
}

byte_enum! {
    /// What a pawn becomes.
    Promotion { Queen = 1, Rook = 2, Bishop = 3, Knight = 4, }
}

/// A square, numbered as file + 8 x rank: a1 is 0, h1 is 7 and h8 is 63.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Square(u8);

impl Square {
    /// Returns `None` if `index` is above 63.
    pub fn new(index: u8) -> Option<Square> {
        if index < 64 { Some(Square(index)) } else { None }
    }

    /// The square numbered `index` modulo 64.
    pub fn wrapping(index: u8) -> Square {
        Square(index % 64)
    }

    /// The square's number, from 0 to 63.
    pub fn index(self) -> u8 {
        self.0
    }
}

/// A move. Castling is the king's move of two squares.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Move {
    /// Where the piece starts.
    pub from: Square,
    /// Where the piece lands.
    pub to: Square,
    /// What a pawn becomes.
    pub promotion: Option<Promotion>,
}

impl Move {
    /// As in the C gateway, a promotion above 4 is a queen.
    pub(crate) fn decode([from, to, promotion]: [u8; 3]) -> Result<Move, MessageError> {
        let from = Square::new(from).ok_or(MessageError::Square)?;
        let to = Square::new(to).ok_or(MessageError::Square)?;
        let promotion = match promotion {
            NO_PROMOTION => None,
            piece => Some(Promotion::decode(piece).unwrap_or(Promotion::Queen)),
        };
        Ok(Move { from, to, promotion })
    }

    pub(crate) fn encode(self, message_type: u8) -> Payload {
        let promotion = self.promotion.map_or(NO_PROMOTION, |piece| piece as u8);
        Payload::truncating(&[message_type, self.from.0, self.to.0, promotion])
    }
}

/// The flags of a game: bit 0 rated, bit 1 White, bit 2 Black, and bits 4 to 7 the computer's level.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct GameFlags(pub u8);

impl GameFlags {
    const RATED: u8 = 0x01;
    const WHITE: u8 = 0x02;
    const BLACK: u8 = 0x04;
    const LEVEL_SHIFT: u8 = 4;

    /// `level` is the computer's level, or 0 to play a person. Only its low four bits are used.
    pub fn new(is_rated: bool, side: Option<Side>, level: u8) -> GameFlags {
        let rated_bit = if is_rated { GameFlags::RATED } else { 0 };
        let side_bit = match side {
            Some(Side::White) => GameFlags::WHITE,
            Some(Side::Black) => GameFlags::BLACK,
            None => 0,
        };
        GameFlags(rated_bit | side_bit | (level << GameFlags::LEVEL_SHIFT))
    }

    /// Whether the game counts for the rating.
    pub fn is_rated(self) -> bool {
        self.0 & GameFlags::RATED != 0
    }

    /// The side that the console asks for. `None`, for any side, if neither bit or both are set.
    pub fn side(self) -> Option<Side> {
        match self.0 & (GameFlags::WHITE | GameFlags::BLACK) {
            GameFlags::WHITE => Some(Side::White),
            GameFlags::BLACK => Some(Side::Black),
            _ => None,
        }
    }

    /// The computer's level, or `None` if the opponent is a person. Lichess has only levels 1 to 8.
    pub fn computer_level(self) -> Option<u8> {
        match self.0 >> GameFlags::LEVEL_SHIFT {
            0 => None,
            level => Some(level),
        }
    }
}

/// The game that a console asks for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct GameOrder {
    /// Whether the game is rated, the console's side, and the kind of opponent.
    pub flags: GameFlags,
    /// Each side's starting time.
    pub minutes: u8,
    /// Seconds added for each move.
    pub increment: u8,
}

/// A set of the optional features of version 2. A gateway announces those that it has, and a
/// console asks for those that it wants.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Capabilities(pub u8);

impl Capabilities {
    /// Only the messages of version 1.
    pub const NONE: Capabilities = Capabilities(0);
    /// `Draw` and `DrawOffers`.
    pub const DRAWS: Capabilities = Capabilities(1);
    /// `Takeback`, `TakebackOffers` and `TakenBack`.
    pub const TAKEBACKS: Capabilities = Capabilities(2);
    /// `OpponentGone`, `Claim`, and the reason `Left`.
    pub const OPPONENT_GONE: Capabilities = Capabilities(4);
    /// Draws, takebacks and an opponent who has left.
    pub const VERSION_2: Capabilities = Capabilities(7);

    /// Whether this set has every capability of `other`.
    pub fn contains(self, other: Capabilities) -> bool {
        self.0 & other.0 == other.0
    }
}
