//! Values that are written the same way in flags, files and variables.

use std::time::Duration;

use anyhow::{Context, Result};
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_backlog_is_a_word_or_a_time() {
        let seconds = ["Short", " long", "2m"].map(|text| parse_backlog(text).unwrap().as_secs());
        assert_eq!(seconds, [30, 3600, 120]);
    }
}
