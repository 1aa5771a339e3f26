#![doc = include_str!("../README.md")]
#![no_std]
#![forbid(unsafe_code)]

mod console;
mod error;
mod fields;
mod frame;
mod gateway;

pub use console::{Claim, ConsoleMessage, Window};
pub use error::{ErrorCode, GatewayError};
pub use fields::{
    Capabilities, ChatText, GameFlags, GameOrder, MessageError, Move, Promotion, Side, Square,
};
pub use frame::{ByteOrder, Decoder, Frame, FrameTooLong, InlineBytes, Payload, UserId};
pub use gateway::{GameId, GameResult, GatewayMessage, Log, Offers, Reason};
