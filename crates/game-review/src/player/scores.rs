//! Findings about the score in some of the games, with the ratings allowed for.

use std::collections::BTreeMap;

use super::{Finding, GameResult, Group, PlayedGame, chance::Rate, findings::MIN_GAMES};

/// The first move is worth about so many points of rating.
const FIRST_MOVE: f64 = 20.0;

/// The results of some finished games, beside what the ratings and the colours lead one to expect.
#[derive(Clone, Copy, Default)]
struct Results {
    games: f64,
    points: f64,
    expected: f64,
    variance: f64,
}

impl Results {
    fn of(game: &PlayedGame) -> Option<Results> {
        let lead = game.rating_lead().unwrap_or(0.0) + game.color.pick(FIRST_MOVE, -FIRST_MOVE);
        // Upsets between distant ratings are more common than the formula has it.
        let expected = (1.0 + 10f64.powf(-lead / 400.0)).recip().clamp(0.1, 0.9);
        let points = match game.result? {
            GameResult::Win => 1.0,
            GameResult::Draw => 0.5,
            GameResult::Loss => 0.0,
        };
        Some(Results { games: 1.0, points, expected, variance: expected * (1.0 - expected) })
    }

    /// With a `sign` of -1, it takes `other` away.
    fn add(self, other: Results, sign: f64) -> Results {
        Results {
            games: self.games + sign * other.games,
            points: self.points + sign * other.points,
            expected: self.expected + sign * other.expected,
            variance: self.variance + sign * other.variance,
        }
    }

    fn surplus(self) -> f64 {
        (self.points - self.expected) / self.games
    }

    fn percent(self) -> f64 {
        Rate::new(self.points, self.games).percent()
    }
}

pub(super) struct Scores {
    by_number: BTreeMap<usize, Results>,
    all: Results,
}

impl Scores {
    pub(super) fn of(games: &[PlayedGame]) -> Scores {
        let results = games.iter().filter_map(|game| Some((game.number, Results::of(game)?)));
        let by_number = BTreeMap::from_iter(results);
        let all = by_number.values().fold(Results::default(), |sum, &game| sum.add(game, 1.0));
        Scores { by_number, all }
    }

    /// The group must differ from the player's other games, and in the same way from its opponents.
    pub(super) fn compare(&self, group: &Group, preposition: &str) -> Option<Finding> {
        let results = group.games.iter().filter_map(|number| self.by_number.get(number));
        let own = results.fold(Results::default(), |sum, &game| sum.add(game, 1.0));
        let others = self.all.add(own, -1.0);
        if own.games.min(others.games) < MIN_GAMES as f64 {
            return None;
        }
        let difference = own.surplus() - others.surplus();
        let variance = own.variance / own.games.powi(2) + others.variance / others.games.powi(2);
        let is_plain = difference * own.surplus() > 0.0
            && difference * (own.percent() - others.percent()) > 0.0;
        let text = format!(
            "You scored {}% {preposition} {} ({} games), and {}% in your other games.",
            own.percent(),
            group.label,
            own.games,
            others.percent()
        );
        Some(Finding {
            text,
            is_strength: difference > 0.0,
            games: group.games.clone(),
            positions: Vec::new(),
            points: difference.abs() * own.games,
            standard_errors: if is_plain { difference / variance.sqrt() } else { 0.0 },
        })
    }
}
