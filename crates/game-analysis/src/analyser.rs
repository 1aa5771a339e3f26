//! The games being analysed. They finish in any order, and come out in the order that they went in.

use std::{
    collections::{BTreeMap, VecDeque},
    num::NonZeroU8,
    time::{Duration, Instant},
};

use chess_core::{Color, pgn::Game};
use fishnet_proto::{
    Scheduler,
    scheduler::{Action, Task, TaskId},
    wire::MAX_PLIES,
};
use game_report::{Candidate, Report};
use uci_filter::{Go, Goal, Unplayable};

use crate::{
    Pool, SearchError,
    segment::{self, Segment},
};

/// How many games for each engine may wait behind a long one.
const GAMES_PER_SLOT: usize = 16;
/// After so many positions of a game have failed, the rest of it is not tried.
const MAX_FAILED_POSITIONS: usize = 3;

/// A game whose analysis has ended.
#[derive(Debug)]
#[non_exhaustive]
pub struct AnalysedGame {
    /// The game, with all the analysis that it got.
    pub report: Report,
    /// Why some or all of the analysis is missing. It is empty if none is.
    pub failures: Vec<Failure>,
}

/// Why a game, or one of its positions, has no analysis.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Failure {
    /// No engine in the pool can take the game's variant or its first position.
    #[error("not analysed: {0}")]
    Unplayable(#[from] Unplayable),
    /// The game is longer than any real one.
    #[error("not analysed: the game has more than {MAX_PLIES} plies")]
    TooLong,
    /// A move does not fit its position, which cannot happen in a game that was read from PGN.
    #[error("not analysed: the move at ply {0} is not legal")]
    IllegalMove(usize),
    /// A search failed, and failed again on a new engine process.
    #[error("the search failed twice before {turn}'s move {move_number}: {cause}")]
    #[non_exhaustive]
    Search {
        /// The side to move in the position.
        turn: Color,
        /// The number of that move.
        move_number: u16,
        /// What went wrong the second time.
        cause: String,
    },
}

/// A step of the analysis.
#[derive(Debug)]
#[non_exhaustive]
pub enum Event {
    /// An engine has searched a position.
    PositionSearched,
    /// A search has failed. If it fails again, the game gets a [`Failure`].
    SearchFailed,
    /// The oldest game is done.
    GameFinished(Box<AnalysedGame>),
}

/// Analyses games on a [`Pool`].
#[derive(Debug)]
pub struct Analyser {
    pool: Pool,
    goal: Goal,
    limits: Go,
    scheduler: Scheduler,
    games: VecDeque<PendingGame>,
    /// Puts a failed search in words. A command line adds the flag that may help.
    pub(crate) explain: fn(&SearchError) -> String,
}

#[derive(Debug)]
struct PendingGame {
    game: Game,
    unfinished: BTreeMap<TaskId, Segment>,
    /// The lines for each position of the main line.
    analysis: Vec<Vec<Candidate>>,
    failures: Vec<Failure>,
}

impl Analyser {
    /// An analyser that searches each position within `limits`, for its best line.
    pub fn new(pool: Pool, limits: Go) -> Analyser {
        Analyser {
            scheduler: Scheduler::new(Instant::now(), pool.engines().slots),
            pool,
            goal: Goal::BestLine,
            limits,
            games: VecDeque::new(),
            explain: SearchError::to_string,
        }
    }

    /// Makes it find so many lines in each position. They share the limits.
    #[must_use]
    pub fn with_lines(mut self, lines: NonZeroU8) -> Analyser {
        self.goal = if lines.get() > 1 { Goal::Lines(lines) } else { Goal::BestLine };
        self
    }

    /// The pool that it runs on.
    pub fn pool(&self) -> &Pool {
        &self.pool
    }

