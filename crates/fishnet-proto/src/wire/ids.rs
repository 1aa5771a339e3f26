//! Names that end up in URLs and headers, and are therefore checked.

use std::{fmt, str::FromStr};

/// Real keys and ids have 8.
const MAX_LEN: usize = 128;

fn is_url_safe(text: &str) -> bool {
    (1..=MAX_LEN).contains(&text.len())
        && text.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"-_.~".contains(&byte))
        && text.bytes().any(|byte| byte != b'.')
}

/// The server's name for a job.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct WorkId(String);

impl WorkId {
    /// `None` unless the text can stand in a URL as it is.
    pub fn new(text: &str) -> Option<WorkId> {
        is_url_safe(text).then(|| WorkId(text.to_owned()))
    }
}

impl fmt::Display for WorkId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.0)
    }
}

/// A worker's secret. It has no `Display`, and its `Debug` hides it.
#[derive(Clone, PartialEq, Eq)]
pub struct Key(String);

/// A text cannot be a [`Key`]. The error does not repeat it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("a key is 1 to {MAX_LEN} letters and digits")]
#[non_exhaustive]
pub struct InvalidKey;

impl Key {
    /// The secret itself.
    pub fn reveal(&self) -> &str {
        &self.0
    }

    /// `text` without the secret, for repeating what a server said.
    pub(crate) fn redact(&self, text: &str) -> String {
        text.replace(&self.0, "[key]")
    }
}

impl FromStr for Key {
    type Err = InvalidKey;

    fn from_str(text: &str) -> Result<Key, InvalidKey> {
        let text = text.trim();
        if is_url_safe(text) { Ok(Key(text.to_owned())) } else { Err(InvalidKey) }
    }
}

impl fmt::Debug for Key {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Key(hidden)")
    }
}
