//! One game, from its first search to its report.

use std::{collections::BTreeMap, mem, time::Instant};

use chess_core::{VariantPosition, pgn::Game};
use fishnet_proto::{
    EngineKind, Engines, Scheduler,
    scheduler::{Task, TaskId},
    wire::Part,
};
use game_review::{Candidate, ExercisesFor, Report};
use uci_filter::{EngineProfile, Go, Goal};

use crate::{
    AnalysedGame, Failure,
    openings::{self, Found, Key, Openings},
    segment::{self, Segment},
    wanted::{Purpose, Wanted},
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

/// What the games of one analyser have in common.
pub(crate) struct Context<'a> {
    pub(crate) scheduler: &'a mut Scheduler,
    pub(crate) openings: &'a mut Openings,
    pub(crate) engines: &'a Engines,
    pub(crate) effort: &'a Effort,
}

#[derive(Debug)]
pub(crate) struct PendingGame {
    stage: Stage,
    /// Other games may wait for some of the same tasks.
    unfinished: BTreeMap<TaskId, Search>,
    failures: Vec<Failure>,
    /// What the main searches have taken.
    nodes: u64,
    /// The positions whose main search was made for another game.
    borrowed: u64,
    /// The plies of the small mistakes that an earlier game has too.
    repeated: Vec<usize>,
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
    /// The later moves of each tactic.
    Third,
}

/// What a task searches.
#[derive(Debug)]
struct Search {
    segment: Segment,
    purpose: Purpose,
    /// It is set if other games may share the search.
    key: Option<Key>,
}

impl PendingGame {
    /// Adds the searches of all the game's positions to the scheduler.
    pub(crate) fn begin(game: Game, context: &mut Context<'_>) -> PendingGame {
        let (plan, shared) = (plan(&game, context.engines), openings::shared_positions(&game));
        let analysis = vec![Vec::new(); game.mainline.nodes.len() + 1];
        let mut pending = PendingGame::new(Stage::Main { game, analysis }, 0);
        let (engine, segments) = match plan {
            Ok(plan) => plan,
            Err(failure) => {
                pending.failures.push(failure);
                return pending;
            }
        };
        let Effort { goal, limits, .. } = context.effort;
        for segment in segments {
            let task = Task::new(segment.moves.clone(), engine, *goal, limits.clone());
            let mut task = task.skipping(segment.plies_before(shared.len()));
            task.max_gaps = Some(MAX_FAILED_POSITIONS);
            let search = Search { segment, purpose: Purpose::Main, key: None };
            pending.unfinished.insert(context.scheduler.add(Instant::now(), task), search);
        }
        for (plies, position) in shared.into_iter().enumerate().rev() {
            let (positions, limits) = (vec![plies], limits.clone());
            let wanted = Wanted { positions, goal: *goal, limits, purpose: Purpose::Main };
            let is_new = pending.add_shared(position, wanted, engine, context);
            pending.borrowed += u64::from(!is_new);
        }
        pending
    }

    /// A game whose main searches have taken `nodes`. Without them it gets no further search.
    pub(crate) fn analysed(report: Report, nodes: Option<u64>) -> PendingGame {
        PendingGame::new(Stage::Further(report, nodes.map(|_| Round::First)), nodes.unwrap_or(0))
    }

    fn new(stage: Stage, nodes: u64) -> PendingGame {
        let (unfinished, failures, repeated) = Default::default();
        PendingGame { stage, unfinished, failures, nodes, borrowed: 0, repeated }
    }

    /// Those that are not finished.
    pub(crate) fn tasks(&self) -> impl Iterator<Item = TaskId> {
        self.unfinished.keys().copied()
    }

    pub(crate) fn has_task(&self, task: TaskId) -> bool {
        self.unfinished.contains_key(&task)
    }

    pub(crate) fn take_result(&mut self, task: TaskId, parts: &[Part], openings: &mut Openings) {
        let Some(Search { segment, purpose, key }) = self.unfinished.remove(&task) else { return };
        let choice = match purpose {
            Purpose::Main => segment::candidates,
            _ => segment::deepest_of_each_move,
        };
        let results = segment.results(parts, choice);
        if let Some(key) = key {
            openings.finish(&key, results.first().map(|(_, found)| found));
        }
        for (plies, found) in results {
            self.record(&purpose, plies, found);
        }
    }

