//! Whether a difference is more than chance, or than the ratings, would explain.

use std::f64::consts::TAU;

use super::{PlayedGame, findings::MIN_GAMES, played_game::Who};

/// Of all reviews of players with nothing to find, at most this share gets a finding.
const FALSE_ALARMS: f64 = 0.05;
/// A game with a greater difference of the ratings says nothing about the player's habits.
const MAX_RATING_GAP: f64 = 300.0;
/// For each point of rating that a side lacks, it may err so much more often. That is twice as often
/// at 350 points, which is generous.
const ERRORS_PER_RATING_POINT: f64 = 0.002;
/// Fewer events, of both sides together, can show nothing.
const MIN_EVENTS: f64 = 10.0;

/// Whether so many standard errors are beyond chance, where so many things have been tested.
pub(super) fn is_clear(standard_errors: f64, tests: usize) -> bool {
    let z = standard_errors.abs();
    // This is a little more than the two tails of the normal distribution.
    let probability = 2.0 * (-z * z / 2.0).exp() / (z * TAU.sqrt());
    probability * tests as f64 <= FALSE_ALARMS
}

/// Such as errors in moves.
#[derive(Clone, Copy, Default)]
pub(super) struct Rate {
    pub(super) events: f64,
    pub(super) trials: f64,
}

impl Rate {
    pub(super) fn new(events: impl Into<f64>, trials: impl Into<f64>) -> Rate {
        Rate { events: events.into(), trials: trials.into() }
    }

    pub(super) fn percent(self) -> f64 {
        (100.0 * self.events / self.trials).round()
    }

    fn sum(rates: impl Iterator<Item = Rate>) -> Rate {
        rates.fold(Rate::default(), |a, b| Rate::new(a.events + b.events, a.trials + b.trials))
    }
}

/// How often something bad has happened to the player, and to the opponents in the same games.
pub(super) struct Comparison<'a> {
    pub(super) own: Rate,
    pub(super) opponents: Rate,
    /// It is above 0 if the player has more.
    pub(super) standard_errors: f64,
    /// Each game that counts, with the rates of the player and of the opponent.
    pub(super) games: Vec<(&'a PlayedGame, [Rate; 2])>,
}

impl<'a> Comparison<'a> {
    /// `None` if there is too little to tell.
    pub(super) fn new(
        games: &'a [PlayedGame],
        count: impl Fn(&PlayedGame, Who) -> Rate,
    ) -> Option<Comparison<'a>> {
        let is_fair =
            |game: &&PlayedGame| game.rating_lead().unwrap_or(0.0).abs() <= MAX_RATING_GAP;
        let count_both = |game| (game, [Who::Player, Who::Opponent].map(|who| count(game, who)));
        let mut games = Vec::from_iter(games.iter().filter(is_fair).map(count_both));
        games.retain(|(_, [own, other])| own.trials + other.trials > 0.0);
        let [own, opponents] = [0, 1].map(|side| Rate::sum(games.iter().map(|game| game.1[side])));
        let has_games = |side: usize| {
            games.iter().filter(|(_, rates)| rates[side].trials > 0.0).count() >= MIN_GAMES
        };
        if !has_games(0) || !has_games(1) || own.events + opponents.events < MIN_EVENTS {
            return None;
        }
        // A difference counts only as far as it is there both with and without the allowance.
        let plain = standard_errors(&games, 0.0);
        let allowed = standard_errors(&games, ERRORS_PER_RATING_POINT);
        let standard_errors = allowed.clamp(plain.min(0.0), plain.max(0.0));
        Some(Comparison { own, opponents, standard_errors, games })
    }

    /// How many more events the player has than at the opponents' rate.
    pub(super) fn excess(&self) -> f64 {
        self.own.events - self.own.trials * self.opponents.events / self.opponents.trials
    }
}

/// The moves of one game are not independent, so the variance is that between the games, unless
/// that of independent trials is greater.
fn standard_errors(games: &[(&PlayedGame, [Rate; 2])], allowance: f64) -> f64 {
    let weighted = Vec::from_iter(games.iter().map(|&(game, [own, other])| {
        let factor = (-allowance * game.rating_lead().unwrap_or(0.0) / 2.0).exp();
        [Rate::new(own.events, own.trials * factor), Rate::new(other.events, other.trials / factor)]
    }));
    let [own, other] = [0, 1].map(|side| Rate::sum(weighted.iter().map(|rates| rates[side])));
    let both = (own.events + other.events) / (own.trials + other.trials);
    let surprise = |part: Rate, whole: Rate| (part.events - both * part.trials) / whole.trials;
    let between_games: f64 =
        weighted.iter().map(|&[a, b]| (surprise(a, own) - surprise(b, other)).powi(2)).sum();
    let independent = both * (1.0 - both) * (own.trials.recip() + other.trials.recip());
    let variance = between_games.max(independent);
    let difference = own.events / own.trials - other.events / other.trials;
    if variance > 0.0 { difference / variance.sqrt() } else { 0.0 }
}
