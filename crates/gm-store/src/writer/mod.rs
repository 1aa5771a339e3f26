//! Everything that writes. Requests of one kind that arrive during a transaction share the next.

mod calls;
mod changes;
mod imports;
mod naming;
mod orders;
mod results;
mod tries;

use std::time::Duration;

pub(crate) use calls::{QueueSettings, WorkerCall};
use fishnet_proto::{server::Rules, wire::HttpResponse};
use gm_proto::{Change, Game, Refusal, Reply, bulk::Order};
use imports::OnCopy;
use tokio::time::{Instant, Interval, MissedTickBehavior, interval_at};

use crate::{
    connection::Connection,
    health::Health,
    inbox::{Inbox, Outcome, Pending, fail_all},
    session::Session,
    statements::MAX_ROWS,
};

const MAX_CHANGES: usize = 256;
/// How often a store without changes checks its database.
const PROBE_INTERVAL: Duration = Duration::from_secs(2);
const EXPIRY_INTERVAL: Duration = Duration::from_secs(1);

/// Each of these has a transaction of its own.
#[derive(Debug)]
pub(crate) enum BulkChange {
    Import(Vec<Result<Game, Refusal>>),
    Order(Order),
}

#[derive(Debug)]
pub(crate) struct Inboxes {
    pub(crate) changes: Inbox<Change>,
    pub(crate) orders: Inbox<BulkChange>,
    pub(crate) calls: Inbox<WorkerCall, HttpResponse>,
}

pub(crate) struct Writer<'a> {
    pub(crate) connection: &'a mut Connection,
    pub(crate) inboxes: &'a mut Inboxes,
    pub(crate) health: &'a Health<'a>,
    pub(crate) settings: Option<QueueSettings>,
}

impl Writer<'_> {
    /// Runs until the inboxes are closed. They take turns at random, so none can keep out another.
    pub(crate) async fn serve(mut self) {
        let (mut changes, mut calls) = (Vec::new(), Vec::new());
        let (mut probes, mut expiries) = (every(PROBE_INTERVAL), every(EXPIRY_INTERVAL));
        loop {
            tokio::select! {
                count = self.inboxes.changes.recv_many(&mut changes, MAX_CHANGES) => {
                    if count == 0 {
                        return;
                    }
                    self.store_changes(&mut changes).await;
                    probes.reset();
                }
                1.. = self.inboxes.calls.recv_many(&mut calls, MAX_ROWS) => self.answer_calls(&mut calls).await,
                Some(order) = self.inboxes.orders.recv() => self.store_order(order).await,
                _ = probes.tick() => {
                    self.probe().await;
                    probes.reset();
                }
                _ = expiries.tick(), if self.settings.is_some() => self.expire_leases().await,
            }
        }
    }

    async fn store_changes(&mut self, waiting: &mut Vec<Pending<Change>>) {
        let batch = std::mem::take(waiting);
        let changes: Vec<_> = batch.iter().map(|pending| &pending.request).collect();
        let outcomes =
            self.transaction(async |session| changes::store(session, &changes).await).await;
        if outcomes.iter().flatten().any(Result::is_ok) {
            self.health.record_commit();
        }
        finish_all(batch, outcomes);
    }

    async fn store_order(&mut self, pending: Pending<BulkChange>) {
        let store = async |session: &mut Session| match &pending.request {
            BulkChange::Import(games) => {
                Ok(Ok(Reply::of(&imports::store(session, games, OnCopy::AddAgain).await?)))
            }
            BulkChange::Order(order) => orders::store(session, order).await,
        };
        let outcome = self.transaction(store).await.flatten();
        if outcome.is_ok() {
            self.health.record_commit();
        }
        pending.finish(outcome);
    }

    async fn answer_calls(&mut self, waiting: &mut Vec<Pending<WorkerCall, HttpResponse>>) {
        let batch = std::mem::take(waiting);
        let settings = self.settings.unwrap_or_default();
        let outcome =
            self.transaction(async |session| calls::answer(session, &batch, settings).await).await;
        let responses = outcome.map(|(responses, tries)| {
            tries.announce(self.health);
            responses.into_iter().map(Ok).collect()
        });
        finish_all(batch, responses);
    }

    async fn expire_leases(&mut self) {
        // While the database fails, the probes test it.
        if self.health.is_failing() {
            return;
        }
        let rules: Rules = self.settings.unwrap_or_default().rules;
        if let Ok(tries) =
            self.transaction(async |session| tries::expire(session, rules).await).await
        {
            tries.announce(self.health);
        }
    }

    /// Returns once `work` is on disk. If that fails, so does every request that waits.
    async fn transaction<T>(
        &mut self,
        work: impl AsyncFn(&mut Session) -> sqlx::Result<T>,
    ) -> Outcome<T> {
        let outcome = self.commit(work).await;
        if outcome.is_err() {
            fail_all(&mut self.inboxes.changes);
            fail_all(&mut self.inboxes.orders);
            fail_all(&mut self.inboxes.calls);
        }
        outcome
    }

    async fn commit<T>(
        &mut self,
        work: impl AsyncFn(&mut Session) -> sqlx::Result<T>,
    ) -> Outcome<T> {
        let (connection, health) = (&mut *self.connection, self.health);
        // PostgreSQL has no timeout for a commit that waits for a replica, so each try would leave a
        // backend behind. Probes wait for each other's lock instead, and that has a timeout.
        if health.is_failing() {
            let probed = connection.run_or_retry(async |session| session.probe_write().await).await;
            probed.map_err(|cause| health.refusal(&cause, "nothing was changed"))?;
        }
        let prepared = connection
            .run_or_retry(async |session| {
                session.begin().await?;
                work(session).await
            })
            .await;
        let value = prepared.map_err(|cause| health.refusal(&cause, "nothing was changed"))?;
        let committed = connection.run(async |session| session.commit().await).await;
        committed.map_err(|cause| health.refusal(&cause, "the change may or may not be stored"))?;
        Ok(value)
    }

    /// A failing database is tested with a write, since a full disk can still be read.
    async fn probe(&mut self) {
        let (connection, health) = (&mut *self.connection, self.health);
        if health.is_failing() {
            match connection.run(async |session| session.probe_write().await).await {
                Ok(()) => health.record_write(),
                Err(cause) => health.record_failure(&cause),
            }
        } else if let Err(cause) =
            connection.run_or_retry(async |session| session.probe_read().await).await
        {
            health.record_failure(&cause);
        }
    }
}

fn every(period: Duration) -> Interval {
    let mut ticks = interval_at(Instant::now() + period, period);
    ticks.set_missed_tick_behavior(MissedTickBehavior::Delay);
    ticks
}

fn finish_all<R, T>(batch: Vec<Pending<R, T>>, outcomes: Outcome<Vec<Outcome<T>>>) {
    match outcomes {
        Ok(outcomes) => {
            for (pending, outcome) in batch.into_iter().zip(outcomes) {
                pending.finish(outcome);
            }
        }
        Err(refusal) => {
            for pending in batch {
                pending.finish(Err(refusal.clone()));
            }
        }
    }
}
