//! The few things that stand out in a review, in plain sentences.

use std::collections::BTreeMap;

use serde::Serialize;

use super::{
    GameResult, PlayedGame, Spot,
    chance::{Comparison, Rate, is_clear},
    digest::Moves,
    groups,
    played_game::{Who, by_date},
    scores::Scores,
    themes::spots,
    topics::Topic,
};
use crate::division::Phase;

/// No conclusion is drawn from fewer games.
pub(super) const MIN_GAMES: usize = 10;
const MAX_FINDINGS: usize = 5;
/// About what a mistake or a blunder costs, once the opponent's own have given some of it back.
const POINTS_PER_ERROR: f64 = 0.1;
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
    /// For a weakness in a theme, the player's moves, the clearest first.
    pub positions: Vec<Spot>,
    /// Roughly how many points of score it is about.
    #[serde(skip)]
    pub(super) points: f64,
    #[serde(skip)]
    pub(super) standard_errors: f64,
}

pub(super) fn most_important(games: &[PlayedGame]) -> Vec<Finding> {
    let games = &Vec::from_iter(games.iter().filter(|game| !game.details.is_quick).cloned())[..];
    let (by_opening, by_color) = (groups::by_opening(games), groups::by_color(games));
    let mut tested = Vec::new();
    tested.extend(
        Topic::all().into_iter().filter_map(|(topic, label, _)| theme(games, topic, label)),
    );
    tested.extend([time_trouble(games), lost_on_time(games), not_won(games)].into_iter().flatten());
    tested.extend(trend(games));
    let scores = Scores::of(games);
    tested.extend(by_opening.iter().filter_map(|group| scores.compare(group, "in the")));
    // What one colour gains the other loses, so only the weaker is named.
    let colors = by_color.iter().filter_map(|color| scores.compare(color, "with"));
    tested.extend(colors.filter(|finding| !finding.is_strength));

    let mut phases =
        Vec::from_iter(Phase::ALL.into_iter().filter_map(|phase| errors(games, Some(phase))));
    let whole = errors(games, None);

    let tests = tested.len() + phases.len() + usize::from(whole.is_some());
    let holds = |finding: &Finding| is_clear(finding.standard_errors, tests);
    tested.retain(holds);
    phases.retain(holds);
    // Where a phase stands out, the whole games would only say the same again.
    tested.extend(whole.filter(|whole| phases.is_empty() && holds(whole)));
    tested.extend(phases);
    // There is more to learn from a weakness.
    tested.sort_by(|a, b| a.is_strength.cmp(&b.is_strength).then(b.points.total_cmp(&a.points)));
    tested.truncate(MAX_FINDINGS);
    tested
}

impl Finding {
    /// Each event costs so many `points` of score.
    fn against_opponents(comparison: &Comparison<'_>, text: String, points: f64) -> Finding {
        let is_strength = comparison.standard_errors < 0.0;
        let gap = |[own, other]: [Rate; 2]| {
            if is_strength { other.events - own.events } else { own.events - other.events }
        };
        let mut games = comparison.games.clone();
        games.retain(|(_, rates)| rates[usize::from(is_strength)].events > 0.0);
        games.sort_by(|a, b| gap(b.1).total_cmp(&gap(a.1)));
        Finding {
            text,
            is_strength,
            games: games.iter().map(|(game, _)| game.number).collect(),
            positions: Vec::new(),
            points: comparison.excess().abs() * points,
            standard_errors: comparison.standard_errors,
        }
    }
}

fn theme(games: &[PlayedGame], topic: Topic, label: &str) -> Option<Finding> {
    // A side can miss only what the other offers.
    let is_by_chances = !matches!(topic, Topic::Allowed(_));
    let comparison = Comparison::new(games, |game, who| {
        let events = topic.faults(game, who).count() as f64;
        if is_by_chances {
            return Rate::new(events, events + topic.chances_taken(game, who) as f64);
        }
        let moves = game.faults(who).and(game.play(who).whole);
        Rate::new(events, moves.map_or(0, |moves| moves.count))
    })?;
    let Comparison { own, opponents, games, .. } = &comparison;
    let text = if is_by_chances {
        format!(
            "{label}: {} of your {} chances, and {} of your opponents' {}.",
            own.events, own.trials, opponents.events, opponents.trials
        )
    } else {
        let (own, others, count) = (own.events, opponents.events, games.len());
        format!("{label}: {own} by you and {others} by your opponents, in {count} games.")
    };
    // A mistake with a theme loses a piece or more, so it costs about twice as much as any.
    let mut finding = Finding::against_opponents(&comparison, text, 2.0 * POINTS_PER_ERROR);
    if !finding.is_strength && is_clear(finding.standard_errors, 1) {
        finding.positions = spots(topic, games.iter().map(|&(game, _)| game));
    }
    Some(finding)
}

