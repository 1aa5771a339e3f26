//! A player's mistakes by theme, and the three kinds that cost the most.

use std::{cmp::Reverse, collections::BTreeSet};

use serde::Serialize;

use super::{PlayedGame, Repeated, fault::Fault, groups::mean, played_game::Who, topics::Topic};
use crate::{Theme, summary::two_decimals};

const THINGS_TO_WORK_ON: usize = 3;

/// A move in one of the games.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Spot {
    /// The game's number.
    pub game: usize,
    /// The move's place in it, from 1.
    pub ply: usize,
    /// Such as `12... d5?!`.
    #[serde(rename = "move")]
    pub played: String,
    /// What it has lost, in points of the chance to win.
    pub loss: f64,
}

/// The number of some mistakes, and what they have cost.
#[derive(Clone, Copy, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct Totals {
    /// The moves.
    pub count: usize,
    /// What they have lost together, in points of the chance to win.
    pub points: f64,
    /// The same for one of them.
    pub mean_loss: Option<f64>,
}

/// The player's mistakes of one kind.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct ThemeCount {
    /// Such as `fork-allowed` or `fork-missed`, or else `unpunished` or `repeated`.
    pub name: String,
    /// `None` for those last two.
    pub theme: Option<Theme>,
    /// Such as `Forks allowed`.
    pub label: &'static str,
    /// A sentence on what helps.
    pub advice: &'static str,
    /// The player's figures.
    #[serde(flatten)]
    pub own: Totals,
    /// Those of the opponents in the same games. They have no repeated mistakes to compare with.
    pub opponents: Option<Totals>,
    /// The player's moves. Those whose reason names the kind come first, and of them the costliest.
    pub positions: Vec<Spot>,
}

impl Spot {
    pub(super) fn new(game: &PlayedGame, fault: &Fault) -> Spot {
        Spot { game: game.number, ply: fault.ply, played: fault.played.clone(), loss: fault.loss() }
    }
}

impl Totals {
    fn of(losses: impl Iterator<Item = f64>) -> Totals {
        let (count, sum) = losses.fold((0, 0.0), |(count, sum), loss| (count + 1, sum + loss));
        Totals { count, points: two_decimals(sum), mean_loss: mean(sum, count) }
    }
}

/// The player's moves of a topic, the clearest first.
pub(super) fn spots<'a>(
    topic: Topic,
    games: impl IntoIterator<Item = &'a PlayedGame>,
) -> Vec<Spot> {
    let mut faults = Vec::new();
    for game in games {
        faults.extend(topic.faults(game, Who::Player).map(|fault| (game, fault)));
    }
    faults.sort_by_key(|(_, fault)| Reverse((topic.is_named_by(fault), fault.loss_hundredths)));
    faults.into_iter().map(|(game, fault)| Spot::new(game, fault)).collect()
}

/// Each kind that either side has made, the player's costliest first.
pub(super) fn by_theme(games: &[PlayedGame], repeated: &[Repeated]) -> Vec<ThemeCount> {
    let totals = |spots: &[Spot]| Totals::of(spots.iter().map(|spot| spot.loss));
    let mut counts = Vec::new();
    for (topic, label, advice) in Topic::all() {
        let (theme, name) = match topic {
            Topic::Allowed(theme) => (Some(theme), format!("{}-allowed", theme.name())),
            Topic::Missed(theme) => (Some(theme), format!("{}-missed", theme.name())),
            Topic::Unpunished => (None, "unpunished".into()),
        };
        let others = games.iter().flat_map(|game| topic.faults(game, Who::Opponent));
        let (positions, opponents) =
            (spots(topic, games), Some(Totals::of(others.map(Fault::loss))));
        let own = totals(&positions);
        counts.push(ThemeCount { name, theme, label, advice, own, opponents, positions });
    }
    let positions = Vec::from_iter(repeated.iter().flat_map(|habit| &habit.positions).cloned());
    counts.push(ThemeCount {
        name: "repeated".into(),
        theme: None,
        label: "Opening mistakes that come again",
        advice: "Learn the better move once, and it pays in every such game.",
        own: totals(&positions),
        opponents: None,
        positions,
    });
    counts.retain(|kind| kind.own.count + kind.opponents.unwrap_or_default().count > 0);
    counts.sort_by(|a, b| b.own.points.total_cmp(&a.own.points));
    counts
}

/// The names of the costliest kinds. One that is mostly the moves of an earlier one is passed over.
pub(super) fn work_on(by_theme: &[ThemeCount]) -> Vec<String> {
    let (mut names, mut covered) = (Vec::new(), BTreeSet::new());
    for kind in by_theme {
        let places = || kind.positions.iter().map(|spot| (spot.game, spot.ply));
        let new = places().filter(|place| !covered.contains(place)).count();
        if names.len() < THINGS_TO_WORK_ON && kind.own.points > 0.0 && 3 * new > kind.own.count {
            names.push(kind.name.clone());
            covered.extend(places());
        }
    }
    names
}
