//! One game, from its first search to its report.

use std::{collections::BTreeMap, mem, time::Instant};

use chess_core::pgn::Game;
use fishnet_proto::{
    EngineKind, Engines, Scheduler,
    scheduler::{Task, TaskId},
    wire::Part,
};
use game_review::{Candidate, ExercisesFor, Report, SecondLook};
use uci_filter::{EngineProfile, Go, Goal};

use crate::{
    AnalysedGame, Failure,
    segment::{self, Segment},
};

/// After so many positions of a game have failed, the rest of it is not tried.
const MAX_FAILED_POSITIONS: usize = 3;

/// How every game is searched.
#[derive(Debug)]
pub(crate) struct Effort {
    pub(crate) goal: Goal,
    pub(crate) limits: Go,
    pub(crate) makes_further_searches: bool,
    /// `None` if exercises get no second look.
    pub(crate) second_looks_for: Option<ExercisesFor>,
}

#[derive(Debug)]
pub(crate) struct PendingGame {
    stage: Stage,
    unfinished: BTreeMap<TaskId, Search>,
    failures: Vec<Failure>,
    /// What the main searches have taken.
    nodes: u64,
}

#[derive(Debug)]
enum Stage {
    /// `analysis` has the lines for each position of the main line.
    Main { game: Game, analysis: Vec<Vec<Candidate>> },
    /// Every position has been searched. The round is the one that begins once no task is left.
    Further(Report, Option<Round>),
}

/// The searches of one round need the results of the round before.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Round {
    /// A value for every move of each exercise.
    First,
    /// A deep search for each exercise, and the searches for praise.
    Second,
}

/// What a task searches.
#[derive(Debug)]
struct Search {
    segment: Segment,
    look: Option<SecondLook>,
}

impl PendingGame {
    /// Adds the searches of all the game's positions to `scheduler`.
    pub(crate) fn begin(
        game: Game,
        scheduler: &mut Scheduler,
        engines: &Engines,
        effort: &Effort,
    ) -> PendingGame {
        let (mut unfinished, mut failures) = (BTreeMap::new(), Vec::new());
        match plan(&game, engines) {
            Ok((engine, segments)) => {
                for segment in segments {
                    let mut task = Task::new(
                        segment.moves.clone(),
                        engine,
                        effort.goal,
                        effort.limits.clone(),
                    );
                    task.max_gaps = Some(MAX_FAILED_POSITIONS);
                    unfinished.insert(
                        scheduler.add(Instant::now(), task),
                        Search { segment, look: None },
                    );
                }
            }
            Err(failure) => failures.push(failure),
        }
        let analysis = vec![Vec::new(); game.mainline.nodes.len() + 1];
        PendingGame { stage: Stage::Main { game, analysis }, unfinished, failures, nodes: 0 }
    }

    /// A game whose main searches have taken `nodes`. Without them it gets no further search.
    pub(crate) fn analysed(report: Report, nodes: Option<u64>) -> PendingGame {
        PendingGame {
            stage: Stage::Further(report, nodes.map(|_| Round::First)),
            unfinished: BTreeMap::new(),
            failures: Vec::new(),
            nodes: nodes.unwrap_or(0),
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
        let Some(Search { segment, look }) = self.unfinished.remove(&task) else { return };
        match &mut self.stage {
            Stage::Further(report, _) => {
                for (plies, lines) in segment.further_lines(parts) {
                    match &look {
                        Some(look) => report.add_second_look(look, lines),
                        None => report.add_alternatives(plies, lines),
                    }
                }
            }
            Stage::Main { analysis, .. } => {
                segment.fill(analysis, parts);
                for part in parts {
                    if let Part::Searched(result) = part {
                        self.nodes = self.nodes.saturating_add(result.nodes);
                    }
                }
            }
        }
    }

    /// Records a search that has failed twice. Without a further search, a report is still whole.
    pub(crate) fn leave_out(&mut self, task: TaskId, ply: usize, cause: String) {
        if let (Stage::Main { .. }, Some(search)) = (&self.stage, self.unfinished.get(&task)) {
            let position = search.segment.position(ply);
            let (turn, move_number) = (position.turn(), position.fullmoves());
            self.failures.push(Failure::Search { turn, move_number, cause });
        }
    }

    /// Adds the next round of searches, if every search so far has ended, and no main one has failed.
    pub(crate) fn search_further(
        &mut self,
        scheduler: &mut Scheduler,
        engines: &Engines,
        effort: &Effort,
    ) {
        if !self.unfinished.is_empty() || !self.failures.is_empty() {
            return;
        }
        if let Stage::Main { game, analysis } = &mut self.stage {
            self.stage =
                Stage::Further(Report::new(game.clone(), mem::take(analysis)), Some(Round::First));
        }
        let Stage::Further(report, next_round @ Some(_)) = &mut self.stage else { return };
        let Ok((engine, segments)) = plan(report.game(), engines) else { return };
        if profile_of(engines, engine).option("MultiPV").is_none() {
            return;
        }
        while self.unfinished.is_empty()
            && let Some(round) = next_round.take()
        {
            *next_round = (round == Round::First).then_some(Round::Second);
            let mut add = |positions: &[usize], goal, limits: Go, look: Option<SecondLook>| {
                for segment in segments.iter().filter(|segment| segment.has_any_of(positions)) {
                    let task = Task::new(segment.moves.clone(), engine, goal, limits.clone());
                    let mut task = task.skipping(segment.plies_other_than(positions));
                    task.max_gaps = Some(1);
                    let search = Search { segment: segment.clone(), look: look.clone() };
                    self.unfinished.insert(scheduler.add(Instant::now(), task), search);
                }
            };
            if let Some(who) = &effort.second_looks_for {
                report.set_exercises_for(who);
                for look in report.second_looks(effort.position_nodes(report, self.nodes)) {
                    let mut limits = Go::nodes(look.nodes);
                    limits.searchmoves.clone_from(&look.moves);
                    add(&[look.position], Goal::Lines(look.lines), limits, Some(look));
                }
            }
            if round == Round::Second && effort.makes_further_searches {
                for search in report.further_searches(self.nodes) {
                    add(
                        &search.positions,
                        Goal::Lines(search.lines),
                        Go::nodes(search.nodes),
                        None,
                    );
                }
            }
        }
    }

    pub(crate) fn finish(self, effort: &Effort) -> AnalysedGame {
        let mut report = match self.stage {
            Stage::Main { game, analysis } => Report::new(game, analysis),
            Stage::Further(report, _) => report,
        };
        if let Some(who) = &effort.second_looks_for {
            report.set_exercises_for(who);
        }
        if let Some(failure) = self.failures.first() {
            report.set_failure(failure.cause());
        }
        AnalysedGame { report, failures: self.failures, nodes: self.nodes }
    }
}

impl Effort {
    /// The limit in nodes, if there is no other. A search ends early at a mate, so the mean is lower.
    fn position_nodes(&self, report: &Report, game_nodes: u64) -> u64 {
        match self.limits.nodes {
            Some(nodes) if self.limits == Go::nodes(nodes) => nodes,
            _ => game_nodes / (report.game().mainline.nodes.len() as u64 + 1),
        }
    }
}

fn plan(game: &Game, engines: &Engines) -> Result<(EngineKind, Vec<Segment>), Failure> {
    Ok((engines.for_analysis(&game.start)?, segment::split(game)?))
}

fn profile_of(engines: &Engines, kind: EngineKind) -> &EngineProfile {
    engines.variant.as_ref().filter(|_| kind == EngineKind::Variant).unwrap_or(&engines.main)
}
