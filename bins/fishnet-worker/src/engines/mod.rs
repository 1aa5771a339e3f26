//! Starting the engines that the settings name.

pub(crate) mod choice;

use anyhow::Result;
use game_analysis::{Pool, PoolConfig, VariantEngine};
use service::Misconfigured;
use uci_engine::{
    StartError,
    cli::DownloadOffer,
    machine::{self, Cores, CpuPriority},
};

use crate::config::EngineSettings;

/// When the copies of the variant engine start.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum VariantStart {
    AtOnce,
    OnDemand,
}

pub(crate) async fn start(
    settings: &EngineSettings,
    offer: &DownloadOffer,
    when: VariantStart,
) -> Result<Pool> {
    let mut config = PoolConfig::new(choice::main_program(settings, offer).await?);
    if settings.priority == CpuPriority::Min
        && let Err(cause) = machine::lower_priority()
    {
        tracing::warn!("cannot lower the CPU priority: {cause}");
    }
    let available = Cores::available();
    if let Cores::Count(asked) = settings.cores
        && asked > available
    {
        tracing::warn!("{asked} cores asked for, but only {available} are available");
    }
    config.cores = settings.cores.of(available);
    config.threads = settings.threads;
    config.max_searches = settings.max_processes;
    config.total_hash_mib = settings.total_hash_mib;
    config.timeout = settings.timeout;
    config.options = settings.options.iter().map(|option| option.setting.clone()).collect();
    if let Some(program) = choice::variant_program(settings).await {
        let mut variant = VariantEngine::new(program);
        variant.is_optional = settings.variant.is_none();
        variant.starts_at_once = when == VariantStart::AtOnce;
        config.variant_engine = Some(variant);
    }

    let pool = Pool::start(config).await.map_err(|error| start_error(&error, settings))?;
    let engine = &pool.engines().main;
    for option in &settings.options {
        let (place, name) = (&option.place, &option.setting.name);
        if engine.option(name).is_none() {
            tracing::warn!("{place}: ignoring option {name}, which {} lacks", engine.name);
        }
    }
    Ok(pool)
}

/// If the engine refuses the value of an option, the error names the line that sets it.
fn start_error(error: &StartError, settings: &EngineSettings) -> anyhow::Error {
    if let uci_engine::Error::Setting(bad) = &error.cause
        && let Some(option) = settings.options.iter().rfind(|o| o.setting.is_for(&bad.name))
    {
        return Misconfigured(format!("{}: {bad}", option.place)).into();
    }
    uci_engine::cli::start_error(error)
}
