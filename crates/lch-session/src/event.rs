//! What goes into a gateway, and what comes out.

use lch_wire::Payload;
use lch_wire::{GameResult, GatewayMessage, Reason, UserId};
use lichess_proto::{ApiError, Id, Request, Secret};

/// Names a connection. It is never used again.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ConsoleId(pub(crate) u64);

/// Names a request or a stream.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct CallId(pub(crate) u64);

/// Something that happened.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Event {
    /// A console has said who it is.
    Login {
        /// The connection.
        console: ConsoleId,
        /// Who is on it.
        user: UserId,
        /// The user's own. Without one, the shared token serves.
        token: Option<Secret>,
    },
    /// The payload of a data frame.
    Message(ConsoleId, Payload),
    /// A connection has ended.
    Disconnected(ConsoleId),
    /// A stream has been answered with success.
    Opened(CallId),
    /// A line of a stream.
    Line(CallId, Vec<u8>),
    /// The body of a call's reply, or nothing for a stream that the server has closed.
    Ended(CallId, Result<Vec<u8>, ApiError>),
    /// The time from [`Gateway::poll_timeout`](crate::Gateway::poll_timeout) has come.
    Timeout,
}

/// Something to do.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Action {
    /// Send this to a console, in a data frame.
    Send(ConsoleId, GatewayMessage),
    /// Send this, and answer with one `Event::Ended`.
    Call {
        /// To be named in the answer.
        call: CallId,
        /// For the `Authorization` header.
        token: Option<Secret>,
        /// What to send.
        request: Request,
    },
    /// Open this, and answer with `Event::Opened`, its lines, and at last `Event::Ended`.
    Stream {
        /// To be named in its events.
        call: CallId,
        /// For the `Authorization` header.
        token: Secret,
        /// What to send.
        request: Request,
    },
    /// Drop a stream. Its later events are ignored.
    Close(CallId),
    /// `Gateway::seats` has changed, and should be stored.
    SaveSeats,
    /// Tell the operator.
    Notify(Notice),
}

/// Something worth a line in a log.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Notice {
    /// A console has its board.
    GameStarted {
        /// Who plays.
        user: UserId,
        /// The game.
        game: Id,
        /// Whether it was running before the login.
        is_resumed: bool,
    },
    /// A game is over, or can no longer be followed.
    GameEnded {
        /// Who played.
        user: UserId,
        /// The game.
        game: Id,
        /// For that user.
        result: GameResult,
        /// How it ended.
        reason: Reason,
    },
    /// Lichess has refused a request, or not answered it.
    RequestFailed {
        /// Its method and path.
        request: String,
        /// What went wrong.
        cause: ApiError,
    },
    /// A game's stream is being opened again.
    StreamLost {
        /// The game.
        game: Id,
    },
}
