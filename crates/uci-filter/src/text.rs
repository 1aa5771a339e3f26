//! Free text that cannot start a second command.

use std::{fmt, ops::Deref};

/// Text without control characters, so that it stays inside its line.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Text(String);

impl Text {
    /// Trims `text`, and turns each control character into a space.
    pub fn lossy(text: &str) -> Text {
        Text(text.replace(char::is_control, " ").trim().to_owned())
    }
}

impl Deref for Text {
    type Target = str;

    fn deref(&self) -> &str {
        &self.0
    }
}

impl fmt::Display for Text {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self)
    }
}
