//! Values are stored as the text that they display, or else as their bits.

use core::{fmt, marker::PhantomData, str::FromStr};

use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

use crate::{
    Bitboard, Color, File, Move, Outcome, Piece, Position, Rank, Role, San, Setup, Square, UciMove,
    Variant, ZobristKey,
};

struct Parser<T>(PhantomData<T>);

impl<T: FromStr<Err: fmt::Display>> de::Visitor<'_> for Parser<T> {
    type Value = T;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a string")
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<T, E> {
        text.parse().map_err(E::custom)
    }
}

macro_rules! as_text {
    ($($type:ty),*) => {$(
        impl Serialize for $type {
            fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                serializer.collect_str(self)
            }
        }

        impl<'de> Deserialize<'de> for $type {
            fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                deserializer.deserialize_str(Parser(PhantomData))
            }
        }
    )*};
}

as_text!(Color, File, Outcome, Piece, Position, Rank, Role, San, Setup, Square, UciMove, Variant);

macro_rules! as_bits {
    ($type:ty: $bits:ty, $write:expr, $read:expr) => {
        impl Serialize for $type {
            fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                let write: fn($type) -> $bits = $write;
                write(*self).serialize(serializer)
            }
        }

        impl<'de> Deserialize<'de> for $type {
            fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                let read: fn($bits) -> Option<$type> = $read;
                let invalid =
                    || de::Error::custom(concat!("not the bits of a ", stringify!($type)));
                read(<$bits>::deserialize(deserializer)?).ok_or_else(invalid)
            }
        }
    };
}

as_bits!(Bitboard: u64, |squares| squares.0, |bits| Some(Bitboard(bits)));
as_bits!(ZobristKey: u64, |key| key.0, |bits| Some(ZobristKey(bits)));
as_bits!(Move: u16, Move::to_bits, Move::from_bits);
