//! One engine for many boards, through the arbiter of `uci-filter` and a WebSocket for each.

mod event_loop;
mod socket;

use event_loop::EventLoop;
use tokio::sync::{mpsc, oneshot};
use uci_filter::{
    Output, Policy,
    arbiter::{Activity, ClientId, ConnectError, Timeouts},
};

use crate::{Engine, EngineConfig, StartError};

/// A running engine, with what is needed to share it and to start it again.
#[derive(Debug)]
#[non_exhaustive]
pub struct EngineSetup {
    /// The first process.
    pub engine: Engine,
    /// How it was started.
    pub config: EngineConfig,
    /// What clients may ask of it.
    pub policy: Policy,
    /// When it is replaced or stopped.
    pub timeouts: Timeouts,
}

impl EngineSetup {
    /// A setup with the default timeouts.
    pub fn new(engine: Engine, config: EngineConfig, policy: Policy) -> EngineSetup {
        EngineSetup { engine, config, policy, timeouts: Timeouts::default() }
    }
}

/// What a [`SharedEngine`] reports, for metrics and health.
#[derive(Debug)]
#[non_exhaustive]
pub enum Notice {
    /// So many clients are connected now.
    Clients(usize),
    /// The engine has got a `go`.
    SearchBegun,
    /// A client's command was not passed on.
    CommandRefused,
    /// A client did not read its lines, and was disconnected.
    ClientDropped,
    /// The engine has crashed or hung, and is replaced.
    EngineFailed,
    /// The outcome of starting it again.
    Started(Result<(), StartError>),
}

#[derive(Debug)]
enum Request {
    Connect { session: String, reply: oneshot::Sender<Result<Client, ConnectError>> },
    Sessions { reply: oneshot::Sender<Vec<Activity>> },
    Disconnect(ClientId),
}

/// The handle through which clients reach the engine.
#[derive(Clone, Debug)]
pub struct SharedEngine {
    /// This needs no bound, since each connection has at most one request at a time.
    requests: mpsc::UnboundedSender<Request>,
    messages: mpsc::Sender<(ClientId, String)>,
}

/// One client's connection to the engine.
#[derive(Debug)]
#[non_exhaustive]
pub struct Client {
    /// The way to the engine.
    pub sender: ClientSender,
    /// This closes when the client is replaced, or reads too slowly.
    pub lines: mpsc::Receiver<Output>,
}

/// Dropping this disconnects the client.
#[derive(Debug)]
pub struct ClientSender {
    client: ClientId,
    engine: SharedEngine,
}

impl ClientSender {
    /// Waits while too many messages are queued for the engine.
    pub async fn send(&self, message: String) {
        // This fails only when the program is ending.
        let _ = self.engine.messages.send((self.client, message)).await;
    }
}

impl Drop for ClientSender {
    fn drop(&mut self) {
        let _ = self.engine.requests.send(Request::Disconnect(self.client));
    }
}

impl SharedEngine {
    /// Shares the engine for as long as `serve` runs, and then stops it.
    pub async fn run<T>(
        setup: EngineSetup,
        notify: impl Fn(Notice),
        serve: impl AsyncFnOnce(SharedEngine) -> T,
    ) -> T {
        let mut event_loop = EventLoop::new(setup, &notify);
        let outcome = tokio::select! {
            outcome = serve(event_loop.handle()) => outcome,
            never = event_loop.run() => match never {},
        };
        event_loop.stop().await;
        outcome
    }

    /// A session that comes again gets its options back, and replaces its earlier connection.
    pub async fn connect(&self, session: &str) -> Result<Client, ConnectError> {
        let client = self.ask(|reply| Request::Connect { session: session.into(), reply }).await;
        client.unwrap_or(Err(ConnectError::Full))
    }

    /// For each session, `searching`, `away` or `connected`. The names are left out, since whoever
    /// knows one can take its session.
    pub async fn sessions(&self) -> Vec<&'static str> {
        let word = |activity| match activity {
            Activity::Searching => "searching",
            Activity::Away => "away",
            _ => "connected",
        };
        let sessions = self.ask(|reply| Request::Sessions { reply }).await;
        sessions.into_iter().flatten().map(word).collect()
    }

    /// Returns `None` when the program is ending.
    async fn ask<T>(&self, request: impl FnOnce(oneshot::Sender<T>) -> Request) -> Option<T> {
        let (reply, answer) = oneshot::channel();
        self.requests.send(request(reply)).ok()?;
        answer.await.ok()
    }
}
