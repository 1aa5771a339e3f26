//! The little of a report that a review needs.

use chess_core::{CastlingNotation, Color, Outcome, Variant, pgn::Game};
use serde::{Deserialize, Serialize};

use super::fault::{Fault, OpeningMove};
use crate::{
    Cause, Date, Exercise, Phase, Ply, Report, Speed, Summary, expected_time, fnv, material, tags,
};

/// Lichess's bands of the time left: the label of each, and its lowest share of the whole time.
pub(super) const CLOCK_BANDS: [(&str, f64); 5] = [
    ("Over 50%", 0.5),
    ("25 to 50%", 0.25),
    ("10 to 25%", 0.1),
    ("3 to 10%", 0.03),
    ("Under 3%", 0.0),
];
/// A share of the whole time.
pub(super) const SHORT_OF_TIME: f64 = 0.1;
/// Lichess's tutor calls a position winning with this chance to win, and so many points more material.
const WINNING_PERCENT: f64 = 66.6;
const WINNING_MATERIAL: i32 = 2;
/// Two shorter games without a date or an address, such as forfeits, are not taken for the same one.
const MIN_DISTINCT_PLIES: usize = 4;

/// What a [`Reviewer`](super::Reviewer) needs of one game. It can be sent or stored as JSON, which
/// every later release reads.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Digest {
    pub(super) date: Option<String>,
    /// The time of day, which only puts the games in order.
    pub(super) time: Option<String>,
    pub(super) link: Option<String>,
    pub(super) opening: Option<String>,
    pub(super) sides: [Side; 2],
    /// Its name in Lichess's API. Release 0.2 has neither this field nor the next ones.
    variant: Option<String>,
    pub(super) round: Option<String>,
    /// `None` if too little is known to tell the game from another.
    pub(super) moves_hash: Option<u64>,
    speed: Option<String>,
    #[serde(default)]
    pub(super) first_moves: Vec<OpeningMove>,
    #[serde(default)]
    pub(super) is_quick: bool,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct Side {
    pub(super) name: Option<String>,
    pub(super) play: Play,
    pub(super) exercises: Vec<WrittenExercise>,
    /// Release 0.2 has neither this field nor the next ones.
    pub(super) rating: Option<u16>,
    /// `None` unless the game has an analysis, and rules for which themes are known.
    pub(super) faults: Option<Vec<Fault>>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(super) small_exercises: Vec<WrittenExercise>,
}

/// How one side has played a game.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct Play {
    pub(super) result: Option<GameResult>,
    pub(super) whole: Option<Moves>,
    /// For each of [`Phase::ALL`].
    pub(super) phases: [Option<Moves>; 3],
    /// For each of [`CLOCK_BANDS`].
    pub(super) clock: [Option<Moves>; 5],
    pub(super) was_winning: bool,
    pub(super) was_losing: bool,
    #[serde(default)]
    pub(super) lost_on_time: bool,
    /// Whether a move was begun with under [`SHORT_OF_TIME`]. It is `None` without clocks.
    pub(super) was_short_of_time: Option<bool>,
}

/// A result, as one player sees it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum GameResult {
    /// The player has won.
    Win,
    /// The game is drawn.
    Draw,
    /// The player has lost.
    Loss,
}

/// Some of one side's moves in a game.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct Moves {
    pub(super) count: u32,
    /// Mistakes and blunders.
    pub(super) errors: u32,
    pub(super) accuracy_hundredths: u16,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct WrittenExercise {
    pub(super) loss_hundredths: u16,
    pub(super) pgn: String,
    /// Release 0.2 has neither this field nor the next.
    pub(super) key: Option<u64>,
    #[serde(default)]
    pub(super) has_second_look: bool,
}

impl Digest {
    /// Sums up a report.
    pub fn of(report: &Report) -> Digest {
        let side = |side: Color| Side {
            name: tags::printable(&report.game, &side.to_string()),
            play: Play::of(report, side),
            exercises: Vec::new(),
            rating: rating(report, side),
            faults: if report.is_quick() { None } else { Fault::all_of(report, side) },
            small_exercises: Vec::new(),
        };
        let (game, date) = (&report.game, Date::of(&report.game));
        let is_distinct = game.mainline.nodes.len() >= MIN_DISTINCT_PLIES
            || date.is_some()
            || report.link().is_some();
        Digest {
            date: date.as_ref().map(Date::to_string),
            time: date.and_then(|date| date.time),
            link: report.link().map(String::from),
            opening: report.opening().map(|opening| opening.family().into()),
            sides: Color::ALL.map(side),
            variant: Some(game.start.variant().key().into()),
            round: tags::printable(game, "Round"),
            moves_hash: is_distinct.then(|| moves_hash(game)),
            speed: Speed::of(game, expected_time(game)).map(|speed| speed.to_string()),
            first_moves: OpeningMove::all_of(report),
            is_quick: report.is_quick(),
        }
    }

