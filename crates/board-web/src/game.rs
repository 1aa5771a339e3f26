//! A game as a report's file holds it.

use std::collections::BTreeMap;

use chess_core::{Color, Variant, pgn};
use game_review::{Date, Judgement, Phase, Report};
use serde::Serialize;

use crate::{
    exercise::{Exercise, ExerciseEntry, moves_key},
    packed::{Effort, pack},
    position::Sides,
    tree::Tree,
};

/// The form of [`StoredGame`], which is the only one that the script reads.
const DATA_VERSION: u32 = 3;

/// One game of a report, to be written as JSON.
///
/// What a list of games shows is in plain fields. The moves and exercises are many times as large,
/// so they are packed, and unpacked only when the game is opened.
#[derive(Clone, Debug, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct StoredGame {
    version: u32,
    #[serde(flatten)]
    listed: ListedGame,
    details: String,
}

/// What a list of games shows of one, to be written as JSON.
#[derive(Clone, Debug, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct ListedGame {
    key: String,
    players: Sides<Player>,
    event: Option<String>,
    site: Option<String>,
    link: Option<String>,
    date: Option<String>,
    variant: Option<String>,
    result: String,
    ending: Option<String>,
    opening: Option<Opening>,
    figures: Sides<Option<Figures>>,
    is_analysed: bool,
    is_quick: bool,
    caveats: Vec<String>,
    exercises: Vec<ExerciseEntry>,
    small_exercises: Vec<ExerciseEntry>,
}

#[derive(Clone, Debug, Serialize)]
pub(crate) struct Player {
    name: String,
    rating: Option<String>,
}

#[derive(Clone, Debug, Serialize)]
struct Opening {
    eco: &'static str,
    name: &'static str,
    family: &'static str,
}

#[derive(Clone, Debug, Serialize)]
#[serde(rename_all = "camelCase")]
struct Figures {
    accuracy: f64,
    acpl: u32,
    faults: BTreeMap<Judgement, usize>,
    errors: usize,
    first_error: Option<usize>,
    phases: BTreeMap<Phase, Option<f64>>,
}

#[derive(Serialize)]
struct Details {
    tree: Tree,
    phases: Vec<PhaseStart>,
    exercises: Vec<Exercise>,
}

#[derive(Serialize)]
struct PhaseStart {
    phase: Phase,
    from: usize,
}

impl StoredGame {
    /// `annotated` is the game's main line, with the comments and variations that the page shows.
    pub fn new(report: &Report, annotated: &pgn::Line) -> StoredGame {
        let (large, small) = (report.exercises(), report.small_exercises());
        let details = Details {
            tree: Tree::new(report, annotated),
            phases: phase_starts(report),
            exercises: large.iter().chain(&small).copied().map(Exercise::new).collect(),
        };
        let listed = ListedGame::with_exercises(report, &large, &small);
        StoredGame { version: DATA_VERSION, listed, details: pack(&details, Effort::Small) }
    }
}

impl ListedGame {
    /// It takes a fraction of the time of a [`StoredGame`]. For one player's list, name their `side`:
    /// the other's figures and exercises are then left out.
    pub fn new(report: &Report, side: Option<Color>) -> ListedGame {
        let is_wanted = |color| side.is_none_or(|side| side == color);
        let mut lists = [report.exercises(), report.small_exercises()];
        lists.iter_mut().for_each(|list| list.retain(|exercise| is_wanted(exercise.ply.mover())));
        let figures =
            Sides::new(|color| is_wanted(color).then(|| Figures::of(report, color)).flatten());
        ListedGame { figures, ..ListedGame::with_exercises(report, &lists[0], &lists[1]) }
    }

    fn with_exercises(
        report: &Report,
        large: &[game_review::Exercise<'_>],
        small: &[game_review::Exercise<'_>],
    ) -> ListedGame {
        let entries = |exercises: &[_]| {
            exercises.iter().map(|&exercise| ExerciseEntry::new(report, exercise)).collect()
        };
        ListedGame {
            key: moves_key(report, usize::MAX),
            players: Player::both(report),
            event: report.tag("Event").map(String::from),
            site: report.tag("Site").map(String::from),
            link: report.link().map(String::from),
            date: Date::of(report.game()).map(|date| date.to_string()),
            variant: variant_name(report),
            result: report.result(),
            ending: report.ending().map(|ending| ending.to_string()),
            opening: report.opening().map(|opening| Opening {
                eco: opening.eco,
                name: opening.name,
                family: opening.family(),
            }),
            figures: Sides::new(|side| Figures::of(report, side)),
            is_analysed: report.is_analysed(),
            is_quick: report.is_quick(),
            caveats: report.caveats(),
            exercises: entries(large),
            small_exercises: entries(small),
        }
    }
}

impl Player {
    pub(crate) fn both(report: &Report) -> Sides<Player> {
        let rating = |side| report.tag(&format!("{side}Elo")).map(String::from);
        Sides::new(|side| Player { name: report.name(side), rating: rating(side) })
    }
}

impl Figures {
    fn of(report: &Report, side: Color) -> Option<Figures> {
        let summary = report.summary(side)?;
        let own = report.plies().filter(|ply| ply.mover() == side);
        let errors =
            Vec::from_iter(own.filter(|ply| ply.judgement().is_some_and(Judgement::is_error)));
        let accuracy_in = |phase| report.summary_in(phase, side).map(|part| part.accuracy);
        Some(Figures {
            accuracy: summary.accuracy,
            acpl: summary.acpl,
            faults: BTreeMap::from([
                (Judgement::Inaccuracy, summary.inaccuracies),
                (Judgement::Mistake, summary.mistakes),
                (Judgement::Blunder, summary.blunders),
            ]),
            errors: errors.len(),
            first_error: errors.first().map(|ply| ply.number()),
            phases: Phase::ALL.map(|phase| (phase, accuracy_in(phase))).into(),
        })
    }
}

/// `None` for standard chess.
pub(crate) fn variant_name(report: &Report) -> Option<String> {
    let start = &report.game().start;
    match start.variant() {
        Variant::Standard => start.has_chess960_castling().then(|| Variant::Chess960.to_string()),
        variant => Some(variant.to_string()),
    }
}

fn phase_starts(report: &Report) -> Vec<PhaseStart> {
    let Some(division) = report.division() else { return Vec::new() };
    let starts = Phase::ALL.into_iter().zip([Some(0), division.middle, division.end]);
    starts.filter_map(|(phase, from)| Some(PhaseStart { phase, from: from? })).collect()
}
