//! Which of a player's games are wanted.

use std::{collections::BTreeSet, fmt, num::NonZeroU32, str::FromStr, time::Duration};

use chess_core::pgn::Game;

const DEFAULT_MAX: NonZeroU32 = NonZeroU32::MIN.saturating_add(99);

/// Which of a player's games are wanted. Times count from 1970.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Filter {
    /// The most games, with those in `known`. By default it is 100.
    pub max: NonZeroU32,
    /// Only the games from this time on.
    pub since: Option<Duration>,
    /// Only the games up to this time.
    pub until: Option<Duration>,
    /// Only the games of these speeds, unless it is empty.
    pub speeds: Vec<Speed>,
    /// The ids of games that an earlier download has given, and that are not given again.
    pub known: BTreeSet<String>,
    /// Whether the earlier download may have missed a month. Then a game in `known` counts toward
    /// `max` only when it comes again.
    pub fills_gaps: bool,
}

impl Default for Filter {
    fn default() -> Filter {
        Filter {
            max: DEFAULT_MAX,
            since: None,
            until: None,
            speeds: Vec::new(),
            known: BTreeSet::new(),
            fills_gaps: false,
        }
    }
}

/// A kind of time control. It displays as its name in lower case.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Speed {
    /// Only Lichess has it.
    UltraBullet,
    /// A minute or two.
    Bullet,
    /// About three to five minutes.
    Blitz,
    /// From about ten minutes on.
    Rapid,
    /// Only Lichess has it; at chess.com such games are rapid.
    Classical,
    /// chess.com calls it daily.
    Correspondence,
}

impl Speed {
    /// The speed of a game in which each side may expect `time`: the base time and 40 increments.
    /// A game from chess.com is put in that site's classes, and any other in those of Lichess.
    pub fn of(game: &Game, time: Option<Duration>) -> Option<Speed> {
        let site = game.tag("Site").unwrap_or_default().to_lowercase();
        if site.contains("lichess.org") && game.tag("TimeControl").map(str::trim) == Some("-") {
            return Some(Speed::Correspondence);
        }
        Some(match (time?.as_secs(), site.contains("chess.com")) {
            (86_400.., _) => Speed::Correspondence,
            (..30, false) => Speed::UltraBullet,
            (..180, _) => Speed::Bullet,
            (..480, false) | (..600, true) => Speed::Blitz,
            (..1500, false) | (_, true) => Speed::Rapid,
            _ => Speed::Classical,
        })
    }
}

/// A text is not the name of a [`Speed`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("expected ultrabullet, bullet, blitz, rapid, classical, or correspondence or daily")]
#[non_exhaustive]
pub struct UnknownSpeed;

impl FromStr for Speed {
    type Err = UnknownSpeed;

    fn from_str(text: &str) -> Result<Speed, UnknownSpeed> {
        Ok(match text.trim().to_ascii_lowercase().as_str() {
            "ultrabullet" => Speed::UltraBullet,
            "bullet" => Speed::Bullet,
            "blitz" => Speed::Blitz,
            "rapid" => Speed::Rapid,
            "classical" => Speed::Classical,
            "correspondence" | "daily" => Speed::Correspondence,
            _ => return Err(UnknownSpeed),
        })
    }
}

impl fmt::Display for Speed {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&format!("{self:?}").to_lowercase())
    }
}
