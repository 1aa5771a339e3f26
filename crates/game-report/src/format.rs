//! The ways to write reports.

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
