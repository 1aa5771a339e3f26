//! From a job to the searches that it needs.

use std::time::{Duration, Instant};

use uci_filter::{EngineProfile, Go, Goal, Unplayable};

use super::WorkerConfig;
use crate::{
    EngineKind,
    scheduler::Task,
    wire::{Analysis, Flavor, Job, Next, Work},
};

/// What the client of 2016 aimed at, for jobs that state no limit.
const DEFAULT_NODES: u64 = 3_000_000;
/// lila's time for each ply, assumed where a job states none.
pub(super) const DEFAULT_TIMEOUT: Duration = Duration::from_secs(7);
/// What lila asks for a user's game.
pub(super) const USER_NODES: u64 = 1_000_000;
/// lila's heaviest jobs, for official broadcasts.
pub(super) const HEAVIEST_NODES: u64 = 5_000_000;
/// lila's jobs for cheat screening and for its tutor. A job says in no other way who asked for it.
const BULK_NODES: [u64; 2] = [300_000, 150_000];
/// What the official client allows a move.
pub(super) const MOVE_LEASE: Duration = Duration::from_secs(7);

/// How a held job is being done.
#[derive(Debug)]
pub(super) struct Plan {
    pub(super) job: Job,
    pub(super) engine: EngineKind,
    pub(super) flavor: Flavor,
    pub(super) received: Instant,
    pub(super) lease: Duration,
    /// Whether a person may be waiting for the analysis.
    pub(super) is_awaited: bool,
}

impl Plan {
    /// `asked` is what the request that brought the job asked for.
    pub(super) fn new(
        now: Instant,
        job: Job,
        asked: Next,
        config: &WorkerConfig,
    ) -> Result<(Plan, Task), Unplayable> {
        let (game, engines) = (job.game.clone(), &config.engines);
        let plies = game.moves().len();
        let engine = match job.work {
            Work::Analysis(_) => engines.for_analysis(game.start())?,
            Work::Move(_) => engines.for_play(game.start())?,
        };
        let profile = engines.profile(engine);
        let flavor = flavor(engine, profile, &job);
        let (mut task, lease) = match &job.work {
            Work::Analysis(work) => {
                let goal = work.multipv.map_or(Goal::BestLine, Goal::Lines);
                let limits = limits(work, flavor, profile, config.default_movetime);
                let task =
                    Task::new(game, engine, goal, limits).skipping(work.skip.iter().copied());
                // lila's own sum.
                let per_ply = work.timeout.unwrap_or(DEFAULT_TIMEOUT);
                (task, per_ply * plies.max(20) as u32 + Duration::from_secs(3))
            }
            Work::Move(work) => {
                let (skill, limits) = work.level.settings(profile, work.clock);
                (Task::new(game, engine, Goal::Move(skill), limits).skipping(0..plies), MOVE_LEASE)
            }
        };
        task.deadline = Some(now + lease);
        let is_awaited = asked != Next::Slow && may_be_for_a_person(&job);
        task.is_awaited = is_awaited;
        Ok((Plan { job, engine, flavor, received: now, lease, is_awaited }, task))
    }

    /// When to stop searching. A lease that was only assumed is no reason to.
    pub(super) fn expiry(&self) -> Option<Instant> {
        let is_stated = matches!(&self.job.work, Work::Analysis(work) if work.timeout.is_some());
        is_stated.then(|| self.received + self.lease)
    }

    /// When to stop trying to deliver a result that was ready at `now`.
    pub(super) fn delivery_deadline(&self, now: Instant) -> Instant {
        self.expiry().unwrap_or(now + self.lease)
    }

    pub(super) fn reports_progress(&self) -> bool {
        let has_plain_form = matches!(&self.job.work, Work::Analysis(w) if w.multipv.is_none());
        has_plain_form && !self.job.is_from_2016
    }
}

fn may_be_for_a_person(job: &Job) -> bool {
    let Work::Analysis(work) = &job.work else { return false };
    work.nodes.for_engine(Flavor::Nnue, None).is_none_or(|nodes| !BULK_NODES.contains(&nodes))
}

fn flavor(engine: EngineKind, profile: &EngineProfile, job: &Job) -> Flavor {
    let is_chess = engine == EngineKind::Main && job.game.start().variant().is_chess();
    if is_chess && profile.option("EvalFile").is_some() { Flavor::Nnue } else { Flavor::Classical }
}

fn limits(
    work: &Analysis,
    flavor: Flavor,
    engine: &EngineProfile,
    movetime: Option<Duration>,
) -> Go {
    let mut limits = Go::default();
    limits.depth = work.depth.map(|depth| depth.get().into());
    limits.nodes = work.nodes.for_engine(flavor, engine.stockfish_version());
    if limits.nodes.is_none() {
        limits.movetime = movetime;
        limits.nodes = movetime.is_none().then_some(DEFAULT_NODES);
    }
    limits
}
