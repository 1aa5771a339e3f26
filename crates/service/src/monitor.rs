//! `GET /metrics` for Prometheus, and `GET /health`.

use std::{io, net::SocketAddr, sync::Arc};

use http_body_util::Full;
use hyper::{
    Method, Request, Response, StatusCode,
    body::{Bytes, Incoming},
    header::{CONTENT_TYPE, HeaderValue},
};
use prometheus_client::{
    encoding::text::encode,
    metrics::{counter::Counter, family::Family, info::Info},
    registry::Registry,
};
use tokio::{net::TcpListener, sync::watch};

use crate::{Dependency, command_line, health::Health, serve_http};

const OPEN_METRICS: &str = "application/openmetrics-text; version=1.0.0; charset=utf-8";

/// Counters that `N` labels tell apart.
pub type Counters<const N: usize> = Family<[(&'static str, &'static str); N], Counter>;

/// The endpoint, served in the background for as long as the runtime lives.
#[derive(Clone, Debug)]
pub struct Monitor {
    health: watch::Sender<Health>,
}

impl Monitor {
    /// Starts serving, as healthy, and logs where. Without an address it serves nothing. The
    /// metrics that `register` adds get the first word of `program` as their prefix.
    pub async fn start(
        program: &str,
        address: Option<SocketAddr>,
        register: impl FnOnce(&mut Registry),
    ) -> io::Result<Monitor> {
        let (health, current) = watch::channel(Health::default());
        let Some(address) = address else { return Ok(Monitor { health }) };
        let listener = TcpListener::bind(address).await.map_err(|cause| {
            io::Error::new(cause.kind(), format!("cannot serve metrics on {address}: {cause}"))
        })?;
        let mut metrics = Registry::with_prefix(command_line::prefix(program));
        metrics.register("build", "The release", Info::new([("version", crate::RELEASE)]));
        register(&mut metrics);
        let metrics = Arc::new(metrics);
        tracing::info!("metrics at http://{}/metrics", listener.local_addr()?);
        tokio::spawn(serve_http(listener, move |request, _| {
            std::future::ready(respond(&request, &metrics, current.borrow().problem()))
        }));
        Ok(Monitor { health })
    }

    /// Adds something whose outages go to the log and to `/health`. Its `name` begins a sentence,
    /// as in "the database works again".
    pub fn dependency(&self, name: impl Into<String>) -> Dependency {
        Dependency::new(name.into(), self.health.clone())
    }

    /// Makes `/health` answer 503 with this reason, until it is set to `None`. This logs nothing;
    /// [`Monitor::dependency`] does both.
    pub fn set_trouble(&self, reason: Option<String>) {
        self.health.send_modify(|health| health.reason = reason);
    }
}

fn respond(
    request: &Request<Incoming>,
    metrics: &Registry,
    problem: Option<&str>,
) -> Response<Full<Bytes>> {
    let plain = |status, text: &str| (status, "text/plain; charset=utf-8", format!("{text}\n"));
    let (status, content_type, body) = match (request.uri().path(), problem) {
        _ if !matches!(*request.method(), Method::GET | Method::HEAD) => {
            plain(StatusCode::METHOD_NOT_ALLOWED, "only GET is served")
        }
        ("/metrics", _) => {
            let mut text = String::new();
            match encode(&mut text, metrics) {
                Ok(()) => (StatusCode::OK, OPEN_METRICS, text),
                Err(_) => plain(StatusCode::INTERNAL_SERVER_ERROR, "the metrics cannot be encoded"),
            }
        }
        ("/health", None) => plain(StatusCode::OK, "ok"),
        ("/health", Some(reason)) => plain(StatusCode::SERVICE_UNAVAILABLE, reason),
        _ => plain(StatusCode::NOT_FOUND, "try /metrics or /health"),
    };
    let mut response = Response::new(Full::from(body));
    *response.status_mut() = status;
    response.headers_mut().insert(CONTENT_TYPE, HeaderValue::from_static(content_type));
    response
}
