//! The forms of a page's data.

use board_web::StoredGame;
use game_review::Report;

use super::{embed, version_2};
use crate::{json, pgn, text};

/// The form in which a page has its games.
///
/// A page begins with its script, which reads only one form. So games that are added to a page of
/// an earlier release must be written in that release's form.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum PageVersion {
    /// That of release 0.1.
    V1 = 1,
    /// That of release 0.2.
    V2 = 2,
    /// From this one on, each game states its version.
    V3 = 3,
}

impl PageVersion {
    /// The one that [`Format::Html`](crate::Format::Html) writes.
    pub const CURRENT: PageVersion = PageVersion::V3;

    /// `None` for the number of a later release.
    pub fn from_number(number: u32) -> Option<PageVersion> {
        let all = [PageVersion::V1, PageVersion::V2, PageVersion::V3];
        all.into_iter().find(|version| version.number() == number)
    }

    /// The number to store beside an unfinished page.
    pub fn number(self) -> u32 {
        self as u32
    }

    /// One report, for a page of this version.
    pub fn write(self, report: &Report) -> String {
        let data = match self {
            PageVersion::V1 => json::write(report),
            PageVersion::V2 => version_2::of_game(report).to_string(),
            PageVersion::V3 => {
                let game = stored_game(report);
                // It fails only for keys that are not strings.
                serde_json::to_string(&game).unwrap_or_default()
            }
        };
        embed("game", &data, &text::write_briefly(report))
    }
}

/// A report as the data of a page, with the game's own comments and variations.
pub fn stored_game(report: &Report) -> StoredGame {
    StoredGame::new(report, &pgn::own_annotations(report.game()))
}
