//! The running engines. Each slot has a task that runs one search at a time, on either engine.

use std::num::NonZeroUsize;

use anyhow::Result;
use fishnet_proto::{
    EngineKind,
    scheduler::{Order, SlotId},
};
use tokio::{sync::mpsc, task::JoinSet};
use uci_engine::{Engine, EngineConfig, StartError, cli};
use uci_filter::{SearchRequest, SearchResult};

use crate::engines::VariantStart;

pub(crate) type Answer = (SlotId, Result<SearchResult, String>);

/// An engine that is started again whenever it has been lost.
pub(crate) struct Runner {
    config: EngineConfig,
    engine: Option<Engine>,
}

impl Runner {
    pub(crate) fn new(config: EngineConfig, engine: Engine) -> Runner {
        Runner { config, engine: Some(engine) }
    }

    fn twin(&self) -> Runner {
        Runner { config: self.config.clone(), engine: None }
    }

    async fn ready(&mut self) -> Result<&mut Engine, StartError> {
        let engine = match self.engine.take() {
            Some(engine) => engine,
            None => Engine::start(&self.config)
                .await
                .map_err(|cause| StartError::new(&self.config.program, cause))?,
        };
        Ok(self.engine.insert(engine))
    }

    async fn search(&mut self, request: &SearchRequest) -> Result<SearchResult, String> {
        let engine = self.ready().await.map_err(|error| cli::explain_start(&error))?;
        engine.search(request).await.map_err(|cause| cli::explain(&cause))
    }

    async fn stop(&mut self) {
        if let Some(engine) = self.engine.take() {
            engine.stop().await;
        }
    }
}

struct Slot {
    main: Runner,
    variant: Option<Runner>,
}

/// The channels are unbounded in type only: a slot has one search, and one answer, at a time.
pub(crate) struct Pool {
    orders: Vec<mpsc::UnboundedSender<Order>>,
    answers: mpsc::UnboundedReceiver<Answer>,
    tasks: JoinSet<()>,
}

impl Pool {
    /// The given engines fill the first slot, and copies of them the others.
    pub(crate) async fn start(
        slots: NonZeroUsize,
        main: Runner,
        variant: Option<Runner>,
        when: VariantStart,
    ) -> Result<Pool> {
        let mut starting = JoinSet::new();
        for _ in 1..slots.get() {
            let twin = Slot { main: main.twin(), variant: variant.as_ref().map(Runner::twin) };
            starting.spawn(twin.warmed_up(when));
        }
        let ready = [Ok(Slot { main, variant })].into_iter().chain(starting.join_all().await);

        let (answer_sender, answers) = mpsc::unbounded_channel();
        let mut pool = Pool { orders: Vec::new(), answers, tasks: JoinSet::new() };
        for (index, slot) in ready.enumerate() {
            let (order_sender, orders) = mpsc::unbounded_channel();
            pool.orders.push(order_sender);
            let slot = slot.map_err(|cause| cli::start_error(&cause))?;
            pool.tasks.spawn(slot.serve(SlotId(index), orders, answer_sender.clone()));
        }
        Ok(pool)
    }

    pub(crate) fn order(&self, slot: SlotId, order: Order) {
        // A slot's task ends only when the pool does.
        let _ = self.orders[slot.0].send(order);
    }

    pub(crate) async fn answer(&mut self) -> Option<Answer> {
        self.answers.recv().await
    }

    /// Returns once every engine is gone.
    pub(crate) async fn stop(self) {
        drop(self.orders);
        self.tasks.join_all().await;
    }
}

impl Slot {
    async fn warmed_up(mut self, when: VariantStart) -> Result<Slot, StartError> {
        self.main.ready().await?;
        if let Some(variant) = self.variant.as_mut().filter(|_| when == VariantStart::AtOnce) {
            variant.ready().await?;
        }
        Ok(self)
    }

    async fn serve(
        mut self,
        id: SlotId,
        mut orders: mpsc::UnboundedReceiver<Order>,
        answers: mpsc::UnboundedSender<Answer>,
    ) {
        while let Some(order) = orders.recv().await {
            // A cancellation may cross the answer on its way.
            let Order::Search { engine, request } = order else { continue };
            let runner = match (engine, &mut self.variant) {
                (EngineKind::Variant, Some(variant)) => variant,
                _ => &mut self.main,
            };
            let result = tokio::select! {
                result = runner.search(&request) => result,
                _ = orders.recv() => Err("cancelled".into()),
            };
            if result.is_err() {
                runner.stop().await;
            }
            if answers.send((id, result)).is_err() {
                break;
            }
        }
        for runner in self.variant.iter_mut().chain([&mut self.main]) {
            runner.stop().await;
        }
    }
}
