//! Short searches that show how fast an engine is, and which limits it obeys.

use std::{sync::Arc, time::Duration};

use chess_core::{History, Position};
use tokio::time::{Instant, timeout, timeout_at};
use uci_filter::{Command, Go, Goal, Output, SearchRequest};

use crate::{Engine, EngineConfig, Error, ObeyedLimits, engine::startup_time};

/// These moves lead to a quiet position that is in no opening book.
const MOVES: &str = "a2a3 h7h6 b1c3 a7a6 h2h3 g8f6 e2e3 d7d5 g1f3 b8c6 f1e2 e7e5";
const MOVETIME: Duration = Duration::from_millis(300);
/// A search that goes on for this long after its first report has ignored its limit.
const MAX_SEARCH_TIME: Duration = Duration::from_secs(3);
/// Engines compare their nodes with the limit only now and then.
const SPARE_NODES: u64 = 100_000;
const FIRST_DEPTH: u32 = 3;
const LAST_DEPTH: u32 = 30;
/// In a simple ending, GNU Chess reaches depth 60 at once, and aborts when its lines overflow a buffer.
const GNU_CHESS_MAX_DEPTH: u32 = 16;
/// Shorter searches are mostly overhead.
const SHORTEST_MEASURABLE_TIME: Duration = Duration::from_millis(50);

/// What an engine reported in one search.
#[derive(Clone, Copy, Default)]
struct Sample {
    /// Whether it named its move without being told to stop.
    has_ended: bool,
    /// Whether it has crashed or would not stop.
    needs_restart: bool,
    nodes: u64,
    depth: u32,
    /// The time at which it reported `nodes`, by the engine's own clock.
    counted_at: Option<Duration>,
    took: Duration,
}

impl Sample {
    fn nodes_per_second(self) -> Option<u64> {
        let time = self.counted_at.filter(|time| !time.is_zero()).unwrap_or(self.took);
        (self.nodes > 0).then(|| (self.nodes as f64 / time.as_secs_f64()).ceil() as u64)
    }

    fn has_exceeded(self, limits: &Go) -> bool {
        limits
            .nodes
            .is_some_and(|nodes| self.nodes > nodes.saturating_mul(3).saturating_add(SPARE_NODES))
            || limits.depth.is_some_and(|depth| self.depth > depth + 2)
    }
}

impl Engine {
    /// Finds out in about a second which limits the engine obeys, and searches by them from then
    /// on. Put the answer in `config.obeyed` for further copies of the engine. `config` starts it
    /// again if it cannot be stopped. Stockfish is known to obey them all, and is not tried.
    pub async fn learn_limits(&mut self, config: &EngineConfig) -> Result<ObeyedLimits, Error> {
        if self.profile().version().is_some() {
            return Ok(self.obeyed);
        }
        let is_gnu_chess = self.profile().name.starts_with("GNU Chess");
        let mut prober = Prober { engine: self, config, crash: None };
        let timed = prober.sample(by_time()).await?;
        let nodes = if timed.nodes == 0 { 10_000 } else { (timed.nodes / 4).clamp(1, 50_000) };
        let counted = prober.sample(Go::nodes(nodes)).await?;
        let mut deep = prober.sample(by_depth(FIRST_DEPTH)).await?;
        if timed.needs_restart && counted.needs_restart && deep.needs_restart {
            return Err(prober.crash.unwrap_or(Error::ObeysNoLimit));
        }
        let mut obeyed = ObeyedLimits {
            // Some engines answer at once when they get a limit that they do not know.
            movetime: timed.has_ended && timed.took >= MOVETIME / 4,
            nodes: counted.has_ended && counted.nodes > nodes / 4 && counted.depth != 1,
            depth: deep.has_ended && deep.depth >= FIRST_DEPTH,
            nodes_per_second: None,
            timed_depth: None,
            max_depth: is_gnu_chess.then_some(GNU_CHESS_MAX_DEPTH),
        };
        if !obeyed.movetime && !obeyed.nodes && obeyed.depth {
            let mut depth = FIRST_DEPTH;
            while deep.took < SHORTEST_MEASURABLE_TIME && depth < LAST_DEPTH {
                depth += 1;
                deep = prober.sample(by_depth(depth)).await?;
            }
            obeyed.timed_depth = Some((depth, deep.took));
        }
        let longest = [timed, counted, deep].into_iter().max_by_key(|sample| sample.nodes);
        obeyed.nodes_per_second = longest.and_then(Sample::nodes_per_second);
        self.obeyed = obeyed;
        Ok(obeyed)
    }