    /// Like [`Digest::of`], with what [`Reviewer::exercises`](super::Reviewer::exercises) needs.
    pub fn with_exercises(report: &Report) -> Digest {
        let mut digest = Digest::of(report);
        let write = |exercise: Exercise<'_>| WrittenExercise {
            loss_hundredths: hundredths(exercise.loss),
            pgn: exercise.write_pgn(),
            key: Some(exercise.key()),
            has_second_look: !exercise.ply.before.second_look.is_empty(),
        };
        for exercise in report.exercises() {
            digest.sides[exercise.ply.mover() as usize].exercises.push(write(exercise));
        }
        for exercise in report.small_exercises() {
            digest.sides[exercise.ply.mover() as usize].small_exercises.push(write(exercise));
        }
        digest
    }

    pub(super) fn variant(&self) -> Variant {
        self.variant.as_deref().and_then(|name| name.parse().ok()).unwrap_or_default()
    }

    pub(super) fn speed(&self) -> Option<Speed> {
        self.speed.as_deref()?.parse().ok()
    }
}

/// A provisional rating ends in `?`. Some programs write 0 or 1 for none.
fn rating(report: &Report, side: Color) -> Option<u16> {
    let rating = report.tag(&format!("{side}Elo"))?.trim_end_matches('?').parse().ok()?;
    (100..4000).contains(&rating).then_some(rating)
}

/// A hash of the first position and the moves. It is stored, so it must never change.
fn moves_hash(game: &Game) -> u64 {
    let mut text = format!("{} {}", game.start.variant().key(), game.start);
    for node in &game.mainline.nodes {
        text += &node.played.to_uci(CastlingNotation::KingTakesRook).to_string();
    }
    fnv::hash(&text)
}

impl Play {
    fn of(report: &Report, side: Color) -> Play {
        let result = report.outcome().map(|outcome| match outcome {
            Outcome::Win(winner) if winner == side => GameResult::Win,
            Outcome::Win(_) => GameResult::Loss,
            Outcome::Draw => GameResult::Draw,
        });
        let band_of = |ply: Ply<'_>| {
            let share = ply.time.share_before?;
            CLOCK_BANDS.iter().position(|&(_, lowest)| share >= lowest)
        };
        let own = report.plies().filter(|ply| ply.mover() == side);
        let least_time = own.filter_map(|ply| ply.time.share_before).reduce(f64::min);
        Play {
            result,
            was_short_of_time: least_time.map(|share| share < SHORT_OF_TIME),
            whole: Moves::of(report, side, |_| true),
            phases: Phase::ALL
                .map(|phase| Moves::of(report, side, |ply| ply.phase() == Some(phase))),
            clock: std::array::from_fn(|band| {
                Moves::of(report, side, |ply| band_of(ply) == Some(band))
            }),
            was_winning: was_winning(report, side),
            was_losing: was_winning(report, !side),
            lost_on_time: result == Some(GameResult::Loss)
                && report.ending().is_some_and(|ending| ending.cause == Some(Cause::Time)),
        }
    }
}

impl Moves {
    fn of(report: &Report, side: Color, is_wanted: impl Fn(Ply<'_>) -> bool) -> Option<Moves> {
        let is_counted =
            |ply: Ply<'_>| ply.mover() == side && ply.evals().is_some() && is_wanted(ply);
        let summary = Summary::of(report, is_counted)?;
        Some(Moves {
            count: report.plies().filter(|&ply| is_counted(ply)).count() as u32,
            errors: (summary.mistakes + summary.blunders) as u32,
            accuracy_hundredths: hundredths(summary.accuracy),
        })
    }
}

fn was_winning(report: &Report, side: Color) -> bool {
    report.positions.iter().any(|analysed| {
        let (Some(position), Some(eval)) = (analysed.position.as_chess(), analysed.eval) else {
            return false;
        };
        eval.seen_by(side).win_percent() > WINNING_PERCENT
            && material::balance(position, side) >= WINNING_MATERIAL
    })
}

pub(super) fn hundredths(percent: f64) -> u16 {
    (percent * 100.0).round() as u16
}
