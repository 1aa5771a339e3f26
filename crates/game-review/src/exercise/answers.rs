//! The verdict on each legal move of an exercise.

use chess_core::{CastlingNotation, Outcome, PlayedMove, VariantPosition};
use serde::Serialize;

use super::{Exercise, SecondLook};
use crate::{
    Candidate, Eval,
    eval::Value,
    forced_win::{DECIDED, SameWinner},
    further_search::TWO_MOVES,
};

/// In points of the chance to win, as are the next two. A move that loses no more is right.
const RIGHT_UP_TO: f64 = 4.0;
const WRONG_BEYOND: f64 = 8.0;
/// The same by a shallow search of every move.
const WRONG_BEYOND_IF_SHALLOW: f64 = 12.0;

/// What an exercise says to an answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "camelCase")]
pub enum Verdict {
    /// The move solves the exercise.
    Right,
    /// The move is clearly worse than the best.
    Wrong,
    /// The searches do not show for sure that it is either.
    TooClose,
    /// No search has the move.
    NotSearched,
}

/// A legal move in an exercise, and what is known of it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Answer {
    /// The move.
    pub played: PlayedMove,
    /// Whether it solves the exercise.
    pub verdict: Verdict,
    /// The value after it.
    pub value: Option<Value>,
    /// The opponent's best reply.
    pub reply: Option<PlayedMove>,
    /// The result, if the move ends the game.
    pub outcome: Option<Outcome>,
}

/// One move's line in one search.
#[derive(Clone, Copy)]
struct Found<'a> {
    line: &'a Candidate,
    is_shallow: bool,
}

impl<'a> Exercise<'a> {
    /// Every legal move.
    pub fn answers(self) -> Vec<Answer> {
        let mut answers = Vec::new();
        for uci in self.ply.before.position.legal_moves() {
            let mut after = self.ply.before.position.clone();
            if let Ok(played) = after.play_uci(uci) {
                answers.push(self.answer(played, &after));
            }
        }
        answers
    }

    /// The search that compares an answer with the solution. Pass its lines to [`judge`](Exercise::judge).
    pub fn look_at(self, answer: PlayedMove, nodes: u64) -> SecondLook {
        let moves = self.best.moves.first().into_iter().chain([&answer]);
        let moves = moves.map(|mv| mv.to_uci(CastlingNotation::KingTakesRook)).collect();
        SecondLook { position: self.ply.number - 1, moves, lines: TWO_MOVES, nodes }
    }

    /// The verdict by that search. It is `None` unless the lines have both moves.
    pub fn judge(self, answer: PlayedMove, lines: &[Candidate]) -> Option<Answer> {
        let line_of = |played| lines.iter().find(|line| line.starts_with(played));
        let (best, line) = (line_of(*self.best.moves.first()?)?, line_of(answer)?);
        let verdict =
            Exercise { best, ..self }.verdict_by_search(Found { line, is_shallow: false });
        let (value, reply) = (Some(line.value()), line.moves.get(1).copied());
        Some(Answer { played: answer, verdict, value, reply, outcome: None })
    }

    fn answer(self, played: PlayedMove, after: &VariantPosition) -> Answer {
        let (found, outcome) = (self.find(played), after.outcome());
        let mut answer = Answer {
            played,
            verdict: Verdict::NotSearched,
            value: found.map(|found| found.line.value()),
            reply: found.and_then(|found| found.line.moves.get(1).copied()),
            outcome,
        };
        if let Some(outcome) = outcome {
            let value = value_of(outcome);
            (answer.value, answer.reply) = (Some(value), None);
            answer.verdict = self.verdict_by_loss(value, WRONG_BEYOND);
        } else if let Some(found) = found {
            answer.verdict = self.verdict_by_search(found);
        }

        if self.best.starts_with(played) {
            answer.verdict = Verdict::Right;
        } else if played.san() == self.ply.node.played.san() {
            answer.verdict = Verdict::Wrong;
            if outcome.is_none() && found.is_none_or(|found| found.is_shallow) {
                answer.value = self.ply.after.value();
                answer.reply =
                    self.ply.after.candidates.first().and_then(|line| line.moves.first().copied());
            }
        }
        answer
    }

    /// The move's line in the deepest search that has it.
    fn find(self, played: PlayedMove) -> Option<Found<'a>> {
        let before = self.ply.before;
        let searches = [
            (&before.second_look, false),
            (&before.candidates, false),
            (&before.alternatives, true),
        ];
        searches.into_iter().find_map(|(lines, is_shallow)| {
            let line = lines.iter().find(|line| line.starts_with(played))?;
            Some(Found { line, is_shallow })
        })
    }

    fn verdict_by_search(self, Found { line, is_shallow }: Found<'_>) -> Verdict {
        let (value, solver) = (line.value(), self.ply.mover());
        let keeps_forced_win =
            self.chance(value) > 50.0 && self.same_winner(value) == Some(SameWinner::Forced);
        if keeps_forced_win || value.winner() == Some(solver) {
            return Verdict::Right;
        }
        let limit = if is_shallow { WRONG_BEYOND_IF_SHALLOW } else { WRONG_BEYOND };
        let is_best_in_report =
            self.ply.before.candidates.first().is_some_and(|best| {
                line.moves.first().is_some_and(|&first| best.starts_with(first))
            });
        // A deeper search often finds a forced win where the game is decided.
        let still_wins = value.eval.seen_by(solver).clamped() >= DECIDED;
        let has_deeper_search = is_shallow && !self.ply.before.second_look.is_empty();
        match self.verdict_by_loss(value, limit) {
            _ if self.rests_on_history(line) => Verdict::TooClose,
            Verdict::Right if has_deeper_search => Verdict::TooClose,
            Verdict::Wrong if still_wins || is_best_in_report => Verdict::TooClose,
            verdict => verdict,
        }
    }

    fn verdict_by_loss(self, value: Value, wrong_beyond: f64) -> Verdict {
        let loss = self.chance(self.best.value()) - self.chance(value);
        if loss <= RIGHT_UP_TO {
            Verdict::Right
        } else if loss > wrong_beyond {
            Verdict::Wrong
        } else {
            Verdict::TooClose
        }
    }
}

fn value_of(outcome: Outcome) -> Value {
    match outcome {
        Outcome::Win(winner) => Eval::Mate(1).seen_by(winner).into(),
        Outcome::Draw => Eval::Centipawns(0).into(),
    }
}
