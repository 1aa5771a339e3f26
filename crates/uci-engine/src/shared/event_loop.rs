//! The loop between the arbiter, the engine and the clients.

use std::{collections::BTreeMap, convert::Infallible, future::pending, time::Instant};

use tokio::{
    sync::mpsc::{self, error::TrySendError},
    task::JoinSet,
    time::sleep_until,
};
use tracing::{debug, info, warn};
use uci_filter::{
    Command, Output,
    arbiter::{Action, Arbiter, ClientId, ConnectError, Event, StopReason},
};

use super::{Client, ClientSender, EngineSetup, Notice, Request, SharedEngine};
use crate::{Engine, EngineConfig, Error, StartError};

/// A client is dropped when this many lines wait for it.
const MAX_QUEUED_LINES: usize = 2048;
/// With less room than this, search reports are skipped. The next report replaces them anyway.
const RESERVED_FOR_ANSWERS: usize = 1024;
const MAX_QUEUED_MESSAGES: usize = 64;

pub(super) struct EventLoop<'a> {
    arbiter: Arbiter,
    engine: Option<Engine>,
    config: EngineConfig,
    starting: JoinSet<Result<Engine, Error>>,
    clients: BTreeMap<ClientId, mpsc::Sender<Output>>,
    handle: SharedEngine,
    requests: mpsc::UnboundedReceiver<Request>,
    messages: mpsc::Receiver<(ClientId, String)>,
    notify: &'a dyn Fn(Notice),
}

impl EventLoop<'_> {
    pub(super) fn new(setup: EngineSetup, notify: &dyn Fn(Notice)) -> EventLoop<'_> {
        let (request_sender, requests) = mpsc::unbounded_channel();
        let (message_sender, messages) = mpsc::channel(MAX_QUEUED_MESSAGES);
        EventLoop {
            arbiter: Arbiter::new(Instant::now(), setup.policy, setup.timeouts),
            engine: Some(setup.engine),
            config: setup.config,
            starting: JoinSet::new(),
            clients: BTreeMap::new(),
            handle: SharedEngine { requests: request_sender, messages: message_sender },
            requests,
            messages,
            notify,
        }
    }

    pub(super) fn handle(&self) -> SharedEngine {
        self.handle.clone()
    }

    pub(super) async fn run(&mut self) -> Infallible {
        loop {
            let commands = self.perform_actions();
            (self.notify)(Notice::Clients(self.clients.len()));
            let event = match self.send_to_engine(&commands).await {
                Ok(()) => self.next_event().await,
                Err(cause) => Some(self.engine_failed(&cause)),
            };
            if let Some(event) = event {
                self.arbiter.handle(Instant::now(), event);
            }
        }
    }

    pub(super) async fn stop(self) {
        if let Some(engine) = self.engine {
            engine.stop().await;
        }
    }

    /// Returns `None` if what has happened needs no event.
    async fn next_event(&mut self) -> Option<Event> {
        tokio::select! {
            line = next_line(&mut self.engine) => Some(self.engine_printed(line)),
            Some((client, message)) = self.messages.recv(), if self.arbiter.has_room() => {
                Some(Event::Message(client, message))
            }
            Some(request) = self.requests.recv() => self.answer(request),
            Some(Ok(started)) = self.starting.join_next() => Some(self.engine_started(started)),
            () = wait_until(self.arbiter.poll_timeout()) => Some(Event::Timeout),
        }
    }

    fn answer(&mut self, request: Request) -> Option<Event> {
        // If the caller has gone, the reply is dropped. For a `Client`, that disconnects it again.
        match request {
            Request::Connect { session, reply } => _ = reply.send(self.connect(&session)),
            Request::Sessions { reply } => _ = reply.send(self.arbiter.sessions()),
            Request::Disconnect(client) => {
                self.clients.remove(&client);
                return Some(Event::Disconnected(client));
            }
        }
        None
    }

    fn connect(&mut self, session: &str) -> Result<Client, ConnectError> {
        let client = self.arbiter.connect(Instant::now(), session)?;
        let (sender, lines) = mpsc::channel(MAX_QUEUED_LINES);
        self.clients.insert(client, sender);
        Ok(Client { sender: ClientSender { client, engine: self.handle() }, lines })
    }

    /// Returns the commands for the engine, so that they take only one write.
    fn perform_actions(&mut self) -> Vec<Command> {
        let mut commands = Vec::new();
        while let Some(action) = self.arbiter.poll_action() {
            match action {
                Action::ToEngine(command) => {
                    if matches!(command, Command::Go(_)) {
                        (self.notify)(Notice::SearchBegun);
                    }
                    commands.push(command);
                }
                Action::ToClient(client, line) => self.send_to_client(client, line),
                Action::Close(client) => _ = self.clients.remove(&client),
                Action::StartEngine => self.start_engine(),
                Action::StopEngine(reason) => self.stop_engine(reason),
            }
        }
        commands
    }

    fn send_to_client(&mut self, client: ClientId, line: Output) {
        let Some(queue) = self.clients.get(&client) else { return };
        if line.refusal().is_some() {
            (self.notify)(Notice::CommandRefused);
        }
        let is_report = matches!(&line, Output::Info(info) if info.string.is_none());
        if is_report && queue.capacity() < RESERVED_FOR_ANSWERS {
            return;
        }
        if let Err(failure) = queue.try_send(line) {
            if matches!(failure, TrySendError::Full(_)) {
                warn!("dropping a client that does not read");
                (self.notify)(Notice::ClientDropped);
            }
            self.clients.remove(&client);
            self.arbiter.handle(Instant::now(), Event::Disconnected(client));
        }
    }

    async fn send_to_engine(&mut self, commands: &[Command]) -> Result<(), Error> {
        match &mut self.engine {
            Some(engine) if !commands.is_empty() => engine.send(commands).await,
            _ => Ok(()),
        }
    }

    fn start_engine(&mut self) {
        debug!("starting the engine");
        let config = self.config.clone();
        self.starting.spawn(async move { Engine::start(&config).await });
    }

    fn stop_engine(&mut self, reason: StopReason) {
        if matches!(reason, StopReason::Idle) {
            info!("stopping the engine until it is needed again");
        } else {
            warn!("replacing the engine, which has stopped answering");
            (self.notify)(Notice::EngineFailed);
        }
        self.engine = None;
    }

    fn engine_started(&mut self, started: Result<Engine, Error>) -> Event {
        match started {
            Ok(engine) => {
                self.engine = Some(engine);
                (self.notify)(Notice::Started(Ok(())));
                Event::EngineStarted(Ok(()))
            }
            Err(cause) => {
                let error = StartError::new(&self.config.program, cause);
                (self.notify)(Notice::Started(Err(error)));
                // The cause may name paths, which clients must not see.
                Event::EngineStarted(Err("see the provider's log".into()))
            }
        }
    }

    fn engine_printed(&mut self, line: Result<Output, Error>) -> Event {
        match line {
            Ok(line) => Event::Engine(line),
            Err(cause) => self.engine_failed(&cause),
        }
    }

    fn engine_failed(&mut self, cause: &Error) -> Event {
        warn!("replacing the engine: {cause}");
        (self.notify)(Notice::EngineFailed);
        self.engine = None;
        Event::EngineLost("it crashed".into())
    }
}

async fn next_line(engine: &mut Option<Engine>) -> Result<Output, Error> {
    match engine {
        Some(engine) => engine.receive().await,
        None => pending().await,
    }
}

async fn wait_until(deadline: Option<Instant>) {
    match deadline {
        Some(deadline) => sleep_until(deadline.into()).await,
        None => pending().await,
    }
}
