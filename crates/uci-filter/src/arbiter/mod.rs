//! Sharing one engine among clients, each of which seems to have it alone.
//!
//! A client's commands are filtered into steps, which wait in one queue. Any accepted command but
//! `stop` takes the engine over: the search under way is stopped, its owner gets its last lines,
//! and the engine gets `ucinewgame` and the newcomer's options.

mod clients;
mod engine;
mod event;
mod session;

use std::{
    collections::VecDeque,
    time::{Duration, Instant},
};

use clients::Clients;
pub use clients::{ClientId, ConnectError, MAX_CLIENTS, MAX_SESSIONS};
use engine::{Lent, State};
pub use event::{Action, Activity, Event, StopReason};
use session::{NO_MOVE, Step};

use crate::{Command, Output, ParseCommandError, Policy, Refusal, refusal::note};

/// With this many steps waiting, the arbiter asks for a pause in the input.
const MAX_WAITING: usize = 256;
/// An engine that dies again within this time is not restarted until somebody needs it.
const CRASH_LOOP: Duration = Duration::from_secs(10);

/// How long an [`Arbiter`] waits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Timeouts {
    /// For the answer to `stop` or `isready`.
    pub answer: Duration,
    /// Before it frees the memory of an unused engine.
    pub idle: Option<Duration>,
}

impl Default for Timeouts {
    /// Twenty seconds, in which even a very large hash is cleared, and no idle limit.
    fn default() -> Timeouts {
        Timeouts { answer: Duration::from_secs(20), idle: None }
    }
}

/// Filters what clients say, and shares one engine among them. Every `go` gets exactly one
/// `bestmove`, on the connection that sent it.
///
/// The [crate's first page](crate) has an example.
#[derive(Debug)]
pub struct Arbiter {
    policy: Policy,
    timeouts: Timeouts,
    clients: Clients,
    queue: VecDeque<(ClientId, Step)>,
    engine: State,
    last_crash: Option<Instant>,
    actions: VecDeque<Action>,
}

impl Arbiter {
    /// An arbiter whose engine has just started.
    pub fn new(now: Instant, policy: Policy, timeouts: Timeouts) -> Arbiter {
        Arbiter {
            engine: State::Running(Lent::new(now, &policy)),
            policy,
            timeouts,
            clients: Clients::default(),
            queue: VecDeque::new(),
            last_crash: None,
            actions: VecDeque::new(),
        }
    }

    /// Admits a connection. If its session is known, it gets that session's options and position.
    pub fn connect(&mut self, now: Instant, session: &str) -> Result<ClientId, ConnectError> {
        let (client, replaced) = self.clients.connect(session, &self.policy)?;
        self.actions.extend(replaced.map(Action::Close));
        self.advance(now);
        Ok(client)
    }

    /// Takes an event.
    pub fn handle(&mut self, now: Instant, event: Event) {
        match event {
            Event::Message(client, message) => self.message(now, client, &message),
            Event::Disconnected(client) => {
                if let Some(session) = self.clients.connected(client) {
                    session.is_connected = false;
                }
            }
            Event::Engine(output) => {
                if let State::Running(engine) = &mut self.engine
                    && let Some(client) = engine.route(now, &output)
                {
                    self.tell(client, [output]);
                }
            }
            Event::EngineLost(cause) => self.lose_engine(now, &cause),
            Event::EngineStarted(Ok(())) => {
                self.engine = State::Running(Lent::new(now, &self.policy))
            }
            Event::EngineStarted(Err(cause)) => self.fail_waiting_steps(&cause),
            Event::Timeout => self.timeout(now),
        }
        self.advance(now);
    }

    /// The next thing to do.
    pub fn poll_action(&mut self) -> Option<Action> {
        self.actions.pop_front()
    }

    /// When to send [`Event::Timeout`].
    pub fn poll_timeout(&self) -> Option<Instant> {
        self.deadline().map(|(at, _)| at)
    }

    /// While this is false, hold back clients' messages. It turns true again without them.
    pub fn has_room(&self) -> bool {
        let unanswered =
            if let State::Running(engine) = &self.engine { engine.unanswered() } else { 0 };
        self.queue.len() + unanswered < MAX_WAITING
    }

    /// The sessions, oldest connection first.
    pub fn sessions(&self) -> Vec<Activity> {
        let searcher =
            if let State::Running(engine) = &self.engine { engine.searcher() } else { None };
        let activity = |(client, session): (ClientId, &clients::Session)| match session.is_connected
        {
            true if searcher == Some(client) => Activity::Searching,
            true => Activity::Connected,
            false => Activity::Away,
        };
        self.clients.iter().map(activity).collect()
    }

    fn message(&mut self, now: Instant, client: ClientId, message: &str) {
        let Some(session) = self.clients.connected(client) else { return };
        let has_break = message.trim().contains(['\n', '\r']);
        let steps = match message.parse() {
            _ if has_break => vec![session.view.refuse(message, Refusal::LineBreak)],
            Err(ParseCommandError::Empty) => return,
            Err(cause) => vec![session.view.refuse(message, cause.into())],
            Ok(command @ (Command::Stop | Command::PonderHit)) => {
                return self.steer(now, client, command);
            }
            Ok(command) => session.view.take(&self.policy, command),
        };
        self.queue.extend(steps.into_iter().map(|step| (client, step)));
    }

