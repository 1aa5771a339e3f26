//! What goes into an arbiter, and what comes out.

use super::ClientId;
use crate::{Command, Output};

/// Something that happened. An error is its cause in words.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Event {
    /// A client sent this message.
    Message(ClientId, String),
    /// A client is gone.
    Disconnected(ClientId),
    /// The engine printed this.
    Engine(Output),
    /// The engine has died.
    EngineLost(String),
    /// The answer to [`Action::StartEngine`].
    EngineStarted(Result<(), String>),
    /// The time from [`Arbiter::poll_timeout`](super::Arbiter::poll_timeout) has come.
    Timeout,
}

/// Something to do.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Action {
    /// Write this to the engine.
    ToEngine(Command),
    /// Send this to a client.
    ToClient(ClientId, Output),
    /// Close this connection, whose session has connected again.
    Close(ClientId),
    /// Start the engine, with its presets.
    StartEngine,
    /// Kill the engine, for this reason.
    StopEngine(StopReason),
}

/// Why the engine is to be killed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum StopReason {
    /// It left `stop` or `isready` unanswered.
    Hung,
    /// Nobody has used it for a while.
    Idle,
}

/// What a session is doing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Activity {
    /// It has the engine.
    Searching,
    /// It is connected, and no search of its own runs.
    Connected,
    /// It is remembered, in case it connects again.
    Away,
}
