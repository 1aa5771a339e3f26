//! A running engine, watched for silence and for searches that never end.

use std::{ops::ControlFlow, time::Duration};

use tokio::time::{self, Instant};
use uci_filter::{
    Command, EngineProfile, Go, Output, Search, SearchRequest, SearchResult, SearchStep, Session,
    Setting,
};

use crate::{Error, ObeyedLimits, Program, process::Process};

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
#[derive(Debug)]
pub struct Engine {
    process: Process,
    pub(crate) session: Session,
    timeout: Duration,
    pub(crate) obeyed: ObeyedLimits,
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
        let mut engine =
            Engine { process, session, timeout: config.patience, obeyed: config.obeyed };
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
    /// comes without a score, the position after it is searched for one. If the future is dropped, drop
    /// the engine too.
    pub async fn search(&mut self, request: &SearchRequest) -> Result<SearchResult, Error> {
        let mut request = request.clone();
        request.limits = self.obeyed.adapt(&request.limits);
        let (mut commands, mut search) = self.session.begin(&request)?;
        let allowed = self.allowed_time(&request.limits);
        let stop_after = request.limits.movetime.filter(|_| self.obeyed.needs_stop());
        loop {
            let running = time::timeout(allowed, self.run(&commands, &mut search, stop_after));
            match running.await.map_err(|_| Error::Overdue(allowed))?? {
                ControlFlow::Continue(further) => commands = further,
                ControlFlow::Break(result) => return Ok(result),
            }
        }
    }

    /// Writes commands as they are, for a caller that filters them and watches the engine itself.
    pub async fn send(&mut self, commands: &[Command]) -> Result<(), Error> {
        time::timeout(self.timeout, self.process.send(commands)).await.map_err(|_| Error::Deaf)?
    }

    /// Waits for the next line. Cancelling the wait loses nothing.
    pub async fn receive(&mut self) -> Result<Output, Error> {
        self.process.receive().await
    }

    /// Kills the engine and waits until it is gone.
    pub async fn stop(self) {
        self.process.kill().await;
    }

    /// Sends commands that may take long, and waits until the engine has carried them out.
    pub(crate) async fn set_up(&mut self, mut commands: Vec<Command>) -> Result<(), Error> {
        let timeout = startup_time(self.timeout);
        commands.push(Command::IsReady);
        let ready = ask(&mut self.process, &commands, Output::ReadyOk, drop);
        time::timeout(timeout, ready)
            .await
            .map_err(|_| Error::Silent { command: "isready", patience: timeout })?
    }

    fn allowed_time(&self, limits: &Go) -> Duration {
        self.obeyed.longest_search(limits).saturating_add(self.timeout.saturating_mul(2))
    }

    /// Runs one `go`. A deep search can print nothing for a long time, so a silent engine is
    /// sent `isready` before it counts as failed.
    async fn run(
        &mut self,
        commands: &[Command],
        search: &mut Search,
        mut stop_after: Option<Duration>,
    ) -> Result<ControlFlow<SearchResult, Vec<Command>>, Error> {
        self.send(commands).await?;
        let started = Instant::now();
        loop {
            if stop_after.take_if(|time| started.elapsed() >= *time).is_some() {
                self.send(&[Command::Stop]).await?;
            }
            let until_stop = stop_after.map(|time| time.saturating_sub(started.elapsed()));
            let wait = until_stop.unwrap_or(self.timeout / 2);
            let output = match time::timeout(wait, self.process.receive()).await {
                Ok(output) => output?,
                Err(_) if until_stop.is_some() => continue,
                Err(_) => self.ping().await?,
            };
            match search.step(output)? {
                SearchStep::Wait => {}
                SearchStep::Send(further) => return Ok(ControlFlow::Continue(further)),
                SearchStep::Done(result) => return Ok(ControlFlow::Break(result)),
            }
        }
    }

    /// Sends `isready`, and returns the next line, whatever it is.
    async fn ping(&mut self) -> Result<Output, Error> {
        let silent = Error::Silent { command: "isready", patience: self.timeout };
        let asking = async {
            self.process.send(&[Command::IsReady]).await?;
            self.process.receive().await
        };
        time::timeout(self.timeout, asking).await.map_err(|_| silent)?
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
