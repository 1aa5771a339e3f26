//! The built-in worker. It is a fishnet client whose requests go straight to the store.

use std::{
    net::Ipv4Addr,
    num::NonZeroUsize,
    time::{Duration, Instant},
};

use fishnet_proto::{
    Action, CallId, Event, Notice, Worker, WorkerConfig, server::Route, wire::HttpRequest,
};
use game_analysis::{Pool, PoolConfig};
use gm_store::Store;
use tokio::{
    sync::watch,
    task::JoinSet,
    time::{sleep_until, timeout},
};
use tracing::warn;
use uci_engine::Program;

use super::{ANSWER_TIMEOUT, Plan, Status};
use crate::{App, app::lock, problem::sentence};

/// How soon it notices new games.
const IDLE_INTERVAL: Duration = Duration::from_millis(500);
const RESTART_INTERVAL: Duration = Duration::from_secs(10);

impl App {
    /// Follows the plan until that says to stop.
    pub(super) async fn analyse_with(&self, program: Program) {
        let mut plans = self.engines.plan.subscribe();
        loop {
            let plan = *plans.borrow_and_update();
            match plan {
                Plan { is_stopped: true, .. } => return,
                Plan { is_paused: false, effort: Some((cores, _)), .. } => {
                    self.run_pool(program.clone(), cores, &mut plans).await
                }
                _ => _ = plans.changed().await,
            }
        }
    }

    async fn run_pool(
        &self,
        program: Program,
        cores: NonZeroUsize,
        plans: &mut watch::Receiver<Plan>,
    ) {
        let mut config = PoolConfig::new(program);
        (config.cores, config.timeout) = (cores, ANSWER_TIMEOUT);
        let started = tokio::select! {
            started = Pool::start(config) => started,
            _ = plans.changed() => return,
        };
        self.set_engine_problem(started.as_ref().err().map(sentence));
        match started {
            Ok(mut pool) => {
                self.work(&mut pool, plans).await;
                pool.stop().await;
            }
            Err(_) => _ = timeout(RESTART_INTERVAL, plans.changed()).await,
        }
    }

    /// When the plan changes, it gives its jobs back and returns.
    async fn work(&self, pool: &mut Pool, plans: &mut watch::Receiver<Plan>) {
        let mut config = WorkerConfig::new(pool.engines().clone());
        (config.max_backoff, config.backlog.defer_when_slow) = (IDLE_INTERVAL, false);
        config.client.instance = Some(fastrand::u32(..));
        let (mut worker, mut calls) = (Worker::new(Instant::now(), config), JoinSet::new());
        loop {
            while let Some(action) = worker.poll_action() {
                match action {
                    Action::Send { call, request } => {
                        _ = calls.spawn(send(self.store.clone(), call, request))
                    }
                    Action::Engine(slot, order) => pool.order(slot, order),
                    Action::Notify(Notice::EngineCannotSearch(cause)) => {
                        self.set_engine_problem(Some(sentence(format_args!(
                            "the engine cannot search: {cause}"
                        ))));
                    }
                    Action::Notify(Notice::EngineRecovered) => self.set_engine_problem(None),
                    Action::Notify(_) => {}
                    Action::Exit(_) => return,
                }
            }
            let wake_at = worker.poll_timeout().unwrap_or(Instant::now() + RESTART_INTERVAL);
            let event = tokio::select! {
                Some(Ok(replied)) = calls.join_next() => replied,
                search = pool.next_result() => {
                    Event::SearchFinished { slot: search.slot, result: search.result.map_err(|cause| cause.to_string()) }
                }
                () = sleep_until(wake_at.into()) => Event::Timeout,
                _ = plans.changed() => Event::Abort,
            };
            worker.handle(Instant::now(), event);
        }
    }

    fn set_engine_problem(&self, words: Option<String>) {
        words.iter().for_each(|words| warn!("{words}"));
        if let Status::Ready { problem, .. } = &mut *lock(&self.engines.status) {
            *problem = words;
        }
    }
}

async fn send(store: Store, call: CallId, request: HttpRequest) -> Event {
    let method = if request.body.is_some() { "POST" } else { "GET" };
    let reply = match Route::parse(
        method,
        &request.path,
        None,
        request.body.unwrap_or_default().as_bytes(),
    ) {
        Ok(route) => store.answer_worker(route, Ipv4Addr::LOCALHOST.into()).await,
        Err(refusal) => refusal,
    };
    Event::Replied { call, reply: Ok(reply) }
}
