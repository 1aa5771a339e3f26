//! Shares one engine among clients. To each client it looks like an engine of its own.
//!
//! A client's commands are filtered into steps, which wait in one queue. Any accepted command
//! except `stop` and `ponderhit` takes the engine over. The other client's search is stopped, and
//! that client gets its last lines. Before the next `isready` or `go`, the engine gets
//! `ucinewgame` and the new client's options.

mod clients;
mod engine;
mod event;
mod session;

use std::{
    collections::VecDeque,
    time::{Duration, Instant},
};

pub use clients::{ClientId, ConnectError, MAX_CLIENTS, MAX_SESSIONS};
use clients::{Clients, NewConnection};
use engine::{EngineState, RunningEngine};
pub use event::{Action, Activity, Event, StopReason};
use session::{NO_MOVE, Step};

use crate::{Command, Output, ParseCommandError, Policy, Refusal, refusal::info_string};

/// With this many steps waiting, [`Arbiter::has_room`] is false.
const MAX_WAITING_STEPS: usize = 256;
/// An engine that fails twice within this time is not restarted until a client needs it.
const REPEATED_CRASH_WINDOW: Duration = Duration::from_secs(10);

/// How long an [`Arbiter`] waits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Timeouts {
    /// The time that the engine has to answer `stop` or `isready`.
    pub answer: Duration,
    /// The time after which an unused engine is stopped, to free its memory. `None` is never.
    pub idle: Option<Duration>,
}

impl Default for Timeouts {
    /// Twenty seconds to answer, which is enough to clear a very large hash, and no idle limit.
    fn default() -> Timeouts {
        Timeouts { answer: Duration::from_secs(20), idle: None }
    }
}

/// Filters the commands of clients, and shares one engine among them. Every `go` gets exactly one
/// `bestmove`, on the connection that sent it.
///
/// The [crate's first page](crate) has an example.
#[derive(Debug)]
pub struct Arbiter {
    policy: Policy,
    timeouts: Timeouts,
    clients: Clients,
    queue: VecDeque<(ClientId, Step)>,
    engine: EngineState,
    last_crash: Option<Instant>,
    actions: VecDeque<Action>,
}

impl Arbiter {
    /// An arbiter whose engine has just started.
    pub fn new(now: Instant, policy: Policy, timeouts: Timeouts) -> Arbiter {
        Arbiter {
            engine: EngineState::Running(RunningEngine::new(now, &policy)),
            policy,
            timeouts,
            clients: Clients::default(),
            queue: VecDeque::new(),
            last_crash: None,
            actions: VecDeque::new(),
        }
    }

    /// Call this for each new connection, and then poll as after [`handle`](Arbiter::handle).
    ///
    /// If `session` is a known name, the connection gets that session's options and position, and
    /// the session's earlier connection is closed.
    pub fn connect(&mut self, now: Instant, session: &str) -> Result<ClientId, ConnectError> {
        let NewConnection { client, replaced } = self.clients.connect(session, &self.policy)?;
        if let Some(replaced) = replaced {
            self.actions.push_back(Action::Close(replaced));
        }
        self.run_queue(now);
        Ok(client)
    }

    /// Call this for every message and disconnection of a client, for every line from the engine,
    /// when the engine starts or fails, and when the timeout is reached. `now` must never go back.
    ///
    /// Afterwards, call [`poll_action`](Arbiter::poll_action) until it returns `None`. Then call
    /// [`poll_timeout`](Arbiter::poll_timeout) and [`has_room`](Arbiter::has_room), which may have
    /// changed. Messages from a connection that has ended are ignored.
    pub fn handle(&mut self, now: Instant, event: Event) {
        match event {
            Event::Message(client, message) => self.handle_message(now, client, &message),
            Event::Disconnected(client) => {
                if let Some(session) = self.clients.connected(client) {
                    session.is_connected = false;
                }
            }
            Event::Engine(output) => {
                if let EngineState::Running(engine) = &mut self.engine
                    && let Some(client) = engine.receive(now, &output)
                {
                    self.send_to_client(client, [output]);
                }
            }
            Event::EngineLost(cause) => self.handle_engine_failure(now, &cause),
            Event::EngineStarted(Ok(())) => {
                self.engine = EngineState::Running(RunningEngine::new(now, &self.policy))
            }
            Event::EngineStarted(Err(cause)) => self.fail_waiting_steps(&cause),
            Event::Timeout => self.handle_timeout(now),
        }
        self.run_queue(now);
    }

