//! A running engine, watched for silence and for searches that never end.

use std::time::Duration;

use tokio::time::timeout;
use uci_filter::{
    Command, EngineProfile, Go, Output, Search, SearchRequest, SearchResult, Session, Setting,
};

use crate::{Error, Program, process::Process};

/// A hundredth of a modern core. A search that is slower than this is taken to be stuck.
const SLOWEST_NODES_PER_SECOND: u64 = 10_000;
/// Starting may mean loading a network and clearing a large hash on every core at once.
const STARTUP_PATIENCE_FACTOR: u32 = 3;

/// How to start an engine, and start it again.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct EngineConfig {
    /// What to run.
    pub program: Program,
    /// Options to set at start. Those that the engine lacks are left out.
    pub settings: Vec<Setting>,
    /// How long the engine may leave a question unanswered.
    pub patience: Duration,
}

impl EngineConfig {
    /// No options, and ten seconds of patience.
    pub fn new(program: Program) -> EngineConfig {
        EngineConfig { program, settings: Vec::new(), patience: Duration::from_secs(10) }
    }
}

/// An engine process that has answered `uci` and is ready to search.
#[derive(Debug)]
pub struct Engine {
    process: Process,
    session: Session,
    patience: Duration,
}

impl Engine {
    /// Starts the program, learns its options, applies the settings and waits until it is ready.
    pub async fn start(config: &EngineConfig) -> Result<Engine, Error> {
        let mut process = Process::spawn(&config.program)?;
        let patience = config.patience.saturating_mul(STARTUP_PATIENCE_FACTOR);
        let silent = |command| Error::Silent { command, patience };

        let mut profile = EngineProfile::default();
        let greeting =
            ask(&mut process, &[Command::Uci], Output::UciOk, |line| profile.learn(line));
        timeout(patience, greeting).await.map_err(|_| silent("uci"))??;

        for setting in &config.settings {
            if let Some((option, value)) = profile.option(&setting.name).zip(setting.value.as_ref())
            {
                option.check(value)?;
            }
        }
        let mut session = Session::new(profile);
        let settings = config.settings.iter().filter_map(|setting| session.set(setting.clone()));
        let commands: Vec<_> = settings.chain([Command::IsReady]).collect();
        let setup = ask(&mut process, &commands, Output::ReadyOk, drop);
        timeout(patience, setup).await.map_err(|_| silent("isready"))??;
        Ok(Engine { process, session, patience: config.patience })
    }

    /// What the engine said of itself.
    pub fn profile(&self) -> &EngineProfile {
        self.session.profile()
    }

    /// Runs one search to its end. If the future is dropped, drop the engine too.
    pub async fn search(&mut self, request: &SearchRequest) -> Result<SearchResult, Error> {
        let (commands, search) = self.session.begin(request)?;
        let allowed =
            longest_search(&request.limits).saturating_add(self.patience.saturating_mul(2));
        timeout(allowed, self.run(&commands, search)).await.map_err(|_| Error::Overdue(allowed))?
    }

    /// Writes commands as they are, for a caller that filters them and watches the engine itself.
    pub async fn send(&mut self, commands: &[Command]) -> Result<(), Error> {
        timeout(self.patience, self.process.send(commands)).await.map_err(|_| Error::Deaf)?
    }

    /// Waits for the next line. Cancelling the wait loses nothing.
    pub async fn receive(&mut self) -> Result<Output, Error> {
        self.process.receive().await
    }

    /// Kills the engine and waits until it is gone.
    pub async fn stop(self) {
        self.process.kill().await;
    }

    /// A deep search can be quiet for long, so silence is first met with `isready`.
    async fn run(
        &mut self,
        commands: &[Command],
        mut search: Search,
    ) -> Result<SearchResult, Error> {
        let patience = self.patience;
        let silent = |command| Error::Silent { command, patience };
        self.send(commands).await?;
        loop {
            let output = match timeout(patience / 2, self.process.receive()).await {
                Ok(output) => output?,
                Err(_) => {
                    timeout(patience, self.probe()).await.map_err(|_| silent("isready"))??
                }
            };
            if let Some(result) = search.handle(output)? {
                return Ok(result);
            }
        }
    }

    async fn probe(&mut self) -> Result<Output, Error> {
        self.process.send(&[Command::IsReady]).await?;
        self.process.receive().await
    }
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

fn longest_search(limits: &Go) -> Duration {
    let by_nodes = limits.nodes.map(|nodes| Duration::from_secs(nodes / SLOWEST_NODES_PER_SECOND));
    by_nodes.into_iter().chain(limits.movetime).min().unwrap_or(Duration::MAX)
}
