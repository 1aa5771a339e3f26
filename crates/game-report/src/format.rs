//! The ways to write reports.

use std::{error::Error, fmt, path::Path};

use crate::{Report, json, pgn, text};

/// A file is the format's [`preamble`](Format::preamble), and then any number of reports. It is
/// whole after each of them.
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

const PAGE: &str = concat!(
    include_str!("page/head.html"),
    "<style>\n",
    include_str!("page/style.css"),
    "</style>\n<script type=\"module\">\n",
    include_str!("page/board.js"),
    include_str!("page/report.js"),
    "</script>\n",
    include_str!("page/body.html"),
);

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

    /// The format for a file of this name, by its extension. Without a file it is text.
    pub fn for_file(path: Option<&Path>) -> Result<Format, UnknownExtension> {
        let extension =
            path.and_then(Path::extension).unwrap_or_default().to_string_lossy().to_lowercase();
        Format::from_extension(&extension).ok_or(UnknownExtension(extension))
    }

    /// What comes before the first report.
    pub fn preamble(self) -> &'static str {
        if self == Format::Html { PAGE } else { "" }
    }

    /// One report.
    pub fn write(self, report: &Report) -> String {
        match self {
            Format::Text => text::write(report),
            Format::Pgn => format!("{}\n", pgn::annotated(report)),
            Format::Json => json::write(report) + "\n",
            // Every `<` is escaped, so that no text can end its element. The `noscript` part is for
            // previews that run no script.
            Format::Html => format!(
                "<script type=\"application/json\" class=\"game\">{}</script>\n<noscript><pre>{}</pre></noscript>\n",
                json::write(report).replace('<', "\\u003c"),
                text::write(report).replace('&', "&amp;").replace('<', "&lt;"),
            ),
        }
    }
}
