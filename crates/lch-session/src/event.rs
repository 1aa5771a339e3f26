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
#[allow(missing_docs)]
pub enum Event {
    /// `token` is the user's own, if there is one.
    Login {
        console: ConsoleId,
        user: UserId,
        token: Option<Secret>,
    },
    /// The payload of a data frame.
    Message(ConsoleId, Payload),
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
#[allow(missing_docs)]
pub enum Action {
    Send(ConsoleId, GatewayMessage),
    /// Send this, and answer with one `Event::Ended`.
    Call {
        call: CallId,
        token: Option<Secret>,
        request: Request,
    },
    /// Open this, and answer with `Event::Opened`, its lines, and at last `Event::Ended`.
    Stream {
        call: CallId,
        token: Secret,
        request: Request,
    },
    /// Drop a stream. Its later events are ignored.
    Close(CallId),
    /// `Gateway::seats` has changed, and should be stored.
    SaveSeats,
    Notify(Notice),
}

/// Something worth a line in a log.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[allow(missing_docs)]
pub enum Notice {
    GameStarted {
        user: UserId,
        game: Id,
        is_resumed: bool,
    },
    GameEnded {
        user: UserId,
        game: Id,
        result: GameResult,
        reason: Reason,
    },
    /// `request` is a method and a path.
    RequestFailed {
        request: String,
        cause: ApiError,
    },
    StreamLost {
        game: Id,
    },
}
