//! From the flags to a running engine and the limits for its clients.

use std::{num::NonZeroU32, time::Duration};

use anyhow::Result;
use service::Status;
use uci_engine::{
    Engine, EngineConfig, KnownEngine, Program, StartError, Tablebases,
    cli::{DownloadOffer, EngineCommand, Role, start_error},
    machine::{Cores, max_hash_mib},
    shared::EngineSetup,
};
use uci_filter::{Limits, Policy, Setting, Text, arbiter::Timeouts};

use crate::cli::EngineFlags;

/// Without `--max-hash`, the hash is limited by `default_hash` and by the free memory.
pub(crate) async fn start_engine(
    flags: &EngineFlags,
    default_hash: Option<NonZeroU32>,
) -> Result<EngineSetup> {
    let mut timeouts = Timeouts::default();
    timeouts.answer = engine_timeout(flags);
    timeouts.idle = flags.keep_alive;
    let program = match named_program(flags) {
        Some(program) => program,
        None => {
            DownloadOffer::new(env!("CARGO_PKG_NAME"), &flags.downloads)
                .stockfish(timeouts.answer)
                .await?
        }
    };
    let mut config = EngineConfig::new(program).with_timeout(timeouts.answer);
    let (pairs, _) = flags.setoption.as_chunks();
    config.settings.extend(pairs.iter().map(|[name, value]| Setting::new(name, value)));
    config.settings.extend(flags.syzygy.as_ref().map(Tablebases::setting));

    let engine = Engine::start(&config).await;
    let engine = engine.map_err(|cause| start_error(&StartError::new(&config.program, cause)))?;
    let mut profile = engine.profile().clone();
    for preset in config.settings.iter().filter(|preset| profile.option(&preset.name).is_none()) {
        tracing::warn!("ignoring option {}, which {} lacks", preset.name, profile.name);
    }
    if let Some(name) = &flags.name {
        profile.name = Text::lossy(name);
    }
    let cores = Cores::available().try_into().unwrap_or(NonZeroU32::MAX);
    let threads = flags.max_threads.unwrap_or(cores).min(cores);
    let memory = max_hash_mib().unwrap_or(NonZeroU32::MAX);
    let hash = flags.max_hash.or(default_hash).unwrap_or(memory).min(memory);
    let policy = Policy::new(profile, Limits::new(threads, hash), &config.settings);
    let mut setup = EngineSetup::new(engine, config, policy);
    setup.timeouts = timeouts;
    Ok(setup)
}

/// Such as `Stockfish 17, with up to 8 threads and 512 MiB of hash`.
pub(crate) fn describe(policy: &Policy) -> String {
    let (name, threads, hash) = (&policy.engine().name, policy.max_threads(), policy.max_hash());
    format!("{name}, with up to {threads} threads and {hash} MiB of hash")
}

pub(crate) async fn manage_engines(command: &EngineCommand, flags: &EngineFlags) -> Result<Status> {
    let stockfish =
        Role::new(KnownEngine::Stockfish, named_program(flags), |_| "the analysis board".into());
    let roles = [stockfish, Role::unused(KnownEngine::FairyStockfish)];
    command.run(&flags.downloads, &roles, engine_timeout(flags)).await
}

fn named_program(flags: &EngineFlags) -> Option<Program> {
    flags.builds.best().or_else(|| flags.engine.as_deref().map(Program::path_or_shell))
}

fn engine_timeout(flags: &EngineFlags) -> Duration {
    flags.engine_timeout.unwrap_or(Timeouts::default().answer)
}
