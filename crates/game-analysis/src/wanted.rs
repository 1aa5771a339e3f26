//! The searches that a report asks for, in the terms of an engine.

use game_review::{FollowUp, FurtherSearch, SecondLook};
use uci_filter::{Go, Goal};

/// Where a search's result goes.
#[derive(Clone, Debug)]
pub(crate) enum Purpose {
    Main,
    Alternatives,
    SecondLook(SecondLook),
    FollowUp(FollowUp),
}

/// A search that is still to be added.
pub(crate) struct Wanted {
    /// Each by the plies of the game before it.
    pub(crate) positions: Vec<usize>,
    pub(crate) goal: Goal,
    pub(crate) limits: Go,
    pub(crate) purpose: Purpose,
}

impl From<FurtherSearch> for Wanted {
    fn from(search: FurtherSearch) -> Wanted {
        let (goal, limits) = (Goal::Lines(search.lines), Go::nodes(search.nodes));
        Wanted { positions: search.positions, goal, limits, purpose: Purpose::Alternatives }
    }
}

impl From<SecondLook> for Wanted {
    fn from(look: SecondLook) -> Wanted {
        let (goal, mut limits) = (Goal::Lines(look.lines), Go::nodes(look.nodes));
        limits.searchmoves.clone_from(&look.moves);
        Wanted { positions: vec![look.position], goal, limits, purpose: Purpose::SecondLook(look) }
    }
}

impl From<FollowUp> for Wanted {
    fn from(search: FollowUp) -> Wanted {
        let (goal, limits) = (Goal::Lines(search.lines), Go::nodes(search.nodes));
        Wanted {
            positions: vec![search.position],
            goal,
            limits,
            purpose: Purpose::FollowUp(search),
        }
    }
}
