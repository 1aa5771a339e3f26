//! The messages from a console to the gateway.

use crate::{
    Capabilities, ChatText, GameFlags, GameOrder, MessageError, Move, Payload,
    fields::{byte_enum, first_bytes},
};

/// The first byte of each message.
mod message_type {
    pub(super) const HELLO: u8 = 0x01;
    pub(super) const NEW_GAME: u8 = 0x02;
    pub(super) const MOVE: u8 = 0x03;
    pub(super) const RESIGN: u8 = 0x04;
    pub(super) const ABORT: u8 = 0x05;
    pub(super) const PING: u8 = 0x06;
    pub(super) const CHAT: u8 = 0x07;
    pub(super) const REQUEST_MOVES: u8 = 0x08;
    pub(super) const REQUEST_CHAT: u8 = 0x09;
    pub(super) const DRAW: u8 = 0x0a;
    pub(super) const TAKEBACK: u8 = 0x0b;
    pub(super) const CLAIM: u8 = 0x0c;
}

/// A range of a game's moves or chat lines, which are numbered from the oldest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Window {
    /// The index of the first entry, from 0.
    pub start: u16,
    /// The number of entries. 0 asks for as many as the gateway sends at once.
    pub count: u8,
}

impl Window {
    fn decode([high, low, count]: [u8; 3]) -> Window {
        Window { start: u16::from_be_bytes([high, low]), count }
    }

    fn encode(self, message_type: u8) -> Payload {
        let [high, low] = self.start.to_be_bytes();
        Payload::truncating(&[message_type, high, low, self.count])
    }
}

byte_enum! {
    /// The result that a player claims when the opponent has left.
    Claim { Win = 0, Draw = 1, }
}

/// A message from the console. [`ConsoleMessage::needs`] says which ones are optional.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ConsoleMessage {
    /// Chooses the version and the capabilities. Version 1 has no capabilities.
    Hello {
        /// 1 or 2.
        version: u8,
        /// The optional features that the console understands.
        wanted: Capabilities,
    },
    /// Asks for a game.
    NewGame(GameOrder),
    /// Plays a move.
    Move(Move),
    /// Resigns the game.
    Resign,
    /// Withdraws an order, or ends a game before both sides have moved.
    Abort,
    /// Asks for a `Pong` with this byte.
    Ping(u8),
    /// Sends a line of chat. `encode` pads it to 63 bytes, and `decode` also accepts it unpadded.
    Chat(ChatText),
    /// Asks for a part of the game's moves.
    RequestMoves(Window),
    /// Asks for a part of the game's chat.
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
        let (&kind, body) = payload.split_first().ok_or(MessageError::TooShort)?;
        Ok(match kind {
            message_type::HELLO => {
                let [version, wanted, _] = first_bytes(body)?;
                // In version 1 this byte is reserved, and may hold anything.
                let wanted = if version > 1 { Capabilities(wanted) } else { Capabilities::NONE };
                ConsoleMessage::Hello { version, wanted }
            }
            message_type::NEW_GAME => {
                let [flags, minutes, increment] = first_bytes(body)?;
                ConsoleMessage::NewGame(GameOrder { flags: GameFlags(flags), minutes, increment })
            }
            message_type::MOVE => ConsoleMessage::Move(Move::decode(first_bytes(body)?)?),
            message_type::RESIGN => ConsoleMessage::Resign,
            message_type::ABORT => ConsoleMessage::Abort,
            message_type::PING => ConsoleMessage::Ping(only_field(body)?),
            message_type::CHAT => {
                let [_flags, len, text @ ..] = body else { return Err(MessageError::TooShort) };
                ConsoleMessage::Chat(ChatText::decode(*len, text))
            }
            message_type::REQUEST_MOVES => {
                ConsoleMessage::RequestMoves(Window::decode(first_bytes(body)?))
            }
            message_type::REQUEST_CHAT => {
                ConsoleMessage::RequestChat(Window::decode(first_bytes(body)?))
            }
            message_type::DRAW => ConsoleMessage::Draw(only_field(body)? != 0),
            message_type::TAKEBACK => ConsoleMessage::Takeback(only_field(body)? != 0),
            message_type::CLAIM => ConsoleMessage::Claim(Claim::decode(only_field(body)?)?),
            _ => return Err(MessageError::UnknownType(kind)),
        })
    }

    /// Writes the message as the payload of a data frame.
    pub fn encode(&self) -> Payload {
        let payload = Payload::truncating;
        match *self {
            ConsoleMessage::Hello { version, wanted } => {
                payload(&[message_type::HELLO, version, wanted.0, 0])
            }
            ConsoleMessage::NewGame(order) => {
                payload(&[message_type::NEW_GAME, order.flags.0, order.minutes, order.increment])
            }
            ConsoleMessage::Move(mv) => mv.encode(message_type::MOVE),
            ConsoleMessage::Resign => payload(&[message_type::RESIGN]),
            ConsoleMessage::Abort => payload(&[message_type::ABORT]),
            ConsoleMessage::Ping(token) => payload(&[message_type::PING, token, 0, 0]),
            ConsoleMessage::Chat(text) => text.encode_after(&[message_type::CHAT, 0]),
            ConsoleMessage::RequestMoves(window) => window.encode(message_type::REQUEST_MOVES),
            ConsoleMessage::RequestChat(window) => window.encode(message_type::REQUEST_CHAT),
            ConsoleMessage::Draw(yes) => payload(&[message_type::DRAW, yes.into(), 0, 0]),
            ConsoleMessage::Takeback(yes) => payload(&[message_type::TAKEBACK, yes.into(), 0, 0]),
            ConsoleMessage::Claim(claim) => payload(&[message_type::CLAIM, claim as u8, 0, 0]),
        }
    }

    /// The capabilities that a console must ask for before it sends this message.
    pub fn needs(&self) -> Capabilities {
        match self {
            ConsoleMessage::Draw(_) => Capabilities::DRAWS,
            ConsoleMessage::Takeback(_) => Capabilities::TAKEBACKS,
            ConsoleMessage::Claim(_) => Capabilities::OPPONENT_GONE,
            _ => Capabilities::NONE,
        }
    }
}

/// Reads a body that has one field and two reserved bytes.
fn only_field(body: &[u8]) -> Result<u8, MessageError> {
    let [field, _, _] = first_bytes(body)?;
    Ok(field)
}
