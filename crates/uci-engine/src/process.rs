//! An engine's process and its pipes.

use std::{
    io,
    pin::pin,
    process::Stdio,
    task::{Context, Waker},
    time::Duration,
};

use tokio::{
    io::{AsyncBufReadExt, AsyncReadExt, AsyncWriteExt, BufReader},
    process::{Child, ChildStderr, ChildStdin, ChildStdout},
    runtime::Handle,
    task::JoinHandle,
    time::timeout,
};
use uci_filter::{Command, Output, Text};

use crate::{
    Error, Program,
    os::{self, Group},
};

/// Fairy-Stockfish's list of variants, the longest real line, has about 2,000 bytes.
pub(crate) const MAX_LINE_BYTES: u64 = 64 << 10;
/// How much of an engine's standard error is shown when it ends.
const STDERR_BYTES: u64 = 300;
/// How long an engine that has closed a pipe gets to exit.
const EXIT_TIMEOUT: Duration = Duration::from_secs(1);

#[derive(Debug)]
pub(crate) struct Process {
    child: Child,
    group: Group,
    input: ChildStdin,
    unsent: Vec<u8>,
    runtime: Handle,
    output: BufReader<ChildStdout>,
    line: Vec<u8>,
    stderr: Option<JoinHandle<Text>>,
    /// Stockfish names a missing network or a refused position in an `info string` before it exits.
    last_error: Option<Text>,
}

impl Process {
    pub(crate) fn spawn(program: &Program) -> Result<Process, Error> {
        if program.is_folder() {
            let cause =
                io::Error::new(io::ErrorKind::NotFound, "it is a folder; name the program in it");
            return Err(Error::Spawn { program: program.to_string(), cause });
        }
        Process::try_spawn(program)
            .map_err(|cause| Error::Spawn { program: program.to_string(), cause })
    }

    fn try_spawn(program: &Program) -> io::Result<Process> {
        let mut command = program.command();
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        let (group, mut child) = Group::spawn(command.kill_on_drop(true), program.priority)?;
        let pipes = child.stdin.take().zip(child.stdout.take());
        let (input, output) = pipes.ok_or(io::ErrorKind::BrokenPipe)?;
        let stderr = child.stderr.take().map(|pipe| tokio::spawn(read_start(pipe)));
        let output = BufReader::new(output);
        Ok(Process {
            child,
            group,
            input,
            unsent: Vec::new(),
            runtime: Handle::current(),
            output,
            line: Vec::new(),
            stderr,
            last_error: None,
        })
    }

    pub(crate) async fn send(&mut self, commands: &[Command]) -> Result<(), Error> {
        self.queue(commands);
        self.flush().await
    }

    pub(crate) fn queue(&mut self, commands: &[Command]) {
        for command in commands {
            tracing::trace!("engine {} << {command}", self.id());
            self.unsent.extend_from_slice(format!("{command}\n").as_bytes());
        }
    }

    /// If this is cancelled, the next call writes the rest.
    pub(crate) async fn flush(&mut self) -> Result<(), Error> {
        match self.write_unsent().await {
            Ok(()) => Ok(()),
            Err(_) => Err(self.exit_error().await),
        }
    }

    /// Writes as much as the pipe takes at once.
    pub(crate) fn try_flush(&mut self) {
        // On Windows, a write is a task of the runtime.
        let runtime = self.runtime.clone();
        let _entered = runtime.enter();
        let _ = pin!(self.write_unsent()).poll(&mut Context::from_waker(Waker::noop()));
    }

    async fn write_unsent(&mut self) -> io::Result<()> {
        while !self.unsent.is_empty() {
            match self.input.write(&self.unsent).await? {
                0 => return Err(io::ErrorKind::WriteZero.into()),
                len => drop(self.unsent.drain(..len)),
            }
        }
        Ok(())
    }

    /// If this is cancelled, the part of a line read so far is kept for the next call.
    pub(crate) async fn receive(&mut self) -> Result<Output, Error> {
        let room = MAX_LINE_BYTES.saturating_sub(self.line.len() as u64);
        let read = (&mut self.output).take(room).read_until(b'\n', &mut self.line).await;
        if read.is_err() || !self.line.ends_with(b"\n") {
            let is_full = self.line.len() as u64 >= MAX_LINE_BYTES;
            return Err(if is_full { Error::LineTooLong } else { self.exit_error().await });
        }
        let output = Output::parse(&String::from_utf8_lossy(&self.line));
        self.line.clear();
        tracing::trace!("engine {} >> {output}", self.id());
        if let Output::Info(info) = &output
            && let Some(error) = info.string.as_ref().filter(|text| is_error(text))
        {
            self.last_error.get_or_insert_with(|| error.clone());
        }
        Ok(output)
    }

    pub(crate) async fn kill(mut self) {
        self.group.kill_and_wait().await;
        // It fails only if the engine is gone already.
        let _ = self.child.kill().await;
    }

    fn id(&self) -> u32 {
        self.child.id().unwrap_or(0)
    }

    async fn exit_error(&mut self) -> Error {
        let status = timeout(EXIT_TIMEOUT, self.child.wait()).await.ok().and_then(Result::ok);
        let mut details = status.map_or("it closed its pipes".into(), |status| status.to_string());
        let stderr = match self.stderr.take() {
            Some(task) => timeout(EXIT_TIMEOUT, task).await.ok().and_then(Result::ok),
            None => None,
        };
        if let Some(message) = self.last_error.take().or(stderr.filter(|text| !text.is_empty())) {
            details = format!("{details}; it said: {message}");
        }
        match status.and_then(|status| status.code()) {
            Some(code) if os::CANNOT_RUN.contains(&code) => Error::Spawn {
                program: "it".into(),
                cause: io::Error::new(io::ErrorKind::NotFound, details),
            },
            _ => Error::Exited(details),
        }
    }
}

fn is_error(text: &str) -> bool {
    text.starts_with("ERROR") || text.starts_with("CRITICAL ERROR")
}

/// Keeps the start of what comes through the pipe, and drains the rest so that it never fills.
async fn read_start(mut pipe: ChildStderr) -> Text {
    let mut start = Vec::new();
    if (&mut pipe).take(STDERR_BYTES).read_to_end(&mut start).await.is_ok() {
        let _ = tokio::io::copy(&mut pipe, &mut tokio::io::sink()).await;
    }
    Text::lossy(&os::decode_message(&start))
}
