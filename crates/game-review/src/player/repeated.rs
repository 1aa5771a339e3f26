//! The mistakes that a player makes again and again in the opening.

use chess_core::Color;
use serde::Serialize;

use super::{
    Spot,
    opening_tree::{Openings, Played, uci},
    played_game::Who,
};
use crate::{eval::color_key, summary::two_decimals};

/// A move of the opening that has a judgement in several games.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Repeated {
    /// The position before it.
    pub fen: String,
    /// Castling is the king's two squares.
    pub uci: String,
    /// The player's side.
    #[serde(serialize_with = "color_key")]
    pub color: Color,
    /// The moves of the first such game, which end with this one.
    pub line: String,
    /// The same moves in UCI notation, which are a way through the tree.
    pub path: Vec<String>,
    /// The better move, such as `Nf3`.
    pub best: String,
    /// As [`Reason::sentence`](crate::Reason::sentence).
    pub why: Option<String>,
    /// The numbers of all games that have the move.
    pub games: Vec<usize>,
    /// What it has lost in all, in points of the chance to win.
    pub points: f64,
    /// Where it has a judgement.
    pub positions: Vec<Spot>,
    /// The one of those that serves as its exercise.
    pub exercise: Option<Spot>,
}

/// The costliest first.
pub(super) fn in_openings(openings: &[Openings<'_>]) -> Vec<Repeated> {
    let mut all =
        Vec::from_iter(openings.iter().flat_map(Openings::own_moves).filter_map(repeated));
    all.sort_by(|a, b| b.points.total_cmp(&a.points).then_with(|| a.line.cmp(&b.line)));
    all
}

fn repeated(played: &Played<'_>) -> Option<Repeated> {
    let faults = Vec::from_iter(played.games.iter().filter_map(|&(game, ply)| {
        let fault = game.fault_at(Who::Player, ply)?;
        Some((game, fault, fault.in_opening.as_ref()?))
    }));
    // A move near the limit is judged by one search, and not by the next or by a deeper one.
    let is_doubtful = 2 * faults.len() <= played.games.len()
        || faults.iter().any(|(.., about)| about.has_second_look && !about.is_exercise);
    if faults.len() < 2 || is_doubtful {
        return None;
    }
    let &(game, fault, about) =
        faults.iter().max_by_key(|(.., about)| (about.is_exercise, about.has_second_look))?;
    Some(Repeated {
        fen: played.position.to_string(),
        uci: uci(played.mv),
        color: played.position.turn(),
        line: played.line(),
        path: played.path(),
        best: about.best.clone(),
        why: about.why.clone(),
        games: played.numbers(),
        points: two_decimals(faults.iter().map(|(_, fault, _)| fault.loss()).sum()),
        positions: faults.iter().map(|(game, fault, _)| Spot::new(game, fault)).collect(),
        exercise: about.is_exercise.then(|| Spot::new(game, fault)),
    })
}
