//! Draws by repetition and by the fifty-move rule, which depend on a game's history.
//!
//! An engine takes such a draw as soon as it is offered, but does not see that the position which
//! it searches is one. Players may claim it, or play on.

use chess_core::{Outcome, Variant, VariantPosition, pgn::Game};

use crate::{Candidate, Cause, Eval, report::AnalysedPosition};

const FIFTY_MOVES: u32 = 100;
/// From so many plies without a capture or a pawn move, an engine may see the fifty moves end.
const FIFTY_MOVES_IN_SIGHT: u32 = 70;
/// Engines add a few centipawns of noise to the value of a draw.
const DRAW_NOISE: i32 = 5;

/// Gives the value 0 to a draw that has ended the game. Where a draw was passed by, the game has
/// gone on, and so a position keeps the value of the one before it.
pub(crate) fn apply(game: &Game, positions: &mut [AnalysedPosition]) {
    for index in 0..positions.len() {
        let best = positions[index].candidates.first();
        positions[index].rests_on_history =
            best.is_some_and(|best| rests_on_history(&positions[..=index], best));
    }
    let is_claimed = claim(game, positions).is_some();
    if is_claimed && let Some(last) = positions.last_mut() {
        (last.eval, last.rests_on_history) = (Some(Eval::Centipawns(0)), true);
    }
    // A draw that is at hand when the game ends without a winner has not been passed by.
    let has_ended_there = game.cut.is_none() && !matches!(game.outcome, Some(Outcome::Win(_)));
    let taken =
        positions.iter().rev().take_while(|at| has_ended_there && at.rests_on_history).count();
    let played_on = positions.len() - taken;
    let played_on = &mut positions[..played_on];

    let mut value = played_on.iter().find(|at| !at.rests_on_history).and_then(|at| at.eval);
    for position in played_on {
        if position.rests_on_history {
            position.eval = value.or(position.eval);
        } else {
            value = position.eval;
        }
    }
}

impl Eval {
    /// Whether an engine may mean a draw by it.
    pub fn may_be_draw(self) -> bool {
        matches!(self, Eval::Centipawns(value) if (-DRAW_NOISE..=DRAW_NOISE).contains(&value))
    }
}

/// Whether `line`, from the last of the positions in `history`, is a draw only because of them.
pub(crate) fn rests_on_history(history: &[AnalysedPosition], line: &Candidate) -> bool {
    let Some(start) = history.last().filter(|_| line.eval.may_be_draw()) else { return false };
    let mut may_reach_fifty = plies_toward_fifty(&start.position) >= FIFTY_MOVES_IN_SIGHT;
    for position in positions_in(history, line) {
        if plies_toward_fifty(&position) >= FIFTY_MOVES {
            return true;
        }
        may_reach_fifty &= position.halfmoves() > 0;
    }
    may_reach_fifty || repeats(history, line)
}

/// Whether `line` comes to a position that `history` has twice.
pub(crate) fn repeats(history: &[AnalysedPosition], line: &Candidate) -> bool {
    positions_in(history, line).any(|position| occurrences(history, &position) >= 2)
}

/// The position after each move of a line from the last of `history`.
fn positions_in(
    history: &[AnalysedPosition],
    line: &Candidate,
) -> impl Iterator<Item = VariantPosition> {
    let mut position = history.last().map(|start| start.position.clone());
    line.moves.iter().map_while(move |played| {
        position.as_mut()?.play_san(played.san()).ok()?;
        position.clone()
    })
}

/// The draw that has been claimed in the last position, if one has.
pub(crate) fn claim(game: &Game, positions: &[AnalysedPosition]) -> Option<Cause> {
    let last = &positions.last()?.position;
    if game.cut.is_some() || last.outcome().is_some() {
        return None;
    }
    match (game.outcome, occurrences(positions, last), plies_toward_fifty(last)) {
        // A game without a result that stops at the first chance to claim has most likely been drawn.
        (Some(Outcome::Draw), 3.., _) | (None, 3, _) => Some(Cause::Repetition),
        (Some(Outcome::Draw), _, FIFTY_MOVES..) | (None, _, FIFTY_MOVES) => Some(Cause::FiftyMoves),
        _ => None,
    }
}

pub(crate) fn occurrences(history: &[AnalysedPosition], position: &VariantPosition) -> usize {
    let key = position.key();
    // No position from before the last capture or pawn move comes again, unless men are dropped.
    let reach =
        if position.variant() == Variant::Crazyhouse { FIFTY_MOVES } else { position.halfmoves() };
    history
        .iter()
        .rev()
        .take(reach as usize + 1)
        .filter(|earlier| earlier.position.key() == key)
        .count()
}

/// Crazyhouse has no such rule.
fn plies_toward_fifty(position: &VariantPosition) -> u32 {
    if position.variant() == Variant::Crazyhouse { 0 } else { position.halfmoves() }
}