    /// `stop` and `ponderhit` concern the client's own searches, running or waiting, and no other.
    fn steer(&mut self, now: Instant, client: ClientId, command: Command) {
        for (_, step) in self.queue.iter_mut().filter(|(owner, _)| *owner == client) {
            if let Step::Search { go, is_stopped, .. } = step {
                go.ponder = false;
                *is_stopped |= command == Command::Stop;
            }
        }
        if let State::Running(engine) = &mut self.engine
            && engine.searcher() == Some(client)
        {
            let passed =
                if command == Command::Stop { engine.stop(now) } else { engine.ponderhit() };
            self.actions.extend(passed.map(Action::ToEngine));
        }
    }

    fn advance(&mut self, now: Instant) {
        if let State::Running(engine) = &mut self.engine
            && engine.searcher().is_some_and(|client| self.clients.connected(client).is_none())
        {
            self.actions.extend(engine.stop(now).map(Action::ToEngine));
        }
        while let Some((client, step)) = self.queue.pop_front() {
            if let Some(blocked) = self.perform(now, client, step) {
                return self.queue.push_front((client, blocked));
            }
        }
    }

    /// Returns the step if it has to wait.
    fn perform(&mut self, now: Instant, client: ClientId, step: Step) -> Option<Step> {
        let identity = self.clients.connected(client)?.identity;
        if let State::Running(engine) = &mut self.engine
            && let Some(searcher) = engine.searcher()
            && step.must_follow_search(searcher == client)
        {
            self.actions.extend(engine.stop(now).map(Action::ToEngine));
            return Some(step);
        }
        let commands = match (step, &mut self.engine) {
            (Step::Claim, _) => Vec::new(),
            (Step::Reply(lines) | Step::ReplyToGo(lines), _) => {
                self.tell(client, lines);
                Vec::new()
            }
            (Step::IsReady(setup), State::Running(engine)) => {
                engine.is_ready(now, client, identity, setup)
            }
            (Step::Search { setup, position, go, is_stopped }, State::Running(engine)) => {
                let mut commands = engine.prepare(identity, setup);
                commands.extend([*position, engine.go(now, client, *go)]);
                commands.extend(is_stopped.then(|| engine.stop(now)).flatten());
                commands
            }
            (step, _) => {
                self.start_engine();
                return Some(step);
            }
        };
        self.actions.extend(commands.into_iter().map(Action::ToEngine));
        None
    }

    fn tell(&mut self, client: ClientId, lines: impl IntoIterator<Item = Output>) {
        if self.clients.connected(client).is_some() {
            self.actions.extend(lines.into_iter().map(|line| Action::ToClient(client, line)));
        }
    }

    fn deadline(&self) -> Option<(Instant, StopReason)> {
        let State::Running(engine) = &self.engine else { return None };
        match engine.waiting_since() {
            Some(since) => Some((since.checked_add(self.timeouts.answer)?, StopReason::Hung)),
            None => {
                Some((engine.idle_since()?.checked_add(self.timeouts.idle?)?, StopReason::Idle))
            }
        }
    }

    fn timeout(&mut self, now: Instant) {
        let Some((_, reason)) = self.deadline().filter(|&(at, _)| at <= now) else { return };
        self.actions.push_back(Action::StopEngine(reason));
        match reason {
            StopReason::Hung => self.lose_engine(now, "it stopped answering"),
            StopReason::Idle => self.engine = State::Stopped,
        }
    }

    fn start_engine(&mut self) {
        if matches!(self.engine, State::Stopped) {
            self.engine = State::Starting;
            self.actions.push_back(Action::StartEngine);
        }
    }

    /// What the engine owed is answered in its place. The search is not run again, since it may be
    /// what killed it.
    fn lose_engine(&mut self, now: Instant, cause: &str) {
        let State::Running(engine) = &self.engine else { return };
        let (searcher, awaiting_ready) = (engine.searcher(), engine.awaiting_ready());
        self.engine = State::Stopped;
        if let Some(client) = searcher {
            self.tell(
                client,
                [note(&format!("the engine failed and is restarted: {cause}")), NO_MOVE],
            );
        }
        awaiting_ready.into_iter().for_each(|client| self.tell(client, [Output::ReadyOk]));
        if self.last_crash.replace(now).is_none_or(|last| last + CRASH_LOOP <= now) {
            self.start_engine();
        }
    }

    fn fail_waiting_steps(&mut self, cause: &str) {
        self.engine = State::Stopped;
        for (_, step) in &mut self.queue {
            let answer = match step {
                Step::IsReady(_) => Output::ReadyOk,
                Step::Search { .. } => NO_MOVE,
                _ => continue,
            };
            *step = Step::Reply(vec![note(&format!("the engine does not start: {cause}")), answer]);
        }
    }
}

impl Step {
    fn must_follow_search(&self, is_own_search: bool) -> bool {
        match self {
            Step::Reply(_) => false,
            Step::ReplyToGo(_) => is_own_search,
            Step::Claim | Step::IsReady(_) => !is_own_search,
            Step::Search { .. } => true,
        }
    }
}
