//! One connection: a request, and its reply.

use std::time::Duration;

use gm_proto::{Refusal, RefusalKind, Reply, frame};
use gm_store::Store;
use tokio::{
    io::{self, AsyncReadExt, AsyncWriteExt},
    net::TcpStream,
    sync::watch,
    time::{sleep, timeout},
};

use super::{metrics::Metrics, parser::Parser};

/// The time for the whole request, and again for the whole reply.
const TIMEOUT: Duration = Duration::from_secs(10);
/// The same, while other clients wait for a connection or the server is stopping.
const HURRIED_TIMEOUT: Duration = Duration::from_millis(250);

/// What all connections share.
pub(super) struct ServerState {
    store: Store,
    parser: Parser,
    metrics: Metrics,
    is_hurried: watch::Sender<bool>,
}

impl ServerState {
    pub(super) fn new(store: Store, metrics: Metrics) -> ServerState {
        ServerState { store, parser: Parser::new(), metrics, is_hurried: watch::Sender::new(false) }
    }

    /// Switches every connection to the short timeout, or back.
    pub(super) fn set_hurried(&self, is_hurried: bool) {
        if *self.is_hurried.borrow() != is_hurried {
            self.is_hurried.send_replace(is_hurried);
        }
    }

    pub(super) async fn serve(&self, mut stream: TcpStream) {
        self.metrics.connections.inc();
        let outcome = self.answer(&mut stream).await;
        self.metrics.count(&outcome);
        // A client that does not take its reply cannot be told anything else.
        let _ = self.with_timeout(write_reply(&mut stream, outcome)).await;
        self.metrics.connections.dec();
    }

    async fn answer(&self, stream: &mut TcpStream) -> Result<Reply, Refusal> {
        let Some(body) = self.with_timeout(read_body(stream)).await else {
            return Err(RefusalKind::Incomplete.because("it has not arrived in time"));
        };
        self.store.answer(self.parser.parse(body?).await?).await
    }

    async fn with_timeout<T>(&self, work: impl Future<Output = T>) -> Option<T> {
        tokio::select! {
            biased;
            value = work => Some(value),
            () = self.wait_until_time_is_up() => None,
        }
    }

    async fn wait_until_time_is_up(&self) {
        sleep(HURRIED_TIMEOUT).await;
        let mut is_hurried = self.is_hurried.subscribe();
        let _ = timeout(TIMEOUT - HURRIED_TIMEOUT, is_hurried.wait_for(|&is| is)).await;
    }
}

async fn write_reply(stream: &mut TcpStream, outcome: Result<Reply, Refusal>) -> io::Result<()> {
    let has_unread_input =
        matches!(&outcome, Err(refusal) if refusal.kind() == RefusalKind::Length);
    let reply = outcome.unwrap_or_else(|refusal| {
        tracing::debug!("refused: {refusal}");
        Reply::from(refusal)
    });
    stream.write_all(reply.frame()).await?;
    // Closing with unread input would reset the connection, and the client might lose the reply.
    if has_unread_input {
        stream.shutdown().await?;
        io::copy(stream, &mut io::sink()).await?;
    }
    Ok(())
}

/// The buffer grows only with what really arrives.
async fn read_body(stream: &mut TcpStream) -> Result<Vec<u8>, Refusal> {
    let mut received = Vec::with_capacity(256);
    loop {
        if let Some(body) = frame::decode(&received)? {
            return Ok(body.into());
        }
        if !matches!(stream.read_buf(&mut received).await, Ok(1..)) {
            return Err(RefusalKind::Incomplete
                .because(format_args!("it ended after {} bytes", received.len())));
        }
    }
}
