//! The `play` command: connects a `TextConsole` to the gateway's socket and to the terminal.

mod screen;

use std::{
    io::{self, BufRead, Read},
    thread,
    time::{Duration, Instant},
};

use anyhow::{Context, Result, bail};
use lch_session::TextConsole;
use screen::Screen;
use service::{Signals, Status};
use tokio::{
    io::{AsyncReadExt, AsyncWriteExt},
    sync::mpsc,
    time::sleep,
};

use crate::{
    cli::{PlayFlags, TunnelFlags},
    socket::Stream,
};

const MAX_LINE_BYTES: u64 = 1024;
const CLOCK_REDRAW_INTERVAL: Duration = Duration::from_millis(250);

pub(crate) async fn run(tunnel: &TunnelFlags, flags: &PlayFlags) -> Result<Status> {
    let mut stream = Stream::connect(&tunnel.socket).await.with_context(|| {
        let path = tunnel.socket.display();
        format!("no gateway at {path}; start `uzenet-lichess`, or pass its --socket")
    })?;
    let mut console = TextConsole::new(flags.user(), tunnel.id_order(), flags.order());
    let mut screen = Screen::new();
    let mut signals = Signals::listen()?;
    let mut lines = read_stdin_in_background();
    let mut buffer = [0; 4096];
    while !console.has_quit() {
        stream.write_all(&console.take_output()).await.context("the gateway has gone")?;
        screen.show(&mut console)?;
        if console.lacks_token() {
            return Ok(Status::Rejected);
        }
        tokio::select! {
            len = stream.read(&mut buffer) => handle_read(&mut console, &buffer, len)?,
            line = lines.recv() => handle_line(&mut console, &mut screen, line),
            () = sleep(CLOCK_REDRAW_INTERVAL), if screen.is_terminal() => {}
            _ = signals.next() => return Ok(Status::Interrupted),
        }
    }
    Ok(Status::Success)
}

fn handle_read(console: &mut TextConsole, buffer: &[u8], len: io::Result<usize>) -> Result<()> {
    let Ok(len @ 1..) = len else {
        bail!("the gateway has closed the connection; with --user, playing again resumes the game");
    };
    Ok(console.handle_bytes(Instant::now(), &buffer[..len])?)
}

/// `line` is `None` at the end of the input.
fn handle_line(console: &mut TextConsole, screen: &mut Screen, line: Option<String>) {
    screen.request_new_prompt();
    console.handle_line(line.as_deref().unwrap_or("quit"));
}

/// The channel closes at the end of the input.
fn read_stdin_in_background() -> mpsc::Receiver<String> {
    let (sender, lines) = mpsc::channel(1);
    thread::spawn(move || {
        while let Some(line) = read_line() {
            if sender.blocking_send(line).is_err() {
                break;
            }
        }
    });
    lines
}

fn read_line() -> Option<String> {
    let mut line = Vec::new();
    match io::stdin().lock().take(MAX_LINE_BYTES).read_until(b'\n', &mut line) {
        Ok(0) | Err(_) => None,
        Ok(_) => Some(String::from_utf8_lossy(&line).into()),
    }
}
