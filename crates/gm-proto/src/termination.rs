//! The ways in which a game ends.

use std::{fmt, str::FromStr};

use chess_core::{Color, Outcome, Position};
use serde::{Deserialize, Deserializer, Serialize, Serializer, de::Error};

use crate::{Refusal, RefusalKind};

/// How a game has ended, or that it has not. `Display` and `FromStr` use the protocol's names.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Termination {
    /// The game has not ended.
    AvailableMove,
    /// This side has given mate.
    Victory(Color),
    /// The side to move has no move, and is not in check.
    Stalemate,
    /// This side has claimed a draw.
    TakenDraw(Color),
    /// This side has resigned.
    Resignation(Color),
}

impl Termination {
    const ALL: [Termination; 8] = [
        Termination::AvailableMove,
        Termination::Victory(Color::White),
        Termination::Victory(Color::Black),
        Termination::Stalemate,
        Termination::TakenDraw(Color::White),
        Termination::TakenDraw(Color::Black),
        Termination::Resignation(Color::White),
        Termination::Resignation(Color::Black),
    ];

    /// What the position alone shows: a mate, a stalemate, or neither.
    pub(crate) fn of_position(position: &Position) -> Termination {
        match position.count_legal_moves() {
            0 if position.is_check() => Termination::Victory(!position.turn()),
            0 => Termination::Stalemate,
            _ => Termination::AvailableMove,
        }
    }

    /// The name in the protocol, such as `resignation_white`.
    pub fn name(self) -> &'static str {
        match self {
            Termination::AvailableMove => "available_move",
            Termination::Victory(side) => side.pick("victory_white", "victory_black"),
            Termination::Stalemate => "stalemate",
            Termination::TakenDraw(side) => side.pick("taken_draw_white", "taken_draw_black"),
            Termination::Resignation(side) => side.pick("resignation_white", "resignation_black"),
        }
    }

    /// The result of the game, or `None` if it has not ended.
    pub fn outcome(self) -> Option<Outcome> {
        match self {
            Termination::AvailableMove => None,
            Termination::Victory(side) => Some(Outcome::Win(side)),
            Termination::Resignation(side) => Some(Outcome::Win(!side)),
            Termination::Stalemate | Termination::TakenDraw(_) => Some(Outcome::Draw),
        }
    }
}

impl FromStr for Termination {
    type Err = Refusal;

    fn from_str(text: &str) -> Result<Termination, Refusal> {
        for termination in Termination::ALL {
            if termination.name().eq_ignore_ascii_case(text.trim()) {
                return Ok(termination);
            }
        }
        Err(RefusalKind::Termination.because(format_args!(
            "expected resignation_white, resignation_black, taken_draw_white or taken_draw_black, \
             not {text:?}"
        )))
    }
}

impl fmt::Display for Termination {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

impl Serialize for Termination {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(self.name())
    }
}

impl<'de> Deserialize<'de> for Termination {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Termination, D::Error> {
        String::deserialize(deserializer)?.parse().map_err(D::Error::custom)
    }
}
