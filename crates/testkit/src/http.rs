//! A server in the background, and a client that says exactly what it is told to.

use std::{
    io::{self, Read, Write},
    net::{SocketAddr, TcpListener, TcpStream},
    thread::{self, JoinHandle},
};

use axum::{
    Router,
    body::Body,
    http::{StatusCode, header},
    response::{IntoResponse, Response},
};
use futures_util::stream;
use serde_json::Value;
use tokio::sync::oneshot;

use crate::{PATIENCE, process::eventually};

/// Sends `head`, the lines of a request without its blank one, and returns the whole reply.
pub fn raw_request(address: &str, head: &str) -> String {
    let mut stream = TcpStream::connect(address).unwrap();
    stream.set_read_timeout(Some(PATIENCE)).unwrap();
    write!(stream, "{}\r\n\r\n", head.replace('\n', "\r\n")).unwrap();
    let mut reply = String::new();
    stream.read_to_string(&mut reply).unwrap();
    reply
}

/// The whole reply to a plain GET.
pub fn get(address: &str, path: &str) -> String {
    raw_request(address, &format!("GET {path} HTTP/1.1\nHost: {address}"))
}

pub(crate) fn empty(status: u16) -> Response {
    StatusCode::from_u16(status).unwrap().into_response()
}

pub(crate) fn reply(status: u16, json: &Value) -> Response {
    let status = StatusCode::from_u16(status).unwrap();
    (status, [(header::CONTENT_TYPE, "application/json")], json.to_string()).into_response()
}

/// A reply that breaks off after `start`, although it was said to have `len` bytes.
pub(crate) fn cut_off(start: Vec<u8>, len: usize) -> Response {
    let pieces = stream::unfold(Some(start), async |start| {
        // Lets the first piece leave before the connection is broken.
        tokio::task::yield_now().await;
        Some((start.ok_or(io::Error::other("cut")), None))
    });
    ([(header::CONTENT_LENGTH, len)], Body::from_stream(pieces)).into_response()
}

/// Routes served on a free loopback port, from a thread of their own.
#[derive(Debug)]
pub struct Background {
    app: Router,
    port: u16,
    running: Option<(oneshot::Sender<()>, JoinHandle<()>)>,
}

impl Background {
    pub(crate) fn start(app: Router) -> Background {
        Background::start_on(0, app)
    }

    pub(crate) fn start_on(port: u16, app: Router) -> Background {
        let mut server = Background { app, port, running: None };
        server.come_up();
        server
    }

    /// `http://127.0.0.1:PORT`.
    pub fn origin(&self) -> String {
        format!("http://127.0.0.1:{}", self.port)
    }

    /// Closes the port and every connection.
    pub fn go_down(&mut self) {
        if let Some((stop, thread)) = self.running.take() {
            drop(stop);
            thread.join().unwrap();
        }
    }

    /// Listens again on the same port.
    pub fn come_up(&mut self) {
        let bind = || TcpListener::bind(("127.0.0.1", self.port)).ok();
        let listener = eventually(bind, || "the port to be free".into());
        listener.set_nonblocking(true).unwrap();
        self.port = listener.local_addr().unwrap().port();
        let app = self.app.clone().into_make_service_with_connect_info::<SocketAddr>();
        let (stop, stopped) = oneshot::channel();
        let thread = thread::spawn(move || {
            let runtime =
                tokio::runtime::Builder::new_current_thread().enable_all().build().unwrap();
            runtime.block_on(async {
                let listener = tokio::net::TcpListener::from_std(listener).unwrap();
                tokio::select! {
                    served = axum::serve(listener, app) => served.unwrap(),
                    _ = stopped => {}
                }
            });
        });
        self.running = Some((stop, thread));
    }
}

impl Drop for Background {
    fn drop(&mut self) {
        self.go_down();
    }
}
