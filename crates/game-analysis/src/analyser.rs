//! The games being analysed. They finish in any order, and come out in the order that they went in.

use std::{
    collections::{BTreeSet, VecDeque},
    num::NonZeroU8,
    time::{Duration, Instant},
};

use chess_core::{Color, pgn::Game};
use fishnet_proto::{
    Scheduler,
    scheduler::{Action, Order, TaskId},
    wire::{MAX_PLIES, Part},
};
use game_review::{ExercisesFor, Report};
use uci_filter::{Go, Goal, Unplayable};

use crate::{
    Pool, SearchError,
    openings::Openings,
    pending_game::{Context, Effort, PendingGame},
};

/// How many games for each engine may wait behind a long one.
const GAMES_PER_SLOT: usize = 16;

/// A game whose analysis has ended.
#[derive(Debug)]
#[non_exhaustive]
pub struct AnalysedGame {
    /// The game, with all the analysis that it got.
    pub report: Report,
    /// Why some or all of the analysis is missing. It is empty if none is.
    pub failures: Vec<Failure>,
    /// What its main searches have taken, for [`Analyser::add_searched`].
    pub nodes: u64,
    /// The positions whose search was made for another game.
    #[cfg_attr(not(feature = "cli"), expect(dead_code))]
    pub(crate) borrowed: u64,
}

