//! Where the sites are, and which of their games are wanted.

use std::{
    fmt,
    num::NonZeroU32,
    path::Path,
    str::FromStr,
    time::{Duration, UNIX_EPOCH},
};

use anyhow::{Context, Result, ensure};
use clap::Args;
use game_sites::{BadSource, Filter, Selection, Source, Speed};

use crate::{Misconfigured, client::Endpoint, parse_count};

/// Lichess takes a quarter of an hour to send as many.
const MOST_GAMES: u32 = 20_000;
const MAX_CONTACT_LEN: usize = 200;

/// The flags for user names such as `lichess:NAME`.
#[derive(Clone, Args)]
#[command(about = None, long_about = None)]
pub struct SiteFlags {
    /// Only so many of the newest games, for each user name and for all files together [default: 100 for a name]
    #[arg(long, value_name = "N", value_parser = parse_max)]
    max: Option<NonZeroU32>,

    /// Only the games from a day on, such as 2026-03-01, or of the last time, such as 30d
    #[arg(long, value_name = "WHEN")]
    since: Option<Since>,

    /// Only the games of these speeds, such as blitz,rapid
    #[arg(long, value_name = "SPEEDS", value_delimiter = ',')]
    speed: Vec<Speed>,

    // It is a string here, because clap would repeat a mistyped one in its error.
    /// A Lichess token, which makes downloads faster; it needs no scope
    #[arg(long, value_name = "TOKEN")]
    pub(super) token: Option<String>,

    /// An e-mail address at which chess.com can reach you; it may ask for one
    #[arg(long, value_name = "ADDRESS", value_parser = parse_contact)]
    pub(super) contact: Option<String>,

    /// The server for lichess:NAME
    #[arg(long, value_name = "URL", default_value = "https://lichess.org")]
    pub(super) lichess: Endpoint,

    /// The server for chess.com:NAME
    #[arg(long, value_name = "URL", default_value = "https://api.chess.com")]
    pub(super) chess_com: Endpoint,
}

/// This form hides the token.
impl fmt::Debug for SiteFlags {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("SiteFlags").finish_non_exhaustive()
    }
}

/// A day such as `2026-03-01`, a month or a year, or a time such as `30d`.
#[derive(Clone, Copy, Debug)]
pub struct Since(When);

#[derive(Clone, Copy, Debug)]
enum When {
    /// From 1970.
    Day(Duration),
    Ago(Duration),
}

impl Since {
    /// The time from 1970, as is `now`.
    pub fn start(self, now: Duration) -> Duration {
        match self.0 {
            When::Day(start) => start,
            When::Ago(time) => now.saturating_sub(time),
        }
    }
}

impl FromStr for Since {
    type Err = anyhow::Error;

    fn from_str(text: &str) -> Result<Since> {
        parse_since(text).map(Since)
    }
}

impl SiteFlags {
    /// `None` for a file. One that exists is a file, whatever its name.
    pub fn source_named(&self, argument: &Path) -> Option<Result<Source, Misconfigured>> {
        let text = argument.to_str().filter(|_| !argument.exists())?;
        Some(self.source(text)?.map_err(|cause| Misconfigured(format!("{text}: {cause}"))))
    }

    /// Like [`Source::parse`], with the server of `--lichess`.
    pub fn source(&self, text: &str) -> Option<Result<Source, BadSource>> {
        Source::parse(text, &self.lichess.to_string())
    }

    /// `begun` is when the run began, from 1970.
    pub fn filter(&self, begun: Duration) -> Filter {
        let mut filter = Filter::default();
        filter.max = self.max.unwrap_or(filter.max);
        filter.since = self.since.map(|since| since.start(begun));
        filter.speeds.clone_from(&self.speed);
        filter
    }

    /// The same for files.
    pub fn selection(&self, begun: Duration) -> Selection {
        Selection::new(self.filter(begun), self.max)
    }

    /// The flags that choose games, as they could be typed.
    pub fn describe_filter(&self) -> Vec<String> {
        let since = self.since.map(|since| match since.0 {
            When::Day(start) => {
                humantime::format_rfc3339(UNIX_EPOCH + start).to_string()[..10].into()
            }
            When::Ago(time) => format!("{}s", time.as_secs()),
        });
        let flags = [
            self.max.map(|max| format!("--max {max}")),
            since.map(|since| format!("--since {since}")),
        ];
        let speeds = self.speed.iter().map(|speed| format!("--speed {speed}"));
        flags.into_iter().flatten().chain(speeds).collect()
    }
}

fn parse_max(text: &str) -> Result<NonZeroU32> {
    let max = parse_count(text).ok().filter(|max: &NonZeroU32| max.get() <= MOST_GAMES);
    max.with_context(|| format!("expected a number from 1 to {MOST_GAMES}"))
}

fn parse_since(text: &str) -> Result<When> {
    const EXPECTED: &str =
        "expected a day such as 2026-03-01, a month or a year, or a time such as 30d";
    if text.contains(char::is_alphabetic) {
        // In other flags `m` means minutes, and here it would be meant as months.
        ensure!(!text.trim_end().ends_with('m'), "expected months or min, in place of m");
        return Ok(When::Ago(humantime::parse_duration(text.trim()).ok().context(EXPECTED)?));
    }
    let numbers: Result<Vec<_>, _> =
        text.trim().split(['-', '.', '/']).map(str::parse::<u16>).collect();
    let [year, month, day] = match numbers.ok().context(EXPECTED)?[..] {
        [year] => [year, 1, 1],
        [year, month] => [year, month, 1],
        [year, month, day] => [year, month, day],
        _ => anyhow::bail!(EXPECTED),
    };
    let start = humantime::parse_rfc3339(&format!("{year:04}-{month:02}-{day:02}T00:00:00Z"));
    Ok(When::Day(start.ok().context(EXPECTED)?.duration_since(UNIX_EPOCH)?))
}

fn parse_contact(text: &str) -> Result<String> {
    let contact = text.trim();
    let is_plain = contact.bytes().all(|byte| byte.is_ascii_graphic() && !b"()\\".contains(&byte));
    ensure!(
        is_plain && contact.len() <= MAX_CONTACT_LEN,
        "expected an address in ASCII, without spaces"
    );
    Ok(contact.into())
}
