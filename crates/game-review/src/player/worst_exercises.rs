//! The exercises that go into a study. A mistake is one exercise, however often it was made.

use std::{cmp::Reverse, collections::BTreeMap};

use super::{
    MAX_EXERCISES,
    digest::{Side, WrittenExercise},
};

#[derive(Clone, Debug, Default)]
pub(super) struct WorstExercises {
    worst: Vec<WrittenExercise>,
    /// By their keys, all mistakes of one player so far.
    own: BTreeMap<u64, Recurrence>,
}

#[derive(Clone, Debug)]
struct Recurrence {
    /// In all games.
    loss_hundredths: u64,
    /// It is kept from the second game on.
    exercise: Option<WrittenExercise>,
}

impl WorstExercises {
    /// Its memory does not grow.
    pub(super) fn add(&mut self, exercises: &[WrittenExercise]) {
        for exercise in exercises {
            let is_same = |known: &WrittenExercise| {
                known == exercise || known.key.is_some() && known.key == exercise.key
            };
            if !self.worst.iter().any(is_same) {
                self.worst.push(exercise.clone());
                self.worst.sort_by_key(|exercise| Reverse(exercise.loss_hundredths));
                self.worst.truncate(MAX_EXERCISES);
            }
        }
    }

    /// Like [`add`](WorstExercises::add), but a mistake that comes again counts with all its losses,
    /// also if it is small.
    pub(super) fn add_own(&mut self, side: &Side) {
        self.add(&side.exercises);
        for exercise in side.exercises.iter().chain(&side.small_exercises) {
            let (Some(key), loss_hundredths) = (exercise.key, exercise.loss_hundredths.into())
            else {
                continue;
            };
            let Some(known) = self.own.get_mut(&key) else {
                self.own.insert(key, Recurrence { loss_hundredths, exercise: None });
                continue;
            };
            known.loss_hundredths += loss_hundredths;
            if known.exercise.as_ref().is_none_or(|kept| !kept.has_second_look) {
                known.exercise = Some(exercise.clone());
            }
        }
    }

    /// Each with what it has lost in all.
    fn all(&self) -> impl Iterator<Item = (u64, &WrittenExercise)> {
        let is_single = |exercise: &&WrittenExercise| {
            let known = exercise.key.and_then(|key| self.own.get(&key));
            known.is_none_or(|known| known.exercise.is_none())
        };
        let single = self.worst.iter().filter(is_single);
        let repeated =
            self.own.values().filter_map(|own| Some((own.loss_hundredths, own.exercise.as_ref()?)));
        single.map(|exercise| (exercise.loss_hundredths.into(), exercise)).chain(repeated)
    }
}

/// The PGN of the worst exercises in all lists.
pub(super) fn worst_of<'a>(lists: impl IntoIterator<Item = &'a WorstExercises>) -> Vec<&'a str> {
    let mut all = Vec::from_iter(lists.into_iter().flat_map(WorstExercises::all));
    all.sort_by_key(|&(loss, _)| Reverse(loss));
    all.into_iter().take(MAX_EXERCISES).map(|(_, exercise)| exercise.pgn.as_str()).collect()
}
