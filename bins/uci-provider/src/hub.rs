//! The task that pumps events between the arbiter, the engine and the clients.

use std::{collections::BTreeMap, future::pending, time::Instant};

use tokio::{
    sync::{mpsc, oneshot},
    task::JoinSet,
    time::sleep_until,
};
use tracing::{debug, info, warn};
use uci_engine::{Engine, EngineConfig, StartError, cli::explain_start};
use uci_filter::{
    Command, Output,
    arbiter::{Action, Activity, Arbiter, ClientId, ConnectError, Event, StopReason},
};

use crate::{
    machine::Loan,
    metrics::{Metrics, Part},
};

/// Lines that may wait for one client. It is dropped when they are full.
const MAX_QUEUED_LINES: usize = 2048;
/// Once fewer places than this are left, search reports are skipped: the next one outdates them.
const RESERVED_FOR_ANSWERS: usize = 1024;
const MAX_QUEUED_MESSAGES: usize = 64;

enum Call {
    Connect(String, oneshot::Sender<Result<Link, ConnectError>>),
    Sessions(oneshot::Sender<Vec<Activity>>),
    Leave(ClientId),
}

/// A handle to the hub.
#[derive(Clone)]
pub(crate) struct Hub {
    /// These are never held back. Each connection or request has at most one under way.
    calls: mpsc::UnboundedSender<Call>,
    messages: mpsc::Sender<(ClientId, String)>,
}

/// One client's connection. Dropping its `Voice` disconnects it.
pub(crate) struct Link {
    pub(crate) voice: Voice,
    /// It ends when the client is replaced or too slow.
    pub(crate) lines: mpsc::Receiver<Output>,
}

pub(crate) struct Voice {
    client: ClientId,
    hub: Hub,
}

impl Voice {
    /// Waits while the engine is behind.
    pub(crate) async fn say(&self, message: String) {
        // The hub ends only with the program.
        let _ = self.hub.messages.send((self.client, message)).await;
    }
}

impl Drop for Voice {
    fn drop(&mut self) {
        let _ = self.hub.calls.send(Call::Leave(self.client));
    }
}

impl Hub {
    /// Lends the engine while `user` runs, and then stops it.
    pub(crate) async fn run<T>(
        loan: Loan,
        metrics: Metrics,
        user: impl AsyncFnOnce(Hub) -> T,
    ) -> T {
        let (call_sender, calls) = mpsc::unbounded_channel();
        let (message_sender, messages) = mpsc::channel(MAX_QUEUED_MESSAGES);
        let hub = Hub { calls: call_sender, messages: message_sender };
        let mut pump = Pump {
            arbiter: Arbiter::new(Instant::now(), loan.policy, loan.timeouts),
            engine: Some(loan.engine),
            config: loan.config,
            starting: JoinSet::new(),
            clients: BTreeMap::new(),
            hub: hub.clone(),
            metrics,
            calls,
            messages,
        };
        let outcome = tokio::select! {
            outcome = user(hub) => outcome,
            never = pump.run() => match never {},
        };
        if let Some(engine) = pump.engine {
            engine.stop().await;
        }
        outcome
    }

    pub(crate) async fn connect(&self, session: &str) -> Result<Link, ConnectError> {
        self.ask(|reply| Call::Connect(session.into(), reply))
            .await
            .unwrap_or(Err(ConnectError::Full))
    }

    pub(crate) async fn sessions(&self) -> Vec<Activity> {
        self.ask(Call::Sessions).await.unwrap_or_default()
    }

    async fn ask<T>(&self, call: impl FnOnce(oneshot::Sender<T>) -> Call) -> Option<T> {
        let (reply, answer) = oneshot::channel();
        self.calls.send(call(reply)).ok()?;
        answer.await.ok()
    }
}

struct Pump {
    arbiter: Arbiter,
    engine: Option<Engine>,
    config: EngineConfig,
    starting: JoinSet<Result<Engine, uci_engine::Error>>,
    clients: BTreeMap<ClientId, mpsc::Sender<Output>>,
    hub: Hub,
    metrics: Metrics,
    calls: mpsc::UnboundedReceiver<Call>,
    messages: mpsc::Receiver<(ClientId, String)>,
}

