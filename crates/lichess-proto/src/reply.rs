//! Turns an HTTP status and body into a value or an error.

use std::{fmt::Display, time::Duration};

use serde::de::DeserializeOwned;
use uci_filter::Text;

use crate::Secret;

/// How long to send nothing after Lichess has answered 429.
pub const RATE_LIMIT_PAUSE: Duration = Duration::from_secs(60);
const MAX_REASON_CHARS: usize = 200;
const REQUEST_TIMEOUT_STATUS: u16 = 408;

/// Why a request did not succeed. The text is the server's reason.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ApiError {
    /// 401 or 403: the token is unknown, or lacks a scope.
    #[error("{0}")]
    Token(String),
    /// 429. Wait for [`RATE_LIMIT_PAUSE`].
    #[error("HTTP 429, too many requests")]
    RateLimited,
    /// 429, because the account already has a request of this kind open, such as a seek. Other
    /// accounts are not affected. Only [`board::check_reply`](crate::board::check_reply) tells this
    /// from [`ApiError::RateLimited`].
    #[error("HTTP 429, the account already has such a request open")]
    TooManyAtOnce,
    /// Any other 3xx or 4xx, except 408. The same request would be rejected again.
    #[error("{0}")]
    Rejected(String),
    /// The server is unavailable: no connection, a timeout, a 5xx, or a reply that cannot be read.
    /// The same request may work later. See [`ApiError::unavailable`] and
    /// [`ApiError::is_unavailable`].
    #[error("{0}")]
    Trouble(String),
}

impl ApiError {
    /// Makes an [`ApiError::Trouble`], for a request that got no usable reply.
    pub fn unavailable(cause: impl Display) -> ApiError {
        ApiError::Trouble(cause.to_string())
    }

    /// Whether this is an [`ApiError::Trouble`]: the request got no usable reply.
    pub fn is_unavailable(&self) -> bool {
        matches!(self, ApiError::Trouble(_))
    }

    /// Whether this is a 429 of either kind.
    pub fn is_rate_limit(&self) -> bool {
        matches!(self, ApiError::RateLimited | ApiError::TooManyAtOnce)
    }

    /// The kind of error as a label for a metric: `token`, `rate_limit`, `refused` or `trouble`.
    pub fn label(&self) -> &'static str {
        match self {
            ApiError::Token(_) => "token",
            ApiError::RateLimited | ApiError::TooManyAtOnce => "rate_limit",
            ApiError::Rejected(_) => "refused",
            ApiError::Trouble(_) => "trouble",
        }
    }
}

/// Returns an error unless the status is 2xx. The error's text never contains any of `secrets`.
pub fn check_reply(status: u16, body: &[u8], secrets: &[&Secret]) -> Result<(), ApiError> {
    let reason = || error_text(status, &reason_in_body(body), secrets);
    match status {
        200..300 => Ok(()),
        401 | 403 => Err(ApiError::Token(reason())),
        429 => Err(ApiError::RateLimited),
        300..500 if status != REQUEST_TIMEOUT_STATUS => Err(ApiError::Rejected(reason())),
        _ => Err(ApiError::unavailable(reason())),
    }
}

/// Checks a reply as [`check_reply`] does, and parses its JSON. An empty body counts as `null`.
pub fn read_reply<T: DeserializeOwned>(
    status: u16,
    body: &[u8],
    secrets: &[&Secret],
) -> Result<T, ApiError> {
    check_reply(status, body, secrets)?;
    let json = if body.trim_ascii().is_empty() { b"null" } else { body };
    serde_json::from_slice(json).map_err(|cause| {
        let reason = format!("an unexpected reply: {cause}");
        ApiError::unavailable(error_text(status, &reason, secrets))
    })
}

/// The `error` string of a JSON body, or else the whole body.
pub(crate) fn reason_in_body(body: &[u8]) -> String {
    let json: serde_json::Value = serde_json::from_slice(body).unwrap_or_default();
    match json["error"].as_str() {
        Some(reason) => reason.to_owned(),
        None => String::from_utf8_lossy(body).into_owned(),
    }
}

/// One short line that is safe to log.
fn error_text(status: u16, reason: &str, secrets: &[&Secret]) -> String {
    let mut reason = reason.to_owned();
    for secret in secrets {
        reason = reason.replace(secret.reveal(), "[hidden]");
    }
    let reason: String = Text::lossy(&reason).chars().take(MAX_REASON_CHARS).collect();
    let is_html = reason.starts_with('<');
    if reason.is_empty() || is_html {
        format!("HTTP {status}")
    } else {
        format!("HTTP {status}: {reason}")
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Id;

    #[test]
    fn errors_give_the_servers_reason_without_the_secret() {
        let token: Secret = " lip_abc\n".parse().unwrap();
        let read =
            |status, body: &str| read_reply::<Option<Id>>(status, body.as_bytes(), &[&token]);
        assert_eq!(
            read(401, r#"{"error":"No\ntoken lip_abc"}"#),
            Err(ApiError::Token("HTTP 401: No token [hidden]".into()))
        );
        assert_eq!(read(404, "<html>"), Err(ApiError::Rejected("HTTP 404".into())));
    }

    #[test]
    fn an_empty_body_counts_as_null() {
        assert_eq!(read_reply::<Option<Id>>(204, b" \n", &[]), Ok(None));
    }

    #[test]
    fn the_status_decides_the_kind_of_error() {
        for (statuses, label) in [
            ([401, 403], "token"),
            ([429, 429], "rate_limit"),
            ([300, 499], "refused"),
            ([408, 500], "trouble"),
        ] {
            for status in statuses {
                let error = check_reply(status, b"", &[]).unwrap_err();
                assert_eq!(error.label(), label, "{status}");
                assert_eq!(error.is_unavailable(), label == "trouble", "{status}");
            }
        }
    }

    #[test]
    fn a_success_that_cannot_be_parsed_means_that_the_server_is_unavailable() {
        for body in ["<html>", r#""../up""#] {
            assert!(read_reply::<Id>(200, body.as_bytes(), &[]).unwrap_err().is_unavailable());
        }
    }

    #[test]
    fn a_long_reason_is_cut_and_an_empty_one_is_left_out() {
        let text = |body: &str| check_reply(400, body.as_bytes(), &[]).unwrap_err().to_string();
        assert_eq!(text(&"é".repeat(201)), format!("HTTP 400: {}", "é".repeat(200)));
        assert_eq!(text(""), "HTTP 400");
    }
}
