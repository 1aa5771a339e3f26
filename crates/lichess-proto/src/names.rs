//! Text that ends up in paths and headers, and is therefore checked.

use serde::Deserialize;
use std::{fmt, str::FromStr};

const MAX_SECRET_LEN: usize = 1024;
const MAX_ID_LEN: usize = 128;

/// A token or another secret. It has no `Display`, and its `Debug` hides it.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Secret(String);

/// A text cannot be a [`Secret`]. The error does not repeat it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("expected 1 to {MAX_SECRET_LEN} printable ASCII characters without spaces")]
#[non_exhaustive]
pub struct UnusableSecret;

impl Secret {
    /// The secret itself.
    pub fn reveal(&self) -> &str {
        &self.0
    }
}

impl FromStr for Secret {
    type Err = UnusableSecret;

    /// White space around it is dropped.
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

/// The server's name for something. It can stand in a path as it is.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Deserialize)]
#[serde(try_from = "String")]
pub struct Id(String);

impl Id {
    /// The name as text.
    pub fn as_str(&self) -> &str {
        &self.0
    }
}

/// A text cannot be an [`Id`].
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