impl Pump {
    async fn run(&mut self) -> std::convert::Infallible {
        loop {
            let commands = self.perform_actions();
            self.metrics.counts.clients.set(self.clients.len() as i64);
            if let Some(engine) = self.engine.as_mut().filter(|_| !commands.is_empty())
                && let Err(cause) = engine.send(&commands).await
            {
                let event = self.lose_engine(&cause);
                self.arbiter.handle(Instant::now(), event);
            } else if let Some(event) = self.next_event().await {
                self.arbiter.handle(Instant::now(), event);
            }
        }
    }

    async fn next_event(&mut self) -> Option<Event> {
        let deadline = self.arbiter.poll_timeout();
        let line = async {
            match &mut self.engine {
                Some(engine) => engine.receive().await,
                None => pending().await,
            }
        };
        tokio::select! {
            line = line => Some(line.map_or_else(|cause| self.lose_engine(&cause), Event::Engine)),
            Some((client, message)) = self.messages.recv(), if self.arbiter.has_room() => {
                Some(Event::Message(client, message))
            }
            Some(call) = self.calls.recv() => self.answer(call),
            Some(Ok(started)) = self.starting.join_next() => {
                let started = started.map_err(|cause| warn!("{}", explain_start(&StartError::new(&self.config.program, cause))));
                self.metrics.set_trouble(Part::Engine, started.is_err().then_some("the engine does not start"));
                let started = started.map(|engine| self.engine = Some(engine));
                // The cause may name paths, which are not for clients.
                Some(Event::EngineStarted(started.map_err(|_| "see the provider's log".into())))
            }
            () = sleep_until(deadline.unwrap_or_else(Instant::now).into()), if deadline.is_some() => {
                Some(Event::Timeout)
            }
        }
    }

    fn answer(&mut self, call: Call) -> Option<Event> {
        // If a caller has gone, its reply is dropped, and a link with it.
        match call {
            Call::Connect(session, reply) => drop(reply.send(self.connect(&session))),
            Call::Sessions(reply) => drop(reply.send(self.arbiter.sessions())),
            Call::Leave(client) => {
                self.clients.remove(&client);
                return Some(Event::Disconnected(client));
            }
        }
        None
    }

    fn connect(&mut self, session: &str) -> Result<Link, ConnectError> {
        let client = self.arbiter.connect(Instant::now(), session)?;
        let (sender, lines) = mpsc::channel(MAX_QUEUED_LINES);
        self.clients.insert(client, sender);
        Ok(Link { voice: Voice { client, hub: self.hub.clone() }, lines })
    }

    /// Returns the commands for the engine, to be written in one go.
    fn perform_actions(&mut self) -> Vec<Command> {
        let mut commands = Vec::new();
        while let Some(action) = self.arbiter.poll_action() {
            match action {
                Action::ToEngine(command) => {
                    self.metrics.counts.searches.inc_by(matches!(command, Command::Go(_)).into());
                    commands.push(command);
                }
                Action::ToClient(client, line) => self.deliver(client, line),
                Action::Close(client) => drop(self.clients.remove(&client)),
                Action::StartEngine => {
                    debug!("starting the engine");
                    let config = self.config.clone();
                    self.starting.spawn(async move { Engine::start(&config).await });
                }
                Action::StopEngine(reason) => {
                    match reason {
                        StopReason::Idle => info!("stopping the engine until it is needed again"),
                        _ => {
                            warn!("replacing the engine, which has stopped answering");
                            self.metrics.counts.engine_failures.inc();
                        }
                    }
                    self.engine = None;
                }
                _ => {}
            }
        }
        commands
    }

    fn deliver(&mut self, client: ClientId, line: Output) {
        let Some(queue) = self.clients.get(&client) else { return };
        self.metrics.counts.commands_refused.inc_by(line.refusal().is_some().into());
        let is_report = matches!(&line, Output::Info(info) if info.string.is_none());
        if is_report && queue.capacity() < RESERVED_FOR_ANSWERS {
            return;
        }
        if let Err(failure) = queue.try_send(line) {
            if matches!(failure, mpsc::error::TrySendError::Full(_)) {
                warn!("dropping a client that does not read");
                self.metrics.counts.clients_dropped.inc();
            }
            self.clients.remove(&client);
            self.arbiter.handle(Instant::now(), Event::Disconnected(client));
        }
    }

    fn lose_engine(&mut self, cause: &uci_engine::Error) -> Event {
        warn!("replacing the engine: {cause}");
        self.metrics.counts.engine_failures.inc();
        self.engine = None;
        Event::EngineLost("it crashed".into())
    }
}
