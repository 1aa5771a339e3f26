//! The page: its fixed start, and the data that follows for each game.

mod data;
mod version;

pub use version::PageVersion;

use crate::review::Review;

pub(crate) const BOARD_SCRIPT: &str = include_str!("board.js");
pub(crate) const BOARD_STYLE: &str = include_str!("board.css");

pub(crate) const PREAMBLE: &str = concat!(
    include_str!("head.html"),
    "<style>\n",
    include_str!("board.css"),
    include_str!("style.css"),
    "</style>\n<script type=\"module\">\n",
    include_str!("board.js"),
    include_str!("elements.js"),
    include_str!("games.js"),
    include_str!("game.js"),
    include_str!("table.js"),
    include_str!("summary.js"),
    include_str!("practice.js"),
    include_str!("routes.js"),
    "</script>\n",
    include_str!("body.html"),
);

pub(crate) fn write_review(review: &Review) -> String {
    embed("review", review.to_json().trim_end(), &review.to_string())
}

/// Every `<` is escaped, so that no text can end its element. `preview` is for viewers that run no script.
fn embed(class: &str, json: &str, preview: &str) -> String {
    format!(
        "<script type=\"application/json\" class=\"{class}\">{}</script>\n<noscript><pre>{}</pre></noscript>\n",
        saved_text::printable_json(json).replace('<', "\\u003c"),
        preview.replace('&', "&amp;").replace('<', "&lt;"),
    )
}
