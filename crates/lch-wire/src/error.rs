//! The errors that a gateway sends to a console.

use crate::{GatewayMessage, fields::byte_enum};

byte_enum! {
    /// The first byte of an error message. [`GatewayError`] also interprets the two arguments.
    #[non_exhaustive]
    ErrorCode {
        /// The gateway did not understand a message. The first argument is that message's type.
        Generic = 1,
        /// The gateway has no Lichess token for the user.
        NoToken = 2,
        /// A request to Lichess failed. The first argument is 1 for no usable reply, 2 for a
        /// refused token, 3 for a rate limit with its seconds in the second argument, and 4 for a
        /// refused request.
        LichessHttp = 3,
        /// The console is in a game, or has already asked for one.
        AlreadyGame = 4,
        /// The message needs a running game, and there is none.
        NoGame = 5,
        /// The move is illegal, or it is not the console's turn.
        BadMove = 6,
        /// The seek or the game's stream was closed, or another login has taken the game.
        RemoteClosed = 7,
        /// The time control is too fast. The first argument is the lowest allowed value of
        /// minutes + 2/3 of the increment.
        TooFast = 8,
        /// A level, a time or an increment is above what Lichess offers.
        OutOfRange = 9,
        /// An offer, or an answer to one, has no effect. The first argument is 1 if Lichess has
        /// ignored it, 2 if it is too early, with the plies to wait in the second argument, 3 for a
        /// draw against the computer, 4 if the same offer is open, and 5 if none is open.
        OfferRefused = 10,
        /// A game can be claimed only on the opponent's turn.
        MoveBeforeClaim = 11,
    }
}

/// The first argument of [`ErrorCode::LichessHttp`].
mod http_failure {
    pub(super) const UNAVAILABLE: u8 = 1;
    pub(super) const TOKEN_REFUSED: u8 = 2;
    pub(super) const RATE_LIMITED: u8 = 3;
    pub(super) const REQUEST_REFUSED: u8 = 4;
}

/// The first argument of [`ErrorCode::OfferRefused`].
mod offer_failure {
    pub(super) const IGNORED: u8 = 1;
    pub(super) const TOO_EARLY: u8 = 2;
    pub(super) const COMPUTER: u8 = 3;
    pub(super) const ALREADY_OPEN: u8 = 4;
    pub(super) const NONE_OPEN: u8 = 5;
}

/// The meaning of a [`GatewayMessage::Error`]: its code and its arguments as one value.
///
/// ```
/// use lch_wire::{GatewayError, GatewayMessage};
///
/// let error = GatewayError::RateLimited { wait_seconds: 60 };
/// let message = GatewayMessage::from(error);
/// assert_eq!(*message.encode(), [0x85, 3, 3, 60]);
/// assert_eq!(message.as_error(), Some(error));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum GatewayError {
    /// The gateway did not understand a message.
    UnknownMessage {
        /// The first byte of that message.
        message_type: u8,
    },
    /// The gateway has no Lichess token for the user.
    NoToken,
    /// A request to Lichess got no usable reply.
    LichessUnavailable,
    /// Lichess does not accept the user's token.
    TokenRefused,
    /// Lichess or the gateway has had too many requests.
    RateLimited {
        /// How long to wait before trying again.
        wait_seconds: u8,
    },
    /// Lichess refused a request, and would refuse it again.
    RequestRefused,
    /// The console is in a game, or has already asked for one.
    AlreadyInGame,
    /// The message needs a running game, and there is none.
    NoGame,
    /// The move is illegal, or it is not the console's turn.
    BadMove,
    /// The seek or the game's stream was closed, or another login has taken the game.
    RemoteClosed,
    /// The time control is too fast.
    TooFast {
        /// The lowest allowed value of minutes + 2/3 of the increment.
        min_minutes: u8,
    },
    /// A level, a time or an increment is above what Lichess offers.
    OutOfRange,
    /// Lichess has ignored an offer, for example because a player allows no takebacks.
    OfferIgnored,
    /// The game is too short for this offer, or the player's last draw offer is too recent.
    OfferTooEarly {
        /// How many more plies must be played first.
        wait_plies: u8,
    },
    /// The computer takes no draw offers.
    NoDrawWithComputer,
    /// The player's offer of the same kind is still open.
    OfferAlreadyOpen,
    /// There is no offer to accept or decline.
    NoOpenOffer,
    /// A game can be claimed only on the opponent's turn.
    MoveBeforeClaim,
}

