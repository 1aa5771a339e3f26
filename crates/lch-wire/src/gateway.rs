//! What a gateway says.

use crate::{
    Capabilities, ChatText, GameFlags, GameOrder, InlineBytes, MessageError, Move, Payload, Side,
    fields::{code, fields},
};

/// Lichess's name for a game, which is also the path of its page.
pub type GameId = InlineBytes<8>;

code! {
    /// How a game ended, for the console's player.
    GameResult { Unknown = 0, Win = 1, Loss = 2, Draw = 3, Aborted = 4, }
}

code! {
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
        /// A player left. A console without [`Capabilities::OPPONENT_GONE`] is told `Timeout`.
        Left = 11,
    }
}

code! {
    /// What went wrong.
    #[non_exhaustive]
    ErrorCode {
        /// The first argument is the type of the message that was not understood.
        Generic = 1,
        NoToken = 2,
        /// The first argument is 1 for a failure, 2 for a refused token, 3 for a rate limit with
        /// its seconds in the second argument, and 4 for a refused request.
        LichessHttp = 3,
        AlreadyGame = 4,
        NoGame = 5,
        BadMove = 6,
        RemoteClosed = 7,
        /// The first argument is the least that minutes + 2/3 of the increment may come to.
        TooFast = 8,
        /// A level, a time or an increment is above what Lichess offers.
        OutOfRange = 9,
    }
}

code! {
    /// One of a game's two logs.
    #[non_exhaustive]
    Log { None = 0, Moves = 1, Chat = 2, }
}

/// Who has an offer standing.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Offers {
    /// The other player has.
    pub opponent: bool,
    /// The console's player has.
    pub own: bool,
}

/// A message from the gateway. The last four go only to a console that has asked for their
/// [`Capabilities`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum GatewayMessage {
    /// The answer to a login, and to the console's `Hello`.
    Hello {
        /// The version in use.
        version: u8,
        /// All that the gateway has, whether asked for or not.
        capabilities: Capabilities,
    },
    /// The board is at the starting position.
    GameStart {
        /// The game's terms.
        order: GameOrder,
        /// The console's side.
        side: Option<Side>,
        /// The game.
        id: GameId,
    },
    /// The opponent's move, or either side's in a history window or a resumed game.
    Move(Move),
    /// The game is over.
    GameEnd {
        /// For the console's player.
        result: GameResult,
        /// How it ended.
        reason: Reason,
    },
    /// Something asked for has not been done.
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
        /// Which log.
        log: Log,
        /// The entries in all of it.
        total: u16,
    },
    /// It comes with every change in the game.
    Clock {
        /// The side to move.
        turn: Side,
        /// White's time left.
        white_seconds: u16,
        /// Black's time left.
        black_seconds: u16,
    },
    /// It is written at its full 63 bytes, and read trimmed too.
    Chat {
        /// Whether the console itself said it.
        is_own_echo: bool,
        /// The speaker's name, a colon and the words.
        text: ChatText,
    },
    /// Who offers a draw now.
    DrawOffers(Offers),
    /// Who asks for a takeback now.
    TakebackOffers(Offers),
    /// The game is back at this many plies.
    TakenBack {
        /// The moves that remain.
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
        let (&kind, rest) = payload.split_first().ok_or(MessageError::TooShort)?;
        let [a, b, c] = match kind {
            0x89 => {
                let [flags, len] = fields(rest)?;
                return Ok(GatewayMessage::Chat {
                    is_own_echo: flags & 1 != 0,
                    text: ChatText::counted(len, &rest[2..]),
                });
            }
            0x81..=0x8d => fields(rest)?,
            _ => return Err(MessageError::UnknownType(kind)),
        };
        let offers = Offers { opponent: a & 1 != 0, own: a & 2 != 0 };
        Ok(match kind {
            0x81 => GatewayMessage::Hello { version: a, capabilities: Capabilities(b) },
            0x82 => {
                let [_, _, _, side, len, id @ ..] = fields::<13>(rest)?;
                let order = GameOrder { flags: GameFlags(a), minutes: b, increment: c };
                GatewayMessage::GameStart {
                    order,
                    side: Side::decode(side).ok(),
                    id: GameId::counted(len, &id),
                }
            }
            0x83 => GatewayMessage::Move(Move::decode([a, b, c])?),
            0x84 => GatewayMessage::GameEnd {
                result: GameResult::decode(a)?,
                reason: Reason::decode(b)?,
            },
            0x85 => GatewayMessage::Error { code: ErrorCode::decode(a)?, arguments: [b, c] },
            0x86 => GatewayMessage::Pong(a),
            0x87 => {
                GatewayMessage::Info { log: Log::decode(a)?, total: u16::from_be_bytes([b, c]) }
            }
            0x88 => {
                let [_, _, _, d, e] = fields(rest)?;
                let (white_seconds, black_seconds) =
                    (u16::from_le_bytes([b, c]), u16::from_le_bytes([d, e]));
                GatewayMessage::Clock { turn: Side::decode(a & 1)?, white_seconds, black_seconds }
            }
            0x8a => GatewayMessage::DrawOffers(offers),
            0x8b => GatewayMessage::TakebackOffers(offers),
            0x8c => GatewayMessage::TakenBack { plies: u16::from_be_bytes([b, c]) },
            _ => GatewayMessage::OpponentGone((a != 0).then(|| u16::from_be_bytes([b, c]))),
        })
    }

    /// The payload of a data frame.
    pub fn encode(&self) -> Payload {
        let counted = |kind, byte, count: u16| [kind, byte, (count >> 8) as u8, count as u8];
        let offered =
            |kind, Offers { opponent, own }| [kind, u8::from(opponent) | u8::from(own) << 1, 0, 0];
        Payload::truncating(&match *self {
            GatewayMessage::Hello { version, capabilities } => [0x81, version, capabilities.0, 0],
            GatewayMessage::GameStart { order, side, id } => {
                let side = side.map_or(0xff, |side| side as u8);
                return id.after(&[0x82, order.flags.0, order.minutes, order.increment, side]);
            }
            GatewayMessage::Move(mv) => mv.after(0x83),
            GatewayMessage::GameEnd { result, reason } => [0x84, result as u8, reason as u8, 0],
            GatewayMessage::Error { code, arguments: [a, b] } => [0x85, code as u8, a, b],
            GatewayMessage::Pong(token) => [0x86, token, 0, 0],
            GatewayMessage::Info { log, total } => counted(0x87, log as u8, total),
            GatewayMessage::Clock { turn, white_seconds, black_seconds } => {
                let ([a, b], [c, d]) = (white_seconds.to_le_bytes(), black_seconds.to_le_bytes());
                return Payload::truncating(&[0x88, turn as u8, a, b, c, d]);
            }
            GatewayMessage::Chat { is_own_echo, text } => {
                return text.after(&[0x89, is_own_echo.into()]);
            }
            GatewayMessage::DrawOffers(offers) => offered(0x8a, offers),
            GatewayMessage::TakebackOffers(offers) => offered(0x8b, offers),
            GatewayMessage::TakenBack { plies } => counted(0x8c, 0, plies),
            GatewayMessage::OpponentGone(seconds) => {
                counted(0x8d, seconds.is_some().into(), seconds.unwrap_or(0))
            }
        })
    }
}
