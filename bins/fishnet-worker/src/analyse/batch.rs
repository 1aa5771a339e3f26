//! The games in hand, which finish in any order and leave in the order that they came.

use std::{
    collections::{BTreeMap, VecDeque},
    time::{Duration, Instant},
};

use fishnet_proto::{
    EngineKind, Engines, Scheduler,
    scheduler::{Action, Order, SlotId, Task, TaskId},
};
use game_report::{Candidate, Report};
use tracing::{error, info, warn};
use uci_filter::{Go, Goal};

use super::{
    input::InputGame,
    stretch::{Stretch, stretches},
};
use crate::pool::Answer;

/// How many games for each engine may wait behind a long one.
const GAMES_PER_SLOT: usize = 16;
/// After so many positions of a game have failed, the rest of it is not tried.
const MAX_GAPS: usize = 3;

struct Open {
    input: InputGame,
    unfinished: BTreeMap<TaskId, Stretch>,
    analysis: Vec<Vec<Candidate>>,
    has_failed: bool,
}

pub(super) struct Batch {
    engines: Engines,
    goal: Goal,
    limits: Go,
    scheduler: Scheduler,
    games: VecDeque<Open>,
}

impl Batch {
    pub(super) fn new(engines: Engines, goal: Goal, limits: Go) -> Batch {
        let scheduler = Scheduler::new(Instant::now(), engines.slots);
        Batch { engines, goal, limits, scheduler, games: VecDeque::new() }
    }

    pub(super) fn is_empty(&self) -> bool {
        self.games.is_empty()
    }

    pub(super) fn wants_game(&self) -> bool {
        self.games.len() < GAMES_PER_SLOT * self.engines.slots.get()
            && self.scheduler.demand(Instant::now(), Duration::ZERO) > 0
    }

    /// A game that cannot be analysed is still written out.
    pub(super) fn add(&mut self, input: InputGame) {
        let scheduled = self
            .schedule(&input)
            .inspect_err(|cause| error!("{}: not analysed: {cause}", input.place));
        let analysis = vec![Vec::new(); input.game.mainline.nodes.len() + 1];
        self.games.push_back(Open {
            input,
            has_failed: scheduled.is_err(),
            unfinished: scheduled.unwrap_or_default(),
            analysis,
        });
    }

    fn schedule(
        &mut self,
        InputGame { place, game }: &InputGame,
    ) -> Result<BTreeMap<TaskId, Stretch>, String> {
        let engine = self.engines.for_analysis(&game.start).map_err(|cause| cause.to_string())?;
        if let (EngineKind::Variant, Some(other)) = (engine, &self.engines.variant)
            && game.start.variant().is_chess()
        {
            info!("{place}: {} analyses this game, which the main engine cannot", other.name);
        }
        let scheduled = stretches(game)?.into_iter().map(|stretch| {
            let mut task = Task::new(stretch.moves.clone(), engine, self.goal, self.limits.clone());
            task.max_gaps = Some(MAX_GAPS);
            (self.scheduler.add(Instant::now(), task), stretch)
        });
        Ok(scheduled.collect())
    }

    pub(super) fn answered(&mut self, (slot, result): Answer) {
        self.scheduler.search_finished(Instant::now(), slot, result);
    }

    pub(super) fn next_order(&mut self) -> Option<(SlotId, Order)> {
        loop {
            match self.scheduler.poll_action()? {
                Action::Engine(slot, order) => return Some((slot, order)),
                Action::Finished { task, parts } => {
                    if let Some((open, stretch)) = self.close(task) {
                        stretch.fill(&mut open.analysis, &parts);
                    }
                }
                Action::Retrying { cause, .. } => warn!("trying again on a fresh engine: {cause}"),
                Action::LeftOut { task, ply, cause } => self.note_gap(task, ply, &cause),
                _ => {}
            }
        }
    }

    /// Also says whether any of its analysis is missing.
    pub(super) fn next_finished(&mut self) -> Option<(Report, bool)> {
        let open = self.games.pop_front_if(|open| open.unfinished.is_empty())?;
        Some((Report::new(open.input.game, open.analysis), open.has_failed))
    }

    fn note_gap(&mut self, task: TaskId, ply: usize, cause: &str) {
        for open in &mut self.games {
            if let Some(stretch) = open.unfinished.get(&task) {
                let (place, position) = (&open.input.place, stretch.describe(ply));
                error!("{place}: the search failed twice {position}: {cause}");
                open.has_failed = true;
            }
        }
    }

    fn close(&mut self, task: TaskId) -> Option<(&mut Open, Stretch)> {
        self.games
            .iter_mut()
            .find_map(|open| open.unfinished.remove(&task).map(|stretch| (open, stretch)))
    }
}
