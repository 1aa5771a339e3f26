//! One player over many games.
//!
//! Give each report's [`Digest`] to a [`Reviewer`], in the order of the output. Its [`Review`] goes
//! at the end of that, as the [`epilogue`](crate::Format::epilogue).

mod copies;
mod digest;
mod facts;
mod findings;
mod groups;
mod name;
mod player;
mod reviewer;
mod text;

use chess_core::Variant;
pub use digest::Digest;
use facts::Fact;
use findings::Finding;
use groups::{Chances, Group, PlayedGame};
pub use name::Name;
use player::LeftOut;
pub use reviewer::{MAX_EXERCISES, NearMiss, NoPlayer, Reviewer};
use serde::Serialize;

/// How one player has done. It displays as text for a terminal.
#[derive(Clone, Debug, Serialize)]
pub struct Review {
    player: String,
    /// The variants of the games that count, by their names in Lichess's API.
    variants: Vec<&'static str>,
    left_out: LeftOut,
    /// A figure from fewer games leads to no finding.
    min_games: usize,
    total: Group,
    findings: Vec<Finding>,
    facts: Vec<Fact>,
    over_time: Vec<Group>,
    by_color: Vec<Group>,
    by_phase: Vec<Group>,
    by_opening: Vec<Group>,
    by_clock: Vec<Group>,
    /// The games with a winning position, and those of them that were not won.
    winning: Chances,
    /// The games with a losing position, and those of them that were not lost.
    losing: Chances,
    games: Vec<PlayedGame>,
}

impl Review {
    fn new(
        player: String,
        variants: &[Variant],
        games: &[PlayedGame],
        left_out: LeftOut,
    ) -> Review {
        let mut review = Review {
            player,
            variants: variants.iter().map(|variant| variant.key()).collect(),
            left_out,
            min_games: findings::MIN_GAMES,
            total: Group::of_games("All games".into(), games),
            findings: Vec::new(),
            facts: Vec::new(),
            over_time: groups::over_time(games),
            by_color: groups::by_color(games),
            by_phase: groups::by_phase(games),
            by_opening: groups::by_opening(games),
            by_clock: groups::by_clock(games),
            winning: Chances::to_win(games),
            losing: Chances::to_lose(games),
            games: games.to_vec(),
        };
        review.findings = findings::most_important(&review);
        review.facts = facts::of(&review, variants);
        review
    }

    /// The review as one line of JSON.
    pub fn to_json(&self) -> String {
        // It fails only for keys that are not strings.
        saved_text::printable_json(&serde_json::to_string(self).unwrap_or_default()) + "\n"
    }
}
