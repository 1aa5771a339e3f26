//! The handles through which clients share the one engine.

mod event_loop;

use event_loop::EventLoop;
use service::Dependency;
use tokio::sync::{mpsc, oneshot};
use uci_filter::{
    Output,
    arbiter::{Activity, ClientId, ConnectError},
};

use crate::{engine_setup::EngineSetup, metrics::Metrics};

enum Request {
    Connect { session: String, reply: oneshot::Sender<Result<Client, ConnectError>> },
    Sessions { reply: oneshot::Sender<Vec<Activity>> },
    Disconnect(ClientId),
}

#[derive(Clone)]
pub(crate) struct SharedEngine {
    /// This needs no bound, since each connection has at most one request at a time.
    requests: mpsc::UnboundedSender<Request>,
    messages: mpsc::Sender<(ClientId, String)>,
}

/// One client's connection to the engine.
pub(crate) struct Client {
    pub(crate) sender: ClientSender,
    /// This closes when the client is replaced, or reads too slowly.
    pub(crate) lines: mpsc::Receiver<Output>,
}

/// Dropping this disconnects the client.
pub(crate) struct ClientSender {
    client: ClientId,
    engine: SharedEngine,
}

impl ClientSender {
    /// Waits while too many messages are queued for the engine.
    pub(crate) async fn send(&self, message: String) {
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
    pub(crate) async fn run<T>(
        setup: EngineSetup,
        metrics: Metrics,
        health: Dependency,
        serve: impl AsyncFnOnce(SharedEngine) -> T,
    ) -> T {
        let mut event_loop = EventLoop::new(setup, metrics, health);
        let outcome = tokio::select! {
            outcome = serve(event_loop.handle()) => outcome,
            never = event_loop.run() => match never {},
        };
        event_loop.stop().await;
        outcome
    }

    pub(crate) async fn connect(&self, session: &str) -> Result<Client, ConnectError> {
        let client = self.ask(|reply| Request::Connect { session: session.into(), reply }).await;
        client.unwrap_or(Err(ConnectError::Full))
    }

    pub(crate) async fn sessions(&self) -> Vec<Activity> {
        self.ask(|reply| Request::Sessions { reply }).await.unwrap_or_default()
    }

    /// Returns `None` when the program is ending.
    async fn ask<T>(&self, request: impl FnOnce(oneshot::Sender<T>) -> Request) -> Option<T> {
        let (reply, answer) = oneshot::channel();
        self.requests.send(request(reply)).ok()?;
        answer.await.ok()
    }
}
