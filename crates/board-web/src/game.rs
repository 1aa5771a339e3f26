//! A game as a report's file holds it.

use std::collections::BTreeMap;

use base64::prelude::{BASE64_STANDARD, Engine};
use chess_core::{Color, Outcome, Variant, pgn};
use game_review::{Date, Judgement, Phase, Report, Verdict};
use miniz_oxide::deflate::compress_to_vec_zlib;
use serde::Serialize;

use crate::{
    position::{Line, Move, Sides},
    tree::{LONG_LINE, Tree},
};

/// The form of [`StoredGame`], which is the only one that the script reads.
const DATA_VERSION: u32 = 3;
const COMPRESSION_LEVEL: u8 = 9;

/// One game of a report, to be written as JSON.
///
/// What a list of games shows is in plain fields. The moves and exercises are many times as large,
/// so they are packed, and unpacked only when the game is opened.
#[derive(Clone, Debug, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct StoredGame {
    version: u32,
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
    caveats: Vec<String>,
    exercises: Vec<ExerciseEntry>,
    details: String,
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

#[derive(Clone, Debug, Serialize)]
struct ExerciseEntry {
    ply: usize,
    side: &'static str,
    loss: u8,
    key: String,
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

#[derive(Serialize)]
struct Exercise {
    ply: usize,
    best: Line,
    answers: Vec<Answer>,
}

#[derive(Serialize)]
struct Answer {
    r#move: Move,
    verdict: Verdict,
    #[serde(skip_serializing_if = "Option::is_none")]
    chance: Option<u8>,
    #[serde(skip_serializing_if = "Option::is_none")]
    reply: Option<Move>,
    #[serde(skip_serializing_if = "Option::is_none")]
    ends: Option<&'static str>,
}

impl StoredGame {
    /// `annotated` is the game's main line, with the comments and variations that the page shows.
    pub fn new(report: &Report, annotated: &pgn::Line) -> StoredGame {
        let exercises = report.exercises();
        let details = Details {
            tree: Tree::new(report, annotated),
            phases: phase_starts(report),
            exercises: exercises.iter().copied().map(Exercise::new).collect(),
        };
        // It fails only for keys that are not strings.
        let json = serde_json::to_vec(&details).unwrap_or_default();
        let entry = |exercise: &game_review::Exercise<'_>| ExerciseEntry {
            ply: exercise.ply.number(),
            side: exercise.ply.mover().pick("white", "black"),
            loss: exercise.loss.round() as u8,
            key: progress_key(report, exercise.ply.number()),
        };
        StoredGame {
            version: DATA_VERSION,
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
            caveats: report.caveats(),
            exercises: exercises.iter().map(entry).collect(),
            details: BASE64_STANDARD.encode(compress_to_vec_zlib(&json, COMPRESSION_LEVEL)),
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

impl Exercise {
    fn new(exercise: game_review::Exercise<'_>) -> Exercise {
        let position = exercise.ply.before().position();
        let answer = |answer: game_review::Answer| {
            let (is_wrong, mut after) = (answer.verdict == Verdict::Wrong, position.clone());
            Some(Answer {
                r#move: Move::play(&mut after, answer.played)?,
                verdict: answer.verdict,
                chance: answer.value.map(|value| exercise.chance(value).round() as u8),
                reply: answer
                    .reply
                    .filter(|_| is_wrong)
                    .and_then(|reply| Move::play(&mut after, reply)),
                ends: answer.outcome.filter(|_| is_wrong).map(|outcome| match outcome {
                    Outcome::Draw => "draw",
                    Outcome::Win(_) => "loss",
                }),
            })
        };
        Exercise {
            ply: exercise.ply.number(),
            best: Line::of_engine(position, exercise.best, LONG_LINE),
            answers: exercise.answers().into_iter().filter_map(answer).collect(),
        }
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

/// A hash of the first position and the moves up to the mistake. Browsers have stored these since
/// release 0.2, so it must never change.
fn progress_key(report: &Report, plies: usize) -> String {
    let fen = report.game().start.to_string();
    let mut text = String::from(fen.split(' ').next().unwrap_or_default());
    text.extend(report.plies().take(plies).map(|ply| report.uci(ply.played())));
    let (mut low, mut high) = (0u32, 0u32);
    for byte in text.bytes() {
        low = (low ^ u32::from(byte)).wrapping_mul(16_777_619);
        high = high.wrapping_mul(31).wrapping_add(low);
    }
    base_36(low) + &base_36(high)
}

fn base_36(number: u32) -> String {
    let mut digits = if number < 36 { String::new() } else { base_36(number / 36) };
    digits.extend(char::from_digit(number % 36, 36));
    digits
}
