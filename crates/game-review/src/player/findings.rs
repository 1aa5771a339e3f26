//! The few things that stand out in a review, in plain sentences.

use std::cmp::Reverse;

use serde::Serialize;

use super::{
    Review,
    digest::{Moves, Play},
    groups::{self, Chances, Group, PlayedGame},
};
use crate::division::Phase;

/// No conclusion is drawn from fewer games.
pub(super) const MIN_GAMES: usize = 10;
const MAX_FINDINGS: usize = 5;
/// A difference counts if it is so many standard errors. Chance alone gives that once in twenty times.
const CLEAR_DIFFERENCE: f64 = 2.0;
/// The same where many groups are compared, of which one would often stand out by chance.
const CLEAR_AMONG_MANY: f64 = 2.5;
/// Games turn around less often than this for anybody.
const NOTABLE_SHARE: f64 = 0.2;
/// About what a mistake or a blunder costs, once the opponent's own have given some of it back.
const POINTS_PER_ERROR: f64 = 0.1;
/// In games at Lichess the middlegame has about so many times the errors of either other phase.
const USUAL_MIDDLEGAME_FACTOR: f64 = 2.0;
/// The bands of the clock from this one on are time trouble.
const FIRST_SHORT_BAND: usize = 3;

/// Something that stands out in a player's games.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Finding {
    /// A sentence.
    pub text: String,
    /// Whether it is to the player's credit.
    pub is_strength: bool,
    /// The numbers of the games that show it, the clearest first.
    pub games: Vec<usize>,
    /// Roughly how many points of score it is about.
    #[serde(skip)]
    points: f64,
}

pub(super) fn most_important(review: &Review) -> Vec<Finding> {
    let (games, total) = (&review.games, &review.total);
    let mut findings = Vec::new();
    findings.extend(turned_games(&review.winning, false));
    findings.extend(turned_games(&review.losing, true));
    findings.extend(time_trouble(games));
    findings.extend(Phase::ALL.into_iter().filter_map(|phase| weak_phase(games, phase)));
    findings.extend(trend(games));
    for opening in &review.by_opening {
        findings.extend(unusual_score(opening, total, "in the", CLEAR_AMONG_MANY));
    }
    // What one colour gains the other loses, so only the weaker is named.
    let colors = review
        .by_color
        .iter()
        .filter_map(|color| unusual_score(color, total, "with", CLEAR_DIFFERENCE));
    findings.extend(colors.filter(|finding| !finding.is_strength));
    findings.sort_by(|a, b| b.points.total_cmp(&a.points));
    findings.truncate(MAX_FINDINGS);
    findings
}

fn turned_games(chances: &Chances, is_strength: bool) -> Option<Finding> {
    let (count, turned) = (chances.games.len(), chances.turned.len());
    if count < MIN_GAMES || (turned as f64) < NOTABLE_SHARE * count as f64 {
        return None;
    }
    let text = if is_strength {
        format!("You saved {turned} of the {count} games in which you were losing.")
    } else {
        format!("You did not win {turned} of the {count} games in which you were winning.")
    };
    // There is more to learn from a weakness.
    let points = turned as f64 * if is_strength { 0.25 } else { 0.75 };
    Some(Finding { text, is_strength, games: chances.turned.clone(), points })
}

fn unusual_score(group: &Group, total: &Group, preposition: &str, clear: f64) -> Option<Finding> {
    let (count, other_count) = (group.finished(), total.finished() - group.finished());
    if count.min(other_count) < MIN_GAMES {
        return None;
    }
    let own = Rate { events: group.points(), trials: count as f64 };
    let other = Rate { events: total.points() - group.points(), trials: other_count as f64 };
    let difference = own.standard_errors_above(other);
    let text = format!(
        "You scored {:.0}% {preposition} {} ({count} games), and {:.0}% in your other games.",
        own.percent(),
        group.label,
        other.percent()
    );
    let (is_strength, points) = (difference > 0.0, own.excess_over(other).abs());
    (difference.abs() >= clear).then(|| Finding {
        text,
        is_strength,
        games: group.games.clone(),
        points,
    })
}

fn time_trouble(games: &[PlayedGame]) -> Option<Finding> {
    let words = ["With under 10% of your time left", "with more time"];
    more_errors(games, words, 1.0, |play| {
        let (plenty, short) = play.clock.split_at(FIRST_SHORT_BAND);
        (short.to_vec(), plenty.to_vec())
    })
}

