//! Wins that a move has neither made nor lost, although the engine's value has jumped.
//!
//! Stockfish gives a king and rook against a king +5 until it sees the mate. By Lichess's rules,
//! each move at which the mate comes into sight or goes out of it would be a blunder.

use chess_core::{Color, Role, VariantPosition};

use crate::{Eval, division, eval::Value};

/// In centipawns. A king, bishop and knight against a king get about 200, and a fortress far less.
const ELEMENTARY_WIN: i32 = 150;
/// With this value there may be a long mate that the engine has not found yet.
const BESIDE_A_LONG_MATE: i32 = 300;
/// With this value the game is decided, whether or not there is a mate.
pub(crate) const DECIDED: i32 = 400;
/// In moves. Every search finds a mate of this length, so to miss or to allow one is a real error.
const SHORT_MATE: u32 = 3;

/// How two values are related that both say that the same side wins.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum SameWinner {
    /// The win is forced by both.
    Forced,
    /// One has a mate, which may only be out of the other's sight.
    MateAtHorizon,
    /// One has a short mate in the middle of a game, which the other is sure to lack.
    ShortMate,
}

impl SameWinner {
    /// `before` is the value of `position`, and `after` that of one of its moves.
    pub(crate) fn of(
        position: &VariantPosition,
        before: Value,
        after: Value,
    ) -> Option<SameWinner> {
        let winner = if before.eval.clamped() > 0 { Color::White } else { Color::Black };
        let least = before.eval.seen_by(winner).clamped().min(after.eval.seen_by(winner).clamped());
        let is_elementary = least >= ELEMENTARY_WIN && is_elementary(position, winner);
        let mate = match (before.winner() == Some(winner), after.winner() == Some(winner)) {
            (true, true) => return Some(SameWinner::Forced),
            _ if is_elementary => return Some(SameWinner::Forced),
            (true, false) => before.eval,
            (false, true) => after.eval,
            (false, false) => return None,
        };
        if !matches!(mate, Eval::Mate(moves) if moves.unsigned_abs() <= SHORT_MATE) {
            return (least >= BESIDE_A_LONG_MATE).then_some(SameWinner::MateAtHorizon);
        }
        // In a decided ending every sound move leads to mate, though the engine sees only the nearest.
        let kind = if division::is_endgame(position) {
            SameWinner::MateAtHorizon
        } else {
            SameWinner::ShortMate
        };
        (least >= DECIDED).then_some(kind)
    }
}

/// The loser has a bare king, or one piece against a lone queen.
fn is_elementary(position: &VariantPosition, winner: Color) -> bool {
    let Some(chess) = position.as_chess() else { return false };
    let (own, other) = (chess.by_color(winner), chess.by_color(!winner));
    let has_queen = (own & chess.by_role(Role::Queen)).any();
    other.count() == 1
        || has_queen && chess.occupied().count() == 4 && chess.by_role(Role::Pawn).is_empty()
}
