//! One game, from its first search to its report.

use std::{collections::BTreeMap, mem, time::Instant};

use chess_core::pgn::Game;
use fishnet_proto::{
    EngineKind, Engines, Scheduler,
    scheduler::{Task, TaskId},
    wire::Part,
};
use game_report::{Candidate, Report};
use uci_filter::{EngineProfile, Go, Goal};

use crate::{
    AnalysedGame, Failure,
    segment::{self, Segment},
};

/// After so many positions of a game have failed, the rest of it is not tried.
const MAX_FAILED_POSITIONS: usize = 3;

#[derive(Debug)]
pub(crate) struct PendingGame {
    stage: Stage,
    unfinished: BTreeMap<TaskId, Segment>,
    failures: Vec<Failure>,
}

#[derive(Debug)]
enum Stage {
    /// `analysis` has the lines for each position of the main line, and `nodes` what they took.
    Main { game: Game, analysis: Vec<Vec<Candidate>>, nodes: u64 },
    /// Every position has been searched. Any unfinished task is a further search.
    Further(Report),
}

impl PendingGame {
    /// Adds the searches of all the game's positions to `scheduler`.
    pub(crate) fn begin(
        game: Game,
        scheduler: &mut Scheduler,
        engines: &Engines,
        goal: Goal,
        limits: &Go,
    ) -> PendingGame {
        let (mut unfinished, mut failures) = (BTreeMap::new(), Vec::new());
        match plan(&game, engines) {
            Ok((engine, segments)) => {
                for segment in segments {
                    let mut task = Task::new(segment.moves.clone(), engine, goal, limits.clone());
                    task.max_gaps = Some(MAX_FAILED_POSITIONS);
                    unfinished.insert(scheduler.add(Instant::now(), task), segment);
                }
            }
            Err(failure) => failures.push(failure),
        }
        let analysis = vec![Vec::new(); game.mainline.nodes.len() + 1];
        PendingGame { stage: Stage::Main { game, analysis, nodes: 0 }, unfinished, failures }
    }

    pub(crate) fn analysed(report: Report) -> PendingGame {
        PendingGame {
            stage: Stage::Further(report),
            unfinished: BTreeMap::new(),
            failures: Vec::new(),
        }
    }

    /// Those that are not finished.
    pub(crate) fn tasks(&self) -> impl Iterator<Item = TaskId> {
        self.unfinished.keys().copied()
    }

    pub(crate) fn has_task(&self, task: TaskId) -> bool {
        self.unfinished.contains_key(&task)
    }

    pub(crate) fn take_result(&mut self, task: TaskId, parts: &[Part]) {
        let Some(segment) = self.unfinished.remove(&task) else { return };
        match &mut self.stage {
            Stage::Further(report) => segment.add_alternatives(report, parts),
            Stage::Main { analysis, nodes, .. } => {
                segment.fill(analysis, parts);
                for part in parts {
                    if let Part::Searched(result) = part {
                        *nodes = nodes.saturating_add(result.nodes);
                    }
                }
            }
        }
    }

    /// Records a search that has failed twice. Without a further search, a report is still whole.
    pub(crate) fn leave_out(&mut self, task: TaskId, ply: usize, cause: String) {
        if let (Stage::Main { .. }, Some(segment)) = (&self.stage, self.unfinished.get(&task)) {
            let position = segment.position(ply);
            let (turn, move_number) = (position.turn(), position.fullmoves());
            self.failures.push(Failure::Search { turn, move_number, cause });
        }
    }

    /// Adds the further searches, once every main search has succeeded.
    pub(crate) fn search_further(&mut self, scheduler: &mut Scheduler, engines: &Engines) {
        let Stage::Main { game, analysis, nodes } = &mut self.stage else { return };
        if !self.unfinished.is_empty() || !self.failures.is_empty() {
            return;
        }
        let Ok((engine, segments)) = plan(game, engines) else { return };
        if profile_of(engines, engine).option("MultiPV").is_none() {
            return;
        }
        let report = Report::new(game.clone(), mem::take(analysis));
        for search in report.further_searches(*nodes) {
            for segment in &segments {
                let task = Task::new(
                    segment.moves.clone(),
                    engine,
                    Goal::Lines(search.lines),
                    Go::nodes(search.nodes),
                );
                let mut task = task.skipping(segment.plies_other_than(&search.positions));
                task.max_gaps = Some(1);
                self.unfinished.insert(scheduler.add(Instant::now(), task), segment.clone());
            }
        }
        self.stage = Stage::Further(report);
    }

    pub(crate) fn finish(self) -> AnalysedGame {
        let report = match self.stage {
            Stage::Main { game, analysis, .. } => Report::new(game, analysis),
            Stage::Further(report) => report,
        };
        AnalysedGame { report, failures: self.failures }
    }
}

fn plan(game: &Game, engines: &Engines) -> Result<(EngineKind, Vec<Segment>), Failure> {
    Ok((engines.for_analysis(&game.start)?, segment::split(game)?))
}

pub(crate) fn profile_of(engines: &Engines, kind: EngineKind) -> &EngineProfile {
    engines.variant.as_ref().filter(|_| kind == EngineKind::Variant).unwrap_or(&engines.main)
}
