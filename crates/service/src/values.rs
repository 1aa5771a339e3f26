//! Values as users write them, with errors that show the right form.

use std::{net::SocketAddr, str::FromStr, time::Duration};

const LONGEST_TIME: Duration = Duration::from_secs(365 * 86_400);

/// A text is not the value that was expected. It displays as a description of that value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct InvalidValue(pub(crate) &'static str);

/// `250ms`, `30s`, `5m`, `1h 30m` or `1d`. A bare number is seconds.
pub fn parse_duration(text: &str) -> Result<Duration, InvalidValue> {
    // The text is put in lower case, since humantime reads `M` as a month.
    let text = text.trim().to_ascii_lowercase();
    let unit = if text.parse::<f64>().is_ok() { "s" } else { "" };
    let time = humantime::parse_duration(&(text + unit)).ok();
    time.filter(|&time| time <= LONGEST_TIME)
        .ok_or(InvalidValue("expected a time such as 500ms, 30s, 5m, 2h or 1d, up to 365d"))
}

/// Like [`parse_duration`], but it refuses less than 100 ms.
pub fn parse_timeout(text: &str) -> Result<Duration, InvalidValue> {
    let time = parse_duration(text)?;
    if time < Duration::from_millis(100) {
        return Err(InvalidValue("expected at least 100ms"));
    }
    Ok(time)
}

/// `HOST:PORT`, whose host may be a name that is yet to be looked up.
pub fn parse_host_and_port(text: &str) -> Result<String, InvalidValue> {
    let text = text.trim();
    match text.rsplit_once(':') {
        Some((host, port)) if !host.is_empty() && port.parse::<u16>().is_ok() => Ok(text.into()),
        _ => Err(InvalidValue("expected a host and a port, as in localhost:PORT")),
    }
}

/// A `NonZero` integer.
pub fn parse_count<T: FromStr>(text: &str) -> Result<T, InvalidValue> {
    text.trim().parse().map_err(|_| InvalidValue("expected a whole number from 1"))
}

/// An address to listen on.
pub fn parse_address(text: &str) -> Result<SocketAddr, InvalidValue> {
    let numeric = text.trim().replacen("localhost:", "127.0.0.1:", 1);
    numeric
        .parse()
        .map_err(|_| InvalidValue("expected an address and a port, such as 127.0.0.1:9090"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_time_is_read_with_or_without_a_unit() {
        for (text, millis) in [
            ("250ms", 250),
            ("7", 7000),
            ("1.5", 1500),
            (" 2 M", 120_000),
            ("1d", 86_400_000),
            ("1m 5s", 65_000),
            ("0", 0),
        ] {
            assert_eq!(parse_duration(text), Ok(Duration::from_millis(millis)), "{text}");
        }
        for text in ["", "-1", "5 moves", "inf", "1e99", "366d"] {
            assert!(parse_duration(text).is_err(), "{text}");
        }
    }
}
