//! Which of a player's games are wanted.

use std::{collections::BTreeSet, num::NonZeroU32, time::Duration};

use game_review::Speed;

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