impl From<GatewayError> for GatewayMessage {
    fn from(error: GatewayError) -> GatewayMessage {
        use ErrorCode::{LichessHttp, OfferRefused};
        let (code, arguments) = match error {
            GatewayError::UnknownMessage { message_type } => {
                (ErrorCode::Generic, [message_type, 0])
            }
            GatewayError::NoToken => (ErrorCode::NoToken, [0, 0]),
            GatewayError::LichessUnavailable => (LichessHttp, [http_failure::UNAVAILABLE, 0]),
            GatewayError::TokenRefused => (LichessHttp, [http_failure::TOKEN_REFUSED, 0]),
            GatewayError::RateLimited { wait_seconds } => {
                (LichessHttp, [http_failure::RATE_LIMITED, wait_seconds])
            }
            GatewayError::RequestRefused => (LichessHttp, [http_failure::REQUEST_REFUSED, 0]),
            GatewayError::AlreadyInGame => (ErrorCode::AlreadyGame, [0, 0]),
            GatewayError::NoGame => (ErrorCode::NoGame, [0, 0]),
            GatewayError::BadMove => (ErrorCode::BadMove, [0, 0]),
            GatewayError::RemoteClosed => (ErrorCode::RemoteClosed, [0, 0]),
            GatewayError::TooFast { min_minutes } => (ErrorCode::TooFast, [min_minutes, 0]),
            GatewayError::OutOfRange => (ErrorCode::OutOfRange, [0, 0]),
            GatewayError::OfferIgnored => (OfferRefused, [offer_failure::IGNORED, 0]),
            GatewayError::OfferTooEarly { wait_plies } => {
                (OfferRefused, [offer_failure::TOO_EARLY, wait_plies])
            }
            GatewayError::NoDrawWithComputer => (OfferRefused, [offer_failure::COMPUTER, 0]),
            GatewayError::OfferAlreadyOpen => (OfferRefused, [offer_failure::ALREADY_OPEN, 0]),
            GatewayError::NoOpenOffer => (OfferRefused, [offer_failure::NONE_OPEN, 0]),
            GatewayError::MoveBeforeClaim => (ErrorCode::MoveBeforeClaim, [0, 0]),
        };
        GatewayMessage::Error { code, arguments }
    }
}

impl GatewayMessage {
    /// Interprets an error message. Returns `None` for any other message. An unknown kind of failed
    /// request is read as [`GatewayError::LichessUnavailable`], and an unknown kind of refused offer
    /// as [`GatewayError::OfferIgnored`].
    pub fn as_error(&self) -> Option<GatewayError> {
        let GatewayMessage::Error { code, arguments: [first, second] } = *self else {
            return None;
        };
        Some(match code {
            ErrorCode::Generic => GatewayError::UnknownMessage { message_type: first },
            ErrorCode::NoToken => GatewayError::NoToken,
            ErrorCode::LichessHttp => match first {
                http_failure::TOKEN_REFUSED => GatewayError::TokenRefused,
                http_failure::RATE_LIMITED => GatewayError::RateLimited { wait_seconds: second },
                http_failure::REQUEST_REFUSED => GatewayError::RequestRefused,
                _ => GatewayError::LichessUnavailable,
            },
            ErrorCode::AlreadyGame => GatewayError::AlreadyInGame,
            ErrorCode::NoGame => GatewayError::NoGame,
            ErrorCode::BadMove => GatewayError::BadMove,
            ErrorCode::RemoteClosed => GatewayError::RemoteClosed,
            ErrorCode::TooFast => GatewayError::TooFast { min_minutes: first },
            ErrorCode::OutOfRange => GatewayError::OutOfRange,
            ErrorCode::OfferRefused => match first {
                offer_failure::TOO_EARLY => GatewayError::OfferTooEarly { wait_plies: second },
                offer_failure::COMPUTER => GatewayError::NoDrawWithComputer,
                offer_failure::ALREADY_OPEN => GatewayError::OfferAlreadyOpen,
                offer_failure::NONE_OPEN => GatewayError::NoOpenOffer,
                _ => GatewayError::OfferIgnored,
            },
            ErrorCode::MoveBeforeClaim => GatewayError::MoveBeforeClaim,
        })
    }
}