/// In one phase, or in whole games.
fn errors(games: &[PlayedGame], phase: Option<Phase>) -> Option<Finding> {
    let comparison = Comparison::new(games, |game, who| {
        let play = game.play(who);
        let moves = phase.map_or(play.whole, |phase| play.phases[phase as usize]);
        moves.map_or(Rate::default(), |moves| Rate::new(moves.errors, moves.count))
    })?;
    let text = format!(
        "In {} ({} games), {}% of your moves were mistakes or blunders, and {}% of your opponents'.",
        phase.map_or("whole games".into(), |phase| format!("the {}", phase.name().to_lowercase())),
        comparison.games.len(),
        comparison.own.percent(),
        comparison.opponents.percent()
    );
    Some(Finding::against_opponents(&comparison, text, POINTS_PER_ERROR))
}

/// It counts both getting short of time, and playing badly then.
fn time_trouble(games: &[PlayedGame]) -> Option<Finding> {
    let comparison = Comparison::new(games, |game, who| {
        let sum = |bands: &[Option<Moves>], field: fn(&Moves) -> u32| -> f64 {
            bands.iter().flatten().map(|moves| f64::from(field(moves))).sum()
        };
        let clock = &game.play(who).clock;
        let errors = sum(&clock[FIRST_SHORT_BAND..], |moves| moves.errors);
        Rate::new(errors, sum(clock, |moves| moves.count))
    })?;
    let text = format!(
        "Mistakes and blunders with under 10% of the time left: {} by you and {} by your opponents, in {} games.",
        comparison.own.events,
        comparison.opponents.events,
        comparison.games.len()
    );
    Some(Finding::against_opponents(&comparison, text, POINTS_PER_ERROR))
}

fn lost_on_time(games: &[PlayedGame]) -> Option<Finding> {
    let comparison = Comparison::new(games, |game, who| Rate::new(game.play(who).lost_on_time, 1))?;
    let text = format!(
        "You lost {} of {} games on time, and your opponents {}.",
        comparison.own.events, comparison.own.trials, comparison.opponents.events
    );
    Some(Finding::against_opponents(&comparison, text, 0.5))
}

fn not_won(games: &[PlayedGame]) -> Option<Finding> {
    let comparison = Comparison::new(games, |game, who| {
        let play = game.play(who);
        let is_chance = play.was_winning && play.result.is_some();
        Rate::new(is_chance && play.result != Some(GameResult::Win), is_chance)
    })?;
    let Comparison { own, opponents, .. } = &comparison;
    let text = format!(
        "Winning games not won: {} of your {}, and {} of your opponents' {}.",
        own.events, own.trials, opponents.events, opponents.trials
    );
    Some(Finding::against_opponents(&comparison, text, 0.75))
}

/// Compares the accuracy in the later half of the games with that in the earlier half. Slower games
/// are more accurate, so only the most played speed counts.
fn trend(games: &[PlayedGame]) -> Option<Finding> {
    let mut by_speed = BTreeMap::<_, Vec<_>>::new();
    for game in by_date(games) {
        if let Some(moves) = game.play(Who::Player).whole {
            let accuracy = f64::from(moves.accuracy_hundredths) / 100.0;
            by_speed.entry(game.speed).or_default().push((game.number, accuracy));
        }
    }
    let (speed, dated) = by_speed.iter().max_by_key(|(_, games)| games.len())?;
    let (earlier, later) = dated.split_at(dated.len() / 2);
    if earlier.len() < MIN_GAMES {
        return None;
    }
    let [(before, first_variance), (after, second_variance)] = [earlier, later].map(mean_accuracy);
    let change = after - before;
    let text = format!(
        "Your accuracy {} from {before:.0}% in the first {} {}games to {after:.0}% in the last {}.",
        if change > 0.0 { "rose" } else { "fell" },
        earlier.len(),
        speed.filter(|_| by_speed.len() > 1).map_or(String::new(), |speed| format!("{speed} ")),
        later.len()
    );
    let standard_errors = change / (first_variance + second_variance).sqrt();
    Some(Finding {
        text,
        is_strength: change > 0.0,
        games: later.iter().rev().map(|&(number, _)| number).collect(),
        positions: Vec::new(),
        points: change.abs() / 100.0 * later.len() as f64,
        // A change of under a point would not show in the sentence.
        standard_errors: if change.abs() >= 1.0 { standard_errors } else { 0.0 },
    })
}

/// The mean, and the variance of that mean.
fn mean_accuracy(games: &[(usize, f64)]) -> (f64, f64) {
    let (count, values) = (games.len() as f64, || games.iter().map(|&(_, accuracy)| accuracy));
    let mean = values().sum::<f64>() / count;
    (mean, values().map(|value| (value - mean).powi(2)).sum::<f64>() / (count - 1.0) / count)
}