fn weak_phase(games: &[PlayedGame], phase: Phase) -> Option<Finding> {
    let (other, usual_factor) = match phase {
        Phase::Middlegame => (Phase::Endgame, USUAL_MIDDLEGAME_FACTOR),
        _ => (Phase::Middlegame, 1.0),
    };
    let [own_name, other_name] = [phase, other].map(|phase| phase.name().to_lowercase());
    more_errors(
        games,
        [&format!("In the {own_name}"), &format!("in the {other_name}")],
        usual_factor,
        |play| (vec![play.phases[phase as usize]], vec![play.phases[other as usize]]),
    )
}

/// Some moves of a game, and those that they are compared with.
type Split = (Vec<Option<Moves>>, Vec<Option<Moves>>);

/// Only what goes beyond `usual_factor` times the other moves' rate counts.
fn more_errors(
    games: &[PlayedGame],
    words: [&str; 2],
    usual_factor: f64,
    split: impl Fn(&Play) -> Split,
) -> Option<Finding> {
    let (mut own, mut other) = (Rate::default(), Rate::default());
    let (mut counted, mut other_games) = (Vec::new(), 0);
    for game in games {
        let (own_moves, other_moves) = split(&game.play);
        counted.extend(own.add_errors(&own_moves).map(|errors| (errors, game.number)));
        other_games += usize::from(other.add_errors(&other_moves).is_some());
    }
    let expected = Rate { events: (other.events * usual_factor).min(other.trials), ..other };
    if counted.len().min(other_games) < MIN_GAMES
        || own.standard_errors_above(expected) < CLEAR_DIFFERENCE
    {
        return None;
    }
    let text = format!(
        "{} ({} games), {:.0}% of your moves were mistakes or blunders, and {} {:.0}%.",
        words[0],
        counted.len(),
        own.percent(),
        words[1],
        other.percent()
    );
    counted.sort_by_key(|&(errors, _)| Reverse(errors));
    let games =
        counted.into_iter().filter(|&(errors, _)| errors > 0).map(|(_, number)| number).collect();
    Some(Finding {
        text,
        is_strength: false,
        games,
        points: own.excess_over(expected) * POINTS_PER_ERROR,
    })
}

/// Compares the accuracy in the later half of the games with that in the earlier half.
fn trend(games: &[PlayedGame]) -> Option<Finding> {
    let mut dated = groups::by_date(games);
    dated.retain(|game| game.play.whole.is_some());
    let (earlier, later) = dated.split_at(dated.len() / 2);
    if earlier.len() < MIN_GAMES {
        return None;
    }
    let [(before, first_variance), (after, second_variance)] = [earlier, later].map(mean_accuracy);
    let change = after - before;
    if change.abs() < (CLEAR_DIFFERENCE * (first_variance + second_variance).sqrt()).max(1.0) {
        return None;
    }
    let text = format!(
        "Your accuracy {} from {before:.0}% in the first {} games to {after:.0}% in the last {}.",
        if change > 0.0 { "rose" } else { "fell" },
        earlier.len(),
        later.len()
    );
    let games = later.iter().rev().map(|game| game.number).collect();
    Some(Finding {
        text,
        is_strength: change > 0.0,
        games,
        points: change.abs() / 100.0 * later.len() as f64,
    })
}

/// The mean, and the variance of that mean.
fn mean_accuracy(games: &[&PlayedGame]) -> (f64, f64) {
    let moves = games.iter().filter_map(|game| game.play.whole);
    let values: Vec<_> = moves.map(|moves| f64::from(moves.accuracy_hundredths) / 100.0).collect();
    let count = values.len() as f64;
    let mean = values.iter().sum::<f64>() / count;
    (mean, values.iter().map(|value| (value - mean).powi(2)).sum::<f64>() / (count - 1.0) / count)
}

/// Points in games, or errors in moves.
#[derive(Clone, Copy, Default)]
struct Rate {
    events: f64,
    trials: f64,
}

impl Rate {
    fn percent(self) -> f64 {
        (100.0 * self.events / self.trials).round()
    }

    /// How many more events it has than it would at the other rate.
    fn excess_over(self, other: Rate) -> f64 {
        self.events - self.trials * other.events / other.trials
    }

    fn standard_errors_above(self, other: Rate) -> f64 {
        let both = (self.events + other.events) / (self.trials + other.trials);
        let variance = both * (1.0 - both) * (self.trials.recip() + other.trials.recip());
        if variance > 0.0 { self.excess_over(other) / self.trials / variance.sqrt() } else { 0.0 }
    }

    /// Returns the errors that were added, or `None` if there was no move.
    fn add_errors(&mut self, parts: &[Option<Moves>]) -> Option<u32> {
        let mut errors = None;
        for moves in parts.iter().flatten() {
            self.events += f64::from(moves.errors);
            self.trials += f64::from(moves.count);
            errors = Some(moves.errors.saturating_add(errors.unwrap_or(0)));
        }
        errors
    }
}
