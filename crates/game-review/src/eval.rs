//! The value of a position.

use std::fmt;

use chess_core::Color;
use serde::{Deserialize, Serialize, Serializer};

/// Beyond this, more of an advantage makes no difference to accuracy.
pub(crate) const MAX_CENTIPAWNS: i32 = 1000;

/// The value of a position for White. It displays as in `[%eval]`; with `{:+}`, an advantage has its sign.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Eval {
    /// Hundredths of a pawn.
    #[serde(rename = "cp")]
    Centipawns(i32),
    /// Moves until mate; negative if Black gives it.
    #[serde(rename = "mate")]
    Mate(i32),
}

impl Eval {
    /// Turns White's view into that of `side`, or the other way round.
    #[must_use]
    pub fn seen_by(self, side: Color) -> Eval {
        let sign = side.pick(1, -1);
        match self {
            Eval::Centipawns(value) => Eval::Centipawns(value.saturating_mul(sign)),
            Eval::Mate(moves) => Eval::Mate(moves.saturating_mul(sign)),
        }
    }

    /// White's chance to win by Lichess's formula, from 0 to 100.
    pub fn win_percent(self) -> f64 {
        50.0 + 50.0 * winning_chances(self.clamped())
    }

    /// Greater is better for White, also among mates and beyond ten pawns.
    pub(crate) fn order(self) -> i64 {
        match self {
            Eval::Centipawns(value) => value.into(),
            Eval::Mate(moves) => i64::from(moves.signum()) * (1 << 33) - i64::from(moves),
        }
    }

    pub(crate) fn clamped(self) -> i32 {
        match self {
            Eval::Centipawns(value) => value.clamp(-MAX_CENTIPAWNS, MAX_CENTIPAWNS),
            Eval::Mate(moves) => MAX_CENTIPAWNS * moves.signum(),
        }
    }
}

/// An evaluation, or a win by the tablebases. It displays as its `eval` does, and such a win in words.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Value {
    /// What the formulas count, which for a tablebase win is ten pawns.
    #[serde(flatten)]
    pub eval: Eval,
    /// The side that wins by the tablebases.
    #[serde(
        rename = "tablebase",
        serialize_with = "optional_color_key",
        skip_serializing_if = "Option::is_none"
    )]
    pub tablebase_winner: Option<Color>,
}

impl Value {
    /// The side that is sure to win.
    pub fn winner(self) -> Option<Color> {
        match self.eval {
            Eval::Mate(moves) if moves > 0 => Some(Color::White),
            Eval::Mate(moves) if moves < 0 => Some(Color::Black),
            _ => self.tablebase_winner,
        }
    }
}

impl From<Eval> for Value {
    fn from(eval: Eval) -> Value {
        Value { eval, tablebase_winner: None }
    }
}

pub(crate) fn color_key<S: Serializer>(color: &Color, json: S) -> Result<S::Ok, S::Error> {
    json.serialize_str(color.pick("white", "black"))
}

pub(crate) fn optional_color_key<S: Serializer>(
    color: &Option<Color>,
    json: S,
) -> Result<S::Ok, S::Error> {
    match color {
        Some(color) => color_key(color, json),
        None => json.serialize_none(),
    }
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.tablebase_winner {
            Some(winner) => write!(f, "{winner} wins by tablebase"),
            None => self.eval.fmt(f),
        }
    }
}

/// Lichess's formula, from -1 for a sure loss to 1 for a sure win.
pub(crate) fn winning_chances(centipawns: i32) -> f64 {
    2.0 / (1.0 + (-0.003_682_08 * f64::from(centipawns)).exp()) - 1.0
}

impl fmt::Display for Eval {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Eval::Centipawns(value) => {
                let sign = if f.sign_plus() && value > 0 { "+" } else { "" };
                write!(f, "{sign}{:.2}", f64::from(value) / 100.0)
            }
            Eval::Mate(moves) => write!(f, "#{moves}"),
        }
    }
}
