//! Turns a job into a task for the scheduler.

use std::time::{Duration, Instant};

use uci_filter::{EngineProfile, Go, Goal, Unplayable};

use super::WorkerConfig;
use crate::{
    EngineKind,
    scheduler::Task,
    wire::{Analysis, Flavor, Job, Next, Work},
};

/// The node limit for a job that states none. The client of 2016 aimed at this number.
const DEFAULT_NODES: u64 = 3_000_000;
/// The time for each ply of a job that states none. It is the time that lila gives.
pub(super) const DEFAULT_TIMEOUT: Duration = Duration::from_secs(7);
/// The node limit that lila sets for a user's game.
pub(super) const USER_NODES: u64 = 1_000_000;
/// lila's highest node limit, which is for official broadcasts.
pub(super) const HEAVIEST_NODES: u64 = 5_000_000;
/// lila's node limits for cheat screening and for its tutor. Nothing else in a job shows that no
/// user waits for it.
const BULK_NODES: [u64; 2] = [300_000, 150_000];
/// The time that the official client allows for a move.
pub(super) const MOVE_LEASE: Duration = Duration::from_secs(7);

/// A job, and what the worker has decided about it.
#[derive(Debug)]
pub(super) struct Plan {
    pub(super) job: Job,
    pub(super) engine: EngineKind,
    pub(super) flavor: Flavor,
    pub(super) received: Instant,
    /// How long the server is expected to wait for the result.
    lease: Duration,
    /// Whether a user may be waiting for the analysis.
    pub(super) is_for_user: bool,
}

impl Plan {
    /// `asked` is what the request that brought the job asked for.
    pub(super) fn new(
        now: Instant,
        job: Job,
        asked: Next,
        config: &WorkerConfig,
    ) -> Result<(Plan, Task), Unplayable> {
        let game = job.game.clone();
        let engines = &config.engines;
        let plies = game.moves().len();
        let engine = match job.work {
            Work::Analysis(_) => engines.for_analysis(game.start())?,
            Work::Move(_) if !game.current().has_legal_moves() => return Err(Unplayable::NoMoves),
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
                (task, analysis_lease(work, plies))
            }
            Work::Move(work) => {
                let (skill, limits) = work.level.settings(profile, work.clock);
                (Task::new(game, engine, Goal::Move(skill), limits).skipping(0..plies), MOVE_LEASE)
            }
        };
        task.deadline = Some(now + lease);
        let is_for_user = asked != Next::Slow && may_be_for_user(&job);
        task.is_awaited = is_for_user;
        Ok((Plan { job, engine, flavor, received: now, lease, is_for_user }, task))
    }

    /// When to stop searching. `None` if the job states no timeout, so that its lease is a guess.
    pub(super) fn lease_end(&self) -> Option<Instant> {
        let is_stated = matches!(&self.job.work, Work::Analysis(work) if work.timeout.is_some());
        is_stated.then(|| self.received + self.lease)
    }

    /// When to stop trying to deliver a result that was ready at `now`.
    pub(super) fn delivery_deadline(&self, now: Instant) -> Instant {
        self.lease_end().unwrap_or(now + self.lease)
    }

    pub(super) fn reports_progress(&self) -> bool {
        let has_plain_form =
            matches!(&self.job.work, Work::Analysis(work) if work.multipv.is_none());
        has_plain_form && !self.job.is_from_2016 && self.job.heartbeat.is_none()
    }
}

/// Unless the job states it, this is the formula that lila uses.
fn analysis_lease(work: &Analysis, plies: usize) -> Duration {
    let per_ply = work.timeout.unwrap_or(DEFAULT_TIMEOUT);
    work.lease.unwrap_or(per_ply * plies.max(20) as u32 + Duration::from_secs(3))
}

fn may_be_for_user(job: &Job) -> bool {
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
    default_movetime: Option<Duration>,
) -> Go {
    let mut limits = Go::default();
    limits.depth = work.depth.map(|depth| depth.get().into());
    limits.nodes = work.nodes.for_engine(flavor, engine.stockfish_version());
    if limits.nodes.is_none() {
        match default_movetime {
            Some(movetime) => limits.movetime = Some(movetime),
            None => limits.nodes = Some(DEFAULT_NODES),
        }
    }
    limits
}
