//! The engine for the boards, and for one person also its download and the background analysis.

mod judge;
mod worker;

use std::{
    num::{NonZeroU32, NonZeroUsize},
    sync::Mutex,
    time::Duration,
};

use serde::Serialize;
use tokio::sync::{Notify, Semaphore, watch};
use tracing::{info, warn};
use uci_engine::{
    Engine, EngineConfig, KnownEngine, StartError,
    install::{EngineFolder, Progress, Release},
    shared::{EngineSetup, SharedEngine},
};
use uci_filter::{Limits, Policy};

use crate::{App, app::lock, problem::sentence, settings::Settings};

const STOCKFISH: KnownEngine = KnownEngine::Stockfish;
const ANSWER_TIMEOUT: Duration = Duration::from_secs(30);
const BOARD_HASH_MIB: NonZeroU32 = NonZeroU32::MIN.saturating_add(63);
/// After so long without a search, the boards' engine frees its memory.
const BOARD_IDLE_TIME: Duration = Duration::from_secs(300);

#[derive(Debug)]
pub(crate) struct Engines {
    status: Mutex<Status>,
    board: Mutex<Option<(SharedEngine, EngineConfig)>>,
    plan: watch::Sender<Plan>,
    download_is_wanted: Notify,
    judge_turn: Semaphore,
}

/// `EngineStatus` in the page's `app.d.ts`.
#[derive(Clone, Debug, Serialize)]
#[serde(tag = "kind", rename_all = "camelCase")]
pub(crate) enum Status {
    Starting,
    /// `offer` is the release that a download would bring.
    Missing {
        problem: Option<String>,
        offer: Option<String>,
    },
    Downloading {
        received: u64,
        total: Option<u64>,
    },
    Ready {
        name: String,
        problem: Option<String>,
    },
}

/// What the background analysis is to do. It begins anew after every change.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Plan {
    /// The cores and the nodes, once the settings have been read.
    effort: Option<(NonZeroUsize, NonZeroU32)>,
    pub(crate) is_paused: bool,
    is_stopped: bool,
}

impl Default for Engines {
    fn default() -> Engines {
        let (board, plan, download_is_wanted) = Default::default();
        Engines {
            status: Status::Starting.into(),
            board,
            plan,
            download_is_wanted,
            judge_turn: Semaphore::new(1),
        }
    }
}

impl Engines {
    pub(crate) fn status(&self) -> Status {
        lock(&self.status).clone()
    }

    pub(crate) fn board(&self) -> Option<SharedEngine> {
        lock(&self.board).as_ref().map(|(engine, _)| engine.clone())
    }

    pub(crate) fn plan(&self) -> Plan {
        *self.plan.borrow()
    }

    pub(crate) fn follow(&self, settings: &Settings) {
        self.change_plan(Plan {
            effort: Some((settings.cores(), settings.nodes())),
            ..self.plan()
        });
    }

    pub(crate) fn set_paused(&self, is_paused: bool) {
        self.change_plan(Plan { is_paused, ..self.plan() });
    }

    pub(crate) fn stop(&self) {
        self.change_plan(Plan { is_stopped: true, ..self.plan() });
    }

    /// Looks for an engine again, and downloads one if there is still none.
    pub(crate) fn get_engine(&self) {
        let mut status = lock(&self.status);
        if matches!(*status, Status::Missing { .. }) {
            *status = Status::Starting;
            self.download_is_wanted.notify_one();
        }
    }

    fn change_plan(&self, plan: Plan) {
        self.plan.send_if_modified(|old| std::mem::replace(old, plan) != plan);
    }

    async fn stopped(&self) {
        let _ = self.plan.subscribe().wait_for(|plan| plan.is_stopped).await;
    }
}

impl App {
    /// Runs until the engines are told to stop.
    pub(crate) async fn run_engines(&self) {
        let engines = &self.engines;
        let setup = tokio::select! {
            setup = self.wait_for_engine() => setup,
            () = engines.stopped() => return,
        };
        let (config, name) = (setup.config.clone(), setup.policy.engine().name.to_string());
        info!("the engine is {name}");
        let serve = async |shared| {
            *lock(&engines.board) = Some((shared, config.clone()));
            *lock(&engines.status) = Status::Ready { name, problem: None };
            if self.is_for_one_person() {
                self.analyse_with(config.program.with_priority(self.config.priority)).await;
            } else {
                engines.stopped().await;
            }
        };
        SharedEngine::run(setup, drop, serve).await;
    }

    async fn wait_for_engine(&self) -> EngineSetup {
        let release = Release::pinned(STOCKFISH)
            .filter(|_| self.config.engine.is_none() && self.is_for_one_person());
        let mut may_download = self.config.downloads.auto_update;
        loop {
            let mut problem = match self.start_engine().await {
                Ok(setup) => return setup,
                Err(problem) => problem,
            };
            if let Some(release) = release.as_ref().filter(|_| std::mem::take(&mut may_download)) {
                match self.download_engine(release).await {
                    Ok(()) => continue,
                    Err(words) => problem = Some(words),
                }
            }
            warn!("{}", problem.as_deref().unwrap_or("Stockfish is not installed"));
            *lock(&self.engines.status) =
                Status::Missing { problem, offer: release.as_ref().map(Release::to_string) };
            self.engines.download_is_wanted.notified().await;
            may_download = true;
        }
    }

    /// The error is `None` if there is no engine at all.
    async fn start_engine(&self) -> Result<EngineSetup, Option<String>> {
        let program = match &self.config.engine {
            Some(program) => program.clone(),
            None => STOCKFISH.choose(ANSWER_TIMEOUT).await.map_err(|_| None)?.program,
        };
        let config = EngineConfig::new(program).with_timeout(ANSWER_TIMEOUT);
        let engine = Engine::start(&config)
            .await
            .map_err(|cause| sentence(StartError::new(&config.program, cause)))?;
        let policy = Policy::new(
            engine.profile().clone(),
            Limits::new(NonZeroU32::MIN, BOARD_HASH_MIB),
            &[],
        );
        let mut setup = EngineSetup::new(engine, config, policy);
        setup.timeouts.idle = Some(BOARD_IDLE_TIME);
        Ok(setup)
    }

    async fn download_engine(&self, release: &Release) -> Result<(), String> {
        let set =
            |received, total| *lock(&self.engines.status) = Status::Downloading { received, total };
        set(0, None);
        let (package, show) = (self.config.downloads.package(release), |progress: Progress| {
            set(progress.received, progress.total)
        });
        let installed = async { EngineFolder::of_user()?.install(&package, show).await }.await;
        let explain = |cause| {
            format!(
                "{release} was not installed: {cause}. Check the internet connection, and try again."
            )
        };
        installed.map(drop).map_err(explain)
    }
}
