//! Values that are written alike in flags, files and variables.

use std::{num::NonZeroUsize, str::FromStr, thread, time::Duration};

use anyhow::{Context, Result, bail};
use service::parse_duration;

pub(crate) fn parse_backlog(text: &str) -> Result<Duration> {
    match text.trim().to_ascii_lowercase().as_str() {
        "short" => Ok(Duration::from_secs(30)),
        "long" => Ok(Duration::from_secs(3600)),
        time => {
            parse_duration(time).ok().context("expected short, long, or a time such as 90s or 2h")
        }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) enum Cores {
    /// All but one.
    #[default]
    Auto,
    All,
    Count(NonZeroUsize),
}

impl Cores {
    pub(crate) fn available() -> NonZeroUsize {
        thread::available_parallelism().unwrap_or(NonZeroUsize::MIN)
    }

    pub(crate) fn of(self, available: NonZeroUsize) -> NonZeroUsize {
        match self {
            Cores::Auto => NonZeroUsize::new(available.get() - 1).unwrap_or(available),
            Cores::All => available,
            Cores::Count(count) => count.min(available),
        }
    }
}

impl FromStr for Cores {
    type Err = anyhow::Error;

    fn from_str(text: &str) -> Result<Cores> {
        match text.trim().to_ascii_lowercase().as_str() {
            "auto" => Ok(Cores::Auto),
            "all" | "max" => Ok(Cores::All),
            count => count
                .parse()
                .map(Cores::Count)
                .ok()
                .context("expected auto, all, or a number from 1"),
        }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) enum CpuPriority {
    #[default]
    Min,
    Unchanged,
}

impl FromStr for CpuPriority {
    type Err = anyhow::Error;

    fn from_str(text: &str) -> Result<CpuPriority> {
        match text.trim().to_ascii_lowercase().as_str() {
            "min" => Ok(CpuPriority::Min),
            "unchanged" => Ok(CpuPriority::Unchanged),
            _ => bail!("expected min or unchanged"),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn backlogs() {
        let seconds = ["Short", " long", "2m"].map(|text| parse_backlog(text).unwrap().as_secs());
        assert_eq!(seconds, [30, 3600, 120]);
    }

    #[test]
    fn cores_never_exceed_the_machine_nor_fall_to_zero() {
        let of = |text: &str, available: usize| {
            text.parse::<Cores>().unwrap().of(available.try_into().unwrap()).get()
        };
        assert_eq!(
            [of("Auto", 8), of("auto", 1), of("max", 8), of("3", 8), of("99", 8)],
            [7, 1, 8, 3, 8]
        );
        assert!("0".parse::<Cores>().is_err());
    }
}
