//! The player's rating over time.

use std::{cmp::Reverse, collections::BTreeMap};

use serde::Serialize;

use super::{PlayedGame, played_game::by_date};
use crate::Speed;

const MAX_POINTS: usize = 100;

/// One of the player's ratings. Each site has one for each speed.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct RatingLine {
    /// Such as `Blitz`, or `Blitz at lichess.org` if there are several sites.
    pub label: String,
    /// From 2 to 100, evenly spread over the games, with the earliest and the latest.
    pub points: Vec<RatingPoint>,
}

/// A rating before a game.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct RatingPoint {
    /// The game's number.
    pub game: usize,
    /// Its date.
    pub date: String,
    /// The rating.
    pub rating: u16,
}

/// The one with the most games first.
pub(super) fn lines(games: &[PlayedGame]) -> Vec<RatingLine> {
    let mut by_list = BTreeMap::<_, Vec<_>>::new();
    for game in by_date(games) {
        if let (Some(date), Some(rating)) = (&game.date, game.rating) {
            let site = game.link.as_deref().and_then(|link| link.split('/').nth(2));
            by_list.entry((site, game.speed)).or_default().push((game.number, date, rating));
        }
    }
    let mut lists = Vec::from_iter(by_list.into_iter().filter(|(_, all)| all.len() > 1));
    lists.sort_by_key(|(_, all)| Reverse(all.len()));
    let has_one_site = lists.array_windows().all(|[((a, _), _), ((b, _), _)]| a == b);
    let mut lines = Vec::new();
    for ((site, speed), all) in lists {
        let mut label = speed.map_or("Rating".into(), Speed::label);
        label.extend(site.filter(|_| !has_one_site).map(|site| format!(" at {site}")));
        let count = all.len().min(MAX_POINTS);
        let point = |index: usize| {
            let (game, date, rating) = all[index * (all.len() - 1) / (count - 1)];
            RatingPoint { game, date: date.clone(), rating }
        };
        lines.push(RatingLine { label, points: (0..count).map(point).collect() });
    }
    lines
}
