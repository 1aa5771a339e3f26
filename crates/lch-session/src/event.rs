//! The events that go into a gateway, and the actions that come out.

use lch_wire::{GameResult, GatewayMessage, Payload, Reason, UserId};
use lichess_proto::{ApiError, Id, Request, Secret};

/// Identifies a console's connection. A gateway never uses an id twice.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ConsoleId(pub(crate) u64);

/// Identifies a request or a stream.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct CallId(pub(crate) u64);

/// An input for [`Gateway::handle`](crate::Gateway::handle).
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Event {
    /// A console has logged in.
    Login {
        /// The connection.
        console: ConsoleId,
        /// The user.
        user: UserId,
        /// The user's own token. With `None`, the gateway uses the shared token.
        token: Option<Secret>,
    },
    /// A console has sent a data frame with this payload.
    Message(ConsoleId, Payload),
    /// A connection has ended.
    Disconnected(ConsoleId),
    /// Lichess has answered an [`Action::Stream`] with a 2xx status.
    Opened(CallId),
    /// A line has arrived on a stream.
    Line(CallId, Vec<u8>),
    /// A call or a stream has ended. `Ok` holds the reply's body, which is empty for a stream.
    Ended(CallId, Result<Vec<u8>, ApiError>),
    /// The time from [`Gateway::poll_timeout`](crate::Gateway::poll_timeout) has come.
    Timeout,
}

/// What the caller must do, from [`Gateway::poll_action`](crate::Gateway::poll_action).
#[derive(Clone, Debug)]
pub enum Action {
    /// Send this message to a console, in a data frame.
    Send(ConsoleId, GatewayMessage),
    /// Send this request to Lichess, and report the result as one [`Event::Ended`].
    Call {
        /// The id to put into the event.
        call: CallId,
        /// The token for the `Authorization` header.
        token: Option<Secret>,
        /// What to send.
        request: Request,
    },
    /// Open this stream. Report [`Event::Opened`] if it opens, then each [`Event::Line`], and
    /// finally [`Event::Ended`].
    Stream {
        /// The id to put into the stream's events.
        call: CallId,
        /// The token for the `Authorization` header.
        token: Secret,
        /// What to send.
        request: Request,
    },
    /// Close this stream. The gateway ignores any later events of it.
    Close(CallId),
    /// Store [`Gateway::seats`](crate::Gateway::seats), which has changed.
    SaveSeats,
    /// Log or count this, if you like.
    Notify(Notice),
}

/// Information for a log or for metrics. It needs no answer.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Notice {
    /// A console has started or resumed a game.
    GameStarted {
        /// Who plays.
        user: UserId,
        /// The game.
        game: Id,
        /// Whether the game was running before the login.
        is_resumed: bool,
    },
    /// A game is over, or can no longer be followed.
    GameEnded {
        /// Who played.
        user: UserId,
        /// The game.
        game: Id,
        /// The result for that user.
        result: GameResult,
        /// Why the game ended.
        reason: Reason,
    },
    /// Lichess has refused a request, or not answered it.
    RequestFailed {
        /// The request's method and path.
        request: String,
        /// What went wrong.
        cause: ApiError,
    },
    /// A game's stream has failed, and will be opened again.
    StreamLost {
        /// The game.
        game: Id,
    },
}
