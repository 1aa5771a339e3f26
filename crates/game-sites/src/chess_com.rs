//! chess.com has a list of months, and a file of JSON for each.

use std::{cmp::Reverse, fmt, time::Duration};

use serde::Deserialize;

use crate::{Error, Filter, Request};

const JSON: &str = "application/json";
const DAY: u64 = 86_400;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Month {
    year: u16,
    number: u8,
}

#[derive(Deserialize)]
pub(crate) struct ListedGame {
    #[serde(default)]
    pub(crate) url: String,
    pub(crate) pgn: Option<String>,
    #[serde(default)]
    time_class: String,
    #[serde(default)]
    end_time: u64,
    rules: Option<String>,
}

/// The list of months, or else one of them.
pub(crate) fn request(name: &str, month: Option<Month>) -> Request {
    let part = month.map_or("archives".into(), |month| month.to_string());
    Request { path: format!("/pub/player/{}/games/{part}", name.to_lowercase()), accept: JSON }
}

/// The months that may have wanted games, the oldest first. Only the ends of their addresses are
/// used, so that a reply cannot send the next request to another server.
pub(crate) fn read_months(body: &[u8], filter: &Filter) -> Result<Vec<Month>, Error> {
    #[derive(Deserialize)]
    struct Archives {
        archives: Vec<String>,
    }
    let unexpected = || Error::Unexpected("a list of months");
    let list: Archives = serde_json::from_slice(body).map_err(|_| unexpected())?;
    let months: Option<Vec<_>> =
        list.archives.iter().map(|address| Month::at_end_of(address)).collect();
    let mut months = months.ok_or_else(unexpected)?;
    // The margin covers the longest month, and any time zone.
    months.retain(|month| {
        let start = month.start();
        is_within(filter, start.saturating_sub(4 * DAY), start + 35 * DAY)
    });
    months.sort_unstable();
    months.dedup();
    Ok(months)
}

/// The wanted games of a month, the newest first.
pub(crate) fn read_games(body: &[u8], filter: &Filter) -> Result<Vec<ListedGame>, Error> {
    #[derive(Deserialize)]
    struct Games {
        games: Vec<ListedGame>,
    }
    let Games { mut games } =
        serde_json::from_slice(body).map_err(|_| Error::Unexpected("a list of games"))?;
    games.retain(|game| {
        let has_speed = game.time_class.parse().is_ok_and(|speed| filter.speeds.contains(&speed));
        (has_speed || filter.speeds.is_empty()) && is_within(filter, game.end_time, game.end_time)
    });
    games.sort_by_key(|game| Reverse(game.end_time));
    Ok(games)
}

/// Whether the filter lets through any time between these two, which are in seconds.
fn is_within(filter: &Filter, first: u64, last: u64) -> bool {
    filter.since.is_none_or(|since| Duration::from_secs(last) >= since)
        && filter.until.is_none_or(|until| Duration::from_secs(first) <= until)
}

impl ListedGame {
    pub(crate) fn is_chess(&self) -> bool {
        matches!(self.rules.as_deref(), None | Some("chess" | "chess960" | "oddschess"))
    }
}

impl Month {
    fn at_end_of(address: &str) -> Option<Month> {
        let mut parts = address.trim_end_matches('/').rsplit('/');
        let month =
            Month { number: parts.next()?.parse().ok()?, year: parts.next()?.parse().ok()? };
        ((1..=12).contains(&month.number) && (1970..2200).contains(&month.year)).then_some(month)
    }

    /// The seconds from 1970 to its first day, give or take three days.
    fn start(self) -> u64 {
        const MEAN_MONTH: u64 = 2_629_746;
        (12 * u64::from(self.year - 1970) + u64::from(self.number - 1)) * MEAN_MONTH
    }
}

impl fmt::Display for Month {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}/{:02}", self.year, self.number)
    }
}
