//! What all requests and all background work share.

use std::{
    num::NonZeroUsize,
    sync::{Arc, Mutex, MutexGuard, PoisonError},
    time::{Duration, UNIX_EPOCH},
};

use gm_proto::{
    Request,
    bulk::{Answer, Order, Query},
};
use gm_store::{
    Store,
    records::{Records, Secret},
};
use service::{CpuThreads, client::Endpoint, sites::SiteFlags};
use tokio::{
    net::TcpListener,
    sync::{Notify, Semaphore},
};
use uci_engine::{Program, cli::DownloadFlags, machine::CpuPriority};

use crate::{
    engines::Engines, http, problem::Result, review_thread::ReviewThread, reviews::Reviews,
};

/// Whom an [`App`] serves.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Audience {
    /// Whoever has this secret, on this machine. The app analyses the games itself, so call
    /// [`serve_own_worker`](crate::serve_own_worker).
    OnePerson(Secret),
    /// Whoever has a link in the store. The address is that of a proxy in front, if there is one.
    Club(Option<Endpoint>),
}

/// What the owner of the machine decides. No visitor can change it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Config {
    /// Who gets in.
    pub audience: Audience,
    /// Where games are fetched from.
    pub sites: SiteFlags,
    /// By default it is the best Stockfish here.
    pub engine: Option<Program>,
    /// That of the background analysis.
    pub priority: CpuPriority,
    /// Where Stockfish is downloaded from.
    pub downloads: DownloadFlags,
}

impl Config {
    /// The other fields have their defaults.
    pub fn new(audience: Audience, sites: SiteFlags) -> Config {
        let (engine, priority, downloads) = Default::default();
        Config { audience, sites, engine, priority, downloads }
    }
}

/// The app, on a store whose driver must be running.
#[derive(Debug)]
pub struct App {
    pub(crate) store: Store,
    pub(crate) config: Config,
    pub(crate) reviews: Reviews,
    pub(crate) engines: Engines,
    pub(crate) visitors: http::Visitors,
    pub(crate) review_thread: ReviewThread,
    /// For what a board waits for.
    pub(crate) board_threads: CpuThreads,
    pub(crate) upload_turn: Semaphore,
    pub(crate) account_is_due: Notify,
    pub(crate) quit: Notify,
}

impl App {
    /// It does nothing yet.
    pub fn new(store: Store, config: Config) -> App {
        App {
            store,
            config,
            reviews: Reviews::default(),
            engines: Engines::default(),
            visitors: http::Visitors::default(),
            review_thread: ReviewThread::start(),
            board_threads: CpuThreads::new(NonZeroUsize::MIN.saturating_add(1)),
            upload_turn: Semaphore::new(1),
            account_is_due: Notify::new(),
            quit: Notify::new(),
        }
    }

    /// Serves until `stop` is ready, or the one person quits. It then gives its jobs back, and
    /// stops its engines.
    pub async fn serve(self, listener: TcpListener, stop: impl Future<Output = ()>) {
        let app = Arc::new(self);
        let serving = async {
            tokio::select! {
                () = http::serve(listener, Arc::downgrade(&app)) => {}
                never = app.fetch_accounts() => match never {},
                never = app.keep_reviews_ready() => match never {},
                never = app.follow_settings() => match never {},
                () = app.quit.notified() => {}
                () = stop => {}
            }
            app.engines.stop();
        };
        tokio::join!(serving, app.run_engines());
    }

    pub(crate) fn is_for_one_person(&self) -> bool {
        matches!(self.config.audience, Audience::OnePerson(_))
    }

    pub(crate) fn records(&self) -> &Records {
        self.store.records()
    }

    pub(crate) async fn order<A: Answer>(&self, order: Order) -> Result<A> {
        let reply = self.store.answer(Request::Order(order)).await;
        self.reviews.note_change();
        Ok(A::parse(reply?.json())?)
    }

    pub(crate) async fn query<A: Answer>(&self, query: Query) -> Result<A> {
        Ok(A::parse(self.store.answer(Request::Query(query)).await?.json())?)
    }
}

/// From 1970.
pub(crate) fn now() -> Duration {
    UNIX_EPOCH.elapsed().unwrap_or(Duration::ZERO)
}

pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
