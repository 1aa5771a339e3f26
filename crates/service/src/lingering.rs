//! Closing a connection so that the client gets all that was sent to it.

use std::{
    io,
    pin::Pin,
    sync::Arc,
    task::{Context, Poll, ready},
    time::Duration,
};

use tokio::{
    io::{AsyncRead, AsyncWrite, AsyncWriteExt, ReadBuf, copy, sink},
    net::TcpStream,
    runtime::Handle,
    sync::Semaphore,
    time::timeout,
};

use crate::connections::Connection;

/// How long a client may go on sending after the server has finished.
const LINGER_TIME: Duration = Duration::from_secs(5);

/// A connection that, once it is dropped, discards its input until the client has closed too.
///
/// Closing a socket with unread input resets the connection. A client that is still sending, for
/// example a message that is too large, would then lose the reply that says so.
pub(crate) struct LingeringStream {
    /// The stream is `None` only during the drop.
    stream: Option<TcpStream>,
    /// Without a free permit, the connection is closed at once.
    permits: Arc<Semaphore>,
    connection: Connection,
}

impl LingeringStream {
    pub(crate) fn new(
        stream: TcpStream,
        permits: Arc<Semaphore>,
        connection: Connection,
    ) -> LingeringStream {
        LingeringStream { stream: Some(stream), permits, connection }
    }

    fn stream(&mut self) -> io::Result<Pin<&mut TcpStream>> {
        self.stream.as_mut().map(Pin::new).ok_or(io::ErrorKind::NotConnected.into())
    }
}

impl Drop for LingeringStream {
    fn drop(&mut self) {
        if let Some(stream) = self.stream.take()
            && let Ok(permit) = self.permits.clone().try_acquire_owned()
            && let Ok(runtime) = Handle::try_current()
        {
            runtime.spawn(async move {
                // An error means that the client is gone, which is what this waits for.
                let _ = timeout(LINGER_TIME, discard_input(stream)).await;
                drop(permit);
            });
        }
    }
}

async fn discard_input(mut stream: TcpStream) -> io::Result<u64> {
    stream.shutdown().await?;
    copy(&mut stream, &mut sink()).await
}

impl AsyncRead for LingeringStream {
    fn poll_read(
        mut self: Pin<&mut Self>,
        context: &mut Context<'_>,
        buffer: &mut ReadBuf<'_>,
    ) -> Poll<io::Result<()>> {
        let before = buffer.filled().len();
        ready!(self.stream()?.poll_read(context, buffer))?;
        self.connection.count_traffic(buffer.filled().len() - before);
        Poll::Ready(Ok(()))
    }
}

impl AsyncWrite for LingeringStream {
    fn poll_write(
        mut self: Pin<&mut Self>,
        context: &mut Context<'_>,
        bytes: &[u8],
    ) -> Poll<io::Result<usize>> {
        let written = ready!(self.stream()?.poll_write(context, bytes))?;
        self.connection.count_traffic(written);
        Poll::Ready(Ok(written))
    }

    fn poll_flush(mut self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<io::Result<()>> {
        self.stream()?.poll_flush(context)
    }

    fn poll_shutdown(mut self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<io::Result<()>> {
        self.stream()?.poll_shutdown(context)
    }
}
