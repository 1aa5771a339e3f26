//! How bad a move is.

use std::fmt;

use chess_core::{Color, pgn::Nag};
use serde::Serialize;

use crate::{Eval, eval::winning_chances};

/// How bad a move is. It displays as its name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Judgement {
    /// `?!`: it loses 5 points of the chance to win.
    Inaccuracy,
    /// `?`: it loses 10.
    Mistake,
    /// `??`: it loses 15.
    Blunder,
}

impl Judgement {
    /// From the mildest to the worst.
    pub const ALL: &[Judgement] = &[Judgement::Inaccuracy, Judgement::Mistake, Judgement::Blunder];

    /// Judges a move by the values before and after it, as Lichess does. Do not call this for the
    /// engine's own first choice, which is never a mistake. A [`Report`](crate::Report) also looks at
    /// the position, and is milder where a game is decided.
    pub fn of(mover: Color, before: Eval, after: Eval) -> Option<Judgement> {
        let by_margin = |centipawns: i32| match centipawns {
            1000.. => Judgement::Inaccuracy,
            701.. => Judgement::Mistake,
            _ => Judgement::Blunder,
        };
        match (before.seen_by(mover), after.seen_by(mover)) {
            (Eval::Centipawns(before), Eval::Centipawns(after)) => {
                match winning_chances(before) - winning_chances(after) {
                    0.3.. => Some(Judgement::Blunder),
                    0.2.. => Some(Judgement::Mistake),
                    0.1.. => Some(Judgement::Inaccuracy),
                    _ => None,
                }
            }
            (Eval::Centipawns(before), Eval::Mate(..0)) => Some(by_margin(before.saturating_neg())),
            (Eval::Mate(1..), Eval::Centipawns(after)) => Some(by_margin(after)),
            (Eval::Mate(1..), Eval::Mate(..0)) => Some(Judgement::Blunder),
            _ => None,
        }
    }

    /// Whether a review counts it as an error, as it does mistakes and blunders.
    pub fn is_error(self) -> bool {
        self >= Judgement::Mistake
    }

    /// Its glyph's number in PGN.
    pub fn nag(self) -> Nag {
        match self {
            Judgement::Inaccuracy => Nag(6),
            Judgement::Mistake => Nag(2),
            Judgement::Blunder => Nag(4),
        }
    }

    /// `?!`, `?` or `??`.
    pub fn glyph(self) -> &'static str {
        match self {
            Judgement::Inaccuracy => "?!",
            Judgement::Mistake => "?",
            Judgement::Blunder => "??",
        }
    }
}

impl fmt::Display for Judgement {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&format!("{self:?}"))
    }
}
