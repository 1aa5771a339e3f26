//! A mistake, set as a position in which to find a better move.

mod answers;
mod continuation;
mod lesson;
mod plain_search;
mod second_look;

pub use answers::{Answer, Verdict};
use chess_core::{Color, Variant};
pub use continuation::{Continuation, FollowUp};
pub use plain_search::{PlainSearch, Purpose};
pub use second_look::SecondLook;

use crate::{
    Candidate, Name, Reason, Report, draws, eval::Value, fnv, forced_win::SameWinner, ply::Ply,
};

/// In points of the chance to win. A slower mate or a longer defence teaches little.
const MIN_LOSS: f64 = 10.0;
/// The same for a move in the opening, which is worth mending if it is played again and again.
const MIN_SMALL_LOSS: f64 = 5.0;

/// Whose mistakes are exercises.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum ExercisesFor {
    /// Both sides of every game.
    #[default]
    Everybody,
    /// The person who has these names.
    Player(Vec<Name>),
    /// There are no exercises.
    Nobody,
    /// Whoever has this side.
    Side(Color),
}

impl Report {
    /// The exercises, the worst mistake first.
    pub fn exercises(&self) -> Vec<Exercise<'_>> {
        let mut exercises: Vec<_> = self.plies().filter_map(Exercise::of).collect();
        exercises.sort_by(|a, b| b.loss.total_cmp(&a.loss));
        exercises
    }

    /// The lesser mistakes of the opening, in the order of the game. Each is an exercise only for a
    /// player who [repeats](crate::Review::repeated) it.
    pub fn small_exercises(&self) -> Vec<Exercise<'_>> {
        self.plies().take(self.opening_plies()).filter_map(Exercise::small).collect()
    }

    /// Chooses whose mistakes are exercises. In a new report, everybody's are.
    pub fn set_exercises_for(&mut self, who: &ExercisesFor) {
        let has_name = |side, names: &[Name]| {
            Name::of(&self.game, side).is_some_and(|name| names.contains(&name))
        };
        self.practising_sides = match who {
            ExercisesFor::Everybody => Color::ALL.into(),
            ExercisesFor::Player(names) => {
                Color::ALL.into_iter().filter(|&side| has_name(side, names)).collect()
            }
            ExercisesFor::Nobody => Vec::new(),
            ExercisesFor::Side(side) => vec![*side],
        };
    }
}

/// A mistake, set as a position in which to find a better move.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Exercise<'a> {
    /// The mistake. The position before it is the one to solve.
    pub ply: Ply<'a>,
    /// The best line of the deepest search. It has at least one move.
    pub best: &'a Candidate,
    /// What the mistake has lost, in points of the chance to win.
    pub loss: f64,
}

impl<'a> Exercise<'a> {
    /// `None` unless the move is a mistake by every search, for a reason that the board alone shows.
    pub(crate) fn of(ply: Ply<'a>) -> Option<Exercise<'a>> {
        Exercise::losing(ply, MIN_LOSS)
    }

    pub(crate) fn small(ply: Ply<'a>) -> Option<Exercise<'a>> {
        Exercise::losing(ply, MIN_SMALL_LOSS).filter(|_| Exercise::of(ply).is_none())
    }

    fn losing(ply: Ply<'a>, min_loss: f64) -> Option<Exercise<'a>> {
        // The board has no pockets from which to drop a piece.
        let has_pockets = ply.before.position.variant() == Variant::Crazyhouse;
        let needs_history = ply.before.rests_on_history || ply.after.rests_on_history;
        let is_wanted =
            ply.report.practising_sides.contains(&ply.mover()) && !ply.report.is_quick();
        if has_pockets || needs_history || !is_wanted {
            return None;
        }
        let (before, after) = ply.judgement().and(ply.win_percents())?;
        let first_look = Exercise { ply, best: ply.better().next()?, loss: before - after };
        if first_look.loss < min_loss {
            return None;
        }
        let Some(best) = ply.before.second_look.first() else { return Some(first_look) };
        let played = ply.before.second_look.iter().find(|line| line.starts_with(ply.node.played));
        let played = played.map(Candidate::value).or(ply.value_after())?;
        let mut exercise = Exercise { best, ..first_look };
        exercise.loss = exercise.chance(best.value()) - exercise.chance(played);
        let holds_up = exercise.loss >= min_loss
            && exercise.same_winner(played).is_none_or(|kind| kind == SameWinner::ShortMate)
            && !best.starts_with(ply.node.played)
            && !exercise.rests_on_history(best);
        holds_up.then_some(exercise)
    }

    /// The same for the same move in the same position, in every game and every release.
    pub fn key(self) -> u64 {
        let position = &self.ply.before.position;
        // The last two fields count the moves.
        let fen = position.to_string();
        let fen = fen.rsplitn(3, ' ').last().unwrap_or_default();
        fnv::hash(&format!("{} {fen} {}", position.variant().key(), self.ply.played().san()))
    }

    /// Why the mistake is worse than the solution, if the lines show that for sure.
    pub fn reason(self) -> Option<Reason> {
        Reason::of(self.ply, self.best)
    }

    /// The solver's chance to win at such a value, from 0 to 100.
    pub fn chance(self, value: Value) -> f64 {
        value.eval.seen_by(self.ply.mover()).win_percent()
    }

    /// How the value of a move is related to that of the best one.
    fn same_winner(self, value: Value) -> Option<SameWinner> {
        SameWinner::of(&self.ply.before.position, self.best.value(), value)
    }

    /// The solver is not shown the earlier moves, and cannot know of a draw that needs them.
    fn rests_on_history(self, line: &Candidate) -> bool {
        draws::rests_on_history(&self.ply.report.positions[..self.ply.number], line)
    }
}
