//! An exercise as a page sets it, and the keys under which a browser keeps the progress.

use chess_core::{Outcome, VariantPosition};
use game_review::{Report, Verdict};
use serde::Serialize;

use crate::{
    position::{Line, Move},
    reason::Reason,
    tree::plies_to_show,
};

#[derive(Clone, Debug, Serialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct ExerciseEntry {
    ply: usize,
    side: &'static str,
    loss: u8,
    key: String,
    moves_key: String,
}

#[derive(Serialize)]
pub(crate) struct Exercise {
    ply: usize,
    best: Line,
    answers: Vec<Answer>,
    /// The legal moves after each reply of the best line.
    later: Vec<Vec<Answer>>,
    why: Option<Reason>,
}

/// The verdict on one move of an exercise, to be written as JSON.
#[derive(Clone, Debug, Serialize)]
pub struct Answer {
    r#move: Move,
    verdict: Verdict,
    #[serde(skip_serializing_if = "Option::is_none")]
    chance: Option<u8>,
    #[serde(skip_serializing_if = "Option::is_none")]
    reply: Option<Move>,
    #[serde(skip_serializing_if = "Option::is_none")]
    ends: Option<&'static str>,
}

impl ExerciseEntry {
    pub(crate) fn new(report: &Report, exercise: game_review::Exercise<'_>) -> ExerciseEntry {
        ExerciseEntry {
            ply: exercise.ply.number(),
            side: exercise.ply.mover().pick("white", "black"),
            loss: exercise.loss.round() as u8,
            key: base_36(exercise.key()),
            moves_key: moves_key(report, exercise.ply.number()),
        }
    }
}

impl Answer {
    /// It is `None` if the answer is not one of that exercise.
    pub fn new(exercise: game_review::Exercise<'_>, answer: game_review::Answer) -> Option<Answer> {
        let position = exercise.ply.before().position();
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
    }
}

impl Exercise {
    pub(crate) fn new(exercise: game_review::Exercise<'_>) -> Exercise {
        let position = exercise.ply.before().position();
        let answer = |answer| Answer::new(exercise, answer);
        let reason = exercise.reason();
        Exercise {
            ply: exercise.ply.number(),
            best: Line::of_engine(position, exercise.best, plies_to_show(reason.as_ref())),
            answers: exercise.answers().into_iter().filter_map(answer).collect(),
            later: later_answers(exercise),
            why: reason.map(Into::into),
        }
    }
}

fn later_answers(exercise: game_review::Exercise<'_>) -> Vec<Vec<Answer>> {
    let mut position = exercise.ply.before().position().clone();
    let own_moves = exercise.best.moves.iter().step_by(2);
    let steps = own_moves.zip(exercise.continuations()).map_while(|(own, continuation)| {
        position
            .play_san(own.san())
            .and_then(|_| position.play_san(continuation.reply.san()))
            .ok()?;
        Some(legal_answers(&position, &continuation.accepted))
    });
    steps.collect()
}

fn legal_answers(position: &VariantPosition, accepted: &[chess_core::PlayedMove]) -> Vec<Answer> {
    let answer = |uci| {
        let played = position.clone().play_uci(uci).ok()?;
        let verdict = if accepted.contains(&played) { Verdict::Right } else { Verdict::Wrong };
        let r#move = Move::play(&mut position.clone(), played)?;
        Some(Answer { r#move, verdict, chance: None, reply: None, ends: None })
    };
    position.legal_moves().into_iter().filter_map(answer).collect()
}

/// A hash of the first position and so many moves. Browsers have stored these since
/// release 0.2, so it must never change.
pub(crate) fn moves_key(report: &Report, plies: usize) -> String {
    let fen = report.game().start.to_string();
    let mut text = String::from(fen.split(' ').next().unwrap_or_default());
    text.extend(report.plies().take(plies).map(|ply| report.uci(ply.played())));
    let (mut low, mut high) = (0u32, 0u32);
    for byte in text.bytes() {
        low = (low ^ u32::from(byte)).wrapping_mul(16_777_619);
        high = high.wrapping_mul(31).wrapping_add(low);
    }
    base_36(low.into()) + &base_36(high.into())
}

fn base_36(number: u64) -> String {
    let mut digits = if number < 36 { String::new() } else { base_36(number / 36) };
    digits.extend(char::from_digit((number % 36) as u32, 36));
    digits
}
