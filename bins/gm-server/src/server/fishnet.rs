//! The HTTP address for fishnet workers.

use std::{
    net::SocketAddr,
    sync::{Arc, Weak},
    time::Duration,
};

use anyhow::{Result, bail};
use fishnet_proto::{
    server::{Route, Rules, response},
    wire::HttpResponse,
};
use gm_store::{Access, Driver, Store};
use http_body_util::Full;
use hyper::{
    Request, Response, StatusCode,
    body::{Bytes, Incoming},
    header::{AUTHORIZATION, CONTENT_TYPE, HeaderValue, ORIGIN},
    http::request::Parts,
};
use service::{BodyError, CpuThreads, Misconfigured};
use tokio::net::TcpListener;
use tracing::{debug, info};

use crate::cli::ServerFlags;

/// `serve_http` has up to 256 open, and as many that are closing.
pub(super) const MAX_SOCKETS: usize = 512;
/// The official client waits as long.
const CONNECTION_LIFE: Duration = Duration::from_secs(30);
/// A long game with 20 lines for each position has several megabytes.
const MAX_BODY_BYTES: usize = 16 << 20;
/// Every request but a report is shorter, and is read faster than it is handed to another thread.
const MAX_INLINE_BYTES: usize = 1024;

struct Front {
    /// The reference is weak, so that a silent connection does not keep a stopping server alive.
    store: Weak<Store>,
    /// Reports have their own, so that no gm request holds them up.
    threads: CpuThreads,
}

/// Sets the queue's rules, and refuses to serve other machines without a key.
pub(super) async fn prepare(
    driver: &mut Driver,
    address: SocketAddr,
    flags: &ServerFlags,
) -> Result<()> {
    let is_local = address.ip().to_canonical().is_loopback();
    if !is_local && !driver.has_valid_key().await? {
        bail!(Misconfigured(format!(
            "--fishnet: other machines can reach {address}, so it needs a key; first run \
             `gm-server key add NAME` with the same --database"
        )));
    }
    let mut rules = Rules::default();
    rules.position_time = flags.position_time;
    rules.tries = flags.tries;
    rules.silence = flags.silence;
    driver.serve_workers(
        rules,
        if is_local { Access::OpenUntilFirstKey } else { Access::KeyRequired },
    );
    info!("the endpoint for workers is http://{address}/fishnet");
    Ok(())
}

pub(super) async fn serve(listener: TcpListener, store: Store) {
    let (store, threads) = (Arc::new(store), super::thread_for_each_core());
    let front = Arc::new(Front { store: Arc::downgrade(&store), threads });
    let respond = move |request, peer| {
        let front = front.clone();
        async move { to_http(front.answer(request, peer).await, peer) }
    };
    service::serve_http_within(CONNECTION_LIFE, listener, respond).await;
}

impl Front {
    async fn answer(&self, request: Request<Incoming>, peer: SocketAddr) -> HttpResponse {
        match (self.read(request).await, self.store.upgrade()) {
            (Ok(route), Some(store)) => store.answer_worker(route, peer.ip()).await,
            (Ok(_), None) => response::error(503, "the server is stopping"),
            (Err(refusal), _) => refusal,
        }
    }

    async fn read(&self, request: Request<Incoming>) -> Result<Route, HttpResponse> {
        // Otherwise any web page could use a queue without keys, through a browser on this machine.
        if request.headers().contains_key(ORIGIN) {
            return Err(response::error(403, "web pages may not use this address"));
        }
        let (head, body) = service::read_body(request, MAX_BODY_BYTES).await.map_err(|cause| {
            response::error(if matches!(cause, BodyError::TooLong(_)) { 413 } else { 400 }, cause)
        })?;
        if body.len() <= MAX_INLINE_BYTES {
            return parse(&head, &body);
        }
        self.threads
            .run(move || parse(&head, &body))
            .await
            .map_err(|cause| response::error(500, cause))?
    }
}

fn parse(head: &Parts, body: &[u8]) -> Result<Route, HttpResponse> {
    let target = head.uri.path_and_query().map_or("", |target| target.as_str());
    let target = match target.strip_prefix("/fishnet/") {
        Some(rest) => rest,
        None if head.uri.path() == "/status" => target,
        None => return Err(response::not_found()),
    };
    let authorization = head.headers.get(AUTHORIZATION).and_then(|value| value.to_str().ok());
    Route::parse(head.method.as_str(), target, authorization, body)
}

fn to_http(answer: HttpResponse, peer: SocketAddr) -> Response<Full<Bytes>> {
    // The path stays out of the log, since it can hold a key.
    if answer.status >= 400 {
        debug!("refused {}: {}", peer.ip(), String::from_utf8_lossy(&answer.body));
    }
    let has_body = !answer.body.is_empty();
    let mut response = Response::new(Full::from(answer.body));
    *response.status_mut() =
        StatusCode::from_u16(answer.status).unwrap_or(StatusCode::INTERNAL_SERVER_ERROR);
    if has_body {
        response.headers_mut().insert(CONTENT_TYPE, HeaderValue::from_static("application/json"));
    }
    response
}
