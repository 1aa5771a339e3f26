//! The classes of time controls.

use std::{fmt, str::FromStr, time::Duration};

use chess_core::pgn::Game;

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

    /// Such as `Blitz`.
    pub fn label(self) -> String {
        format!("{self:?}")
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
        f.write_str(&self.label().to_lowercase())
    }
}
