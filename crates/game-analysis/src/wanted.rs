//! The searches that a report asks for, in the terms of an engine.

use chess_core::pgn::Game;
use game_review::{Candidate, FollowUp, FurtherSearch, SecondLook};
use uci_engine::Engine;
use uci_filter::{Go, Goal, SearchRequest};

use crate::segment::deepest_of_each_move;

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

/// Runs one [`SecondLook`] at a game outside any pool, and returns its lines. The game must have no
/// null move before that position, or there are none.
pub async fn take_second_look(
    engine: &mut Engine,
    game: &Game,
    look: SecondLook,
) -> Result<Vec<Candidate>, uci_engine::Error> {
    let (history, ply) = (game.history(), look.position);
    if history.moves().len() < ply {
        return Ok(Vec::new());
    }
    let turn = if ply % 2 == 0 { game.start.turn() } else { !game.start.turn() };
    let Wanted { goal, limits, .. } = look.into();
    let result = engine.search(&SearchRequest::new(history.into(), ply, goal, limits)).await?;
    Ok(result.evaluation.map(|found| deepest_of_each_move(&found, turn)).unwrap_or_default())
}
