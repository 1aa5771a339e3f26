//! A review of only some of the games.

use chess_core::Color;

use super::{LeftOut, PlayedGame, Review};
use crate::Speed;

/// Which games to keep. By default it keeps all.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Narrowing {
    /// Only those of this speed.
    pub speed: Option<Speed>,
    /// Only those with this colour.
    pub color: Option<Color>,
    /// Only those in this period.
    pub period: Option<Period>,
}

/// A time that ends on the day of the review's newest game.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Period {
    /// 7 days.
    Week,
    /// 30 days.
    Month,
    /// 91 days.
    Quarter,
    /// 365 days.
    Year,
}

impl Period {
    /// From the shortest.
    pub const ALL: &[Period] = &[Period::Week, Period::Month, Period::Quarter, Period::Year];

    /// Such as `week` or `3 months`.
    pub fn words(self) -> &'static str {
        match self {
            Period::Week => "week",
            Period::Month => "month",
            Period::Quarter => "3 months",
            Period::Year => "year",
        }
    }

    /// Its length.
    pub fn days(self) -> u16 {
        match self {
            Period::Week => 7,
            Period::Month => 30,
            Period::Quarter => 91,
            Period::Year => 365,
        }
    }
}

impl Review {
    /// The games that `narrowing` keeps. A game without a date is in no period.
    pub fn games_in(&self, narrowing: Narrowing) -> impl Iterator<Item = &PlayedGame> {
        let newest = self.games.iter().filter_map(|game| game.details.day).max();
        self.games.iter().filter(move |game| {
            let age = newest.zip(game.details.day).map(|(newest, day)| newest - day);
            narrowing.speed.is_none_or(|speed| game.speed == Some(speed))
                && narrowing.color.is_none_or(|color| game.color == color)
                && narrowing
                    .period
                    .is_none_or(|period| age.is_some_and(|age| age < period.days().into()))
        })
    }

    /// The review of those games, with their numbers as here.
    pub fn narrowed(&self, narrowing: Narrowing) -> Review {
        let games = self.games_in(narrowing).cloned().collect();
        Review::new(self.player.clone(), &self.variants, games, LeftOut::default())
    }
}