    fn record(&mut self, purpose: &Purpose, plies: usize, Found { lines, nodes }: Found) {
        match (&mut self.stage, purpose) {
            (Stage::Main { analysis, .. }, _) => {
                analysis[plies] = lines;
                self.nodes = self.nodes.saturating_add(nodes);
            }
            (Stage::Further(report, _), Purpose::SecondLook(look)) => {
                report.add_second_look(look, lines)
            }
            (Stage::Further(report, _), Purpose::FollowUp(search)) => {
                report.add_follow_up(search, lines)
            }
            (Stage::Further(report, _), _) => report.add_alternatives(plies, lines),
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

    /// After too many failures, it stops waiting for its shared searches, and returns them.
    pub(crate) fn give_up_if_failing(&mut self) -> Vec<(TaskId, Key)> {
        let is_failing = self.failures.len() >= MAX_FAILED_POSITIONS;
        let shared = self.unfinished.extract_if(.., |_, search| is_failing && search.key.is_some());
        shared.filter_map(|(task, search)| Some((task, search.key?))).collect()
    }

    /// Adds the next round of searches, if every search so far has ended, and no main one has failed.
    pub(crate) fn search_further(&mut self, context: &mut Context<'_>) {
        if !self.unfinished.is_empty() || !self.failures.is_empty() {
            return;
        }
        if let Stage::Main { game, analysis } = &mut self.stage {
            self.stage =
                Stage::Further(Report::new(game.clone(), mem::take(analysis)), Some(Round::First));
        }
        let Stage::Further(report, Some(_)) = &self.stage else { return };
        let Ok((engine, segments)) = plan(report.game(), context.engines) else { return };
        if profile_of(context.engines, engine).option("MultiPV").is_none() {
            return;
        }
        let shared = openings::shared_positions(report.game());
        while self.unfinished.is_empty()
            && let Some(searches) = self.next_round(context)
        {
            for wanted in searches {
                match self.position_to_share(&wanted, &shared) {
                    Some(position) => _ = self.add_shared(position, wanted, engine, context),
                    None => self.add_own(&segments, &wanted, engine, context.scheduler),
                }
            }
        }
    }

    /// `None` after the last round.
    fn next_round(&mut self, context: &mut Context<'_>) -> Option<Vec<Wanted>> {
        let Stage::Further(report, next_round) = &mut self.stage else { return None };
        let (round, effort) = (next_round.take()?, context.effort);
        *next_round = match round {
            Round::First => Some(Round::Second),
            Round::Second => Some(Round::Third),
            Round::Third => None,
        };
        let mut wanted = Vec::new();
        if let Some(who) = &effort.second_looks_for {
            report.set_exercises_for(who);
            let nodes = effort.position_nodes(report, self.nodes);
            let mut small = report.small_exercises();
            if round == Round::First && matches!(who, ExercisesFor::Player(_)) {
                small.retain(|exercise| context.openings.is_repeated(exercise.key()));
                self.repeated = small.iter().map(|exercise| exercise.ply.number()).collect();
            }
            small.retain(|exercise| self.repeated.contains(&exercise.ply.number()));
            if round == Round::Third {
                wanted.extend(report.follow_ups(nodes).into_iter().map(Wanted::from));
            } else {
                let small = small.into_iter().filter_map(|exercise| exercise.next_look(nodes));
                wanted
                    .extend(report.second_looks(nodes).into_iter().chain(small).map(Wanted::from));
            }
        }
        if round == Round::Second && effort.makes_further_searches {
            wanted.extend(report.further_searches(self.nodes).into_iter().map(Wanted::from));
        }
        Some(wanted)
    }

    /// The position of a search that needs no history.
    fn position_to_share(
        &self,
        wanted: &Wanted,
        shared: &[VariantPosition],
    ) -> Option<VariantPosition> {
        match (&wanted.purpose, &self.stage) {
            (Purpose::SecondLook(look), _) => shared.get(look.position).cloned(),
            (Purpose::FollowUp(search), Stage::Further(report, _)) => {
                let mut position = report.positions().get(search.position)?.position().clone();
                search
                    .moves
                    .iter()
                    .all(|mv| position.play_san(mv.san()).is_ok())
                    .then_some(position)
            }
            _ => None,
        }
    }

    /// Returns whether that has added a task.
    fn add_shared(
        &mut self,
        position: VariantPosition,
        Wanted { positions, goal, limits, purpose }: Wanted,
        engine: EngineKind,
        context: &mut Context<'_>,
    ) -> bool {
        let (key, mut is_new) = (Key::new(&position, goal, &limits), false);
        if let Some(found) = context.openings.result(&key) {
            self.record(&purpose, positions[0], found);
            return false;
        }
        let segment = Segment::single(position, positions[0]);
        let task = context.openings.task(key.clone(), || {
            let mut task = Task::new(segment.moves.clone(), engine, goal, limits);
            (task.max_gaps, is_new) = (Some(1), true);
            context.scheduler.add(Instant::now(), task)
        });
        self.unfinished.insert(task, Search { segment, purpose, key: Some(key) });
        is_new
    }

    fn add_own(
        &mut self,
        segments: &[Segment],
        wanted: &Wanted,
        engine: EngineKind,
        scheduler: &mut Scheduler,
    ) {
        for segment in segments.iter().filter(|segment| segment.has_any_of(&wanted.positions)) {
            let task = Task::new(segment.moves.clone(), engine, wanted.goal, wanted.limits.clone());
            let mut task = task.skipping(segment.plies_other_than(&wanted.positions));
            task.max_gaps = Some(1);
            let search =
                Search { segment: segment.clone(), purpose: wanted.purpose.clone(), key: None };
            self.unfinished.insert(scheduler.add(Instant::now(), task), search);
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
        report.set_nodes(effort.only_nodes());
        if let Some(failure) = self.failures.first() {
            report.set_failure(failure.cause());
        }
        AnalysedGame { report, failures: self.failures, nodes: self.nodes, borrowed: self.borrowed }
    }
}

impl Effort {
    /// The limit in nodes, if there is no other.
    fn only_nodes(&self) -> Option<u64> {
        self.limits.nodes.filter(|&nodes| self.limits == Go::nodes(nodes))
    }

    /// A search ends early at a mate, so the mean is lower than the limit.
    fn position_nodes(&self, report: &Report, game_nodes: u64) -> u64 {
        self.only_nodes().unwrap_or(game_nodes / (report.game().mainline.nodes.len() as u64 + 1))
    }
}

fn plan(game: &Game, engines: &Engines) -> Result<(EngineKind, Vec<Segment>), Failure> {
    Ok((engines.for_analysis(&game.start)?, segment::split(game)?))
}

fn profile_of(engines: &Engines, kind: EngineKind) -> &EngineProfile {
    engines.variant.as_ref().filter(|_| kind == EngineKind::Variant).unwrap_or(&engines.main)
}
