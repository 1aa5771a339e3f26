//! A report as JSON.

use std::{collections::BTreeMap, time::Duration};

use chess_core::Color;
use game_review::{
    AnalysedPosition, Candidate, Division, Exercise, Judgement, Opening, Phase, Ply, Praise,
    Report, Summary, Theme, Value, Verdict,
};
use serde::Serialize;

use crate::pgn;

#[derive(Serialize)]
struct Game<'a> {
    tags: BTreeMap<&'a str, &'a str>,
    variant: &'static str,
    result: String,
    opening: Option<Opening>,
    division: Option<Division>,
    white: Option<Side>,
    black: Option<Side>,
    start: Option<Position>,
    moves: Vec<Move>,
    cut: Option<Cut>,
    caveats: Vec<String>,
    nodes: Option<u64>,
}

#[derive(Serialize)]
pub(crate) struct Side {
    #[serde(flatten)]
    summary: Summary,
    phases: Phases,
}

/// The accuracy in each phase.
#[derive(Serialize)]
struct Phases {
    opening: Option<f64>,
    middlegame: Option<f64>,
    endgame: Option<f64>,
}

impl Side {
    pub(crate) fn of(report: &Report, side: Color) -> Option<Side> {
        let [opening, middlegame, endgame] = accuracy_by_phase(report, side);
        Some(Side {
            summary: report.summary(side)?,
            phases: Phases { opening, middlegame, endgame },
        })
    }
}

#[derive(Serialize)]
struct Cut {
    line: u64,
    cause: String,
}

#[derive(Serialize)]
struct Position {
    fen: String,
    eval: Option<Value>,
    win_percent: Option<f64>,
}

#[derive(Serialize)]
struct Move {
    number: u16,
    color: &'static str,
    san: String,
    uci: String,
    #[serde(flatten)]
    after: Position,
    accuracy: Option<f64>,
    judgement: Option<Judgement>,
    why: Option<String>,
    allows: Vec<Theme>,
    misses: Vec<Theme>,
    praise: Option<Praise>,
    seconds: Option<f64>,
    clock: Option<f64>,
    lines: Vec<Line>,
    exercise: Option<Answers>,
    comments: Vec<String>,
}

impl Move {
    fn of(report: &Report, ply: Ply<'_>) -> Move {
        let line = |line: &Candidate| Line {
            eval: line.value(),
            san: line.moves.iter().map(|mv| mv.san().to_string()).collect(),
            uci: line.moves.iter().map(|&mv| report.uci(mv)).collect(),
        };
        let (why, misses) = ply.reason().map(|reason| (reason.sentence, reason.misses)).unzip();
        Move {
            number: ply.before().position().fullmoves(),
            color: ply.mover().pick("white", "black"),
            san: ply.played().san().to_string(),
            uci: report.uci(ply.played()),
            after: position(ply.after()),
            accuracy: ply.accuracy().map(two_decimals),
            judgement: ply.judgement(),
            why,
            allows: ply.allows(),
            misses: misses.unwrap_or_default(),
            praise: ply.praise(),
            seconds: ply.time_spent().map(seconds),
            clock: ply.clock_after().map(seconds),
            lines: ply.before().lines().iter().map(line).collect(),
            exercise: ply.exercise().map(|exercise| Answers::of(report, exercise)),
            comments: pgn::own_comments(ply.node()),
        }
    }
}

/// A legal move that is neither accepted nor refused has no verdict.
#[derive(Serialize)]
struct Answers {
    solution: Vec<String>,
    accepted: Vec<String>,
    refused: Vec<String>,
}

impl Answers {
    fn of(report: &Report, exercise: Exercise<'_>) -> Answers {
        let answers = exercise.answers();
        let with_verdict = |verdict| {
            let answers = answers.iter().filter(|answer| answer.verdict == verdict);
            answers.map(|answer| report.uci(answer.played)).collect()
        };
        Answers {
            solution: exercise.best.moves.iter().map(|&mv| report.uci(mv)).collect(),
            accepted: with_verdict(Verdict::Right),
            refused: with_verdict(Verdict::Wrong),
        }
    }
}

#[derive(Serialize)]
struct Line {
    eval: Value,
    san: Vec<String>,
    uci: Vec<String>,
}

pub(crate) fn write(report: &Report) -> String {
    let game = report.game();
    let game = Game {
        // Of two tags with one name, the first counts.
        tags: game.tags.iter().rev().map(|(name, value)| (name.as_str(), value.as_str())).collect(),
        variant: game.start.variant().key(),
        result: report.result(),
        opening: report.opening(),
        division: report.division(),
        white: Side::of(report, Color::White),
        black: Side::of(report, Color::Black),
        start: report.positions().first().map(position),
        moves: report.plies().map(|ply| Move::of(report, ply)).collect(),
        cut: game.cut.as_ref().map(|fault| Cut { line: fault.line, cause: fault.kind.to_string() }),
        caveats: report.caveats(),
        nodes: report.nodes(),
    };
    // It fails only for keys that are not strings.
    saved_text::printable_json(&serde_json::to_string(&game).unwrap_or_default())
}

fn position(analysed: &AnalysedPosition) -> Position {
    let win_percent = analysed.value().map(|value| two_decimals(value.eval.win_percent()));
    Position { fen: analysed.position().to_string(), eval: analysed.value(), win_percent }
}

pub(crate) fn accuracy_by_phase(report: &Report, side: Color) -> [Option<f64>; 3] {
    Phase::ALL.map(|phase| report.summary_in(phase, side).map(|summary| summary.accuracy))
}

pub(crate) fn seconds(time: Duration) -> f64 {
    two_decimals(time.as_secs_f64())
}

fn two_decimals(value: f64) -> f64 {
    (value * 100.0).round() / 100.0
}
