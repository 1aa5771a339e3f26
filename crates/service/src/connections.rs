//! The open connections of one address. When room is short, the client that lags most must go.

use std::{
    net::SocketAddr,
    sync::{Arc, Mutex, MutexGuard, PoisonError},
    time::Duration,
};

use tokio::{
    sync::Notify,
    time::{Instant, sleep},
};

pub(crate) const MAX_CONNECTIONS: usize = 256;
/// For the bodies of all requests together.
const MAX_BODY_BYTES: usize = 128 << 20;
/// A client that sends or reads fewer lags behind.
const MIN_BYTES_PER_SECOND: f64 = 16_000.0;
/// A client that lags less keeps its connection.
const GRACE: Duration = Duration::from_millis(100);
const WARNING_INTERVAL: Duration = Duration::from_secs(60);

#[derive(Debug, Default)]
pub(crate) struct Connections(Mutex<Open>);

#[derive(Debug, Default)]
struct Open {
    clients: Vec<Arc<Client>>,
    last_warning: Option<Instant>,
}

#[derive(Debug)]
struct Client {
    peer: SocketAddr,
    usage: Mutex<Usage>,
    dismissed: Notify,
}

#[derive(Clone, Copy, Debug)]
struct Usage {
    /// `None` while the client waits for the server.
    kept_up_until: Option<Instant>,
    body_bytes: usize,
}

/// One of the [`Connections`].
#[derive(Clone, Debug)]
pub(crate) struct Connection {
    all: Arc<Connections>,
    client: Arc<Client>,
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Connections {
    /// Waits for room. Call [`Connection::close`] at the end.
    pub(crate) async fn open(self: &Arc<Self>, peer: SocketAddr) -> Connection {
        let is_full = |open: &Open| open.clients.len() >= MAX_CONNECTIONS;
        self.make_room("all connections are in use", is_full, |_| true).await;
        let usage = Mutex::new(Usage { kept_up_until: Some(Instant::now()), body_bytes: 0 });
        let client = Arc::new(Client { peer, usage, dismissed: Notify::new() });
        lock(&self.0).clients.push(client.clone());
        Connection { all: self.clone(), client }
    }

    async fn make_room(
        &self,
        problem: &str,
        is_full: impl Fn(&Open) -> bool,
        would_help: fn(&Usage) -> bool,
    ) {
        while is_full(&lock(&self.0)) {
            if !lock(&self.0).dismiss_slowest(problem, would_help) {
                sleep(GRACE / 10).await;
            }
        }
    }
}

impl Open {
    fn dismiss_slowest(&mut self, problem: &str, would_help: fn(&Usage) -> bool) -> bool {
        let lags = self.clients.iter().enumerate().filter_map(|(index, client)| {
            let usage = Some(*lock(&client.usage)).filter(would_help)?;
            Some((usage.kept_up_until?, index))
        });
        let Some((_, index)) = lags.min().filter(|(time, _)| time.elapsed() > GRACE) else {
            return false;
        };
        let client = self.clients.swap_remove(index);
        client.dismissed.notify_one();
        if self.last_warning.is_none_or(|time| time.elapsed() > WARNING_INTERVAL) {
            let address = client.peer.ip();
            tracing::warn!("{problem}, so stalled ones are closed, the first from {address}");
            self.last_warning = Some(Instant::now());
        }
        true
    }
}

impl Connection {
    pub(crate) fn count_traffic(&self, bytes: usize) {
        if let Some(time) = &mut lock(&self.client.usage).kept_up_until {
            let earned = Duration::from_secs_f64(bytes as f64 / MIN_BYTES_PER_SECOND);
            *time = Instant::now().min(*time + earned);
        }
    }

    /// The whole request has arrived.
    pub(crate) fn begin_work(&self) {
        lock(&self.client.usage).kept_up_until = None;
    }

    /// The response is ready to be sent.
    pub(crate) fn end_work(&self) {
        *lock(&self.client.usage) = Usage { kept_up_until: Some(Instant::now()), body_bytes: 0 };
    }

    /// Counts more of the request's body, and waits until there is room for it.
    pub(crate) async fn hold(&self, bytes: usize) {
        lock(&self.client.usage).body_bytes += bytes;
        let is_full = |open: &Open| {
            let held = open.clients.iter().map(|client| lock(&client.usage).body_bytes);
            held.sum::<usize>() > MAX_BODY_BYTES
        };
        let problem = "uploads take all of their memory";
        self.all.make_room(problem, is_full, |usage| usage.body_bytes > 0).await;
    }

    pub(crate) async fn dismissed(&self) {
        self.client.dismissed.notified().await;
    }

    pub(crate) fn close(&self) {
        lock(&self.all.0).clients.retain(|other| !Arc::ptr_eq(other, &self.client));
    }
}
