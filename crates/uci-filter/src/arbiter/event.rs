//! What goes into an arbiter, and what comes out.

use super::ClientId;
use crate::{Command, Output};

/// Something that happened. The text of an error is shown to the clients that it affects.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Event {
    /// A client sent this message.
    Message(ClientId, String),
    /// A client's connection has ended.
    Disconnected(ClientId),
    /// The engine printed this.
    Engine(Output),
    /// The engine has exited or cannot be reached, for this reason.
    EngineLost(String),
    /// The answer to [`Action::StartEngine`].
    EngineStarted(Result<(), String>),
    /// The time from [`Arbiter::poll_timeout`](super::Arbiter::poll_timeout) has come.
    Timeout,
}

/// Something that the caller must do.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Action {
    /// Write this to the engine.
    ToEngine(Command),
    /// Send this to a client.
    ToClient(ClientId, Output),
    /// Close this connection, whose session has connected again.
    Close(ClientId),
    /// Start the engine, set its presets, and answer with [`Event::EngineStarted`].
    StartEngine,
    /// Kill the engine, for this reason.
    StopEngine(StopReason),
}

/// Why the engine is to be killed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum StopReason {
    /// The engine did not answer `stop` or `isready` in time.
    Hung,
    /// Nobody has used it for a while.
    Idle,
}

/// What a session is doing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Activity {
    /// The engine is running its search.
    Searching,
    /// The session is connected, and no search of its own runs.
    Connected,
    /// The session is not connected. Its options and position are kept in case it connects again.
    Away,
}
