//! The task that reads and writes one console's connection.

use std::{io, path::Path, sync::Arc, time::Instant};

use lch_session::{ConsoleId, Event, Incoming, Tunnel};
use lch_wire::{ByteOrder, Frame, UserId};
use tokio::{
    io::{AsyncReadExt, AsyncWriteExt},
    sync::mpsc,
    task::{AbortHandle, spawn_blocking},
    time::sleep,
};
use tracing::debug;

use super::tokens;
use crate::socket::{ReadHalf, Stream, WriteHalf};

/// Resuming the longest possible game sends several hundred frames at once.
const MAX_QUEUED_FRAMES: usize = 4096;
const MAX_FRAMES_PER_WRITE: usize = 32;

/// What the tasks of all connections need.
#[derive(Clone)]
pub(super) struct TunnelServer {
    pub(super) events: mpsc::Sender<Event>,
    pub(super) users_dir: Arc<Path>,
    pub(super) id_order: ByteOrder,
}

/// A handle to one connection's task.
pub(super) struct Connection {
    pub(super) outgoing: mpsc::Sender<Frame>,
    pub(super) task: AbortHandle,
}

impl TunnelServer {
    /// Starts a task that serves `stream`. Its last event is `Event::Disconnected`.
    pub(super) fn spawn(&self, console: ConsoleId, stream: Stream) -> Connection {
        let (outgoing, queue) = mpsc::channel(MAX_QUEUED_FRAMES);
        let task = tokio::spawn(self.clone().serve(console, stream, outgoing.clone(), queue));
        Connection { outgoing, task: task.abort_handle() }
    }

    async fn serve(
        self,
        console: ConsoleId,
        mut stream: Stream,
        outgoing: mpsc::Sender<Frame>,
        queue: mpsc::Receiver<Frame>,
    ) {
        let (reader, writer) = stream.split();
        let outcome = tokio::select! {
            outcome = self.read_frames(console, reader, outgoing) => outcome,
            outcome = write_frames(writer, queue) => outcome,
        };
        match outcome {
            Ok(()) => debug!("a console has left"),
            Err(cause) => debug!("a console is gone: {cause}"),
        }
        // Sending fails only when the gateway is stopping.
        let _ = self.report(Event::Disconnected(console)).await;
    }

    async fn read_frames(
        &self,
        console: ConsoleId,
        mut reader: ReadHalf<'_>,
        outgoing: mpsc::Sender<Frame>,
    ) -> io::Result<()> {
        let mut tunnel = Tunnel::new(Instant::now(), self.id_order);
        let mut buffer = [0; 256];
        loop {
            let len = reader.read(&mut buffer).await?;
            if len == 0 {
                return Ok(());
            }
            let mut input = &buffer[..len];
            while let Some(incoming) = tunnel.receive(&mut input).map_err(io::Error::other)? {
                match incoming {
                    Incoming::Message(payload) => {
                        self.report(Event::Message(console, payload)).await?
                    }
                    Incoming::Login(user) => self.login(console, user).await?,
                    Incoming::Answer(frame) => {
                        outgoing.send(frame).await.map_err(io::Error::other)?
                    }
                    _ => {}
                }
            }
            let pause = tunnel.pause(Instant::now());
            if !pause.is_zero() {
                sleep(pause).await;
            }
        }
    }

    async fn login(&self, console: ConsoleId, user: UserId) -> io::Result<()> {
        debug!("user {} has logged in", user.0);
        let users_dir = self.users_dir.clone();
        let token = spawn_blocking(move || tokens::user_token(&users_dir, user)).await?;
        self.report(Event::Login { console, user, token }).await
    }

    async fn report(&self, event: Event) -> io::Result<()> {
        self.events.send(event).await.map_err(|_| io::ErrorKind::Interrupted.into())
    }
}

async fn write_frames(
    mut writer: WriteHalf<'_>,
    mut queue: mpsc::Receiver<Frame>,
) -> io::Result<()> {
    let mut frames = Vec::new();
    let mut bytes = Vec::new();
    while queue.recv_many(&mut frames, MAX_FRAMES_PER_WRITE).await > 0 {
        bytes.clear();
        for frame in frames.drain(..) {
            frame.encode(&mut bytes);
        }
        writer.write_all(&bytes).await?;
    }
    Ok(())
}