    /// The nodes a second in a short search, or `None` if the engine does not count them. It fails
    /// if the engine finds no legal move.
    pub async fn measure_speed(&mut self) -> Result<Option<u64>, Error> {
        let result = self.search(&request(by_time())).await?;
        let sample = Sample {
            nodes: result.nodes,
            counted_at: Some(result.time),
            took: MOVETIME,
            ..Sample::default()
        };
        Ok(sample.nodes_per_second())
    }
}

struct Prober<'a> {
    engine: &'a mut Engine,
    config: &'a EngineConfig,
    /// The last crash. An engine may crash on a limit that it does not know, and work with another.
    crash: Option<Error>,
}

impl Prober<'_> {
    /// Afterwards the engine is idle, even if it has ignored `limits` or crashed.
    async fn sample(&mut self, limits: Go) -> Result<Sample, Error> {
        let request = request(limits);
        let (mut commands, _) = self.engine.session.begin(&request)?;
        let go = commands.split_off(commands.len() - 1);
        self.engine.set_up(commands).await?;
        self.engine.send(&go).await?;
        let mut sample = match self.watch(&request.limits).await {
            Ok(sample) => sample,
            Err(crash) => {
                self.crash = Some(crash);
                Sample { needs_restart: true, ..Sample::default() }
            }
        };
        if !sample.has_ended && !sample.needs_restart {
            sample.needs_restart =
                !matches!(timeout(MAX_SEARCH_TIME, self.stop_search()).await, Ok(Ok(())));
        }
        if sample.needs_restart {
            *self.engine = Engine::start(self.config).await?;
        }
        Ok(sample)
    }

    async fn watch(&mut self, limits: &Go) -> Result<Sample, Error> {
        let (started, mut sample) = (Instant::now(), Sample::default());
        // Some engines load their network only at the first search.
        let mut deadline =
            started + startup_time(self.config.patience).min(Duration::from_secs(3600));
        while !sample.has_ended && !sample.has_exceeded(limits) && Instant::now() < deadline {
            let Ok(output) = timeout_at(deadline, self.engine.receive()).await else { break };
            match output? {
                Output::BestMove { .. } => sample.has_ended = true,
                Output::Info(info) if info.depth.is_some() || info.nodes.is_some() => {
                    deadline = deadline.min(Instant::now() + MAX_SEARCH_TIME);
                    sample.depth = sample.depth.max(info.depth.unwrap_or(0));
                    if let Some(nodes) = info.nodes {
                        sample.nodes = nodes;
                        sample.counted_at = info.time;
                    }
                }
                _ => {}
            }
        }
        sample.took = started.elapsed();
        Ok(sample)
    }

    async fn stop_search(&mut self) -> Result<(), Error> {
        self.engine.send(&[Command::Stop]).await?;
        while !matches!(self.engine.receive().await?, Output::BestMove { .. }) {}
        Ok(())
    }
}

fn by_time() -> Go {
    let mut limits = Go::default();
    limits.movetime = Some(MOVETIME);
    limits
}

fn by_depth(depth: u32) -> Go {
    let mut limits = Go::default();
    limits.depth = Some(depth);
    limits
}

fn request(limits: Go) -> SearchRequest {
    let mut game = History::new(Position::default().into());
    let moves = MOVES.split(' ').flat_map(str::parse);
    let ply = moves.map_while(|uci| game.play(uci).ok()).count();
    let mut request = SearchRequest::new(Arc::new(game), ply, Goal::BestLine, limits);
    request.clear_hash = true;
    request
}
