//! Asking the store's queue for analyses.

use std::{num::NonZeroU32, time::Duration};

use fishnet_proto::server::Rules;
use gm_proto::{
    GameId,
    bulk::{Admitted, Cancelled, Depth, MAX_GAMES, Order, Place, Selection},
};
use gm_store::{Access, Driver};

use crate::{App, problem::Result};

/// With these, one core looks at a hundred games within a minute.
const QUICK_NODES: u32 = 3000;
/// The quick look takes at most one part in so many of the deep analysis.
const QUICK_DIVISOR: u32 = 10;

/// Lets the worker of an app for one person use the queue. No address may serve other workers.
pub fn serve_own_worker(driver: &mut Driver) {
    let mut rules = Rules::default();
    // At the lowest priority, an engine can be slow. Silence means that the program was killed.
    (rules.position_time, rules.silence) = (Duration::from_secs(120), Duration::from_secs(16));
    driver.serve_workers(rules, Access::OnePerson);
}

impl App {
    async fn depth(&self) -> Result<Depth> {
        let mut depth = Depth::default();
        depth.nodes = self.settings().await?.nodes();
        depth.quick_nodes = NonZeroU32::new(QUICK_NODES.min(depth.nodes.get() / QUICK_DIVISOR));
        depth.place = Some(Place::Newest);
        Ok(depth)
    }

    pub(crate) async fn queue(&self, ids: Vec<GameId>) -> Result<()> {
        for ids in ids.chunks(MAX_GAMES) {
            let depth = self.depth().await?;
            self.order::<Admitted>(Order::Analyse(Selection::Games(ids.into()), depth)).await?;
        }
        Ok(())
    }

    /// With the fewest nodes, its job keeps its own.
    pub(crate) async fn move_to_front(&self, id: GameId) -> Result<()> {
        let mut depth = Depth::default();
        (depth.nodes, depth.place) = (NonZeroU32::MIN, Some(Place::Front));
        self.order::<Admitted>(Order::Analyse(Selection::Games(vec![id]), depth)).await.map(drop)
    }

    /// A job never becomes shallower, so each is cancelled first.
    pub(crate) async fn queue_all_again(&self) -> Result<()> {
        let (depth, mut after) = (self.depth().await?, None);
        loop {
            let page = Selection::All { player: None, after };
            self.order::<Cancelled>(Order::CancelJobs(page.clone())).await?;
            after = self.order::<Admitted>(Order::Analyse(page, depth)).await?.next;
            if after.is_none() {
                return Ok(());
            }
        }
    }
}
