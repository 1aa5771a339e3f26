//! Accepting connections, up to a limit, until a signal.

mod connection;
mod metrics;

use std::{io, net::SocketAddr, path::Path, rc::Rc, sync::Arc};

use anyhow::{Context, Result};
use connection::Desk;
use metrics::Metrics;
use service::{Monitor, Signals, Status};
use tokio::{
    net::{TcpListener, TcpSocket},
    sync::{Semaphore, watch},
    task::{LocalSet, spawn_local},
};
use tracing::info;

use crate::{
    cli::ServerFlags,
    store::{Database, Store, Watch},
};

/// Each request is a connection, so a burst needs a long queue.
const BACKLOG: u32 = 4096;

pub(crate) async fn run(flags: &ServerFlags, log: Option<&Path>) -> Result<Status> {
    LocalSet::new().run_until(serve(flags, log)).await
}

async fn serve(flags: &ServerFlags, log: Option<&Path>) -> Result<Status> {
    let (database, max_connections) =
        (Database::locate(&flags.database)?, flags.max_connections.get());
    #[cfg(unix)]
    service::raise_file_limit(max_connections.into());
    let listener =
        listen(flags.listen).with_context(|| format!("cannot listen on {}", flags.listen))?;
    let metrics = Metrics::default();
    let monitor = Monitor::start(env!("CARGO_PKG_NAME"), flags.metrics, |registry| {
        metrics.register(registry)
    })
    .await?;
    let watch = Watch::new(monitor, metrics.commits.clone());
    let (store, store_tasks) = Store::open(&database, log, watch).await?;
    let mut signals = Signals::listen()?;
    info!("listening on {}, with the games in {database}", listener.local_addr()?);
    if !flags.listen.ip().is_loopback() {
        tracing::warn!(
            "the protocol has no authentication: whoever can connect can move for any player"
        );
    }

    let desk = Rc::new(Desk { store, metrics, is_crowded: watch::Sender::new(false) });
    let places = Arc::new(Semaphore::new(max_connections.into()));
    let accepting = spawn_local(accept(listener, desk.clone(), places));
    signals.next().await;
    info!("stopping");
    accepting.abort();
    desk.is_crowded.send_replace(true);
    drop(desk);
    store_tasks.finish().await;
    Ok(Status::Success)
}

fn listen(address: SocketAddr) -> io::Result<TcpListener> {
    let socket = if address.is_ipv4() { TcpSocket::new_v4() } else { TcpSocket::new_v6() }?;
    socket.set_reuseaddr(cfg!(unix))?;
    socket.bind(address)?;
    socket.listen(BACKLOG)
}

async fn accept(listener: TcpListener, desk: Rc<Desk>, places: Arc<Semaphore>) {
    loop {
        let (stream, _) = service::accept(|| listener.accept()).await;
        let set_crowded =
            |now: bool| desk.is_crowded.send_if_modified(|was| std::mem::replace(was, now) != now);
        set_crowded(places.available_permits() == 0);
        let Ok(place) = places.clone().acquire_owned().await else { return };
        set_crowded(false);
        let desk = desk.clone();
        spawn_local(async move {
            desk.serve(stream).await;
            drop(place);
        });
    }
}
