//! Choosing the engine programs and how many of them run.

use std::{num::NonZeroUsize, path::Path};

use anyhow::Result;
use fishnet_proto::Engines;
use service::Misconfigured;
use uci_engine::{Engine, EngineConfig, KnownEngine, Program};
use uci_filter::Setting;

use crate::{
    config::{Cores, CpuPriority, EngineSettings},
    pool::{Pool, Runner},
};

/// Whether the variant engine runs in every slot from the start, or only once a game needs it.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum VariantStart {
    AtOnce,
    OnDemand,
}

/// Starts the engines, and returns once they are ready.
pub(crate) async fn start(
    settings: &EngineSettings,
    when: VariantStart,
) -> Result<(Engines, Pool)> {
    if settings.priority == CpuPriority::Min {
        lower_priority();
    }
    let available = Cores::available();
    if let Cores::Count(asked) = settings.cores
        && asked > available
    {
        tracing::warn!("{asked} cores asked for, but only {available} are available");
    }
    let (slots, sizes) = layout(settings, settings.cores.of(available));
    let configure = |program, options: &[Setting]| {
        let mut config = EngineConfig::new(program);
        config.settings = [&sizes, options].concat();
        config.patience = settings.timeout.unwrap_or(config.patience);
        config
    };

    let options: Vec<_> = settings.options.iter().map(|(_, option)| option.clone()).collect();
    let main_config = configure(main_program(settings)?, &options);
    let main = Engine::start(&main_config)
        .await
        .map_err(|cause| explain(cause, &main_config, settings))?;
    for (place, option) in
        settings.options.iter().filter(|(_, o)| main.profile().option(&o.name).is_none())
    {
        tracing::warn!(
            "{place}: ignoring option {}, which {} lacks",
            option.name,
            main.profile().name
        );
    }

    // Its results are announced as classical, so it must not use a network.
    let classical = [Setting::new("Use NNUE", false)];
    let variant = match variant_program(settings).map(|program| configure(program, &classical)) {
        None => None,
        Some(config) => match Engine::start(&config).await {
            Ok(engine) => Some((config, engine)),
            Err(cause) if settings.variant.is_none() => {
                tracing::warn!("going on without variant engine {}: {cause}", config.program);
                None
            }
            Err(cause) => return Err(explain(cause, &config, settings)),
        },
    };

    let variant_profile = variant.as_ref().map(|(_, engine)| engine.profile().clone());
    let engines = Engines::new(slots, main.profile().clone(), variant_profile);
    let variant = variant.map(|(config, engine)| Runner::new(config, engine));
    let pool = Pool::start(slots, Runner::new(main_config, main), variant, when).await?;
    Ok((engines, pool))
}

fn explain(
    cause: uci_engine::Error,
    config: &EngineConfig,
    settings: &EngineSettings,
) -> anyhow::Error {
    let is_at_fault = |option: &Setting| matches!(&cause, uci_engine::Error::Setting(bad) if option.is_for(&bad.name));
    let line = settings
        .options
        .iter()
        .rfind(|(_, option)| is_at_fault(option))
        .map(|(place, _)| place.clone());
    let message =
        format!("{}: {cause}", line.unwrap_or_else(|| format!("engine {}", config.program)));
    if cause.is_permanent() { Misconfigured(message).into() } else { anyhow::Error::msg(message) }
}

/// Such as `2 x Stockfish 17, with Fairy-Stockfish 14 for variants`.
pub(crate) fn describe(engines: &Engines) -> String {
    let main = format!("{} x {}", engines.slots, engines.main.name);
    match &engines.variant {
        Some(variant) => format!("{main}, with {} for variants", variant.name),
        None => main,
    }
}

/// The number of processes, and the options that size each.
fn layout(settings: &EngineSettings, cores: NonZeroUsize) -> (NonZeroUsize, Vec<Setting>) {
    let threads = settings.threads.min(cores);
    let fitting = NonZeroUsize::new(cores.get() / threads).unwrap_or(NonZeroUsize::MIN);
    let slots = settings.max_processes.map_or(fitting, |most| most.min(fitting));
    let mut sizes = Vec::new();
    if threads.get() > 1 {
        sizes.push(Setting::new("Threads", threads));
    }
    if let Some(total) = settings.total_hash {
        sizes.push(Setting::new("Hash", (total.get() / slots).max(1)));
    }
    (slots, sizes)
}

fn main_program(settings: &EngineSettings) -> Result<Program, Misconfigured> {
    let program = match (&settings.main, &settings.shell_command) {
        (Some(path), _) => Program::path(path),
        (None, Some(command)) => Program::shell(command),
        (None, None) => KnownEngine::Stockfish.find().map_err(|missing| {
            Misconfigured(format!("{missing}, or name an engine with --engine"))
        })?,
    };
    Ok(settings.folder.iter().fold(program, Program::in_folder))
}

fn variant_program(settings: &EngineSettings) -> Option<Program> {
    match &settings.variant {
        Some(path) if path == Path::new("none") => None,
        Some(path) => Some(Program::path(path)),
        None => KnownEngine::FairyStockfish.find().ok(),
    }
}

/// The engines inherit it.
fn lower_priority() {
    #[cfg(unix)]
    if let Err(cause) = rustix::process::setpriority_process(None, 19) {
        tracing::warn!("cannot lower the CPU priority: {cause}");
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::config::Settings;

    #[test]
    fn threads_and_memory_are_shared_out_within_the_cores() {
        let mut settings = Settings::default().engines;
        settings.threads = 4.try_into().unwrap();
        settings.total_hash = NonZeroUsize::new(512);
        let of = |settings: &EngineSettings, cores: usize| {
            let (slots, sizes) = layout(settings, cores.try_into().unwrap());
            (slots.get(), sizes)
        };
        let sized =
            |threads, hash| vec![Setting::new("Threads", threads), Setting::new("Hash", hash)];
        assert_eq!(of(&settings, 9), (2, sized(4, 256)));
        assert_eq!(of(&settings, 3), (1, sized(3, 512)));
        settings.max_processes = NonZeroUsize::new(1);
        assert_eq!(of(&settings, 9), (1, sized(4, 512)));
    }
}
