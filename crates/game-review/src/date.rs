//! When a game was played.

use std::{fmt, time::Duration};

use chess_core::pgn::Game;

const DAY: u64 = 86_400;

/// As much of a game's date as is known. It displays as `2025-05-01`, `2025-05` or `1858`, and
/// sorts from the earliest.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Date {
    year: u16,
    month: Option<u16>,
    day: Option<u16>,
    /// The tag `UTCTime`, which puts the games of one day in order.
    pub(crate) time: Option<String>,
}

impl Date {
    /// That of the tag `UTCDate`, unless `Date` contradicts it. Lichess gives an imported game the
    /// `UTCDate` of its import.
    pub fn of(game: &Game) -> Option<Date> {
        let local = game.tag("Date").and_then(Date::read);
        let Some(mut utc) = game.tag("UTCDate").and_then(Date::read) else { return local };
        if local.as_ref().is_some_and(|local| !local.agrees_with(&utc)) {
            return local;
        }
        utc.time = crate::tags::printable(game, "UTCTime");
        Some(utc)
    }

    /// Whether it is surely on the day of `time` or later. The time counts from 1970.
    pub fn is_on_or_after(&self, time: Duration) -> bool {
        u64::try_from(self.first_day()).is_ok_and(|day| day >= time.as_secs() / DAY)
    }

    /// Reads a date as PGN has it, or as it displays. It needs at least the year.
    pub fn read(text: &str) -> Option<Date> {
        let mut parts = text.split(['.', '-', '/']).map(|part| part.trim().parse::<u16>().ok());
        let [first, second, third] = std::array::from_fn(|_| parts.next().flatten());
        let Some(year) = first.filter(|&year| year > 31) else {
            // In `02/04/1998`, either of the others may be the month.
            let year = third.filter(|&year| year >= 1000)?;
            return Some(Date { year, month: None, day: None, time: None });
        };
        let month = second.filter(|month| (1..=12).contains(month));
        let day = third.filter(|day| month.is_some() && (1..=31).contains(day));
        Some(Date { year, month, day, time: None })
    }

    /// Time zones make a difference of up to a day.
    fn agrees_with(&self, utc: &Date) -> bool {
        match self.day {
            Some(_) => self.first_day().abs_diff(utc.first_day()) <= 1,
            None => {
                self.year == utc.year && self.month.is_none_or(|month| Some(month) == utc.month)
            }
        }
    }

    /// The days from 1970 to the earliest day that it can be.
    pub fn first_day(&self) -> i64 {
        const DAYS_BEFORE_1970: i64 = 719_469;
        let (month, day) = (i64::from(self.month.unwrap_or(1)), i64::from(self.day.unwrap_or(1)));
        // In a year that begins in March, the leap day comes last.
        let year = i64::from(self.year) - i64::from(month < 3);
        let days_before_month = (153 * ((month + 9) % 12) + 2) / 5;
        365 * year + year / 4 - year / 100 + year / 400 + days_before_month + day - DAYS_BEFORE_1970
    }
}

impl fmt::Display for Date {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.year)?;
        for part in [self.month, self.day].into_iter().flatten() {
            write!(f, "-{part:02}")?;
        }
        Ok(())
    }
}
