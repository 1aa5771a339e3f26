//! The names of encodings.

use std::{fmt, str::FromStr};

use encoding_rs::WINDOWS_1252;

/// A text encoding. It parses from the names that browsers know, such as `windows-1251`, `cp1251`,
/// `koi8-r` or `latin2`, and displays as its standard name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Encoding(pub(crate) &'static encoding_rs::Encoding);

/// A text is not the name of an [`Encoding`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct UnknownEncoding;

impl Encoding {
    /// The encoding that is assumed for bytes that are not UTF-8, unless there is a better guess.
    pub const WINDOWS_1252: Encoding = Encoding(WINDOWS_1252);
}

impl FromStr for Encoding {
    type Err = UnknownEncoding;

    fn from_str(name: &str) -> Result<Encoding, UnknownEncoding> {
        let name = name.trim().to_ascii_lowercase();
        let code_page = name.trim_start_matches(|c: char| !c.is_ascii_digit());
        let spellings =
            [name.clone(), name.replace(['-', '_', ' '], ""), format!("windows-{code_page}")];
        let known =
            |label: &String| encoding_rs::Encoding::for_label_no_replacement(label.as_bytes());
        spellings.iter().find_map(known).map(Encoding).ok_or(UnknownEncoding)
    }
}

impl fmt::Display for Encoding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.0.name())
    }
}

impl fmt::Display for UnknownEncoding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("expected an encoding such as utf-8, windows-1251, koi8-r or iso-8859-2")
    }
}

impl std::error::Error for UnknownEncoding {}
