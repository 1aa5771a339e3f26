//! The ways to write reports.

use std::{error::Error, ffi::OsStr, fmt, str::FromStr};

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

impl FromStr for Format {
    type Err = UnknownExtension;

    /// Reads a format's name or one of its extensions, in any letter case.
    fn from_str(text: &str) -> Result<Format, UnknownExtension> {
        match text.to_lowercase().as_str() {
            "" | "txt" | "text" => Ok(Format::Text),
            "pgn" => Ok(Format::Pgn),
            "json" | "jsonl" | "ndjson" => Ok(Format::Json),
            "html" | "htm" => Ok(Format::Html),
            unknown => Err(UnknownExtension(unknown.into())),
        }
    }
}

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

    /// The same as [`parse`](str::parse).
    #[deprecated(note = "parse the text, or use `for_extension` for a path")]
    pub fn from_extension(extension: &str) -> Option<Format> {
        extension.parse().ok()
    }

    /// The format of a file with this extension. Without one it is text.
    pub fn for_extension(extension: Option<&OsStr>) -> Result<Format, UnknownExtension> {
        extension.unwrap_or_default().to_string_lossy().parse()
    }

    /// What comes before the first report.
    pub fn preamble(self) -> &'static str {
        if self == Format::Html { &page::PREAMBLE } else { "" }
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
