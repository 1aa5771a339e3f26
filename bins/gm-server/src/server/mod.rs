//! Accepting connections, up to a limit, until a signal.

mod connection;
mod metrics;
mod parser;
mod timeout;

use std::{io, net::SocketAddr, path::Path, sync::Arc};

use anyhow::{Context, Result};
use connection::ServerState;
use gm_store::{Database, DatabaseError, Driver, Event, ImportError, OpenError, Store};
use metrics::Metrics;
use service::{Misconfigured, Monitor, Signals, Status};
use tokio::{
    net::{TcpListener, TcpSocket},
    sync::Semaphore,
};
use tracing::{info, warn};

use crate::cli::ServerFlags;

/// Each request is a connection, so a burst needs a long queue.
const BACKLOG: u32 = 4096;

pub(crate) async fn run(flags: &ServerFlags, log: Option<&Path>) -> Result<Status> {
    let database = locate_database(flags)?;
    let max_connections = usize::from(flags.max_connections.get());
    #[cfg(unix)]
    service::raise_file_limit(max_connections);
    let listener =
        listen(flags.listen).with_context(|| format!("cannot listen on {}", flags.listen))?;
    let metrics = Metrics::default();
    let register = |registry: &mut _| metrics.register(registry);
    let monitor = Monitor::start(env!("CARGO_PKG_NAME"), flags.metrics, register).await?;
    let (store, mut driver) = Store::open(&database).await.map_err(open_error)?;
    if let Some(log) = log {
        import_log(&mut driver, log).await?;
    }
    let mut signals = Signals::listen()?;
    info!("listening on {}, with the games in {database}", listener.local_addr()?);
    if !flags.listen.ip().is_loopback() {
        warn!("the protocol has no authentication: whoever can connect can move for any player");
    }

    let health = monitor.dependency("the database");
    let commits = metrics.commits.clone();
    let storing = driver.run(|event| match event {
        Event::Committed => _ = commits.inc(),
        Event::Failed(cause) => health.report_failure(cause),
        Event::Recovered => health.report_success(),
        _ => {}
    });
    let state = Arc::new(ServerState::new(store, metrics));
    let serving = async move {
        signals.unless_stopped(accept(listener, &state, max_connections)).await;
        info!("stopping");
        state.timeout.set_short(true);
    };
    // The driver ends when the last connection has dropped its handle on the store.
    tokio::join!(serving, storing);
    Ok(Status::Success)
}

fn locate_database(flags: &ServerFlags) -> Result<Database> {
    let database = Database::locate(&flags.database)
        .map_err(|cause| Misconfigured(format!("--database: {cause}")))?;
    if let Some(host) = database.unverified_host() {
        warn!(
            "the database at {host} is not verified, so anybody on the network could take its \
             place; put sslmode=verify-full in its URL"
        );
    }
    Ok(database.with_timeout(flags.database_timeout))
}

fn open_error(error: OpenError) -> anyhow::Error {
    match error {
        OpenError::NewerSchema { .. }
        | OpenError::Migrate { cause: DatabaseError::StatementPooling, .. } => {
            Misconfigured(error.to_string()).into()
        }
        _ => error.into(),
    }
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

fn listen(address: SocketAddr) -> io::Result<TcpListener> {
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
