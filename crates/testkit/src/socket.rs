//! A blocking WebSocket client.

use std::net::TcpStream;

pub use tungstenite::Message;
use tungstenite::{HandshakeError, WebSocket};

use crate::WAIT_TIMEOUT;

/// A connection. It answers pings only while it is being read.
#[derive(Debug)]
pub struct Socket {
    /// For messages other than text, and for sends that may fail.
    pub raw: WebSocket<TcpStream>,
}

impl Socket {
    /// Connects. If the server refuses, the error is its HTTP status.
    pub fn connect(address: &str, path: &str) -> Result<Socket, u16> {
        let stream = TcpStream::connect(address).unwrap();
        stream.set_nodelay(true).unwrap();
        stream.set_read_timeout(Some(WAIT_TIMEOUT)).unwrap();
        match tungstenite::client(format!("ws://{address}{path}"), stream) {
            Ok((socket, _)) => Ok(Socket { raw: socket }),
            Err(HandshakeError::Failure(tungstenite::Error::Http(reply))) => {
                Err(reply.status().as_u16())
            }
            Err(other) => panic!("no WebSocket at {address}: {other}"),
        }
    }

    /// Sends a text message.
    pub fn send(&mut self, text: &str) {
        self.raw.send(Message::text(text)).unwrap();
    }

    /// The next text message, or `None` once the other side has closed.
    pub fn receive(&mut self) -> Option<String> {
        loop {
            match self.raw.read() {
                Ok(Message::Text(text)) => return Some(text.as_str().into()),
                Err(tungstenite::Error::Io(error))
                    if error.kind() == std::io::ErrorKind::WouldBlock =>
                {
                    panic!("gave up waiting for a message")
                }
                Ok(Message::Close(_)) | Err(_) => return None,
                Ok(_) => {}
            }
        }
    }

    /// The code and the reason of the close frame. Fails if the connection is reset instead, or
    /// right after it, since a browser then shows no reason.
    pub fn receive_close(&mut self) -> (u16, String) {
        let frame = loop {
            if let Message::Close(frame) = self.raw.read().expect("no close frame came") {
                break frame.expect("the close frame is empty");
            }
        };
        let end = self.raw.read();
        assert!(matches!(end, Err(tungstenite::Error::ConnectionClosed)), "{end:?}");
        (frame.code.into(), frame.reason.as_str().into())
    }

    /// The messages up to and including the first that contains `words`, one on each line.
    pub fn receive_until(&mut self, words: &str) -> String {
        let mut received = String::new();
        loop {
            let message = self
                .receive()
                .unwrap_or_else(|| panic!("closed before {words:?}, after:\n{received}"));
            received += &message;
            if message.contains(words) {
                return received;
            }
            received.push('\n');
        }
    }
}
