//! Serving HTTP to clients that may be slow, silent or many.

use std::{
    convert::Infallible,
    error::Error,
    io,
    net::{IpAddr, SocketAddr},
    sync::Arc,
    time::Duration,
};

use hyper::{
    Request, Response,
    body::{Body, Incoming},
    header::{CONNECTION, HeaderValue},
    server::conn::http1,
    service::service_fn,
};
use hyper_util::rt::TokioIo;
use tokio::{
    net::TcpListener,
    sync::Semaphore,
    time::{sleep, timeout},
};

use crate::lingering::LingeringStream;

const MAX_CONNECTIONS: usize = 256;
const MAX_HEAD_BYTES: usize = 32 << 10;
const CONNECTION_LIFE: Duration = Duration::from_secs(10);

/// Answers one request on each connection, for ever. There are at most 256 connections of 10 s
/// each; one that is upgraded no longer counts for these limits. A client that is still sending at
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
    let permits = Arc::new(Semaphore::new(MAX_CONNECTIONS));
    let lingering = Arc::new(Semaphore::new(MAX_CONNECTIONS));
    while let Ok(permit) = permits.clone().acquire_owned().await {
        let (stream, peer) = accept(|| listener.accept()).await;
        // It fails only on a connection that is gone already.
        let _ = stream.set_nodelay(true);
        let stream = LingeringStream::new(stream, lingering.clone());
        let answer = answer.clone();
        let service = service_fn(move |request| {
            let response = answer(request, peer);
            async {
                let mut response = response.await;
                // hyper's own switch for this would also overwrite `Connection: upgrade`.
                response
                    .headers_mut()
                    .entry(CONNECTION)
                    .or_insert(HeaderValue::from_static("close"));
                Ok::<_, Infallible>(response)
            }
        });
        let connection = http1::Builder::new()
            .max_buf_size(MAX_HEAD_BYTES)
            .serve_connection(TokioIo::new(stream), service);
        tokio::spawn(async move {
            // A failed connection concerns only its client, so it is not logged.
            let _ = timeout(time, connection.with_upgrades()).await;
            drop(permit);
        });
    }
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
