//! One connection: a request, and its reply.

use std::time::Duration;

use gm_proto::{Refusal, RefusalKind, Reply, frame};
use gm_store::Store;
use tokio::{
    io::{self, AsyncReadExt, AsyncWriteExt, Interest},
    net::TcpStream,
    time::sleep,
};

use super::{metrics::Metrics, parser::Parser, timeout::ClientTimeout};

/// A request that is parsed sooner gets its reply in one piece, even if its client has stopped sending.
const PATIENCE: Duration = Duration::from_millis(500);

/// What all connections share.
pub(super) struct ServerState {
    store: Store,
    parser: Parser,
    metrics: Metrics,
    pub(super) timeout: ClientTimeout,
}

impl ServerState {
    pub(super) fn new(store: Store, metrics: Metrics) -> ServerState {
        ServerState { store, parser: Parser::new(), metrics, timeout: ClientTimeout::default() }
    }

    pub(super) async fn serve(&self, mut stream: TcpStream) {
        self.metrics.connections.inc();
        let mut sent = 0;
        let outcome = self.answer(&mut stream, &mut sent).await;
        self.metrics.count(&outcome);
        // A client that does not take its reply cannot be told anything else.
        let _ = self.timeout.limit(write_reply(&mut stream, outcome, sent)).await;
        self.metrics.connections.dec();
    }

    /// `sent` counts the bytes of the reply that are written early.
    async fn answer(&self, stream: &mut TcpStream, sent: &mut usize) -> Result<Reply, Refusal> {
        let Some(body) = self.timeout.limit(read_body(stream)).await else {
            return Err(RefusalKind::Incomplete.because("it has not arrived in time"));
        };
        let request = tokio::select! {
            biased;
            request = self.parser.parse(body?) => request?,
            () = client_has_left(stream, sent) => return Err(RefusalKind::Incomplete.because("its client has left")),
        };
        self.store.answer(request).await
    }
}

/// A client that has closed its connection looks like one that has only finished sending, until
/// something is written to it. Every reply below 16 MiB begins with a zero.
async fn client_has_left(stream: &mut TcpStream, sent: &mut usize) {
    sleep(PATIENCE).await;
    if io::copy(stream, &mut io::sink()).await.is_ok() && stream.write_all(&[0]).await.is_ok() {
        *sent = 1;
        let _ = stream.ready(Interest::ERROR).await;
    }
}

async fn write_reply(
    stream: &mut TcpStream,
    outcome: Result<Reply, Refusal>,
    sent: usize,
) -> io::Result<()> {
    let has_unread_input =
        matches!(&outcome, Err(refusal) if refusal.kind() == RefusalKind::Length);
    let reply = outcome.unwrap_or_else(|refusal| {
        tracing::debug!("refused: {refusal}");
        Reply::from(refusal)
    });
    let (start, rest) = reply.frame().split_at(sent);
    if start.iter().any(|&byte| byte != 0) {
        return Ok(());
    }
    stream.write_all(rest).await?;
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
