//! Reading a reply.

use std::time::Duration;

use serde::de::DeserializeOwned;
use uci_filter::Text;

use crate::Secret;

/// How long Lichess wants silence after a 429.
pub const RATE_LIMIT_PAUSE: Duration = Duration::from_secs(60);
const REASON_CHARS: usize = 200;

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
    /// Any other 3xx or 4xx: asking again will not help.
    #[error("{0}")]
    Rejected(String),
    /// Anything that may pass: no connection, a 5xx, a reply that makes no sense.
    #[error("{0}")]
    Trouble(String),
}

impl ApiError {
    /// One word for its kind, as for a metric: `token`, `rate_limit`, `refused` or `trouble`.
    pub fn label(&self) -> &'static str {
        match self {
            ApiError::Token(_) => "token",
            ApiError::RateLimited => "rate_limit",
            ApiError::Rejected(_) => "refused",
            ApiError::Trouble(_) => "trouble",
        }
    }
}

/// Checks a reply's status. No error repeats any of `secrets`.
pub fn check_reply(status: u16, body: &[u8], secrets: &[&Secret]) -> Result<(), ApiError> {
    let stated = || {
        let json: serde_json::Value = serde_json::from_slice(body).unwrap_or_default();
        reason(status, json["error"].as_str().unwrap_or(&String::from_utf8_lossy(body)), secrets)
    };
    match status {
        200..300 => Ok(()),
        401 | 403 => Err(ApiError::Token(stated())),
        429 => Err(ApiError::RateLimited),
        300..500 if status != 408 => Err(ApiError::Rejected(stated())),
        _ => Err(ApiError::Trouble(stated())),
    }
}

/// Checks a reply and reads its JSON, in which an empty body counts as `null`.
pub fn read_reply<T: DeserializeOwned>(
    status: u16,
    body: &[u8],
    secrets: &[&Secret],
) -> Result<T, ApiError> {
    check_reply(status, body, secrets)?;
    serde_json::from_slice(if body.trim_ascii().is_empty() { b"null" } else { body }).map_err(
        |cause| {
            ApiError::Trouble(reason(status, &format!("an unexpected reply: {cause}"), secrets))
        },
    )
}

fn reason(status: u16, words: &str, secrets: &[&Secret]) -> String {
    let words = secrets
        .iter()
        .fold(words.to_owned(), |words, secret| words.replace(secret.reveal(), "[hidden]"));
    let words: String = Text::lossy(&words).chars().take(REASON_CHARS).collect();
    let is_telling = !words.is_empty() && !words.starts_with('<');
    if is_telling { format!("HTTP {status}: {words}") } else { format!("HTTP {status}") }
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
        assert_eq!(read(204, ""), Ok(None));
        assert_eq!(
            read(401, r#"{"error":"No\ntoken lip_abc"}"#),
            Err(ApiError::Token("HTTP 401: No token [hidden]".into()))
        );
        assert_eq!(read(404, "<html>"), Err(ApiError::Rejected("HTTP 404".into())));
        assert_eq!(read(429, ""), Err(ApiError::RateLimited));
        for (status, body) in [(502, ""), (200, "<html>"), (200, r#""../up""#)] {
            assert!(matches!(read(status, body), Err(ApiError::Trouble(_))));
        }
    }
}
