//! The ways to write reports.

use std::{error::Error, ffi::OsStr, fmt};

use crate::{PageVersion, Report, json, page, pgn, review::Review, text};

/// A file is the format's [`preamble`](Format::preamble), and then any number of reports. It is
/// whole after each of them, and may end with an [`epilogue`](Format::epilogue).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// A table, a graph and the key moments.
    Text,
    /// The game with evaluations, glyphs and the better lines.
    Pgn,
    /// One game a line.
    Json,
    /// A page that needs no other file.
    Html,
}

/// No [`Format`] has the extension of a file's name.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct UnknownExtension(String);

impl fmt::Display for UnknownExtension {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "no format ends in .{}; use .txt, .pgn, .json or .html", self.0)
    }
}

impl Error for UnknownExtension {}

impl Format {
    /// Every format.
    pub const ALL: &[Format] = &[Format::Text, Format::Pgn, Format::Json, Format::Html];

    /// `text`, `pgn`, `json` or `html`.
    pub fn name(self) -> &'static str {
        match self {
            Format::Text => "text",
            Format::Pgn => "pgn",
            Format::Json => "json",
            Format::Html => "html",
        }
    }

    /// The format of a file with this extension, in any letter case. Each format's name is one, and
    /// a file without an extension holds text.
    pub fn from_extension(extension: &str) -> Option<Format> {
        match extension.to_lowercase().as_str() {
            "" | "txt" | "text" => Some(Format::Text),
            "pgn" => Some(Format::Pgn),
            "json" | "jsonl" | "ndjson" => Some(Format::Json),
            "html" | "htm" => Some(Format::Html),
            _ => None,
        }
    }

    /// Like [`from_extension`](Format::from_extension), for what a path gives. Without one it is text.
    pub fn for_extension(extension: Option<&OsStr>) -> Result<Format, UnknownExtension> {
        let extension = extension.unwrap_or_default().to_string_lossy().to_lowercase();
        Format::from_extension(&extension).ok_or(UnknownExtension(extension))
    }

    /// What comes before the first report.
    pub fn preamble(self) -> &'static str {
        if self == Format::Html { page::PREAMBLE } else { "" }
    }

    /// One report.
    pub fn write(self, report: &Report) -> String {
        match self {
            Format::Text => text::write(report),
            Format::Pgn => format!("{}\n", pgn::annotated(report)),
            Format::Json => json::write(report) + "\n",
            Format::Html => PageVersion::CURRENT.write(report),
        }
    }

    /// What comes after the last report, to sum up one player's games. Only text and the page have that.
    pub fn epilogue(self, review: &Review) -> String {
        match self {
            Format::Text => review.to_string(),
            Format::Html => page::write_review(review),
            Format::Pgn | Format::Json => String::new(),
        }
    }
}
