//! The arbiter with a model of an engine, on a simulated clock.

use std::{
    collections::{BTreeMap, VecDeque},
    time::{Duration, Instant},
};

use uci_filter::{
    Command, Limits, Output, Policy, Setting,
    arbiter::{Action, Arbiter, ClientId, Event, StopReason, Timeouts},
};

const REPLY_TO_UCI: &str = "id name Model
    id author nobody
    option name Threads type spin default 1 min 1 max 1024
    option name Hash type spin default 16 min 1 max 33554432
    option name MultiPV type spin default 1 min 1 max 500
    option name UCI_Chess960 type check default false
    option name UCI_Variant type combo default chess var chess var giveaway var 3check var shogi
    option name Analysis Contempt type string default
    option name SyzygyPath type string default <empty>
    option name Clear Hash type button";
pub(crate) const IDLE_TIMEOUT: Duration = Duration::from_secs(300);
const START: &str = "rnbqkbnr/pppppppp/8/8/8/8/PPPPPPPP/RNBQKBNR w KQkq - 0 1";

/// An engine that searches until `stop`, and reports the hash size and the moves that it was given.
/// Its lines wait in `output` until [`Simulation::step_engine`] delivers them.
#[derive(Default)]
pub(crate) struct ModelEngine {
    hash: String,
    position: String,
    is_searching: bool,
    output: VecDeque<String>,
}

impl ModelEngine {
    fn execute(&mut self, command: &Command) {
        let is_allowed_in_search =
            matches!(command, Command::Stop | Command::IsReady | Command::PonderHit);
        assert!(is_allowed_in_search || !self.is_searching, "`{command}` during a search");
        match command {
            Command::SetOption(setting) if setting.is_for("Hash") => {
                self.hash = setting.value.clone().unwrap().to_string()
            }
            Command::SetOption(setting) => assert!(!setting.is_for("SyzygyPath")),
            Command::Position { moves, .. } => {
                self.position = moves.iter().map(ToString::to_string).collect()
            }
            Command::Go(_) => {
                self.is_searching = true;
                let hash = if self.hash.is_empty() { "16" } else { &self.hash };
                self.output.push_back(format!("info string hash {hash} after {}.", self.position));
            }
            Command::Stop if self.is_searching => {
                self.is_searching = false;
                self.output.push_back("bestmove a2a3".into())
            }
            Command::IsReady => self.output.push_back("readyok".into()),
            _ => {}
        }
    }
}

pub(crate) struct Simulation {
    pub(crate) arbiter: Arbiter,
    pub(crate) now: Instant,
    pub(crate) engine: Option<ModelEngine>,
    pub(crate) is_starting: bool,
    pub(crate) stop_reasons: Vec<StopReason>,
    pub(crate) engine_log: Vec<String>,
    pub(crate) client_logs: BTreeMap<ClientId, Vec<String>>,
}

impl Simulation {
    pub(crate) fn new() -> Simulation {
        Simulation::with_presets(&[])
    }

    pub(crate) fn with_presets(presets: &[Setting]) -> Simulation {
        let limits = Limits::new(4.try_into().unwrap(), 256.try_into().unwrap());
        let policy =
            Policy::new(REPLY_TO_UCI.lines().map(Output::parse).collect(), limits, presets);
        let now = Instant::now();
        let mut timeouts = Timeouts::default();
        timeouts.idle = Some(IDLE_TIMEOUT);
        Simulation {
            arbiter: Arbiter::new(now, policy, timeouts),
            now,
            engine: Some(ModelEngine::default()),
            is_starting: false,
            stop_reasons: Vec::new(),
            engine_log: Vec::new(),
            client_logs: BTreeMap::new(),
        }
    }

    pub(crate) fn connect(&mut self, session: &str) -> ClientId {
        let client = self.arbiter.connect(self.now, session).unwrap();
        self.do_actions();
        client
    }

    pub(crate) fn handle(&mut self, event: Event) {
        self.arbiter.handle(self.now, event);
        self.do_actions();
    }

    fn do_actions(&mut self) {
        while let Some(action) = self.arbiter.poll_action() {
            match action {
                Action::ToEngine(command) => {
                    self.engine.as_mut().expect("a command for no engine").execute(&command);
                    self.engine_log.push(command.to_string());
                }
                Action::ToClient(client, line) => {
                    self.client_logs.entry(client).or_default().push(line.to_string())
                }
                Action::Close(client) => {
                    self.client_logs.entry(client).or_default().push("closed".into())
                }
                Action::StartEngine => {
                    assert!(self.engine.is_none() && !self.is_starting);
                    self.is_starting = true;
                }
                Action::StopEngine(reason) => {
                    self.engine = None;
                    self.stop_reasons.push(reason);
                }
            }
        }
    }

    /// Finishes the engine's start, or delivers one of its lines. False if there is neither.
    pub(crate) fn step_engine(&mut self) -> bool {
        if self.is_starting {
            self.is_starting = false;
            self.engine = Some(ModelEngine::default());
            self.handle(Event::EngineStarted(Ok(())));
            return true;
        }
        let Some(engine) = &mut self.engine else { return false };
        let Some(line) = engine.output.pop_front() else { return false };
        self.handle(Event::Engine(Output::parse(&line)));
        true
    }

    pub(crate) fn fail_start(&mut self) {
        self.is_starting = false;
        self.handle(Event::EngineStarted(Err("no such file".into())));
    }

    pub(crate) fn crash(&mut self) {
        if self.engine.take().is_some() {
            self.handle(Event::EngineLost("signal 11".into()));
        }
    }

    pub(crate) fn wait_for_timeout(&mut self) {
        self.now = self.arbiter.poll_timeout().unwrap();
        self.handle(Event::Timeout);
    }

    /// Sends commands separated by `;`, and does not let the engine answer.
    pub(crate) fn send_only(&mut self, client: ClientId, commands: &str) {
        for command in commands.split(';') {
            self.handle(Event::Message(client, command.into()));
        }
    }

    /// Sends commands, and lets the engine answer. Returns what it has read since the last call.
    pub(crate) fn send(&mut self, client: ClientId, commands: &str) -> String {
        self.send_only(client, commands);
        while self.step_engine() {}
        std::mem::take(&mut self.engine_log).join(";").replace(START, "START")
    }

    /// The lines that a client has got since the last call, separated by `;`.
    pub(crate) fn received(&mut self, client: ClientId) -> String {
        self.client_logs.remove(&client).unwrap_or_default().join(";")
    }
}
