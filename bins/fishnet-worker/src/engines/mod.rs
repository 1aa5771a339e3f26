//! Starting the engines, and deciding how many of them run.

pub(crate) mod choice;

use std::num::NonZeroUsize;

use anyhow::Result;
use fishnet_proto::Engines;
use uci_engine::{
    Engine, EngineConfig, ObeyedLimits,
    cli::Offer,
    machine::{self, Cores},
};
use uci_filter::Setting;

use crate::{
    config::{CpuPriority, EngineSettings},
    pool::{Pool, Runner},
};

/// Whether the variant engine runs in every slot from the start, or only once a game needs it.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum VariantStart {
    AtOnce,
    OnDemand,
}

/// Engines that are ready to search.
pub(crate) struct Started {
    pub(crate) engines: Engines,
    pub(crate) pool: Pool,
    /// Those of the main engine.
    pub(crate) obeyed: ObeyedLimits,
}

pub(crate) async fn start(
    settings: &EngineSettings,
    offer: &Offer,
    when: VariantStart,
) -> Result<Started> {
    let main_program = choice::main_program(settings, offer).await?;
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
    let (slots, sizes) = layout(settings, settings.cores.of(available));
    let configure = |program, options: &[Setting]| {
        let mut config = EngineConfig::new(program);
        config.settings = [&sizes, options].concat();
        config.patience = settings.timeout;
        config
    };

    let options: Vec<_> = settings.options.iter().map(|(_, option)| option.clone()).collect();
    let mut main_config = configure(main_program, &options);
    let main = start_one(&mut main_config)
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
    let variant_program = choice::variant_program(settings).await;
    let variant = match variant_program.map(|program| configure(program, &classical)) {
        None => None,
        Some(mut config) => match start_one(&mut config).await {
            Ok(engine) => Some((config, engine)),
            Err(cause) if settings.variant.is_none() => {
                tracing::warn!("{}; going on without variants", explain(cause, &config, settings));
                None
            }
            Err(cause) => return Err(explain(cause, &config, settings)),
        },
    };

    let variant_profile = variant.as_ref().map(|(_, engine)| engine.profile().clone());
    let engines = Engines::new(slots, main.profile().clone(), variant_profile);
    let variant = variant.map(|(config, engine)| Runner::new(config, engine));
    let obeyed = main_config.obeyed;
    let pool = Pool::start(slots, Runner::new(main_config, main), variant, when).await?;
    Ok(Started { engines, pool, obeyed })
}

/// Starts an engine, and notes in `config` which limits it obeys.
async fn start_one(config: &mut EngineConfig) -> Result<Engine, uci_engine::Error> {
    let mut engine = Engine::start(config).await?;
    config.obeyed = engine.learn_limits(config).await?;
    let name = &engine.profile().name;
    match config.obeyed.ignored().as_slice() {
        [] => {}
        [_, _, _] => tracing::warn!(
            "{name} obeys no limit of `go`, so it is told to stop after a time; if it stops \
             sooner, its verdicts may be wrong"
        ),
        ignored => tracing::warn!(
            "{name} ignores `go {}`, or does not show that it obeys; it gets another limit, \
             for about the same effort",
            ignored.join("` and `go ")
        ),
    }
    Ok(engine)
}

/// Blames the line of a setting that the engine refuses, or else the engine.
fn explain(
    cause: uci_engine::Error,
    config: &EngineConfig,
    settings: &EngineSettings,
) -> anyhow::Error {
    let line = match &cause {
        uci_engine::Error::Setting(bad) => {
            settings.options.iter().rfind(|(_, option)| option.is_for(&bad.name))
        }
        _ => None,
    };
    match line {
        Some((place, _)) => service::Misconfigured(format!("{place}: {cause}")).into(),
        None => uci_engine::cli::start_error(&uci_engine::StartError::new(&config.program, cause)),
    }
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
    // Some engines take every core unless they are told otherwise.
    let mut sizes = vec![Setting::new("Threads", threads)];
    if let Some(total) = settings.total_hash {
        sizes.push(Setting::new("Hash", (total.get() / slots).max(1)));
    }
    (slots, sizes)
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
