//! The moves that deserve a good word. Praise changes no judgement and no accuracy.

use chess_core::{CastlingNotation, Move, Position, Role, pgn::Nag};
use serde::Serialize;

use crate::{
    material::{balance, balance_after, points},
    ply::Ply,
};

/// In points of the chance to win, as are the next four. Any other move would be a blunder.
const ONLY_MOVE_MARGIN: f64 = 15.0;
/// A move that still loses has saved nothing.
const PLAYABLE: f64 = 40.0;
/// If another move wins too, the best one was not needed.
const WINNING: f64 = 70.0;
const SOUND: f64 = 48.0;
/// A sacrifice may cost this much, which is within the engine's own error.
const SACRIFICE_TOLERANCE: f64 = 2.0;
/// With so many points more material, there is always another good move.
const LARGE_LEAD: i32 = 5;

/// What is good about a move.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Praise {
    /// The move leads to the position that names the opening, or toward it.
    Book,
    /// `!`: any other move would have been a blunder.
    OnlyMove,
    /// `!!`: the move offers a piece, and is sound.
    Sacrifice,
}

impl Praise {
    /// Every kind.
    pub const ALL: &[Praise] = &[Praise::Book, Praise::OnlyMove, Praise::Sacrifice];

    pub(crate) fn of(ply: Ply<'_>) -> Option<Praise> {
        if ply.judgement().is_some() {
            None
        } else if is_book(ply) {
            Some(Praise::Book)
        } else if is_sound_sacrifice(ply) {
            Some(Praise::Sacrifice)
        } else if is_only_move(ply) {
            Some(Praise::OnlyMove)
        } else {
            None
        }
    }

    /// Such as `A sound sacrifice`.
    pub fn words(self) -> &'static str {
        match self {
            Praise::Book => "A book move",
            Praise::OnlyMove => "The only good move",
            Praise::Sacrifice => "A sound sacrifice",
        }
    }

    /// `!` or `!!`. A book move has none.
    pub fn glyph(self) -> Option<&'static str> {
        match self {
            Praise::Book => None,
            Praise::OnlyMove => Some("!"),
            Praise::Sacrifice => Some("!!"),
        }
    }

    /// That glyph's number in PGN.
    pub fn nag(self) -> Option<Nag> {
        match self {
            Praise::Book => None,
            Praise::OnlyMove => Some(Nag(1)),
            Praise::Sacrifice => Some(Nag(3)),
        }
    }
}

fn is_book(ply: Ply<'_>) -> bool {
    ply.report.opening().is_some_and(|opening| ply.number <= opening.plies)
}

/// Variants are left out, since material counts differently in them.
fn as_chess<'a>(ply: Ply<'a>) -> Option<(&'a Position, Move)> {
    let position = ply.before.position.as_chess()?;
    let uci = ply.node.played.to_uci(CastlingNotation::KingTakesRook);
    Some((position, uci.to_move(position).ok()?))
}

/// The piece can be taken for less than it is worth, which leaves the mover behind in material but
/// not in the game.
fn is_sound_sacrifice(ply: Ply<'_>) -> bool {
    let (Some((position, mv)), Some((before, after))) = (as_chess(ply), ply.win_percents()) else {
        return false;
    };
    let is_good = after >= SOUND && (ply.is_best() || before - after <= SACRIFICE_TOLERANCE);
    if !is_good || matches!(mv.role(), Role::Pawn | Role::King) {
        return false;
    }
    let (offered, least) = (position.after(mv), balance(position, ply.mover()).min(0));
    let replies = offered.legal_moves();
    let mut captures = replies.iter().filter(|reply| reply.to() == mv.to());
    captures.any(|&capture| -balance_after(&offered, capture) < least)
}

fn is_only_move(ply: Ply<'_>) -> bool {
    let lines = ply.before.candidates.iter().chain(&ply.before.alternatives);
    let mut others =
        lines.filter(|line| !line.moves.is_empty() && !line.starts_with(ply.node.played));
    let (Some(second), Some((before, after))) = (others.next(), ply.win_percents()) else {
        return false;
    };
    let second = second.eval.seen_by(ply.mover()).win_percent();
    second < WINNING && before.min(after) - second >= ONLY_MOVE_MARGIN && could_be_only_move(ply)
}

/// Whether the move is the best, and is not one that anybody would see.
pub(crate) fn could_be_only_move(ply: Ply<'_>) -> bool {
    let (Some((position, mv)), Some((before, after))) = (as_chess(ply), ply.win_percents()) else {
        return false;
    };
    if !ply.is_best() || is_book(ply) || before.min(after) < PLAYABLE || position.is_check() {
        return false;
    }
    let lead = balance(position, ply.mover());
    let is_plain_capture = position.is_capture(mv) && balance_after(position, mv) >= lead;
    let mut attackers =
        position.attackers(mv.from(), !ply.mover(), position.occupied()).into_iter();
    let is_retreat = attackers.any(|square| {
        position.piece_at(square).is_some_and(|piece| points(piece.role) < points(mv.role()))
    });
    let is_obvious = is_plain_capture || is_retreat || mv.promotion() == Some(Role::Queen);
    !is_obvious && lead < LARGE_LEAD && position.legal_moves().len() > 1
}
