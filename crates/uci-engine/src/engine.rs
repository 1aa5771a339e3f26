//! A running engine.

use std::time::Duration;

use tokio::time;
use uci_filter::{Command, EngineProfile, Output, SearchRequest, SearchResult, Session, Setting};

use crate::{Error, ObeyedLimits, Program, RunningSearch, process::Process};

pub(crate) const DEFAULT_TIMEOUT: Duration = Duration::from_secs(10);
/// Starting may mean loading a network and clearing a large hash on every core at once.
const STARTUP_TIMEOUT_FACTOR: u32 = 3;

/// How to start an engine, and start it again.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct EngineConfig {
    /// What to run.
    pub program: Program,
    /// Options to set at start. Those that the engine lacks are left out.
    pub settings: Vec<Setting>,
    /// The timeout: how long the engine may take to answer a command. Starting may take three
    /// times as long.
    pub patience: Duration,
    /// The limits that it obeys, from [`Engine::learn_limits`]. By default, all of them.
    pub obeyed: ObeyedLimits,
}

impl EngineConfig {
    /// No options, and a timeout of ten seconds.
    pub fn new(program: Program) -> EngineConfig {
        let (patience, obeyed) = (DEFAULT_TIMEOUT, ObeyedLimits::default());
        EngineConfig { program, settings: Vec::new(), patience, obeyed }
    }

    /// Sets how long the engine may take to answer a command, which is the field `patience`.
    #[must_use]
    pub fn with_timeout(self, timeout: Duration) -> EngineConfig {
        EngineConfig { patience: timeout, ..self }
    }
}

/// An engine process that has answered `uci` and is ready to search.
///
/// ```
/// use uci_engine::{Engine, EngineConfig, Go, Goal, KnownEngine, SearchRequest};
/// use uci_engine::chess_core::{History, Position};
///
/// # #[tokio::main(flavor = "current_thread")]
/// # async fn main() -> Result<(), Box<dyn std::error::Error>> {
/// let mut engine = Engine::start(&EngineConfig::new(KnownEngine::Stockfish.find()?)).await?;
/// let game = History::new("6k1/5ppp/8/8/8/8/8/R3K3 w - -".parse::<Position>()?.into());
/// let request = SearchRequest::new(game.into(), 0, Goal::BestLine, Go::nodes(10_000));
/// assert_eq!(engine.search(&request).await?.best_move.san().to_string(), "Ra8#");
/// # Ok(())
/// # }
/// ```
#[derive(Debug)]
pub struct Engine {
    pub(crate) process: Process,
    pub(crate) session: Session,
    pub(crate) timeout: Duration,
    pub(crate) obeyed: ObeyedLimits,
    /// Whether a search has been started, and its `bestmove` not read.
    pub(crate) owes_move: bool,
}

impl Engine {
    /// Starts the program, learns its options, applies the settings and waits until it is ready.
    pub async fn start(config: &EngineConfig) -> Result<Engine, Error> {
        let mut process = Process::spawn(&config.program)?;
        let mut profile = read_profile(&mut process, startup_time(config.patience)).await?;
        profile.settings.clone_from(&config.settings);
        for setting in &config.settings {
            if let Some(option) = profile.option(&setting.name)
                && let Some(value) = &setting.value
            {
                option.check(value)?;
            }
        }
        let mut session = Session::new(profile);
        let settings = config.settings.iter().filter_map(|setting| session.set(setting.clone()));
        let commands = settings.collect();
        let mut engine = Engine {
            process,
            session,
            timeout: config.patience,
            obeyed: config.obeyed,
            owes_move: false,
        };
        let details = match engine.set_up(commands).await {
            Ok(()) => return Ok(engine),
            Err(Error::Exited(details)) => details,
            // The engine did start, so one of the options needs a library that is missing.
            Err(Error::Spawn { cause, .. }) => cause.to_string(),
            Err(cause) => return Err(cause),
        };
        let names: Vec<_> = config.settings.iter().map(|setting| &*setting.name).collect();
        Err(Error::Exited(match names.as_slice() {
            [] => details,
            names => format!("when it was given {}; {details}", names.join(", ")),
        }))
    }

