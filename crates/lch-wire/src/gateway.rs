//! The messages from the gateway to a console.

use crate::{
    Capabilities, ChatText, ErrorCode, GameFlags, GameOrder, InlineBytes, MessageError, Move,
    Payload, Side,
    fields::{byte_enum, first_bytes},
};

/// The first byte of each message.
mod message_type {
    pub(super) const HELLO: u8 = 0x81;
    pub(super) const GAME_START: u8 = 0x82;
    pub(super) const MOVE: u8 = 0x83;
    pub(super) const GAME_END: u8 = 0x84;
    pub(super) const ERROR: u8 = 0x85;
    pub(super) const PONG: u8 = 0x86;
    pub(super) const INFO: u8 = 0x87;
    pub(super) const CLOCK: u8 = 0x88;
    pub(super) const CHAT: u8 = 0x89;
    pub(super) const DRAW_OFFERS: u8 = 0x8a;
    pub(super) const TAKEBACK_OFFERS: u8 = 0x8b;
    pub(super) const TAKEN_BACK: u8 = 0x8c;
    pub(super) const OPPONENT_GONE: u8 = 0x8d;
}

/// In `GameStart`, the byte for a side that is not known.
const UNKNOWN_SIDE: u8 = 0xff;
/// In the flags of `Clock`.
const BLACK_TO_MOVE_BIT: u8 = 0x01;
/// In the flags of `Chat`.
const OWN_ECHO_BIT: u8 = 0x01;

/// A game's id at Lichess, which is also the path of its page.
pub type GameId = InlineBytes<8>;

byte_enum! {
    /// How a game ended, for the console's player.
    GameResult { Unknown = 0, Win = 1, Loss = 2, Draw = 3, Aborted = 4, }
}

byte_enum! {
    /// Why a game ended.
    #[non_exhaustive]
    Reason {
        None = 0,
        Checkmate = 1,
        Resign = 2,
        Timeout = 3,
        Stalemate = 4,
        AgreedDraw = 5,
        Repetition = 6,
        FiftyMoves = 7,
        Material = 8,
        Aborted = 9,
        Server = 10,
        /// A player left. A console without [`Capabilities::OPPONENT_GONE`] gets `Timeout` instead.
        Left = 11,
    }
}

byte_enum! {
    /// Which history of a game an `Info` is about.
    #[non_exhaustive]
    Log { None = 0, Moves = 1, Chat = 2, }
}

/// Which players have an open offer of a draw or a takeback.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Offers {
    /// Whether the opponent has one.
    pub opponent: bool,
    /// Whether the console's player has one.
    pub own: bool,
}

impl Offers {
    const OPPONENT_BIT: u8 = 0x01;
    const OWN_BIT: u8 = 0x02;

    fn decode([bits, _, _]: [u8; 3]) -> Offers {
        Offers { opponent: bits & Offers::OPPONENT_BIT != 0, own: bits & Offers::OWN_BIT != 0 }
    }

    fn encode(self, message_type: u8) -> Payload {
        let opponent_bit = if self.opponent { Offers::OPPONENT_BIT } else { 0 };
        let own_bit = if self.own { Offers::OWN_BIT } else { 0 };
        Payload::truncating(&[message_type, opponent_bit | own_bit, 0, 0])
    }
}

/// A message from the gateway. `DrawOffers`, `TakebackOffers`, `TakenBack` and `OpponentGone` go
/// only to a console that has asked for their [`Capabilities`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum GatewayMessage {
    /// The answer to a login, and to the console's `Hello`.
    Hello {
        /// The version in use.
        version: u8,
        /// All that the gateway supports, including those that the console has not asked for.
        capabilities: Capabilities,
    },
    /// A game starts or is resumed. The console must set up the starting position.
    GameStart {
        /// The game's settings.
        order: GameOrder,
        /// The console's side.
        side: Option<Side>,
        /// The game's id.
        id: GameId,
    },
    /// The opponent's move, or either side's in a history window or a resumed game.
    Move(Move),
    /// The game is over.
    GameEnd {
        /// The result for the console's player.
        result: GameResult,
        /// Why the game ended.
        reason: Reason,
    },
    /// Something has failed. Build this from a [`GatewayError`](crate::GatewayError), and read it
    /// with [`GatewayMessage::as_error`].
    Error {
        /// What went wrong.
        code: ErrorCode,
        /// Details that depend on the code, or else zeros.
        arguments: [u8; 2],
    },
    /// The answer to `Ping`, with its byte.
    Pong(u8),
    /// Ends a history window.
    Info {
        /// Whether the window was of moves or of chat.
        log: Log,
        /// The number of entries in the whole history.
        total: u16,
    },
    /// The clocks. The gateway sends them with every change in the game.
    Clock {
        /// The side to move.
        turn: Side,
        /// White's time left.
        white_seconds: u16,
        /// Black's time left.
        black_seconds: u16,
    },
    /// A line of chat. `encode` pads it to 63 bytes, and `decode` also accepts it unpadded.
    Chat {
        /// Whether this repeats a line that the console has just sent.
        is_own_echo: bool,
        /// The sender's name, a colon and the message.
        text: ChatText,
    },
    /// Who offers a draw now.
    DrawOffers(Offers),
    /// Who asks for a takeback now.
    TakebackOffers(Offers),
    /// Moves have been taken back.
    TakenBack {
        /// The number of plies that remain.
        plies: u16,
    },
    /// The seconds until the game can be claimed, or `None` once the opponent is back.
    OpponentGone(Option<u16>),
}

impl GatewayMessage {
    /// An error without arguments.
    pub fn error(code: ErrorCode) -> GatewayMessage {
        GatewayMessage::Error { code, arguments: [0, 0] }
    }

