//! A player's review as a report's file holds it.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use chess_core::Color;
use game_review::{Narrowing, Period, Review};
use serde::Serialize;

use crate::packed::{Effort, pack};

/// A review, to be written as JSON.
///
/// It has the fields of the review's own JSON. The page computes nothing, so it also has the review
/// for each choice of speed, colour and period.
#[derive(Clone, Debug, Serialize)]
pub struct StoredReview<'a> {
    #[serde(flatten)]
    review: &'a Review,
    narrowed: Narrowed,
}

/// The options of each filter, to be written as JSON.
#[derive(Clone, Debug, Serialize)]
pub struct Narrowed {
    speed: Vec<Choice>,
    color: Vec<Choice>,
    period: Vec<Choice>,
    /// For each `SPEED/COLOR/PERIOD` that keeps only some games, its index in `reviews`. Without any
    /// game it is `None`.
    choices: BTreeMap<String, Option<usize>>,
    reviews: Vec<String>,
}

#[derive(Clone, Debug, Serialize)]
struct Choice {
    name: String,
    label: String,
}

impl<'a> StoredReview<'a> {
    /// Works out each narrowed review.
    pub fn new(review: &'a Review) -> StoredReview<'a> {
        let ((mut narrowed, narrowings), mut indices) =
            (Narrowed::without_reviews(review), HashMap::new());
        for (choice, narrowing) in narrowings {
            let games = Vec::from_iter(review.games_in(narrowing).map(|game| game.number));
            if games.len() == review.games.len() {
                continue;
            }
            let index = (!games.is_empty()).then(|| {
                *indices.entry(games).or_insert_with(|| {
                    narrowed.reviews.push(packed(review.narrowed(narrowing)));
                    narrowed.reviews.len() - 1
                })
            });
            narrowed.choices.insert(choice, index);
        }
        StoredReview { review, narrowed }
    }
}

impl Narrowed {
    /// For a page that asks its server for each narrowed review. It also returns what each choice means.
    pub fn without_reviews(review: &Review) -> (Narrowed, Vec<(String, Narrowing)>) {
        let speeds = BTreeSet::from_iter(review.games.iter().filter_map(|game| game.speed));
        let speeds = useful(review, speeds, |narrowing, speed| narrowing.speed = Some(speed));
        let colors = useful(review, Color::ALL, |narrowing, color| narrowing.color = Some(color));
        let periods = Period::ALL.iter().copied();
        let periods = useful(review, periods, |narrowing, period| narrowing.period = Some(period));
        let narrowed = Narrowed {
            speed: choices(&speeds, |speed| (speed.to_string(), speed.label())),
            color: choices(&colors, |color| {
                (color.pick("white", "black").into(), format!("As {color}"))
            }),
            period: choices(&periods, |period| {
                (period.days().to_string(), format!("Latest {}", period.words()))
            }),
            choices: BTreeMap::new(),
            reviews: Vec::new(),
        };
        let mut narrowings = Vec::new();
        for (speed, speed_name) in with_any(&speeds, &narrowed.speed) {
            for (color, color_name) in with_any(&colors, &narrowed.color) {
                for (period, period_name) in with_any(&periods, &narrowed.period) {
                    let mut narrowing = Narrowing::default();
                    (narrowing.speed, narrowing.color, narrowing.period) = (speed, color, period);
                    narrowings
                        .push((format!("{speed_name}/{color_name}/{period_name}"), narrowing));
                }
            }
        }
        (narrowed, narrowings)
    }
}

/// The page has the list of games from the whole review.
fn packed(mut review: Review) -> String {
    review.games.clear();
    pack(&review, Effort::Quick)
}

/// The options that keep some games but not all, and not the same ones as an earlier option.
fn useful<T: Copy>(
    review: &Review,
    options: impl IntoIterator<Item = T>,
    apply: impl Fn(&mut Narrowing, T),
) -> Vec<T> {
    let mut seen = BTreeSet::from([Vec::new(), review.total.games.clone()]);
    let is_useful = |&option: &T| {
        let mut narrowing = Narrowing::default();
        apply(&mut narrowing, option);
        seen.insert(review.games_in(narrowing).map(|game| game.number).collect())
    };
    options.into_iter().filter(is_useful).collect()
}

fn choices<T: Copy>(options: &[T], words: impl Fn(T) -> (String, String)) -> Vec<Choice> {
    options
        .iter()
        .map(|&option| words(option))
        .map(|(name, label)| Choice { name, label })
        .collect()
}

/// No option, which has an empty name, and then each.
fn with_any<'a, T: Copy>(
    options: &'a [T],
    choices: &'a [Choice],
) -> impl Iterator<Item = (Option<T>, &'a str)> {
    let named = options.iter().zip(choices).map(|(&option, choice)| (Some(option), &*choice.name));
    [(None, "")].into_iter().chain(named)
}
