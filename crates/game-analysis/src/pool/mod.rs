//! The running engines. Each slot runs one search at a time, on its main or its variant engine.

mod config;
mod engine;
mod slot;

pub use config::{PoolConfig, VariantEngine};
use engine::RestartingEngine;
use fishnet_proto::{
    Engines,
    scheduler::{Order, SlotId},
};
use slot::Slot;
use tokio::{sync::mpsc, task::JoinSet};
use uci_engine::{ObeyedLimits, StartError};
use uci_filter::{SearchResult, Setting};

/// The answer to an [`Order::Search`].
#[derive(Debug)]
#[non_exhaustive]
pub struct FinishedSearch {
    /// The slot that was given the order.
    pub slot: SlotId,
    /// What the engine has found.
    pub result: Result<SearchResult, SearchError>,
}

/// Why a search has no result. The slot's next search gets a new engine process.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum SearchError {
    /// An [`Order::Cancel`] has ended it.
    #[error("the search was cancelled")]
    Cancelled,
    /// The slot had no running engine, and could not start one.
    #[error(transparent)]
    Start(#[from] StartError),
    /// The engine failed during the search.
    #[error(transparent)]
    Engine(#[from] uci_engine::Error),
}

/// Engines that are ready to search. Dropping the pool kills them.
#[derive(Debug)]
pub struct Pool {
    engines: Engines,
    obeyed_limits: ObeyedLimits,
    config: PoolConfig,
    // The channels need no bound, since a slot has only one search and one result at a time.
    orders: Vec<mpsc::UnboundedSender<Order>>,
    results: mpsc::UnboundedReceiver<FinishedSearch>,
    tasks: JoinSet<()>,
}

impl Pool {
    /// Starts the engines, and waits until all of them are ready.
    pub async fn start(config: PoolConfig) -> Result<Pool, StartError> {
        let main_config = config.engine_config(&config.engine, &config.options);
        let main = RestartingEngine::start(main_config).await?;
        let variant = start_variant_engine(&config).await?;
        let variant_profile = variant.as_ref().map(|engine| engine.profile().clone());
        let engines = Engines::new(config.slots(), main.profile().clone(), variant_profile);
        let obeyed_limits = main.obeyed_limits();

        let first = Slot { main, variant };
        let with_variant =
            config.variant_engine.as_ref().is_some_and(|engine| engine.starts_at_once);
        let mut starting = JoinSet::new();
        for _ in 1..engines.slots.get() {
            starting.spawn(first.unstarted_copy().start(with_variant));
        }
        let mut slots = vec![first];
        for slot in starting.join_all().await {
            slots.push(slot?);
        }

        let (result_sender, results) = mpsc::unbounded_channel();
        let mut pool = Pool {
            engines,
            obeyed_limits,
            config,
            orders: Vec::new(),
            results,
            tasks: JoinSet::new(),
        };
        for (index, slot) in slots.into_iter().enumerate() {
            let (order_sender, orders) = mpsc::unbounded_channel();
            pool.orders.push(order_sender);
            pool.tasks.spawn(slot.serve(SlotId(index), orders, result_sender.clone()));
        }
        Ok(pool)
    }

    /// What the engines say that they are, and the number of slots.
    pub fn engines(&self) -> &Engines {
        &self.engines
    }

    /// What it was started with.
    pub fn config(&self) -> &PoolConfig {
        &self.config
    }

    /// Which search limits the main engine obeys.
    pub fn obeyed_limits(&self) -> ObeyedLimits {
        self.obeyed_limits
    }

    /// Passes an order to a slot. Wait for the result of a slot's search before giving it the
    /// next. An order for a slot that does not exist is ignored.
    pub fn order(&self, slot: SlotId, order: Order) {
        if let Some(orders) = self.orders.get(slot.0) {
            // This cannot fail, since a slot's task ends only when the pool does.
            let _ = orders.send(order);
        }
    }

    /// Waits until any slot has finished a search. Cancelling the wait loses no result.
    pub async fn next_result(&mut self) -> FinishedSearch {
        match self.results.recv().await {
            Some(finished) => finished,
            None => std::future::pending().await,
        }
    }

    /// Stops the engines, and waits until every one is gone.
    pub async fn stop(self) {
        drop(self.orders);
        self.tasks.join_all().await;
    }
}

async fn start_variant_engine(config: &PoolConfig) -> Result<Option<RestartingEngine>, StartError> {
    let Some(variant) = &config.variant_engine else { return Ok(None) };
    // A fishnet server is told that these results are classical, so no network may be used.
    let options = [Setting::new("Use NNUE", false)];
    match RestartingEngine::start(config.engine_config(&variant.program, &options)).await {
        Ok(engine) => Ok(Some(engine)),
        Err(error) if variant.is_optional => {
            tracing::warn!("{error}; going on without an engine for variants");
            Ok(None)
        }
        Err(error) => Err(error),
    }
}
