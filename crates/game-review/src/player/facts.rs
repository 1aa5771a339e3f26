//! What the games show by plain counting, however few they are.

use chess_core::Variant;
use serde::Serialize;

use super::{
    Review,
    digest::{GameResult, Play, SHORT_OF_TIME},
    played_game::Who,
};

/// Something that the games show by plain counting.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Fact {
    /// A sentence.
    pub text: String,
    /// The numbers of the games that it counts.
    pub games: Vec<usize>,
}

pub(super) fn of(review: &Review) -> Vec<Fact> {
    let facts = [
        phase_with_most_errors(review),
        losses(review, "on time", |play| play.lost_on_time),
        short_of_time(review),
        losses(review, "from a winning position", |play| play.was_winning),
        waiting(review),
        other_variant(review),
        left_out(&review.left_out.other_variants, "of another variant"),
        left_out(&review.left_out.duplicates, "that came a second time"),
    ];
    facts.into_iter().flatten().collect()
}

fn phase_with_most_errors(review: &Review) -> Option<Fact> {
    let phase = review.by_phase.iter().find(|phase| 2 * phase.errors > review.total.errors)?;
    let text = format!(
        "Mistakes and blunders: {}, of which {} in the {}. Your opponents: {} and {}.",
        review.total.errors,
        phase.errors,
        phase.label.to_lowercase(),
        review.total.opponents.errors,
        phase.opponents.errors
    );
    Some(Fact { text, games: phase.games_with_errors.clone() })
}

fn losses(review: &Review, how: &str, is_counted: impl Fn(&Play) -> bool) -> Option<Fact> {
    let [games, others] = [Who::Player, Who::Opponent].map(|who| {
        let lost = review.games.iter().filter(|game| {
            game.play(who).result == Some(GameResult::Loss) && is_counted(game.play(who))
        });
        Vec::from_iter(lost.map(|game| game.number))
    });
    let (all, wins) = (review.total.losses, review.total.wins);
    let text = format!(
        "Losses {how}: {} of your {all}. Your opponents: {} of {wins}.",
        games.len(),
        others.len()
    );
    (!games.is_empty()).then_some(Fact { text, games })
}

fn short_of_time(review: &Review) -> Option<Fact> {
    let [games, others] = [Who::Player, Who::Opponent].map(|who| {
        let short =
            review.games.iter().filter(|game| game.play(who).was_short_of_time == Some(true));
        Vec::from_iter(short.map(|game| game.number))
    });
    let timed =
        review.games.iter().filter(|game| game.play(Who::Player).was_short_of_time.is_some());
    let text = format!(
        "Games with under {:.0}% of your time left: {} of {}. Your opponents: {}.",
        100.0 * SHORT_OF_TIME,
        games.len(),
        timed.count(),
        others.len()
    );
    (games.len() + others.len() > 0).then_some(Fact { text, games })
}

fn waiting(review: &Review) -> Option<Fact> {
    let games = review.waiting.clone();
    let text = format!(
        "Still without a deep analysis: {} of {} games. Their figures may change, and they give no finding, theme or exercise yet.",
        games.len(),
        review.games.len()
    );
    (!games.is_empty()).then_some(Fact { text, games })
}

fn other_variant(review: &Review) -> Option<Fact> {
    let [variant] = &review.variants[..] else { return None };
    let text = format!("These are your games of {variant}.");
    (*variant != Variant::Standard).then(|| Fact { text, games: review.total.games.clone() })
}

fn left_out(games: &[usize], why: &str) -> Option<Fact> {
    let noun = if games.len() == 1 { "game" } else { "games" };
    let text = format!("Left out: {} {noun} {why}.", games.len());
    (!games.is_empty()).then(|| Fact { text, games: games.into() })
}
