//! Why a move is bad, as a page shows it.

use chess_core::Square;
use game_review::Subject;
use serde::Serialize;

#[derive(Clone, Debug, Serialize)]
pub(crate) struct Reason {
    sentence: String,
    line: &'static str,
    men: Vec<Vec<String>>,
}

impl From<game_review::Reason> for Reason {
    fn from(reason: game_review::Reason) -> Reason {
        let names = |men: &Vec<Square>| men.iter().map(Square::to_string).collect();
        Reason {
            // A move stays on the line of its number.
            sentence: reason.sentence.replace(". ", ".\u{a0}"),
            line: if reason.subject == Subject::Reply { "reply" } else { "better" },
            men: reason.men.iter().map(names).collect(),
        }
    }
}