    /// Whether an engine needs more work. To keep the engines busy in flat memory, add games while
    /// this is true, and ask again after each [`Event`].
    pub fn wants_game(&self) -> bool {
        let has_room = self.games.len() < GAMES_PER_SLOT * self.pool.engines().slots.get();
        let needs_work = self.scheduler.demand(Instant::now(), Duration::ZERO) > 0;
        self.games.is_empty() || (has_room && needs_work)
    }

    /// Adds a game. The engines start on it at the next call of
    /// [`next_game`](Analyser::next_game) or [`next_event`](Analyser::next_event).
    pub fn add(&mut self, game: Game) {
        let analysis = vec![Vec::new(); game.mainline.nodes.len() + 1];
        let (unfinished, failures) = match self.schedule(&game) {
            Ok(tasks) => (tasks, Vec::new()),
            Err(failure) => (BTreeMap::new(), vec![failure]),
        };
        self.games.push_back(PendingGame { game, unfinished, analysis, failures });
    }

    /// Runs the analysis until the oldest game is done. It returns `None` if no game is left.
    /// Cancelling the wait loses nothing.
    pub async fn next_game(&mut self) -> Option<AnalysedGame> {
        loop {
            if let Event::GameFinished(game) = self.next_event().await? {
                return Some(*game);
            }
        }
    }

    /// Like [`next_game`](Analyser::next_game), but it also returns after each search.
    pub async fn next_event(&mut self) -> Option<Event> {
        self.perform_actions();
        if let Some(done) = self.games.pop_front_if(|game| game.unfinished.is_empty()) {
            let report = Report::new(done.game, done.analysis);
            let game = AnalysedGame { report, failures: done.failures };
            return Some(Event::GameFinished(Box::new(game)));
        }
        if self.games.is_empty() {
            return None;
        }
        let search = self.pool.next_result().await;
        let event =
            if search.result.is_ok() { Event::PositionSearched } else { Event::SearchFailed };
        let result = search.result.map_err(|error| (self.explain)(&error));
        self.scheduler.search_finished(Instant::now(), search.slot, result);
        Some(event)
    }

    /// Stops the engines, and waits until every one is gone.
    pub async fn stop(self) {
        self.pool.stop().await;
    }

    fn schedule(&mut self, game: &Game) -> Result<BTreeMap<TaskId, Segment>, Failure> {
        let engine = self.pool.engines().for_analysis(&game.start)?;
        let mut tasks = BTreeMap::new();
        for segment in segment::split(game)? {
            let mut task = Task::new(segment.moves.clone(), engine, self.goal, self.limits.clone());
            task.max_gaps = Some(MAX_FAILED_POSITIONS);
            tasks.insert(self.scheduler.add(Instant::now(), task), segment);
        }
        Ok(tasks)
    }

    fn perform_actions(&mut self) {
        while let Some(action) = self.scheduler.poll_action() {
            match action {
                Action::Engine(slot, order) => self.pool.order(slot, order),
                Action::Finished { task, parts } => {
                    if let Some(game) = self.game_of(task)
                        && let Some(segment) = game.unfinished.remove(&task)
                    {
                        segment.fill(&mut game.analysis, &parts);
                    }
                }
                Action::Retrying { cause, .. } => {
                    tracing::warn!("trying again on a fresh engine: {cause}");
                }
                Action::LeftOut { task, ply, cause } => {
                    if let Some(game) = self.game_of(task) {
                        let position = game.unfinished[&task].position(ply);
                        let (turn, move_number) = (position.turn(), position.fullmoves());
                        game.failures.push(Failure::Search { turn, move_number, cause });
                    }
                }
                _ => {}
            }
        }
    }

    fn game_of(&mut self, task: TaskId) -> Option<&mut PendingGame> {
        self.games.iter_mut().find(|game| game.unfinished.contains_key(&task))
    }
}

impl Extend<Game> for Analyser {
    fn extend<I: IntoIterator<Item = Game>>(&mut self, games: I) {
        for game in games {
            self.add(game);
        }
    }
}
