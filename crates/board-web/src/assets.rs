//! The script and the style sheet of each page.

/// What a page puts into its `script` and `style` elements. Neither loads anything else.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Assets {
    /// For a `script` element of the type `module`.
    pub script: &'static str,
    /// For a `style` element.
    pub style: &'static str,
}

macro_rules! assets {
    ($script:literal, $($style:literal),+) => {
        Assets {
            script: include_str!(concat!(env!("OUT_DIR"), "/", $script)),
            style: concat!($(include_str!(concat!("../web/", $style))),+),
        }
    };
}

/// The board alone. The script defines the class `Board`, which draws in an `svg` element and takes
/// moves by drag, click or keyboard.
pub const BOARD: Assets = assets!("board.js", "board/board.css");

/// The screens of a report. They read each [`StoredGame`](crate::StoredGame) from a `script` element
/// of the class `game`, and any [`StoredReview`](crate::StoredReview) from one of the class `review`.
pub const REPORT: Assets = assets!(
    "report.js",
    "common/page.css",
    "board/board.css",
    "analysis/analysis.css",
    "report/report.css",
    "report/game/game.css",
    "report/openings/openings.css",
    "report/practice/practice.css",
    "report/summary/positions.css",
    "report/summary/summary.css",
    "report/table/table.css"
);

/// The analysis board of `uci-provider`, which asks its server for the [`rules`](crate::rules).
pub const PROVIDER: Assets = assets!(
    "provider.js",
    "common/page.css",
    "board/board.css",
    "analysis/analysis.css",
    "engine/engine.css",
    "provider/provider.css"
);

/// The same screens as a live app, which asks its server for the data of `web/app.d.ts`.
pub const APP: Assets = assets!(
    "app.js",
    "common/page.css",
    "board/board.css",
    "analysis/analysis.css",
    "engine/engine.css",
    "report/report.css",
    "report/game/game.css",
    "report/openings/openings.css",
    "report/practice/practice.css",
    "report/summary/positions.css",
    "report/summary/summary.css",
    "report/table/table.css",
    "app/app.css"
);
