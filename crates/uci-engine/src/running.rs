//! A search in progress, watched for silence and for never ending.

use std::{sync::Arc, time::Duration};

use tokio::{
    sync::Notify,
    time::{self, Instant},
};
use uci_filter::{Command, Go, Output, Search, SearchResult, SearchStep, Variation};

use crate::{Engine, Error};

/// A search from [`Engine::start_search`]. Dropping it stops the search, and the engine can be used again.
///
/// ```
/// use uci_engine::{Engine, EngineConfig, Go, Goal, KnownEngine, SearchRequest};
/// use uci_engine::chess_core::{History, Position};
///
/// # #[tokio::main(flavor = "current_thread")]
/// # async fn main() -> Result<(), uci_engine::Error> {
/// let mut engine = Engine::start(&EngineConfig::new(KnownEngine::Stockfish.find()?)).await?;
/// let game = History::new(Position::default().into());
/// let request = SearchRequest::new(game.into(), 0, Goal::BestLine, Go::depth(40));
/// let mut search = engine.start_search(&request).await?;
/// while let Some(line) = search.next_line().await? {
///     println!("depth {}: {}", line.depth, line.moves[0].san());
///     if line.depth >= 8 {
///         search.stop();
///     }
/// }
/// println!("best: {}", search.finish().await?.best_move.san());
/// # Ok(())
/// # }
/// ```
#[derive(Debug)]
pub struct RunningSearch<'a> {
    engine: &'a mut Engine,
    search: Search,
    result: Option<SearchResult>,
    stop_handle: StopHandle,
    /// Of the latest `go`.
    started: Instant,
    allowed: Duration,
    /// How long after each `go` the engine is told to stop.
    stop_after: Duration,
    has_sent_stop: bool,
    silent_since: Instant,
    has_pinged: bool,
}

/// Stops a [`RunningSearch`] from another task or thread. After that search, it does nothing.
#[derive(Clone, Debug)]
pub struct StopHandle(Arc<Notify>);

impl StopHandle {
    /// As [`RunningSearch::stop`], once that search is next waited for.
    pub fn stop(&self) {
        self.0.notify_one();
    }
}

impl<'a> RunningSearch<'a> {
    pub(crate) async fn start(
        engine: &'a mut Engine,
        commands: &[Command],
        search: Search,
        limits: &Go,
    ) -> Result<RunningSearch<'a>, Error> {
        let stop_after = limits.movetime.filter(|_| engine.obeyed.needs_stop());
        let mut running = RunningSearch {
            allowed: engine
                .obeyed
                .longest_search(limits)
                .saturating_add(engine.timeout.saturating_mul(2)),
            engine,
            search,
            result: None,
            stop_handle: StopHandle(Arc::default()),
            started: Instant::now(),
            stop_after: stop_after.unwrap_or(Duration::MAX),
            has_sent_stop: false,
            silent_since: Instant::now(),
            has_pinged: false,
        };
        running.go(commands);
        running.engine.send(&[]).await?;
        Ok(running)
    }

    /// The next line with an exact score, or `None` once the search is over. Cancelling the wait
    /// loses nothing.
    pub async fn next_line(&mut self) -> Result<Option<Variation>, Error> {
        while self.result.is_none() {
            self.step().await?;
            if let Some(line) = self.search.take_line()? {
                return Ok(Some(line));
            }
        }
        Ok(None)
    }

    /// Tells the engine to end the search with what it has found. Deeper lines may still come; for
    /// an exact depth, use [`Go::depth`](Go::depth()).
    pub fn stop(&mut self) {
        self.allowed = self.allowed.min(self.started.elapsed().saturating_add(self.engine.timeout));
        self.stop_after = Duration::ZERO;
        self.queue_stop();
        self.engine.process.try_flush();
    }

    /// A way to stop the search while something else waits for it.
    pub fn stop_handle(&self) -> StopHandle {
        self.stop_handle.clone()
    }

    /// Waits for the end of the search.
    pub async fn finish(mut self) -> Result<SearchResult, Error> {
        loop {
            match self.result.take() {
                Some(result) => return Ok(result),
                None => self.step().await?,
            }
        }
    }

    fn go(&mut self, commands: &[Command]) {
        self.engine.process.queue(commands);
        (self.engine.owes_move, self.has_sent_stop, self.started) = (true, false, Instant::now());
    }

    fn queue_stop(&mut self) {
        if self.engine.owes_move && !self.has_sent_stop {
            self.engine.process.queue(&[Command::Stop]);
        }
        self.has_sent_stop = true;
    }

    async fn step(&mut self) -> Result<(), Error> {
        let output = self.next_output().await?;
        (self.silent_since, self.has_pinged) = (Instant::now(), false);
        match self.search.step(output)? {
            SearchStep::Wait => {}
            SearchStep::Send(further) => self.go(&further),
            SearchStep::Done(result) => self.result = Some(result),
        }
        Ok(())
    }

    /// A deep search can print nothing for a long time, so a silent engine is sent `isready`
    /// before it counts as failed.
    async fn next_output(&mut self) -> Result<Output, Error> {
        let patience = self.engine.timeout;
        loop {
            if self.started.elapsed() >= self.stop_after {
                self.queue_stop();
            }
            self.engine.send(&[]).await?;
            let silence = if self.has_pinged { patience } else { patience / 2 };
            let due =
                if self.has_sent_stop { self.allowed } else { self.allowed.min(self.stop_after) };
            let wait = silence
                .saturating_sub(self.silent_since.elapsed())
                .min(due.saturating_sub(self.started.elapsed()));
            tokio::select! {
                biased;
                () = self.stop_handle.0.notified() => self.stop(),
                output = self.engine.receive() => return output,
                () = time::sleep(wait) => {}
            }
            if self.started.elapsed() >= self.allowed {
                return Err(Error::Overdue(self.allowed));
            }
            if self.silent_since.elapsed() >= silence {
                if self.has_pinged {
                    return Err(Error::Silent { command: "isready", patience });
                }
                self.engine.process.queue(&[Command::IsReady]);
                (self.silent_since, self.has_pinged) = (Instant::now(), true);
            }
        }
    }
}

impl Drop for RunningSearch<'_> {
    fn drop(&mut self) {
        self.stop();
    }
}
