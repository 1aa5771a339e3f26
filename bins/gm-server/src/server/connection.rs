//! One connection: a request, and its reply.

use gm_proto::{Refusal, RefusalKind, Reply, frame};
use gm_store::Store;
use service::CpuThreads;
use tokio::{
    io::{self, AsyncReadExt, AsyncWriteExt},
    net::TcpStream,
};

use super::{metrics::Metrics, parser::Parser, timeout::ClientTimeout};

/// What all connections share.
pub(super) struct ServerState {
    store: Store,
    parser: Parser,
    metrics: Metrics,
    pub(super) timeout: ClientTimeout,
}

impl ServerState {
    pub(super) fn new(store: Store, threads: CpuThreads, metrics: Metrics) -> ServerState {
        ServerState {
            store,
            parser: Parser::new(threads),
            metrics,
            timeout: ClientTimeout::default(),
        }
    }

    pub(super) async fn serve(&self, mut stream: TcpStream) {
        self.metrics.connections.inc();
        let outcome = self.answer(&mut stream).await;
        self.metrics.count(&outcome);
        // A client that does not take its reply cannot be told anything else.
        let _ = self.timeout.limit(write_reply(&mut stream, outcome)).await;
        self.metrics.connections.dec();
    }

    async fn answer(&self, stream: &mut TcpStream) -> Result<Reply, Refusal> {
        let Some(body) = self.timeout.limit(read_body(stream)).await else {
            return Err(RefusalKind::Incomplete.because("it has not arrived in time"));
        };
        self.store.answer(self.parser.parse(body?).await?).await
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
