//! Accepting connections, up to a limit, until a signal.

mod connection;
mod fishnet;
mod metrics;
mod parser;
mod timeout;

use std::{io, net::SocketAddr, num::NonZeroUsize, path::Path, sync::Arc, thread};

use anyhow::{Context, Result};
use connection::ServerState;
use gm_store::{Driver, Event, ImportError, Store};
use metrics::Metrics;
use service::{CpuThreads, Misconfigured, Monitor, Signals, Status};
use tokio::{
    net::{TcpListener, TcpSocket},
    sync::Semaphore,
};
use tracing::{info, warn};

use crate::{app::club, cli::ServerFlags, database};

/// Each request is a connection, so a burst needs a long queue.
const BACKLOG: u32 = 4096;

pub(crate) async fn run(flags: &ServerFlags, log: Option<&Path>) -> Result<Status> {
    let database = database::locate(flags)?;
    let max_connections = usize::from(flags.max_connections.get());
    let http_sockets = flags.fishnet.map_or(0, |_| fishnet::MAX_SOCKETS)
        + flags.web.web.map_or(0, |_| club::MAX_SOCKETS);
    service::raise_file_limit(max_connections + http_sockets);
    let listener = listen(flags.listen)?;
    let worker_listener = flags.fishnet.map(listen).transpose()?;
    let web_listener = flags.web.web.map(listen).transpose()?;
    let metrics = Metrics::default();
    let register = |registry: &mut _| metrics.register(registry);
    let monitor = Monitor::start(env!("CARGO_PKG_NAME"), flags.metrics, register).await?;
    let (store, mut driver) = Store::open(&database).await.map_err(database::open_error)?;
    if let Some(log) = log {
        import_log(&mut driver, log).await?;
    }
    if let Some(listener) = &worker_listener {
        fishnet::prepare(&mut driver, listener.local_addr()?, flags).await?;
    }
    let mut signals = Signals::listen()?;
    info!("listening on {}, with the games in {database}", listener.local_addr()?);
    if !flags.listen.ip().is_loopback() {
        warn!("the protocol has no authentication: whoever can connect can move for any player");
    }

    let health = monitor.dependency("the database");
    let storing = driver.run(|event| match event {
        Event::Committed => _ = metrics.commits.inc(),
        Event::TryEnded(outcome) => metrics.count_try(outcome),
        Event::Failed(cause) => health.report_failure(cause),
        Event::Recovered => health.report_success(),
        _ => {}
    });
    let state = Arc::new(ServerState::new(store.clone(), metrics.clone()));
    let serving = async move {
        let for_workers = worker_listener.map(|listener| fishnet::serve(listener, store.clone()));
        let workers = async {
            if let Some(serving) = for_workers {
                serving.await;
            }
        };
        let until_stopped = async {
            signals
                .unless_stopped(async {
                    tokio::join!(accept(listener, &state, max_connections), workers)
                })
                .await;
            info!("stopping");
            state.timeout.set_short(true);
        };
        let Some(listener) = web_listener else {
            until_stopped.await;
            return Ok(());
        };
        club::serve(listener, store, flags, until_stopped).await
    };
    // The driver ends when the last connection has dropped its handle on the store.
    tokio::join!(serving, storing).0.map(|()| Status::Success)
}

fn thread_for_each_core() -> CpuThreads {
    CpuThreads::new(thread::available_parallelism().unwrap_or(NonZeroUsize::MIN))
}

async fn import_log(driver: &mut Driver, log: &Path) -> Result<()> {
    let Err(cause) = driver.import_original_log(log).await else { return Ok(()) };
    let message = format!("cannot import {}: {cause}", log.display());
    let advice = match cause {
        ImportError::NotALog => "a database goes in --database",
        ImportError::OtherGames => "name a new --database, or start without the log",
        _ => anyhow::bail!(message),
    };
    Err(Misconfigured(format!("{message}; {advice}")).into())
}

fn listen(address: SocketAddr) -> Result<TcpListener> {
    bind(address).with_context(|| format!("cannot listen on {address}"))
}

fn bind(address: SocketAddr) -> io::Result<TcpListener> {
    let socket = if address.is_ipv4() { TcpSocket::new_v4() } else { TcpSocket::new_v6() }?;
    socket.set_reuseaddr(cfg!(unix))?;
    socket.bind(address)?;
    socket.listen(BACKLOG)
}

async fn accept(listener: TcpListener, state: &Arc<ServerState>, max_connections: usize) {
    let permits = Arc::new(Semaphore::new(max_connections));
    loop {
        let (stream, _) = service::accept(|| listener.accept()).await;
        state.timeout.set_short(permits.available_permits() == 0);
        let Ok(permit) = permits.clone().acquire_owned().await else { return };
        state.timeout.set_short(false);
        let state = state.clone();
        tokio::spawn(async move {
            state.serve(stream).await;
            drop(permit);
        });
    }
}
