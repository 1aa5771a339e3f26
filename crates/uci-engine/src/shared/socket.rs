//! A client on a WebSocket: one UCI line in each message.

use std::{
    sync::atomic::{AtomicBool, Ordering::Relaxed},
    time::Duration,
};

use axum::{
    extract::ws::{CloseFrame, Message, WebSocket, WebSocketUpgrade, close_code},
    response::Response,
};
use futures_util::{Sink, SinkExt, StreamExt, stream::SplitStream};
use tokio::{
    sync::mpsc,
    time::{Instant, MissedTickBehavior, interval_at, timeout},
};
use tungstenite::error::ProtocolError;
use uci_filter::Output;

use super::{Client, ClientSender};

/// Room for a game of 3,000 plies.
const MAX_MESSAGE_BYTES: usize = 16 << 10;
/// A client that sends nothing between two pings is disconnected.
const PING_INTERVAL: Duration = Duration::from_secs(10);
const CLOSE_TIMEOUT: Duration = Duration::from_secs(1);

impl Client {
    /// Serves the client on this socket, until either side closes it or `dismissal` is ready.
    pub fn serve(
        self,
        upgrade: WebSocketUpgrade,
        dismissal: impl Future<Output = ()> + Send + 'static,
    ) -> Response {
        upgrade
            .max_message_size(MAX_MESSAGE_BYTES)
            .max_frame_size(MAX_MESSAGE_BYTES)
            .read_buffer_size(4096)
            .on_upgrade(|socket| serve(socket, self, dismissal))
    }
}

/// Why a connection ends.
#[derive(Clone, Copy, Debug, PartialEq)]
enum CloseReason {
    ClosedByClient,
    MessageTooLarge,
    NotUtf8,
    BrokenFrame,
    DroppedByArbiter,
    PingUnanswered,
    NotReading,
    Dismissed,
}

impl CloseReason {
    fn of_read_error(error: axum::Error) -> CloseReason {
        match error.into_inner().downcast_ref() {
            Some(tungstenite::Error::Capacity(_)) => CloseReason::MessageTooLarge,
            Some(tungstenite::Error::Utf8(_)) => CloseReason::NotUtf8,
            Some(tungstenite::Error::Protocol(cause))
                if *cause != ProtocolError::ResetWithoutClosingHandshake =>
            {
                CloseReason::BrokenFrame
            }
            _ => CloseReason::ClosedByClient,
        }
    }

    fn frame(self) -> CloseFrame {
        let (code, reason) = match self {
            CloseReason::ClosedByClient => (close_code::NORMAL, "the client has closed its side"),
            CloseReason::MessageTooLarge => (close_code::SIZE, "a message is over 16 KiB"),
            CloseReason::NotUtf8 => (close_code::INVALID, "a text message is not UTF-8"),
            CloseReason::BrokenFrame => {
                (close_code::PROTOCOL, "a frame breaks the WebSocket protocol")
            }
            CloseReason::DroppedByArbiter => (
                close_code::POLICY,
                "the session has connected again, or has fallen too far behind",
            ),
            CloseReason::PingUnanswered => (close_code::AWAY, "a ping was not answered"),
            CloseReason::NotReading => (close_code::AWAY, "the client has stopped reading"),
            CloseReason::Dismissed => (close_code::POLICY, "the client is no longer let in"),
        };
        CloseFrame { code, reason: reason.into() }
    }
}

/// Reading and writing run at the same time, so that a blocked direction does not stop the other.
async fn serve(
    socket: WebSocket,
    Client { sender, lines }: Client,
    dismissal: impl Future<Output = ()>,
) {
    tracing::debug!("a client has connected");
    let (mut sink, stream) = socket.split();
    let is_alive = AtomicBool::new(true);
    let reason = tokio::select! {
        reason = read_messages(stream, sender, &is_alive) => reason,
        reason = write_lines(&mut sink, lines, &is_alive) => reason,
        () = dismissal => CloseReason::Dismissed,
    };
    let frame = reason.frame();
    tracing::debug!("a client is gone: {}", frame.reason);
    // Errors are ignored, since the client may be gone already.
    let closing = async {
        let _ = sink.send(Message::Close(Some(frame))).await;
        let _ = sink.close().await;
    };
    let _ = timeout(CLOSE_TIMEOUT, closing).await;
}

async fn read_messages(
    mut stream: SplitStream<WebSocket>,
    sender: ClientSender,
    is_alive: &AtomicBool,
) -> CloseReason {
    loop {
        let message = match stream.next().await {
            Some(Ok(Message::Close(_))) | None => return CloseReason::ClosedByClient,
            Some(Ok(message)) => message,
            Some(Err(error)) => return CloseReason::of_read_error(error),
        };
        is_alive.store(true, Relaxed);
        match message {
            Message::Text(text) => sender.send(text.as_str().into()).await,
            Message::Binary(bytes) => sender.send(String::from_utf8_lossy(&bytes).into()).await,
            _ => {}
        }
    }
}

/// This task also sends the pings. `is_alive` says whether any message has come since the last one.
async fn write_lines(
    mut sink: impl Sink<Message> + Unpin,
    mut lines: mpsc::Receiver<Output>,
    is_alive: &AtomicBool,
) -> CloseReason {
    let mut pings = interval_at(Instant::now() + PING_INTERVAL, PING_INTERVAL);
    pings.set_missed_tick_behavior(MissedTickBehavior::Delay);
    loop {
        let message = tokio::select! {
            line = lines.recv() => text_message(line),
            _ = pings.tick() => next_ping(is_alive),
        };
        let sent = match message {
            Ok(message) => timeout(PING_INTERVAL, sink.send(message)).await,
            Err(reason) => return reason,
        };
        if !matches!(sent, Ok(Ok(()))) {
            return CloseReason::NotReading;
        }
    }
}

fn text_message(line: Option<Output>) -> Result<Message, CloseReason> {
    let line = line.ok_or(CloseReason::DroppedByArbiter)?;
    Ok(Message::text(line.to_string()))
}

fn next_ping(is_alive: &AtomicBool) -> Result<Message, CloseReason> {
    if is_alive.swap(false, Relaxed) {
        Ok(Message::Ping(Default::default()))
    } else {
        Err(CloseReason::PingUnanswered)
    }
}

#[cfg(test)]
mod tests {
    use std::{convert::Infallible, pin::pin};

    use futures_util::sink;

    use super::*;

    #[tokio::test(start_paused = true)]
    async fn a_client_is_dropped_ten_seconds_after_the_first_ping_that_it_does_not_answer() {
        let (_engine, lines) = mpsc::channel(1);
        let (is_alive, started) = (&AtomicBool::new(true), Instant::now());
        let answers_two_pings = sink::unfold(0, |pings, message| async move {
            assert!(matches!(message, Message::Ping(_)));
            is_alive.store(pings < 2, Relaxed);
            Ok::<_, Infallible>(pings + 1)
        });
        let reason = write_lines(pin!(answers_two_pings), lines, is_alive).await;
        assert_eq!((reason, started.elapsed().as_secs()), (CloseReason::PingUnanswered, 40));
    }
}
