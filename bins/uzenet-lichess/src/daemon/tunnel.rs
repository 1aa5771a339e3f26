//! One console's connection.

use std::{io, path::Path, sync::Arc, time::Instant};

use lch_session::{ConsoleId, Event, Incoming, Tunnel};
use lch_wire::{ByteOrder, Frame, UserId};
use tokio::{
    io::{AsyncReadExt, AsyncWriteExt},
    net::{
        UnixStream,
        unix::{ReadHalf, WriteHalf},
    },
    sync::mpsc,
    task::spawn_blocking,
    time::sleep,
};

use super::tokens;

/// Frames that may wait for a console: a resumed game of the greatest length, several times over.
pub(super) const MAX_QUEUED_FRAMES: usize = 4096;

/// What all tunnels have in common.
#[derive(Clone)]
pub(super) struct Tunnels {
    pub(super) events: mpsc::Sender<Event>,
    pub(super) logins: Logins,
}

/// How to find a user and their token.
#[derive(Clone)]
pub(super) struct Logins {
    pub(super) users: Arc<Path>,
    pub(super) id_order: ByteOrder,
}

impl Tunnels {
    /// Runs until the connection fails or ends. `queue` holds what goes out, and `own` leads into it.
    pub(super) async fn serve(
        self,
        console: ConsoleId,
        mut stream: UnixStream,
        own: mpsc::Sender<Frame>,
        queue: mpsc::Receiver<Frame>,
    ) {
        let (reader, writer) = stream.split();
        let outcome = tokio::select! {
            outcome = self.read(console, reader, own) => outcome,
            outcome = write(writer, queue) => outcome,
        };
        match outcome {
            Ok(()) => tracing::debug!("a console has left"),
            Err(cause) => tracing::debug!("a console is gone: {cause}"),
        }
        // It fails only when the gateway is stopping.
        let _ = self.events.send(Event::Disconnected(console)).await;
    }

    async fn read(
        &self,
        console: ConsoleId,
        mut reader: ReadHalf<'_>,
        own: mpsc::Sender<Frame>,
    ) -> io::Result<()> {
        let (mut tunnel, mut buffer) =
            (Tunnel::new(Instant::now(), self.logins.id_order), [0; 256]);
        loop {
            let len = reader.read(&mut buffer).await?;
            if len == 0 {
                return Ok(());
            }
            let mut input = &buffer[..len];
            while let Some(incoming) = tunnel.receive(&mut input).map_err(io::Error::other)? {
                let event = match incoming {
                    Incoming::Message(payload) => Event::Message(console, payload),
                    Incoming::Login(user) => self.login(console, user).await?,
                    Incoming::Answer(frame) => {
                        own.send(frame).await.map_err(io::Error::other)?;
                        continue;
                    }
                    _ => continue,
                };
                self.events.send(event).await.map_err(|_| io::ErrorKind::Interrupted)?;
            }
            let pause = tunnel.pause(Instant::now());
            if !pause.is_zero() {
                sleep(pause).await;
            }
        }
    }

    async fn login(&self, console: ConsoleId, user: UserId) -> io::Result<Event> {
        tracing::debug!("user {} has logged in", user.0);
        let folder = self.logins.users.clone();
        Ok(Event::Login {
            console,
            user,
            token: spawn_blocking(move || tokens::own(&folder, user)).await?,
        })
    }
}

/// Frames that are ready together leave in one write.
async fn write(mut writer: WriteHalf<'_>, mut queue: mpsc::Receiver<Frame>) -> io::Result<()> {
    let (mut frames, mut bytes) = (Vec::new(), Vec::new());
    while queue.recv_many(&mut frames, 32).await > 0 {
        bytes.clear();
        frames.drain(..).for_each(|frame| frame.encode(&mut bytes));
        writer.write_all(&bytes).await?;
    }
    Ok(())
}
