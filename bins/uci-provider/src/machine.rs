//! Which engine this machine runs, and how much of the machine it may have.

use std::{num::NonZeroU32, thread, time::Duration};

use anyhow::Result;
use service::Status;
use sysinfo::{MemoryRefreshKind, RefreshKind, System};
use uci_engine::{
    Engine, EngineConfig, KnownEngine, Program, Tablebases,
    cli::{EngineCommand, Offer, Role, start_error},
};
use uci_filter::{Limits, Policy, Setting, Text, arbiter::Timeouts};

use crate::{builds, cli::EngineFlags};

/// A running engine, and all that it takes to lend it and to start it again.
pub(crate) struct Loan {
    pub(crate) engine: Engine,
    pub(crate) config: EngineConfig,
    pub(crate) policy: Policy,
    pub(crate) timeouts: Timeouts,
}

/// `default_hash` stands in for a missing `--max-hash`.
pub(crate) async fn start_engine(flags: &EngineFlags, default_hash: NonZeroU32) -> Result<Loan> {
    let mut timeouts = Timeouts::default();
    timeouts.answer = patience(flags);
    timeouts.idle = flags.keep_alive;
    let program = match named_program(flags) {
        Some(program) => program,
        None => {
            Offer::new(env!("CARGO_PKG_NAME"), &flags.downloads).stockfish(timeouts.answer).await?
        }
    };
    let mut config = EngineConfig::new(program);
    config.patience = timeouts.answer;
    config.settings = flags
        .setoption
        .as_chunks()
        .0
        .iter()
        .map(|[name, value]| Setting::new(name, value))
        .chain(flags.syzygy.as_ref().map(Tablebases::setting))
        .collect();

    let engine = Engine::start(&config).await;
    let engine =
        engine.map_err(|cause| start_error(&format!("engine {}", config.program), &cause))?;
    let mut profile = engine.profile().clone();
    for preset in config.settings.iter().filter(|preset| profile.option(&preset.name).is_none()) {
        tracing::warn!("ignoring option {}, which {} lacks", preset.name, profile.name);
    }
    if let Some(name) = &flags.name {
        profile.name = Text::lossy(name);
    }
    let threads = flags.max_threads.unwrap_or(NonZeroU32::MAX).min(cores());
    let hash = flags.max_hash.unwrap_or(default_hash).min(free_memory());
    let policy = Policy::new(profile, Limits::new(threads, hash), &config.settings);
    Ok(Loan { engine, config, policy, timeouts })
}

/// Such as `Stockfish 17, with up to 8 threads and 512 MiB of hash`.
pub(crate) fn describe(policy: &Policy) -> String {
    let (name, threads, hash) = (&policy.engine().name, policy.max_threads(), policy.max_hash());
    format!("{name}, with up to {threads} threads and {hash} MiB of hash")
}

pub(crate) async fn manage_engines(command: &EngineCommand, flags: &EngineFlags) -> Result<Status> {
    let lent =
        Role::new(KnownEngine::Stockfish, named_program(flags), |_| "the analysis board".into());
    let roles = [lent, Role::unused(KnownEngine::FairyStockfish)];
    command.run(&flags.downloads, &roles, patience(flags)).await
}

fn named_program(flags: &EngineFlags) -> Option<Program> {
    match builds::best(&flags.builds) {
        Some(build) => Some(Program::path(build)),
        None => flags.engine.as_deref().map(Program::path_or_shell),
    }
}

fn patience(flags: &EngineFlags) -> Duration {
    flags.engine_timeout.unwrap_or(Timeouts::default().answer)
}

fn cores() -> NonZeroU32 {
    thread::available_parallelism()
        .ok()
        .and_then(|cores| cores.try_into().ok())
        .unwrap_or(NonZeroU32::MIN)
}

/// The largest power of two below the MiB that are free, within a container's limit too.
fn free_memory() -> NonZeroU32 {
    let system = System::new_with_specifics(
        RefreshKind::nothing().with_memory(MemoryRefreshKind::nothing().with_ram()),
    );
    let in_container =
        system.cgroup_limits().map(|limits| limits.total_memory.saturating_sub(limits.rss));
    let mebibytes = system.available_memory().min(in_container.unwrap_or(u64::MAX)) >> 20;
    // Zero means that the system does not say.
    let below = mebibytes.checked_sub(1).and_then(u64::checked_ilog2);
    below.and_then(|bits| NonZeroU32::new(1u32.checked_shl(bits)?)).unwrap_or(NonZeroU32::MAX)
}