/// Why a game, or one of its positions, has no analysis.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Failure {
    /// No engine in the pool can take the game's variant or its first position.
    #[error("not analysed: {}", self.cause())]
    Unplayable(#[from] Unplayable),
    /// The game is longer than any real one.
    #[error("not analysed: {}", self.cause())]
    TooLong,
    /// A move does not fit its position, which cannot happen in a game that was read from PGN.
    #[error("not analysed: {}", self.cause())]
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

impl Failure {
    /// For the report, which other people may get. An engine's own error can name local files.
    pub(crate) fn cause(&self) -> String {
        match self {
            Failure::Unplayable(cause) => cause.to_string(),
            Failure::TooLong => format!("the game has more than {MAX_PLIES} plies"),
            Failure::IllegalMove(ply) => format!("the move at ply {ply} is not legal"),
            Failure::Search { .. } => "the engine has failed".into(),
        }
    }
}

/// A step of the analysis.
#[derive(Debug)]
#[non_exhaustive]
pub enum Event {
    /// An engine has searched a position.
    PositionSearched,
    /// A search has failed. If it fails again, the game gets a [`Failure`].
    SearchFailed,
    /// An engine has searched a position again, for [`Analyser::with_further_searches`] or
    /// [`Analyser::with_second_looks`].
    FurtherSearchFinished,
    /// The oldest game is done.
    GameFinished(Box<AnalysedGame>),
}

/// Analyses games on a [`Pool`]. A position that several of them have in their first eight moves is
/// searched once.
///
/// ```
/// use game_analysis::{Analyser, Go, KnownEngine, Pool, PoolConfig};
///
/// # #[tokio::main(flavor = "current_thread")]
/// # async fn main() -> Result<(), Box<dyn std::error::Error>> {
/// let pool = Pool::start(PoolConfig::new(KnownEngine::Stockfish.find()?)).await?;
/// let mut analyser = Analyser::new(pool, Go::nodes(5_000)).with_further_searches();
/// analyser.add("1. f3 e5 2. g4 Qh4#".parse()?);
/// let game = analyser.next_game().await.ok_or("no game")?;
/// assert!(game.failures.is_empty());
/// # Ok(())
/// # }
/// ```
#[derive(Debug)]
pub struct Analyser {
    pool: Pool,
    effort: Effort,
    scheduler: Scheduler,
    openings: Openings,
    /// The slots whose last order was a further search.
    further_slots: BTreeSet<usize>,
    games: VecDeque<PendingGame>,
    /// Puts a failed search in words. A command line adds the flag that may help.
    pub(crate) explain: fn(&SearchError) -> String,
}

impl Analyser {
    /// An analyser that searches each position within `limits`, for its best line.
    pub fn new(pool: Pool, limits: Go) -> Analyser {
        Analyser {
            scheduler: Scheduler::new(Instant::now(), pool.engines().slots),
            pool,
            effort: Effort {
                goal: Goal::BestLine,
                limits,
                makes_further_searches: false,
                second_looks_for: None,
            },
            openings: Openings::default(),
            further_slots: BTreeSet::new(),
            games: VecDeque::new(),
            explain: SearchError::to_string,
        }
    }

    /// Makes it find so many lines in each position. They share the limits.
    #[must_use]
    pub fn with_lines(mut self, lines: NonZeroU8) -> Analyser {
        self.effort.goal = if lines.get() > 1 { Goal::Lines(lines) } else { Goal::BestLine };
        self
    }

    /// Makes it run [`Report::further_searches`] for each game, if its engine can give several lines.
    #[must_use]
    pub fn with_further_searches(mut self) -> Analyser {
        self.effort.makes_further_searches = true;
        self
    }

    /// Makes it set only these mistakes as exercises, and run [`Report::second_looks`] for them, if
    /// its engine can give several lines.
    #[must_use]
    pub fn with_second_looks(mut self, who: ExercisesFor) -> Analyser {
        self.effort.second_looks_for = Some(who);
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
        let (games, mut context) = self.parts();
        games.push_back(PendingGame::begin(game, &mut context));
    }

    /// Adds a game that needs no search, to come out in its turn.
    pub fn add_analysed(&mut self, report: Report) {
        self.games.push_back(PendingGame::analysed(report, None));
    }

    /// Adds a game whose main searches are done, and have taken `nodes`. It gets the further
    /// searches and second looks that it lacks.
    pub fn add_searched(&mut self, report: Report, nodes: u64) {
        let mut game = PendingGame::analysed(report, Some(nodes));
        game.search_further(&mut self.parts().1);
        self.games.push_back(game);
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
        while let Some(action) = self.scheduler.poll_action() {
            self.perform(action);
        }
        if let Some(done) = self.games.pop_front_if(|game| game.tasks().next().is_none()) {
            return Some(Event::GameFinished(Box::new(done.finish(&self.effort))));
        }
        if self.games.is_empty() {
            return None;
        }
        let search = self.pool.next_result().await;
        let event = match search.result {
            Err(_) => Event::SearchFailed,
            Ok(_) if self.further_slots.contains(&search.slot.0) => Event::FurtherSearchFinished,
            Ok(_) => Event::PositionSearched,
        };
        let result = search.result.map_err(|error| (self.explain)(&error));
        self.scheduler.search_finished(Instant::now(), search.slot, result);
        // A game's further searches are added before the caller can add the next game. No slot gets
        // an order yet, since the scheduler first gives out the actions that it has.
        while self.has_finished_task()
            && let Some(action) = self.scheduler.poll_action()
        {
            self.perform(action);
        }
        Some(event)
    }

    /// Stops the engines, and waits until every one is gone.
    pub async fn stop(self) {
        self.pool.stop().await;
    }

    fn has_finished_task(&self) -> bool {
        let mut tasks = self.games.iter().flat_map(|game| game.tasks());
        tasks.any(|task| self.scheduler.parts(task).is_none())
    }

    fn perform(&mut self, action: Action) {
        match action {
            Action::Engine(slot, order) => {
                if let Order::Search { request, .. } = &order {
                    if (request.goal, &request.limits) == (self.effort.goal, &self.effort.limits) {
                        self.further_slots.remove(&slot.0);
                    } else {
                        self.further_slots.insert(slot.0);
                    }
                }
                self.pool.order(slot, order);
            }
            Action::Finished { task, parts } => self.finish_task(task, &parts),
            Action::Retrying { cause, .. } => {
                tracing::warn!("trying again on a fresh engine: {cause}");
            }
            Action::LeftOut { task, ply, cause } => self.leave_out(task, ply, &cause),
            Action::Failed { task, ply, cause } => {
                self.leave_out(task, ply, &cause);
                self.finish_task(task, &[]);
            }
        }
    }

    fn finish_task(&mut self, task: TaskId, parts: &[Part]) {
        let (games, mut context) = self.parts();
        for game in games.iter_mut().filter(|game| game.has_task(task)) {
            game.take_result(task, parts, context.openings);
            game.search_further(&mut context);
        }
    }

    fn leave_out(&mut self, task: TaskId, ply: usize, cause: &str) {
        let mut given_up = Vec::new();
        for game in self.games.iter_mut().filter(|game| game.has_task(task)) {
            game.leave_out(task, ply, cause.into());
            given_up.extend(game.give_up_if_failing());
        }
        for (task, key) in given_up {
            if !self.games.iter().any(|game| game.has_task(task)) {
                self.scheduler.remove(task);
                self.openings.finish(&key, None);
            }
        }
    }

    fn parts(&mut self) -> (&mut VecDeque<PendingGame>, Context<'_>) {
        let Analyser { pool, effort, scheduler, openings, games, .. } = self;
        (games, Context { scheduler, openings, engines: pool.engines(), effort })
    }
}

impl Extend<Game> for Analyser {
    fn extend<I: IntoIterator<Item = Game>>(&mut self, games: I) {
        for game in games {
            self.add(game);
        }
    }
}
