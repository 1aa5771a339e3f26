//! A loopback port that a test can close and open again.

use std::{
    net::{SocketAddr, TcpListener},
    thread::{self, JoinHandle},
};

use axum::{Extension, Router};
use tokio::sync::oneshot;

use crate::process::eventually;

/// The port that a request came to.
#[derive(Clone, Copy, Debug)]
pub(super) struct LocalPort(pub(super) u16);

/// Serves an app from a thread of its own, until it is closed or dropped.
#[derive(Debug)]
pub(super) struct Listener {
    app: Router,
    port: u16,
    thread: Option<ServerThread>,
}

#[derive(Debug)]
struct ServerThread {
    /// Dropping this ends the thread.
    stop: oneshot::Sender<()>,
    handle: JoinHandle<()>,
}

impl Listener {
    /// Listens on `port`, or on a free port if that is 0.
    pub(super) fn start(port: u16, app: Router) -> Listener {
        let mut listener = Listener { app, port, thread: None };
        listener.open();
        listener
    }

    pub(super) fn port(&self) -> u16 {
        self.port
    }

    pub(super) fn open(&mut self) {
        let bind = || TcpListener::bind(("127.0.0.1", self.port)).ok();
        let socket = eventually(bind, || "the port to be free".into());
        socket.set_nonblocking(true).unwrap();
        self.port = socket.local_addr().unwrap().port();
        let app = self.app.clone().layer(Extension(LocalPort(self.port)));
        let (stop, stopped) = oneshot::channel();
        let handle = thread::spawn(move || serve(socket, app, stopped));
        self.thread = Some(ServerThread { stop, handle });
    }

    /// Closes the port and every connection.
    pub(super) fn close(&mut self) {
        if let Some(thread) = self.thread.take() {
            drop(thread.stop);
            thread.handle.join().unwrap();
        }
    }
}

impl Drop for Listener {
    fn drop(&mut self) {
        self.close();
    }
}

fn serve(socket: TcpListener, app: Router, stopped: oneshot::Receiver<()>) {
    let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build().unwrap();
    runtime.block_on(async {
        let socket = tokio::net::TcpListener::from_std(socket).unwrap();
        let service = app.into_make_service_with_connect_info::<SocketAddr>();
        tokio::select! {
            served = axum::serve(socket, service) => served.unwrap(),
            _ = stopped => {}
        }
    });
}
