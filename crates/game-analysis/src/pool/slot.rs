//! The task that runs the searches of one slot.

use fishnet_proto::{
    EngineKind,
    scheduler::{Order, SlotId},
};
use tokio::sync::mpsc;
use uci_engine::StartError;

use super::{FinishedSearch, SearchError, engine::RestartingEngine};

pub(super) struct Slot {
    pub(super) main: RestartingEngine,
    pub(super) variant: Option<RestartingEngine>,
}

impl Slot {
    pub(super) fn unstarted_copy(&self) -> Slot {
        Slot {
            main: self.main.unstarted_copy(),
            variant: self.variant.as_ref().map(RestartingEngine::unstarted_copy),
        }
    }

    pub(super) async fn start(mut self, with_variant: bool) -> Result<Slot, StartError> {
        self.main.ensure_running().await?;
        if with_variant && let Some(variant) = &mut self.variant {
            variant.ensure_running().await?;
        }
        Ok(self)
    }

    /// Carries out orders until their channel is closed, and then stops the engines.
    pub(super) async fn serve(
        mut self,
        id: SlotId,
        mut orders: mpsc::UnboundedReceiver<Order>,
        results: mpsc::UnboundedSender<FinishedSearch>,
    ) {
        while let Some(order) = orders.recv().await {
            // A cancellation can arrive after its search has finished.
            let Order::Search { engine: kind, request } = order else { continue };
            let engine = match (kind, &mut self.variant) {
                (EngineKind::Variant, Some(variant)) => variant,
                _ => &mut self.main,
            };
            let result = tokio::select! {
                result = engine.search(&request) => result,
                _ = orders.recv() => Err(SearchError::Cancelled),
            };
            if result.is_err() {
                engine.stop().await;
            }
            if results.send(FinishedSearch { slot: id, result }).is_err() {
                break;
            }
        }
        if let Some(variant) = &mut self.variant {
            variant.stop().await;
        }
        self.main.stop().await;
    }
}
