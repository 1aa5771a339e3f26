//! What the shared engine has been told, and which clients wait for its answers.

use std::{collections::VecDeque, time::Instant};

use super::{ClientId, clients::SessionId, session::Setup};
use crate::{Command, Go, Output, Policy, Setting};

#[derive(Debug)]
pub(super) enum EngineState {
    Stopped,
    Starting,
    Running(RunningEngine),
}

#[derive(Debug)]
pub(super) struct RunningEngine {
    options: Vec<Setting>,
    /// The session whose searches are in the hash table.
    last_session: Option<SessionId>,
    /// Whether a `ucinewgame` waits for the end of the search.
    has_postponed_new_game: bool,
    search: Option<Search>,
    unanswered_isready: VecDeque<SentIsReady>,
    last_used: Instant,
}

#[derive(Debug)]
struct SentIsReady {
    client: ClientId,
    sent_at: Instant,
}

#[derive(Debug)]
struct Search {
    client: ClientId,
    is_pondering: bool,
    stopped_at: Option<Instant>,
}

impl RunningEngine {
    pub(super) fn new(now: Instant, policy: &Policy) -> RunningEngine {
        RunningEngine {
            options: policy.at_start().to_vec(),
            last_session: None,
            has_postponed_new_game: false,
            search: None,
            unanswered_isready: VecDeque::new(),
            last_used: now,
        }
    }

    pub(super) fn searcher(&self) -> Option<ClientId> {
        self.search.as_ref().map(|search| search.client)
    }

    /// The client of each `isready` that the engine has not answered, oldest first.
    pub(super) fn clients_awaiting_readyok(&self) -> impl ExactSizeIterator<Item = ClientId> {
        self.unanswered_isready.iter().map(|sent| sent.client)
    }

    /// When the oldest unanswered `stop` or `isready` was sent.
    pub(super) fn waiting_since(&self) -> Option<Instant> {
        let stop = self.search.as_ref().and_then(|search| search.stopped_at);
        let isready = self.unanswered_isready.front().map(|sent| sent.sent_at);
        match (stop, isready) {
            (Some(stop), Some(isready)) => Some(stop.min(isready)),
            _ => stop.or(isready),
        }
    }

    pub(super) fn idle_since(&self) -> Option<Instant> {
        if self.search.is_none() { Some(self.last_used) } else { None }
    }

    /// The commands that give the engine a session's options. No search may be running.
    pub(super) fn prepare(&mut self, session_id: SessionId, setup: Setup) -> Vec<Command> {
        let mut commands = Vec::new();
        let is_takeover = self.last_session.is_some_and(|last| last != session_id);
        if self.has_postponed_new_game || setup.new_game || is_takeover {
            commands.push(Command::UciNewGame);
        }
        for option in &setup.options {
            if !self.options.contains(option) {
                commands.push(Command::SetOption(option.clone()));
            }
        }
        self.last_session = Some(session_id);
        self.has_postponed_new_game = false;
        self.options = setup.options;
        commands
    }

    pub(super) fn isready(
        &mut self,
        now: Instant,
        client: ClientId,
        session_id: SessionId,
        setup: Setup,
    ) -> Vec<Command> {
        self.unanswered_isready.push_back(SentIsReady { client, sent_at: now });
        let mut commands = Vec::new();
        // After a `setoption`, Stockfish reads nothing until its search ends, not even `stop`.
        if self.search.is_some() {
            self.has_postponed_new_game |= setup.new_game;
        } else {
            commands = self.prepare(session_id, setup);
        }
        commands.push(Command::IsReady);
        commands
    }

    pub(super) fn go(&mut self, now: Instant, client: ClientId, go: Go) -> Command {
        self.last_used = now;
        self.search = Some(Search { client, is_pondering: go.ponder, stopped_at: None });
        Command::Go(go)
    }

    /// `None` if there is nothing to stop, or it has been stopped already.
    pub(super) fn stop(&mut self, now: Instant) -> Option<Command> {
        let search = self.search.as_mut().filter(|search| search.stopped_at.is_none())?;
        search.stopped_at = Some(now);
        Some(Command::Stop)
    }

    /// `None` unless the engine is pondering.
    pub(super) fn ponderhit(&mut self) -> Option<Command> {
        let search = self.search.as_mut().filter(|search| search.is_pondering)?;
        search.is_pondering = false;
        Some(Command::PonderHit)
    }

    /// Records a line from the engine, and returns the client that waits for it, if one does.
    pub(super) fn receive(&mut self, now: Instant, output: &Output) -> Option<ClientId> {
        let client = match output {
            Output::Info(_) => self.searcher(),
            Output::BestMove { .. } => self.search.take().map(|search| search.client),
            Output::ReadyOk => self.unanswered_isready.pop_front().map(|sent| sent.client),
            _ => None,
        }?;
        self.last_used = now;
        Some(client)
    }
}
