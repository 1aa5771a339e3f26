//! What a console says.

use crate::{
    Capabilities, ChatText, GameFlags, GameOrder, MessageError, Move, Payload,
    fields::{code, fields},
};

/// A part of a log, oldest entry first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Window {
    /// The index of the first entry, from 0.
    pub start: u16,
    /// How many; 0 is as many as the gateway gives at once.
    pub count: u8,
}

code! {
    /// What to make of a game whose opponent has left.
    Claim { Win = 0, Draw = 1, }
}

/// A message from the console. The last three need their [`Capabilities`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ConsoleMessage {
    /// In version 1 the byte of `wanted` is reserved, and reads as none.
    Hello {
        /// 1 or 2.
        version: u8,
        /// The messages beyond version 1 that it understands.
        wanted: Capabilities,
    },
    /// Asks for a game.
    NewGame(GameOrder),
    /// Plays a move.
    Move(Move),
    /// Resigns the game.
    Resign,
    /// Withdraws an order, or ends a game that has hardly begun.
    Abort,
    /// Asks for a `Pong` with this byte.
    Ping(u8),
    /// It is written at its full 63 bytes, and read trimmed too.
    Chat(ChatText),
    /// Asks for a part of the game's moves.
    RequestMoves(Window),
    /// Asks for a part of its chat.
    RequestChat(Window),
    /// Offers or accepts a draw; `false` declines one.
    Draw(bool),
    /// Proposes or accepts a takeback; `false` declines one.
    Takeback(bool),
    /// Ends a game whose opponent has left.
    Claim(Claim),
}

impl ConsoleMessage {
    /// Reads the payload of a data frame.
    pub fn decode(payload: &[u8]) -> Result<ConsoleMessage, MessageError> {
        let (&kind, rest) = payload.split_first().ok_or(MessageError::TooShort)?;
        let three = || fields::<3>(rest);
        let window = || {
            three()
                .map(|[high, low, count]| Window { start: u16::from_be_bytes([high, low]), count })
        };
        Ok(match kind {
            0x01 => {
                let [version, wanted, _] = three()?;
                ConsoleMessage::Hello {
                    version,
                    wanted: Capabilities(if version > 1 { wanted } else { 0 }),
                }
            }
            0x02 => {
                let [flags, minutes, increment] = three()?;
                ConsoleMessage::NewGame(GameOrder { flags: GameFlags(flags), minutes, increment })
            }
            0x03 => ConsoleMessage::Move(Move::decode(three()?)?),
            0x04 => ConsoleMessage::Resign,
            0x05 => ConsoleMessage::Abort,
            0x06 => ConsoleMessage::Ping(three()?[0]),
            0x07 => ConsoleMessage::Chat(ChatText::counted(fields::<2>(rest)?[1], &rest[2..])),
            0x08 => ConsoleMessage::RequestMoves(window()?),
            0x09 => ConsoleMessage::RequestChat(window()?),
            0x0a => ConsoleMessage::Draw(three()?[0] != 0),
            0x0b => ConsoleMessage::Takeback(three()?[0] != 0),
            0x0c => ConsoleMessage::Claim(Claim::decode(three()?[0])?),
            _ => return Err(MessageError::UnknownType(kind)),
        })
    }

    /// The payload of a data frame.
    pub fn encode(&self) -> Payload {
        let window = |kind, Window { start, count }| [kind, (start >> 8) as u8, start as u8, count];
        Payload::truncating(&match *self {
            ConsoleMessage::Hello { version, wanted } => [0x01, version, wanted.0, 0],
            ConsoleMessage::NewGame(order) => [0x02, order.flags.0, order.minutes, order.increment],
            ConsoleMessage::Move(mv) => mv.after(0x03),
            ConsoleMessage::Resign => return Payload::truncating(&[0x04]),
            ConsoleMessage::Abort => return Payload::truncating(&[0x05]),
            ConsoleMessage::Ping(token) => [0x06, token, 0, 0],
            ConsoleMessage::Chat(text) => return text.after(&[0x07, 0]),
            ConsoleMessage::RequestMoves(wanted) => window(0x08, wanted),
            ConsoleMessage::RequestChat(wanted) => window(0x09, wanted),
            ConsoleMessage::Draw(yes) => [0x0a, yes.into(), 0, 0],
            ConsoleMessage::Takeback(yes) => [0x0b, yes.into(), 0, 0],
            ConsoleMessage::Claim(claim) => [0x0c, claim as u8, 0, 0],
        })
    }

    /// What a console must have asked for to send this.
    pub fn needs(&self) -> Capabilities {
        match self {
            ConsoleMessage::Draw(_) => Capabilities::DRAWS,
            ConsoleMessage::Takeback(_) => Capabilities::TAKEBACKS,
            ConsoleMessage::Claim(_) => Capabilities::OPPONENT_GONE,
            _ => Capabilities::NONE,
        }
    }
}
