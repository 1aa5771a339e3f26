//! Which arguments name a site, and which of its games are wanted.

use std::{
    fmt,
    num::NonZeroU32,
    path::{Path, PathBuf},
    time::{Duration, UNIX_EPOCH},
};

use anyhow::{Context, Result, ensure};
use clap::Args;
use game_sites::{Filter, Source, Speed};
use service::{Misconfigured, client::Endpoint, parse_count};

use super::selection::Selection;

/// Lichess takes a quarter of an hour to send as many.
const MOST_GAMES: u32 = 20_000;
const MAX_CONTACT_LEN: usize = 200;

#[derive(Clone, Args)]
#[command(about = None, long_about = None)]
pub(super) struct SiteFlags {
    /// Only so many of the newest games, for each user name and for all files together [default: 100 for a name]
    #[arg(long, value_name = "N", value_parser = parse_max)]
    max: Option<NonZeroU32>,

    /// Only the games from a day on, such as 2026-03-01, or of the last time, such as 30d
    #[arg(long, value_name = "WHEN", value_parser = parse_since)]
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

#[derive(Clone, Copy)]
enum Since {
    /// From 1970.
    Day(Duration),
    Ago(Duration),
}

/// The arguments of a run, in order.
pub(super) struct Sources(pub(super) Vec<Origin>);

pub(super) enum Origin {
    File(PathBuf),
    Site(Source),
}

impl Sources {
    pub(super) fn read(arguments: &[PathBuf], flags: &SiteFlags) -> Result<Sources, Misconfigured> {
        let mut origins = Vec::new();
        for argument in arguments {
            origins.push(match flags.source_named(argument) {
                None => Origin::File(argument.clone()),
                Some(source) => Origin::Site(source?),
            });
        }
        let sources = Sources(origins);
        if sources.players().is_empty()
            && sources.files().is_empty()
            && !flags.describe_filter().is_empty()
        {
            tracing::warn!("--max, --since and --speed do not apply to the address of a game");
        }
        Ok(sources)
    }

    pub(super) fn sites(&self) -> impl Iterator<Item = &Source> {
        self.0.iter().filter_map(|origin| {
            if let Origin::Site(source) = origin { Some(source) } else { None }
        })
    }

    pub(super) fn files(&self) -> Vec<PathBuf> {
        let path = |origin: &Origin| {
            if let Origin::File(path) = origin { Some(path.clone()) } else { None }
        };
        self.0.iter().filter_map(path).collect()
    }

    /// The user names, each once.
    pub(super) fn players(&self) -> Vec<String> {
        let mut names = Vec::<String>::new();
        for name in self.sites().filter_map(Source::player) {
            if !names.iter().any(|known| known.eq_ignore_ascii_case(name)) {
                names.push(name.into());
            }
        }
        names
    }
}

impl SiteFlags {
    /// A file that exists is a file, whatever its name.
    fn source_named(&self, argument: &Path) -> Option<Result<Source, Misconfigured>> {
        let text = argument.to_str().filter(|_| !argument.exists())?;
        let source = Source::parse(text, &self.lichess.to_string())?;
        Some(source.map_err(|cause| Misconfigured(format!("{text}: {cause}"))))
    }

    /// `begun` is when the run began, from 1970.
    pub(super) fn filter(&self, begun: Duration) -> Filter {
        let mut filter = Filter::default();
        filter.max = self.max.unwrap_or(filter.max);
        filter.since = self.since.map(|since| match since {
            Since::Day(start) => start,
            Since::Ago(time) => begun.saturating_sub(time),
        });
        filter.speeds.clone_from(&self.speed);
        filter
    }

    /// The same for files, which have no `--max` unless it is given.
    pub(super) fn selection(&self, begun: Duration) -> Selection {
        let Filter { since, speeds, .. } = self.filter(begun);
        Selection::new(since, speeds, self.max.map(|max| max.get() as usize))
    }

    /// The flags that choose games, as they could be typed.
    pub(super) fn describe_filter(&self) -> Vec<String> {
        let since = self.since.map(|since| match since {
            Since::Day(start) => {
                humantime::format_rfc3339(UNIX_EPOCH + start).to_string()[..10].into()
            }
            Since::Ago(time) => format!("{}s", time.as_secs()),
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

fn parse_since(text: &str) -> Result<Since> {
    const EXPECTED: &str =
        "expected a day such as 2026-03-01, a month or a year, or a time such as 30d";
    if text.contains(char::is_alphabetic) {
        // In other flags `m` means minutes, and here it would be meant as months.
        ensure!(!text.trim_end().ends_with('m'), "expected months or min, in place of m");
        return Ok(Since::Ago(humantime::parse_duration(text.trim()).ok().context(EXPECTED)?));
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
    Ok(Since::Day(start.ok().context(EXPECTED)?.duration_since(UNIX_EPOCH)?))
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
