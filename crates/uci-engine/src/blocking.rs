//! An engine for programs without tokio. Do not use it inside a task: tokio refuses to block there.
//!
//! ```
//! use uci_engine::{EngineConfig, Go, Goal, KnownEngine, SearchRequest, blocking::Engine};
//! use uci_engine::chess_core::{Color, pgn::Game};
//!
//! let mut engine = Engine::start(&EngineConfig::new(KnownEngine::Stockfish.find()?))?;
//! let game = "1. e4 e5 2. Nf3 Nc6".parse::<Game>()?.history();
//! // The position after three plies.
//! let request = SearchRequest::new(game.into(), 3, Goal::BestLine, Go::depth(8));
//! let mut search = engine.start_search(&request)?;
//! while let Some(line) = search.next_line()? {
//!     println!("depth {}: {} {}", line.depth, line.moves[0], line.score.for_white(Color::Black));
//! }
//! println!("best: {}", search.finish()?.best_move.san());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

use tokio::runtime::{Builder, Runtime};
use uci_filter::{EngineProfile, SearchRequest, SearchResult, Variation};

use crate::{EngineConfig, Error, StopHandle};

/// An [`Engine`](crate::Engine) whose methods block. Dropping it kills the engine.
#[derive(Debug)]
pub struct Engine {
    // It is dropped before the runtime, which on Windows waits for the pipes to close.
    engine: crate::Engine,
    runtime: Runtime,
}

impl Engine {
    /// Starts the program, learns its options, applies the settings and waits until it is ready.
    pub fn start(config: &EngineConfig) -> Result<Engine, Error> {
        let runtime = Builder::new_current_thread().enable_all().build();
        let runtime =
            runtime.map_err(|cause| Error::Spawn { program: config.program.to_string(), cause })?;
        Ok(Engine { engine: runtime.block_on(crate::Engine::start(config))?, runtime })
    }

    /// What the engine said of itself.
    pub fn profile(&self) -> &EngineProfile {
        self.engine.profile()
    }

    /// Runs one search to its end.
    pub fn search(&mut self, request: &SearchRequest) -> Result<SearchResult, Error> {
        self.start_search(request)?.finish()
    }

    /// Starts a search that gives its lines as they come, and can be stopped.
    pub fn start_search(&mut self, request: &SearchRequest) -> Result<RunningSearch<'_>, Error> {
        let search = self.runtime.block_on(self.engine.start_search(request))?;
        Ok(RunningSearch { search, runtime: &self.runtime })
    }
}

/// A [`RunningSearch`](crate::RunningSearch) whose methods block. Dropping it stops the search.
#[derive(Debug)]
pub struct RunningSearch<'a> {
    search: crate::RunningSearch<'a>,
    runtime: &'a Runtime,
}

impl RunningSearch<'_> {
    /// The next line with an exact score, or `None` once the search is over.
    pub fn next_line(&mut self) -> Result<Option<Variation>, Error> {
        self.runtime.block_on(self.search.next_line())
    }

    /// Tells the engine to end the search with what it has found.
    pub fn stop(&mut self) {
        self.search.stop();
    }

    /// A way to stop the search from another thread.
    pub fn stop_handle(&self) -> StopHandle {
        self.search.stop_handle()
    }

    /// Waits for the end of the search.
    pub fn finish(self) -> Result<SearchResult, Error> {
        self.runtime.block_on(self.search.finish())
    }
}