    /// The next thing to do. Do the actions in the order in which they come.
    pub fn poll_action(&mut self) -> Option<Action> {
        self.actions.pop_front()
    }

    /// When to call [`handle`](Arbiter::handle) with [`Event::Timeout`], if at all.
    pub fn poll_timeout(&self) -> Option<Instant> {
        self.deadline().map(|deadline| deadline.at)
    }

    /// Whether the queue can take more messages. While this is false, do not read from the clients,
    /// but pass on all other events. Those make it true again.
    pub fn has_room(&self) -> bool {
        let unanswered = match &self.engine {
            EngineState::Running(engine) => engine.clients_awaiting_readyok().len(),
            EngineState::Stopped | EngineState::Starting => 0,
        };
        self.queue.len() + unanswered < MAX_WAITING_STEPS
    }

    /// What each session is doing, oldest connection first.
    pub fn sessions(&self) -> Vec<Activity> {
        let searcher = match &self.engine {
            EngineState::Running(engine) => engine.searcher(),
            EngineState::Stopped | EngineState::Starting => None,
        };
        let activities = self.clients.iter().map(|(client, session)| {
            if !session.is_connected {
                Activity::Away
            } else if searcher == Some(client) {
                Activity::Searching
            } else {
                Activity::Connected
            }
        });
        activities.collect()
    }

    fn handle_message(&mut self, now: Instant, client: ClientId, message: &str) {
        let Some(session) = self.clients.connected(client) else { return };
        let steps = if message.trim().contains(['\n', '\r']) {
            vec![session.state.refuse_line(message, Refusal::LineBreak)]
        } else {
            match message.parse() {
                Err(ParseCommandError::Empty) => return,
                Err(cause) => vec![session.state.refuse_line(message, cause.into())],
                Ok(command @ (Command::Stop | Command::PonderHit)) => {
                    self.stop_or_ponderhit(now, client, command);
                    return;
                }
                Ok(command) => session.state.handle_command(&self.policy, command),
            }
        };
        self.queue.extend(steps.into_iter().map(|step| (client, step)));
    }

    /// These two commands affect only the client's own searches, both running and waiting.
    fn stop_or_ponderhit(&mut self, now: Instant, client: ClientId, command: Command) {
        for (_, step) in self.queue.iter_mut().filter(|(owner, _)| *owner == client) {
            if let Step::Search { go, is_stopped, .. } = step {
                go.ponder = false;
                *is_stopped |= command == Command::Stop;
            }
        }
        if let EngineState::Running(engine) = &mut self.engine
            && engine.searcher() == Some(client)
        {
            let to_engine =
                if command == Command::Stop { engine.stop(now) } else { engine.ponderhit() };
            self.actions.extend(to_engine.map(Action::ToEngine));
        }
    }

    /// Stops a search whose client has left, and does steps until one has to wait.
    fn run_queue(&mut self, now: Instant) {
        if let EngineState::Running(engine) = &mut self.engine
            && let Some(searcher) = engine.searcher()
            && self.clients.connected(searcher).is_none()
        {
            self.actions.extend(engine.stop(now).map(Action::ToEngine));
        }
        while let Some((client, step)) = self.queue.pop_front() {
            if let Progress::MustWait(step) = self.try_step(now, client, step) {
                self.queue.push_front((client, step));
                break;
            }
        }
    }

