//! Secrets and ids. Both are checked, because they are put into headers and paths.

use std::{fmt, str::FromStr};

use serde::Deserialize;

const MAX_SECRET_LEN: usize = 1024;
const MAX_ID_LEN: usize = 128;

/// A token or another secret. It has no `Display`, and its `Debug` hides it.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Secret(String);

/// The error for a text that is not a valid [`Secret`]. The error does not contain the text.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("expected 1 to {MAX_SECRET_LEN} printable ASCII characters without spaces")]
#[non_exhaustive]
pub struct UnusableSecret;

impl Secret {
    /// The bytes as hex digits.
    pub(crate) fn from_bytes(bytes: &[u8]) -> Secret {
        Secret(bytes.iter().map(|byte| format!("{byte:02x}")).collect())
    }

    /// The secret as text, for a request. Never log it.
    pub fn reveal(&self) -> &str {
        &self.0
    }
}

impl FromStr for Secret {
    type Err = UnusableSecret;

    /// Ignores white space around the secret.
    fn from_str(text: &str) -> Result<Secret, UnusableSecret> {
        let text = text.trim();
        let is_usable = (1..=MAX_SECRET_LEN).contains(&text.len())
            && text.bytes().all(|b| b.is_ascii_graphic());
        if is_usable { Ok(Secret(text.into())) } else { Err(UnusableSecret) }
    }
}

impl fmt::Debug for Secret {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Secret(hidden)")
    }
}

/// The id of a game, a challenge, an engine or a job. It is safe in a URL's path without escaping.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Deserialize)]
#[serde(try_from = "String")]
pub struct Id(String);

impl Id {
    /// The id as text.
    pub fn as_str(&self) -> &str {
        &self.0
    }
}

/// The error for a text that is not a valid [`Id`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("an id is made of letters, digits, - and _")]
#[non_exhaustive]
pub struct InvalidId;

impl TryFrom<String> for Id {
    type Error = InvalidId;

    fn try_from(text: String) -> Result<Id, InvalidId> {
        let is_safe = |byte: u8| byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'-');
        let is_usable = (1..=MAX_ID_LEN).contains(&text.len()) && text.bytes().all(is_safe);
        if is_usable { Ok(Id(text)) } else { Err(InvalidId) }
    }
}

impl fmt::Display for Id {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_secret_is_one_printable_word_that_debug_hides() {
        let secret: Secret = " lip_abc\n".parse().unwrap();
        assert_eq!(secret.reveal(), "lip_abc");
        assert_eq!(format!("{secret:?}"), "Secret(hidden)");
        assert!("x".repeat(1024).parse::<Secret>().is_ok());
        for text in ["", "a b", "a\r\nb", "é", &"x".repeat(1025)] {
            assert_eq!(text.parse::<Secret>(), Err(UnusableSecret), "{text:?}");
        }
    }

    #[test]
    fn an_id_has_only_characters_that_are_safe_in_a_path() {
        let id = |text: &str| Id::try_from(text.to_owned());
        assert_eq!(id("Ab3_-").unwrap().as_str(), "Ab3_-");
        assert_eq!(id("Ab3_-").unwrap().to_string(), "Ab3_-");
        assert!(id(&"x".repeat(128)).is_ok());
        for text in ["", "..", "a/b", "a?b", &"x".repeat(129)] {
            assert_eq!(id(text), Err(InvalidId), "{text:?}");
        }
    }
}
