//! What a tactic or a mistake is about.

use serde::{Deserialize, Serialize};

/// What a tactic or a mistake is about. In JSON it has Lichess's name, where Lichess has one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub enum Theme {
    /// A forced mate.
    Mate,
    /// A mate along the king's first rank, where its own men close the way forward.
    BackRankMate,
    /// An undefended piece is taken at once.
    HangingPiece,
    /// One move attacks two pieces.
    Fork,
    /// A man cannot leave an attack, or cannot capture, because its king is behind it.
    Pin,
    /// A piece steps out of an attack, and a lesser one behind it is taken.
    Skewer,
    /// A move opens the line of another piece.
    DiscoveredAttack,
    /// An attacked piece has no safe square.
    TrappedPiece,
    /// A check or an offer draws a defender away.
    Deflection,
    /// A defender is taken, and then what it guarded.
    CapturingDefender,
    /// A pawn becomes a piece.
    Promotion,
    /// The opponent's reply was a threat before the move.
    IgnoredThreat,
    /// The move captures, and the recapture takes more.
    BadExchange,
    /// The side that stands worse gets a stalemate.
    Stalemate,
    /// The side that stands worse gets a draw by repetition or perpetual check.
    Repetition,
    /// The endgame was won, and no longer is.
    WonEnding,
}

impl Theme {
    /// As in JSON, such as `hangingPiece`.
    pub fn name(self) -> String {
        let name = format!("{self:?}");
        name[..1].to_lowercase() + &name[1..]
    }
}