    /// Reads the payload of a data frame.
    pub fn decode(payload: &[u8]) -> Result<GatewayMessage, MessageError> {
        let (&kind, body) = payload.split_first().ok_or(MessageError::TooShort)?;
        Ok(match kind {
            message_type::HELLO => {
                let [version, capabilities, _] = first_bytes(body)?;
                GatewayMessage::Hello { version, capabilities: Capabilities(capabilities) }
            }
            message_type::GAME_START => {
                let [flags, minutes, increment, side, id_len, id @ ..] = first_bytes::<13>(body)?;
                GatewayMessage::GameStart {
                    order: GameOrder { flags: GameFlags(flags), minutes, increment },
                    side: Side::decode(side).ok(),
                    id: GameId::decode(id_len, &id),
                }
            }
            message_type::MOVE => GatewayMessage::Move(Move::decode(first_bytes(body)?)?),
            message_type::GAME_END => {
                let [result, reason, _] = first_bytes(body)?;
                let result = GameResult::decode(result)?;
                GatewayMessage::GameEnd { result, reason: Reason::decode(reason)? }
            }
            message_type::ERROR => {
                let [code, arguments @ ..] = first_bytes::<3>(body)?;
                GatewayMessage::Error { code: ErrorCode::decode(code)?, arguments }
            }
            message_type::PONG => {
                let [token, _, _] = first_bytes(body)?;
                GatewayMessage::Pong(token)
            }
            message_type::INFO => {
                let (log, total) = decode_byte_and_number(body)?;
                GatewayMessage::Info { log: Log::decode(log)?, total }
            }
            message_type::CLOCK => {
                let [flags, white_low, white_high, black_low, black_high] = first_bytes(body)?;
                GatewayMessage::Clock {
                    turn: Side::decode(flags & BLACK_TO_MOVE_BIT)?,
                    white_seconds: u16::from_le_bytes([white_low, white_high]),
                    black_seconds: u16::from_le_bytes([black_low, black_high]),
                }
            }
            message_type::CHAT => {
                let [flags, len, text @ ..] = body else { return Err(MessageError::TooShort) };
                let is_own_echo = flags & OWN_ECHO_BIT != 0;
                GatewayMessage::Chat { is_own_echo, text: ChatText::decode(*len, text) }
            }
            message_type::DRAW_OFFERS => {
                GatewayMessage::DrawOffers(Offers::decode(first_bytes(body)?))
            }
            message_type::TAKEBACK_OFFERS => {
                GatewayMessage::TakebackOffers(Offers::decode(first_bytes(body)?))
            }
            message_type::TAKEN_BACK => {
                let (_, plies) = decode_byte_and_number(body)?;
                GatewayMessage::TakenBack { plies }
            }
            message_type::OPPONENT_GONE => {
                let (is_gone, seconds) = decode_byte_and_number(body)?;
                GatewayMessage::OpponentGone(if is_gone != 0 { Some(seconds) } else { None })
            }
            _ => return Err(MessageError::UnknownType(kind)),
        })
    }

    /// Writes the message as the payload of a data frame.
    pub fn encode(&self) -> Payload {
        let payload = Payload::truncating;
        match *self {
            GatewayMessage::Hello { version, capabilities } => {
                payload(&[message_type::HELLO, version, capabilities.0, 0])
            }
            GatewayMessage::GameStart { order, side, id } => {
                let GameOrder { flags, minutes, increment } = order;
                let side = side.map_or(UNKNOWN_SIDE, |side| side as u8);
                id.encode_after(&[message_type::GAME_START, flags.0, minutes, increment, side])
            }
            GatewayMessage::Move(mv) => mv.encode(message_type::MOVE),
            GatewayMessage::GameEnd { result, reason } => {
                payload(&[message_type::GAME_END, result as u8, reason as u8, 0])
            }
            GatewayMessage::Error { code, arguments: [first, second] } => {
                payload(&[message_type::ERROR, code as u8, first, second])
            }
            GatewayMessage::Pong(token) => payload(&[message_type::PONG, token, 0, 0]),
            GatewayMessage::Info { log, total } => {
                encode_byte_and_number(message_type::INFO, log as u8, total)
            }
            GatewayMessage::Clock { turn, white_seconds, black_seconds } => {
                // The C gateway sends the clocks, unlike other numbers, with the low byte first.
                let white = white_seconds.to_le_bytes();
                let black = black_seconds.to_le_bytes();
                payload(&[message_type::CLOCK, turn as u8, white[0], white[1], black[0], black[1]])
            }
            GatewayMessage::Chat { is_own_echo, text } => {
                let flags = if is_own_echo { OWN_ECHO_BIT } else { 0 };
                text.encode_after(&[message_type::CHAT, flags])
            }
            GatewayMessage::DrawOffers(offers) => offers.encode(message_type::DRAW_OFFERS),
            GatewayMessage::TakebackOffers(offers) => offers.encode(message_type::TAKEBACK_OFFERS),
            GatewayMessage::TakenBack { plies } => {
                encode_byte_and_number(message_type::TAKEN_BACK, 0, plies)
            }
            GatewayMessage::OpponentGone(seconds) => {
                let is_gone = u8::from(seconds.is_some());
                encode_byte_and_number(message_type::OPPONENT_GONE, is_gone, seconds.unwrap_or(0))
            }
        }
    }
}

/// Reads a body of one byte and a big-endian number.
fn decode_byte_and_number(body: &[u8]) -> Result<(u8, u16), MessageError> {
    let [byte, high, low] = first_bytes(body)?;
    Ok((byte, u16::from_be_bytes([high, low])))
}

fn encode_byte_and_number(message_type: u8, byte: u8, number: u16) -> Payload {
    let [high, low] = number.to_be_bytes();
    Payload::truncating(&[message_type, byte, high, low])
}
