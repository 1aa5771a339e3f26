//! The page: its fixed start, and the data that follows for each game.

mod version;
mod version_2;

use std::sync::LazyLock;

use board_web::{REPORT, StoredReview};
use game_review::Review;
pub use version::{PageVersion, stored_game};

pub(crate) static PREAMBLE: LazyLock<String> = LazyLock::new(|| {
    let (head, style, script) = (include_str!("head.html"), REPORT.style, REPORT.script);
    format!("{head}<style>\n{style}</style>\n<script type=\"module\">\n{script}</script>\n<body>\n")
});

pub(crate) fn write_review(review: &Review) -> String {
    // It fails only for keys that are not strings.
    let json = serde_json::to_string(&StoredReview::new(review)).unwrap_or_default();
    embed("review", &json, &review.to_string())
}

/// Every `<` is escaped, so that no text can end its element. `preview` is for viewers that run no script.
fn embed(class: &str, json: &str, preview: &str) -> String {
    format!(
        "<script type=\"application/json\" class=\"{class}\">{}</script>\n<noscript><pre>{}</pre></noscript>\n",
        saved_text::printable_json(json).replace('<', "\\u003c"),
        preview.replace('&', "&amp;").replace('<', "&lt;"),
    )
}
