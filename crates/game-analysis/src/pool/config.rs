//! Which engines a pool runs, and how it shares out the machine.

use std::{num::NonZeroUsize, time::Duration};

use uci_engine::{EngineConfig, Program, machine::Cores};
use uci_filter::Setting;

/// How to start a [`Pool`](super::Pool).
///
/// ```
/// use game_analysis::{KnownEngine, Pool, PoolConfig, Setting};
///
/// # #[tokio::main(flavor = "current_thread")]
/// # async fn main() -> Result<(), Box<dyn std::error::Error>> {
/// let mut config = PoolConfig::new(KnownEngine::Stockfish.find()?);
/// config.cores = 2.try_into()?;
/// config.options.push(Setting::new("Move Overhead", 0));
/// Pool::start(config).await?.stop().await;
/// # Ok(())
/// # }
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct PoolConfig {
    /// The engine for chess and Chess960.
    pub engine: Program,
    /// Options for that engine. Those that it lacks are left out.
    pub options: Vec<Setting>,
    /// The engine for the other variants. By default there is none.
    pub variant_engine: Option<VariantEngine>,
    /// The cores for all engines together. By default, all but one.
    pub cores: NonZeroUsize,
    /// The threads of each engine. By default, one.
    pub threads: NonZeroUsize,
    /// The most searches at once. By default, as many as fit in the cores.
    pub max_searches: Option<NonZeroUsize>,
    /// The hash of all engines together, in MiB. By default, each keeps its usual size.
    pub total_hash_mib: Option<NonZeroUsize>,
    /// How long an engine may take to answer before it is replaced. By default, ten seconds.
    pub timeout: Duration,
}

/// The engine for variants, usually Fairy-Stockfish.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct VariantEngine {
    /// What to run.
    pub program: Program,
    /// Whether the pool starts without it, with a warning, if it fails. By default it does not.
    pub is_optional: bool,
    /// Whether all its copies start with the pool, so that no search waits for one. By default,
    /// all but the first start when they are needed.
    pub starts_at_once: bool,
}

impl VariantEngine {
    /// An engine with the default settings.
    pub fn new(program: Program) -> VariantEngine {
        VariantEngine { program, is_optional: false, starts_at_once: false }
    }
}

impl PoolConfig {
    /// A pool of `engine`, with the default settings.
    pub fn new(engine: Program) -> PoolConfig {
        PoolConfig {
            engine,
            options: Vec::new(),
            variant_engine: None,
            cores: Cores::Auto.of(Cores::available()),
            threads: NonZeroUsize::MIN,
            max_searches: None,
            total_hash_mib: None,
            timeout: Duration::from_secs(10),
        }
    }

    /// How many searches run at once.
    pub(super) fn slots(&self) -> NonZeroUsize {
        let fitting = NonZeroUsize::new(self.cores.get() / self.threads);
        let fitting = fitting.unwrap_or(NonZeroUsize::MIN);
        self.max_searches.map_or(fitting, |most| most.min(fitting))
    }

    /// How to start one copy of `program`, with its share of the cores and the hash.
    pub(super) fn engine_config(&self, program: &Program, options: &[Setting]) -> EngineConfig {
        let mut config = EngineConfig::new(program.clone()).with_timeout(self.timeout);
        // Some engines take every core unless they are told otherwise.
        config.settings.push(Setting::new("Threads", self.threads.min(self.cores)));
        if let Some(total) = self.total_hash_mib {
            config.settings.push(Setting::new("Hash", (total.get() / self.slots()).max(1)));
        }
        config.settings.extend_from_slice(options);
        config
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn threads_and_memory_are_shared_out_within_the_cores() {
        let mut config = PoolConfig::new(Program::path("./engine"));
        config.threads = 4.try_into().unwrap();
        config.total_hash_mib = NonZeroUsize::new(512);
        for (cores, max_searches, slots, threads, hash) in
            [(9, None, 2, 4, 256), (3, None, 1, 3, 512), (9, NonZeroUsize::new(1), 1, 4, 512)]
        {
            config.cores = cores.try_into().unwrap();
            config.max_searches = max_searches;
            assert_eq!(config.slots().get(), slots);
            assert_eq!(
                config.engine_config(&config.engine, &[]).settings,
                [Setting::new("Threads", threads), Setting::new("Hash", hash)]
            );
        }
    }
}