    fn try_step(&mut self, now: Instant, client: ClientId, step: Step) -> Progress {
        let Some(session) = self.clients.connected(client) else { return Progress::Done };
        let session_id = session.id;
        if let EngineState::Running(engine) = &mut self.engine
            && let Some(searcher) = engine.searcher()
            && step.must_wait_for_search(searcher == client)
        {
            self.actions.extend(engine.stop(now).map(Action::ToEngine));
            return Progress::MustWait(step);
        }
        let commands = match (step, &mut self.engine) {
            (Step::TakeOver, _) => Vec::new(),
            (Step::Reply(lines) | Step::ReplyToGo(lines), _) => {
                self.send_to_client(client, lines);
                Vec::new()
            }
            (Step::IsReady(setup), EngineState::Running(engine)) => {
                engine.isready(now, client, session_id, setup)
            }
            (Step::Search { setup, position, go, is_stopped }, EngineState::Running(engine)) => {
                let mut commands = engine.prepare(session_id, setup);
                commands.extend([*position, engine.go(now, client, *go)]);
                if is_stopped {
                    commands.extend(engine.stop(now));
                }
                commands
            }
            (step, EngineState::Stopped | EngineState::Starting) => {
                self.start_engine();
                return Progress::MustWait(step);
            }
        };
        self.actions.extend(commands.into_iter().map(Action::ToEngine));
        Progress::Done
    }

    fn send_to_client(&mut self, client: ClientId, lines: impl IntoIterator<Item = Output>) {
        if self.clients.connected(client).is_some() {
            self.actions.extend(lines.into_iter().map(|line| Action::ToClient(client, line)));
        }
    }

    fn deadline(&self) -> Option<Deadline> {
        let EngineState::Running(engine) = &self.engine else { return None };
        if let Some(since) = engine.waiting_since() {
            let at = since.checked_add(self.timeouts.answer)?;
            return Some(Deadline { at, reason: StopReason::Hung });
        }
        let at = engine.idle_since()?.checked_add(self.timeouts.idle?)?;
        Some(Deadline { at, reason: StopReason::Idle })
    }

    fn handle_timeout(&mut self, now: Instant) {
        let Some(Deadline { at, reason }) = self.deadline() else { return };
        if now < at {
            return;
        }
        self.actions.push_back(Action::StopEngine(reason));
        match reason {
            StopReason::Hung => self.handle_engine_failure(now, "it stopped answering"),
            StopReason::Idle => self.engine = EngineState::Stopped,
        }
    }

    fn start_engine(&mut self) {
        if matches!(self.engine, EngineState::Stopped) {
            self.engine = EngineState::Starting;
            self.actions.push_back(Action::StartEngine);
        }
    }

    /// Answers the clients that waited for the engine. The search is not run again, because it may
    /// have caused the failure.
    fn handle_engine_failure(&mut self, now: Instant, cause: &str) {
        let EngineState::Running(engine) = &self.engine else { return };
        let searcher = engine.searcher();
        let awaiting_readyok: Vec<_> = engine.clients_awaiting_readyok().collect();
        self.engine = EngineState::Stopped;
        if let Some(client) = searcher {
            let explanation = info_string(&format!("the engine failed and is restarted: {cause}"));
            self.send_to_client(client, [explanation, NO_MOVE]);
        }
        for client in awaiting_readyok {
            self.send_to_client(client, [Output::ReadyOk]);
        }
        let is_repeated = self.last_crash.is_some_and(|last| now < last + REPEATED_CRASH_WINDOW);
        self.last_crash = Some(now);
        if !is_repeated {
            self.start_engine();
        }
    }

    /// Answers each waiting `isready` and `go`, so that each does not cause another start.
    fn fail_waiting_steps(&mut self, cause: &str) {
        self.engine = EngineState::Stopped;
        for (_, step) in &mut self.queue {
            let answer = match step {
                Step::IsReady(_) => Output::ReadyOk,
                Step::Search { .. } => NO_MOVE,
                _ => continue,
            };
            let explanation = info_string(&format!("the engine does not start: {cause}"));
            *step = Step::Reply(vec![explanation, answer]);
        }
    }
}

/// When the engine must be stopped, and why.
struct Deadline {
    at: Instant,
    reason: StopReason,
}

/// The result of trying a step.
enum Progress {
    Done,
    /// The step waits for a search to end, or for the engine to start.
    MustWait(Step),
}