    /// What the engine said of itself.
    pub fn profile(&self) -> &EngineProfile {
        self.session.profile()
    }

    /// Runs one search to its end, with its limits put in terms that the engine obeys. If a move
    /// comes without a score, the position after it is searched for one. Dropping the future stops
    /// the search.
    pub async fn search(&mut self, request: &SearchRequest) -> Result<SearchResult, Error> {
        self.start_search(request).await?.finish().await
    }

    /// As [`search`](Engine::search), but gives the lines as they come, and can be stopped.
    pub async fn start_search(
        &mut self,
        request: &SearchRequest,
    ) -> Result<RunningSearch<'_>, Error> {
        self.discard_owed_move().await?;
        let mut request = request.clone();
        request.limits = self.obeyed.adapt(&request.limits);
        let (commands, search) = self.session.begin(&request)?;
        RunningSearch::start(self, &commands, search, &request.limits).await
    }

    /// Writes commands as they are, for a caller that filters them and watches the engine itself.
    pub async fn send(&mut self, commands: &[Command]) -> Result<(), Error> {
        time::timeout(self.timeout, self.process.send(commands)).await.map_err(|_| Error::Deaf)?
    }

    /// Waits for the next line. Cancelling the wait loses nothing.
    pub async fn receive(&mut self) -> Result<Output, Error> {
        let output = self.process.receive().await?;
        self.owes_move &= !matches!(output, Output::BestMove { .. });
        Ok(output)
    }

    /// Kills the engine and waits until it is gone.
    pub async fn stop(self) {
        self.process.kill().await;
    }

    /// Sends commands that may take long, and waits until the engine has carried them out.
    pub(crate) async fn set_up(&mut self, mut commands: Vec<Command>) -> Result<(), Error> {
        self.discard_owed_move().await?;
        let timeout = startup_time(self.timeout);
        commands.push(Command::IsReady);
        let ready = ask(&mut self.process, &commands, Output::ReadyOk, drop);
        time::timeout(timeout, ready)
            .await
            .map_err(|_| Error::Silent { command: "isready", patience: timeout })?
    }

    /// Reads to the end of a search that was dropped.
    async fn discard_owed_move(&mut self) -> Result<(), Error> {
        let patience = self.timeout;
        let reading = async {
            self.process.flush().await?;
            while self.owes_move {
                self.receive().await?;
            }
            Ok(())
        };
        time::timeout(patience, reading)
            .await
            .map_err(|_| Error::Silent { command: "stop", patience })?
    }
}

pub(crate) fn startup_time(timeout: Duration) -> Duration {
    timeout.saturating_mul(STARTUP_TIMEOUT_FACTOR)
}

/// Starts a program, takes its reply to `uci`, and stops it again.
pub(crate) async fn identify(program: &Program, timeout: Duration) -> Result<EngineProfile, Error> {
    let mut process = Process::spawn(program)?;
    let profile = read_profile(&mut process, startup_time(timeout)).await;
    process.kill().await;
    profile
}

async fn read_profile(process: &mut Process, timeout: Duration) -> Result<EngineProfile, Error> {
    let mut profile = EngineProfile::default();
    let asking = ask(process, &[Command::Uci], Output::UciOk, |line| profile.learn(line));
    time::timeout(timeout, asking)
        .await
        .map_err(|_| Error::Silent { command: "uci", patience: timeout })??;
    Ok(profile)
}

/// Sends `commands`, and passes every line before `answer` to `other`.
async fn ask(
    process: &mut Process,
    commands: &[Command],
    answer: Output,
    mut other: impl FnMut(Output),
) -> Result<(), Error> {
    process.send(commands).await?;
    loop {
        match process.receive().await? {
            line if line == answer => return Ok(()),
            line => other(line),
        }
    }
}
