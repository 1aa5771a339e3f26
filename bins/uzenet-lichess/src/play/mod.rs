//! The `play` command: a console in a terminal, speaking the real wire.

mod screen;
mod table;
mod words;

use std::{
    io::{self, BufRead, Read},
    thread,
    time::Duration,
};

use anyhow::{Context, Result, bail};
use lch_wire::{
    Capabilities, ConsoleMessage, Decoder, Frame, GameFlags, GameOrder, GatewayMessage, Side,
    UserId,
};
use screen::Screen;
use service::{Signals, Status};
use table::{Table, Typed};
use tokio::{
    io::{AsyncReadExt, AsyncWriteExt},
    net::UnixStream,
    sync::mpsc,
    time::sleep,
};

use crate::cli::{PlayFlags, Preference, TunnelFlags};

const MAX_LINE_BYTES: u64 = 1024;
const CLOCK_TICK: Duration = Duration::from_millis(250);

pub(crate) async fn run(tunnel: &TunnelFlags, flags: &PlayFlags) -> Result<Status> {
    let path = tunnel.socket.display();
    let connecting = UnixStream::connect(&tunnel.socket).await;
    let mut stream = connecting.with_context(|| {
        format!("no gateway at {path}; start `uzenet-lichess`, or pass its --socket")
    })?;
    let side = match flags.color {
        Preference::Random => None,
        Preference::White => Some(Side::White),
        Preference::Black => Some(Side::Black),
    };
    let game_flags = GameFlags::new(flags.rated, side, flags.level.unwrap_or(0));
    let order = GameOrder { flags: game_flags, minutes: flags.minutes, increment: flags.increment };

    let mut out = Vec::new();
    Frame::Login(flags.user.map_or(UserId::GUEST, UserId).to_bytes(tunnel.id_order()))
        .encode(&mut out);
    for message in [
        ConsoleMessage::Hello { version: 2, wanted: Capabilities::VERSION_2 },
        ConsoleMessage::NewGame(order),
    ] {
        Frame::Data(message.encode()).encode(&mut out);
    }
    let (mut table, mut screen, mut signals) =
        (Table::new(order), Screen::new(), Signals::listen()?);
    let (mut lines, mut decoder, mut buffer) = (typed_lines(), Decoder::default(), [0; 4096]);
    loop {
        stream.write_all(&std::mem::take(&mut out)).await.context("the gateway has gone")?;
        screen.show(&mut table)?;
        if table.is_locked_out {
            return Ok(Status::Rejected);
        }
        tokio::select! {
            len = stream.read(&mut buffer) => {
                let mut input = &buffer[..len.unwrap_or(0)];
                if input.is_empty() {
                    bail!("the gateway has closed the connection; with --user, playing again resumes the game");
                }
                while let Some(frame) = decoder.decode(&mut input)? {
                    if let Frame::Data(payload) = frame && let Ok(message) = GatewayMessage::decode(&payload) {
                        table.hear(message);
                    }
                }
            }
            line = lines.recv() => {
                screen.clear_prompt();
                match line.map_or(Typed::Quit, |line| table.read(&line)) {
                    Typed::Send(message) => Frame::Data(message.encode()).encode(&mut out),
                    Typed::Nothing => {}
                    Typed::Quit => return Ok(Status::Success),
                }
            }
            () = sleep(CLOCK_TICK), if screen.is_live() => {}
            _ = signals.next() => return Ok(Status::Interrupted),
        }
    }
}

fn typed_lines() -> mpsc::Receiver<String> {
    let (sender, lines) = mpsc::channel(1);
    thread::spawn(move || {
        let mut line = Vec::new();
        while io::stdin()
            .lock()
            .take(MAX_LINE_BYTES)
            .read_until(b'\n', &mut line)
            .is_ok_and(|len| len > 0)
            && sender
                .blocking_send(String::from_utf8_lossy(&std::mem::take(&mut line)).into())
                .is_ok()
        {}
    });
    lines
}
