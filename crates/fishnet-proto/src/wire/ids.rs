//! Job ids and keys. Both are checked, because they are put into URLs and headers.

use std::{fmt, str::FromStr};

/// Real keys and ids have 8 characters.
const MAX_LEN: usize = 128;

fn is_url_safe(text: &str) -> bool {
    (1..=MAX_LEN).contains(&text.len())
        && text.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"-_.~".contains(&byte))
        && text.bytes().any(|byte| byte != b'.')
}

/// The id of a job or a game at the server.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct WorkId(String);

impl WorkId {
    /// Returns `None` unless the text can be a segment of a URL without escaping.
    pub fn new(text: &str) -> Option<WorkId> {
        is_url_safe(text).then(|| WorkId(text.to_owned()))
    }

    /// The id as text.
    pub fn as_str(&self) -> &str {
        &self.0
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

/// A text is not a valid [`Key`]. The message does not contain the text.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("a key is 1 to {MAX_LEN} letters and digits")]
#[non_exhaustive]
pub struct InvalidKey;

impl Key {
    /// The key as text. Never log it.
    pub fn reveal(&self) -> &str {
        &self.0
    }

    /// Replaces the key in `text`, so that a server's message can be logged.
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
