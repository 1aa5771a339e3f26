//! One player over many games.

mod chance;
mod copies;
mod digest;
mod facts;
mod fault;
mod findings;
mod groups;
mod name;
mod narrowing;
mod opening_tree;
mod own_games;
mod played_game;
mod ratings;
mod repeated;
mod reviewer;
mod scores;
mod text;
mod themes;
mod topics;
mod worst_exercises;

use chess_core::{Color, Variant};
pub use digest::{Digest, GameResult};
pub use facts::Fact;
pub use findings::Finding;
pub use groups::{Chances, Group, OpponentsMoves};
pub use name::Name;
pub use narrowing::{Narrowing, Period};
use opening_tree::Openings;
pub use opening_tree::{Branch, OpeningPosition, OpeningTree};
pub use own_games::{LeftOut, OwnGame};
pub use played_game::PlayedGame;
pub use ratings::{RatingLine, RatingPoint};
pub use repeated::Repeated;
pub use reviewer::{MAX_EXERCISES, NearMiss, NoPlayer, Reviewer};
use serde::{Serialize, Serializer};
pub use themes::{Spot, ThemeCount, Totals};

/// How one player has done. It displays as text for a terminal.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Review {
    /// The player's name, or several with `and` between them.
    pub player: String,
    /// The variants of the games that count.
    #[serde(serialize_with = "variant_keys")]
    pub variants: Vec<Variant>,
    /// The games that do not count.
    pub left_out: LeftOut,
    /// The games whose deep analysis is still to come. They lead to no finding.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub waiting: Vec<usize>,
    /// A figure from fewer games leads to no finding.
    pub min_games: usize,
    /// All games that count.
    pub total: Group,
    /// The names of the three kinds in `by_theme` that have cost the most.
    pub work_on: Vec<String>,
    /// The mistakes of each kind, the costliest kind first.
    pub by_theme: Vec<ThemeCount>,
    /// What stands out, the most important first.
    pub findings: Vec<Finding>,
    /// What plain counting shows.
    pub facts: Vec<Fact>,
    /// Runs of games of about equal length, the earliest first.
    pub over_time: Vec<Group>,
    /// The games with each colour.
    pub by_color: Vec<Group>,
    /// The moves in each phase.
    pub by_phase: Vec<Group>,
    /// The games in each family of openings with each colour, the most played first.
    pub by_opening: Vec<Group>,
    /// The moves by the share of the time that was left.
    pub by_clock: Vec<Group>,
    /// The games with a winning position, and those of them that were not won.
    pub winning: Chances,
    /// The games with a losing position, and those of them that were not lost.
    pub losing: Chances,
    /// The rating over time, for each speed.
    pub ratings: Vec<RatingLine>,
    /// The opening mistakes of several games, the costliest first.
    pub repeated: Vec<Repeated>,
    /// One for each colour that has a game from the usual first position.
    pub opening_trees: Vec<OpeningTree>,
    /// Each game that counts. Everything else names a game by its `number`.
    pub games: Vec<PlayedGame>,
}

fn variant_keys<S: Serializer>(variants: &[Variant], json: S) -> Result<S::Ok, S::Error> {
    json.collect_seq(variants.iter().map(|variant| variant.key()))
}

impl Review {
    fn new(
        player: String,
        variants: &[Variant],
        all_games: Vec<PlayedGame>,
        left_out: LeftOut,
    ) -> Review {
        let games = &all_games[..];
        let openings = Color::ALL.map(|color| Openings::new(games, color));
        let repeated = repeated::in_openings(&openings);
        let by_theme = themes::by_theme(games, &repeated);
        let mut review = Review {
            player,
            variants: variants.to_vec(),
            left_out,
            waiting: games
                .iter()
                .filter(|game| game.details.is_quick)
                .map(|game| game.number)
                .collect(),
            min_games: findings::MIN_GAMES,
            total: Group::of_games("All games".into(), games),
            work_on: themes::work_on(&by_theme),
            by_theme,
            findings: Vec::new(),
            facts: Vec::new(),
            over_time: groups::over_time(games),
            by_color: groups::by_color(games),
            by_phase: groups::by_phase(games),
            by_opening: groups::by_opening(games),
            by_clock: groups::by_clock(games),
            winning: Chances::to_win(games),
            losing: Chances::to_lose(games),
            ratings: ratings::lines(games),
            repeated,
            opening_trees: openings.iter().filter_map(Openings::tree).collect(),
            games: all_games,
        };
        review.findings = findings::most_important(&review.games);
        review.facts = facts::of(&review);
        review
    }

    /// The games, with the one that was played last first. Those without a date come at the end.
    pub fn latest_games(&self) -> impl Iterator<Item = &PlayedGame> {
        let undated = self.games.iter().filter(|game| game.date.is_none());
        undated.chain(played_game::by_date(&self.games)).rev()
    }

    /// The review as one line of JSON.
    pub fn to_json(&self) -> String {
        // It fails only for keys that are not strings.
        saved_text::printable_json(&serde_json::to_string(self).unwrap_or_default()) + "\n"
    }
}
