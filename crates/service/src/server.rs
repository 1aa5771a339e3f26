//! Serving HTTP to clients that may be slow, silent or many.

use std::{
    convert::Infallible,
    error::Error,
    io,
    net::{IpAddr, SocketAddr},
    sync::Arc,
    time::Duration,
};

use http_body_util::BodyExt;
use hyper::{
    Request, Response,
    body::{Body, Incoming},
    header::{CONNECTION, HeaderValue},
    http::request::Parts,
    server::conn::http1,
    service::service_fn,
};
use hyper_util::rt::TokioIo;
use tokio::{
    net::TcpListener,
    sync::Semaphore,
    time::{sleep, timeout},
};

use crate::{
    connections::{Connection, Connections, MAX_CONNECTIONS},
    lingering::LingeringStream,
};

const MAX_HEAD_BYTES: usize = 32 << 10;
const CONNECTION_LIFE: Duration = Duration::from_secs(10);

/// Answers one request on each connection, for ever. There are at most 256 connections of 10 s
/// each; one that is upgraded no longer counts for these limits. When all are in use, a new one
/// takes the place of that whose client has stalled for longest. A client that is still sending at
/// the end has 5 s more to finish, so that it can read the reply.
pub async fn serve_http<A, B>(
    listener: TcpListener,
    answer: impl Fn(Request<Incoming>, SocketAddr) -> A + Clone + Send + 'static,
) where
    A: Future<Output = Response<B>> + Send + 'static,
    B: Body<Data: Send, Error: Into<Box<dyn Error + Send + Sync>>> + Send + 'static,
{
    serve_http_within(CONNECTION_LIFE, listener, answer).await;
}

/// Like [`serve_http`], with another time for each connection.
pub async fn serve_http_within<A, B>(
    time: Duration,
    listener: TcpListener,
    answer: impl Fn(Request<Incoming>, SocketAddr) -> A + Clone + Send + 'static,
) where
    A: Future<Output = Response<B>> + Send + 'static,
    B: Body<Data: Send, Error: Into<Box<dyn Error + Send + Sync>>> + Send + 'static,
{
    let connections = Arc::new(Connections::default());
    let lingering = Arc::new(Semaphore::new(MAX_CONNECTIONS));
    loop {
        let (stream, peer) = accept(|| listener.accept()).await;
        // It fails only on a connection that is gone already.
        let _ = stream.set_nodelay(true);
        let connection = connections.open(peer).await;
        let stream = LingeringStream::new(stream, lingering.clone(), connection.clone());
        let (answer, own) = (answer.clone(), connection.clone());
        let service = service_fn(move |mut request: Request<Incoming>| {
            if request.body().is_end_stream() {
                own.begin_work();
            }
            request.extensions_mut().insert(own.clone());
            let (response, own) = (answer(request, peer), own.clone());
            async move {
                let mut response = response.await;
                own.end_work();
                // hyper's own switch for this would also overwrite `Connection: upgrade`.
                response
                    .headers_mut()
                    .entry(CONNECTION)
                    .or_insert(HeaderValue::from_static("close"));
                Ok::<_, Infallible>(response)
            }
        });
        let serving = http1::Builder::new()
            .max_buf_size(MAX_HEAD_BYTES)
            .serve_connection(TokioIo::new(stream), service);
        tokio::spawn(async move {
            // A failed connection concerns only its client, so it is not logged.
            tokio::select! {
                _ = timeout(time, serving.with_upgrades()) => {}
                () = connection.dismissed() => {}
            }
            connection.close();
        });
    }
}

/// Why a request's body was not read.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum BodyError {
    /// It has more than so many bytes.
    #[error("a body has at most {0} bytes")]
    TooLong(usize),
    /// It is malformed, or its client has left.
    #[error("{0}")]
    Broken(String),
}

/// Reads the body of a request from [`serve_http`]. All bodies of one address together take up to
/// 128 MiB; beyond that, the upload that has stalled for longest loses its connection.
pub async fn read_body(
    request: Request<Incoming>,
    max_bytes: usize,
) -> Result<(Parts, Vec<u8>), BodyError> {
    let ((head, mut incoming), mut body) = (request.into_parts(), Vec::new());
    let connection = head.extensions.get::<Connection>();
    while incoming.size_hint().lower().saturating_add(body.len() as u64) <= max_bytes as u64 {
        let Some(frame) = incoming.frame().await else {
            connection.inspect(|connection| connection.begin_work());
            return Ok((head, body));
        };
        let frame = frame.map_err(|cause| BodyError::Broken(cause.to_string()))?;
        let data = frame.into_data().unwrap_or_default();
        if let Some(connection) = connection {
            connection.hold(data.len()).await;
        }
        body.extend_from_slice(&data);
    }
    Err(BodyError::TooLong(max_bytes))
}

/// Tries until a listener has a connection. Cancelling the wait loses none.
pub async fn accept<T, F: Future<Output = io::Result<T>>>(attempt: impl Fn() -> F) -> T {
    loop {
        match attempt().await {
            Ok(connection) => return connection,
            // The usual cause is a lack of file descriptors. Trying again at once would be a busy loop.
            Err(_) => sleep(Duration::from_millis(10)).await,
        }
    }
}

/// Whether a host, as it stands in a URL and without its port, is this machine.
pub fn is_loopback_host(host: &str) -> bool {
    let address = host.trim_matches(['[', ']']).parse::<IpAddr>();
    host.eq_ignore_ascii_case("localhost") || address.is_ok_and(|address| address.is_loopback())
}
